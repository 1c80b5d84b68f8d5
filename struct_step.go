package wend

import (
	"reflect"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/values/structs"
)

// A structArg is a struct that a step takes in place of a map. Its ID and label belong to the element,
// and as props they would hide the element's own when it is loaded.
type structArg struct {
	props []graph.Pair
	parts []structPart
	// wantsUUID says that the ID is a zero UUID, which the graph's own IDs would not fit.
	wantsUUID bool
}

// A structPart is the ID, the label or an end that a struct gives.
type structPart struct {
	structs.Tag
	value graph.Value
}

func (p structPart) token() graph.Value { return graph.Token(p.Role.Token()) }

// asStructArg takes an argument apart, if it is a struct that has more than props.
func asStructArg(x any) (s structArg, ok bool) {
	source := reflect.Indirect(reflect.ValueOf(x))
	if source.Kind() != reflect.Struct {
		return s, false
	}
	layout := structs.Wend.Layout(source.Type())
	if layout.Label == "" && !slices.ContainsFunc(layout.Fields, func(f structs.Field) bool { return f.Role != structs.Prop }) {
		return s, false
	}
	whole, err := graph.ValueOf(x)
	if err != nil || whole.Kind() != graph.KindMap {
		return s, false
	}
	if layout.Label != "" {
		s.parts = append(s.parts, structPart{structs.Tag{Role: structs.Label}, graph.String(layout.Label)})
	}
	for _, f := range layout.Fields {
		field, stored := f.In(source)
		value, _ := whole.Lookup(graph.String(f.Key))
		switch {
		case !stored:
		case f.Role != structs.Prop && isZero(field):
			s.wantsUUID = s.wantsUUID || f.Role == structs.ID && structs.Pointee(f.Type) == reflect.TypeFor[uuid.UUID]()
		case f.Role == structs.Prop, f.Implied && !fitsRole(value, f.Role):
			s.props = append(s.props, graph.Pair{Key: graph.String(f.Key), Value: value})
		case f.Role != structs.Label || value.Text() != layout.Label:
			s.parts = append(s.parts, structPart{f.Tag, value})
		}
	}
	return s, true
}

// fitsRole reports whether a value can be an ID or a label. An untagged field that cannot is an ordinary prop.
func fitsRole(v graph.Value, role structs.Role) bool {
	isID := v.Kind() == graph.KindUUID || v.BigInt() != nil && v.BigInt().IsInt64()
	return v.Kind() == graph.KindString || role == structs.ID && isID
}

// mergeArgs converts a struct that is the one argument of mergeV or mergeE.
func mergeArgs(args []any) []any {
	if len(args) != 1 {
		return args
	}
	return []any{mapArg(args[0], true)}
}

// optionArgs converts a struct after a token of mergeV or mergeE. A match keeps its ID and label.
func optionArgs(args []any) []any {
	if len(args) < 2 {
		return args
	}
	token, _ := args[0].(gremlin.Token)
	if !strings.HasPrefix(string(token), "Merge.") {
		return args
	}
	return slices.Concat([]any{token, mapArg(args[1], token != gremlin.OnMatch)}, args[2:])
}

// mapArg returns the map that mergeV or mergeE takes for a struct, and any other argument as it is.
func mapArg(x any, withParts bool) any {
	s, ok := asStructArg(x)
	if !ok {
		return x
	}
	if !withParts {
		return graph.Map(s.props...)
	}
	pairs := slice.Map(s.parts, func(p structPart) graph.Pair { return graph.Pair{Key: p.token(), Value: p.value} })
	return graph.Map(append(pairs, s.props...)...)
}

// structProperty adds the steps for Property([cardinality,] struct). An element that is being added takes the
// struct's ID and label. Any other keeps its own, and gets a prop for a field ID or Label that differs from it.
func (t Traversal) structProperty(cardinality []any, s structArg) Traversal {
	creation, creating := t.creation()
	if creating && s.wantsUUID {
		t = t.Step("property", gremlin.ID, uuid.New())
	}
	var differing []structPart
	for _, part := range s.parts {
		hasLabel := part.Role == structs.Label && len(creation.Args) > 0
		switch {
		case hasLabel && creation.Args[0].Value().Equal(part.value):
		case part.Implied && (!creating || hasLabel):
			differing = append(differing, part)
		case !creating:
		case part.Role == structs.From, part.Role == structs.To:
			t = t.Step(part.Role.String(), Anon.V(part.value))
		default:
			t = t.Step("property", part.token(), part.value)
		}
	}
	if creating {
		for _, part := range differing {
			s.props = append(s.props, graph.Pair{Key: graph.String(part.Key), Value: part.value})
		}
		differing = nil
	}
	t = t.Step("property", append(slices.Clip(cardinality), graph.Map(s.props...))...)
	for _, part := range differing {
		needsProp := Anon.Or(Anon.Has(part.Key), Anon.Not(Anon.Has(part.token(), part.value)))
		t = t.SideEffect(needsProp.Step("property", part.Key, part.value))
	}
	return t
}

// creation returns the addV or addE that a property step would now belong to.
func (t Traversal) creation() (gremlin.Step, bool) {
	for s := t.last; s != nil; s = s.before {
		for _, step := range slices.Backward(s.boundSteps()) {
			if step.Name == "addV" || step.Name == "addE" {
				return step, true
			}
			if !slices.Contains([]string{"property", "as", "from", "to", "with"}, step.Name) {
				return gremlin.Step{}, false
			}
		}
	}
	return gremlin.Step{}, false
}

// hasMap is a quick test of whether a struct may be among some parameters.
func hasMap(args []gremlin.Arg) bool {
	return slices.ContainsFunc(args, func(arg gremlin.Arg) bool { return arg.Value().Kind() == graph.KindMap })
}

// thenWithStructs adds steps with their variables bound, of which some are structs.
func (t Traversal) thenWithStructs(steps []gremlin.Step, params map[string]any) Traversal {
	bound, err := gremlin.Program{Steps: withStructParams(steps, params)}.Bind(params)
	return t.then(err, bound.Steps...)
}

// withStructParams returns steps in which each variable that stands for a struct, in a place where a step takes
// one, is converted as a Go call would convert it. The other variables are left for binding.
func withStructParams(steps []gremlin.Step, params map[string]any) []gremlin.Step {
	t := Anon
	for _, step := range steps {
		args := make([]any, len(step.Args))
		hasStruct := false
		for i, arg := range step.Args {
			args[i] = arg
			if arg.Kind() == gremlin.ArgProgram {
				args[i] = gremlin.ProgramArg(gremlin.Program{Steps: withStructParams(arg.Program().Steps, params)})
			} else if arg.Kind() == gremlin.ArgVariable && isStructArg(params[arg.String()]) {
				args[i], hasStruct = params[arg.String()], true
			} else if i == 0 && arg.Value().Kind() == graph.KindToken {
				args[i] = gremlin.Token(arg.Value().Text())
			}
		}
		switch {
		case hasStruct && step.Name == "property":
			t = t.Property(args...)
			continue
		case hasStruct && (step.Name == "mergeV" || step.Name == "mergeE"):
			args = mergeArgs(args)
		case hasStruct && step.Name == "option":
			args = optionArgs(args)
		}
		t = t.Step(step.Name, args...)
		t.last.steps[0].Pos = step.Pos
	}
	converted, _ := t.Program() // every argument has been converted before
	return converted.Steps
}

func isStructArg(x any) bool {
	_, ok := asStructArg(x)
	return ok
}
