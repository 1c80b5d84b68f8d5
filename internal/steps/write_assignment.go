package steps

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// An assignment is one key and value of a property step.
type assignment struct {
	cardinality program.Token // empty if none was given
	mayRepeat   bool          // an earlier assignment may have given the new node this key, and then both values stay
	key, value  operand
	meta        []operand // keys and values in turn
	partition   partition
}

// givenKeys are the keys that a new element has been given so far.
type givenKeys struct {
	known    table.Set[graph.Value]
	computed bool
}

// add reports whether the key may be among them already.
func (g *givenKeys) add(key operand) bool {
	before := g.known.Len()
	_, isNew := g.known.Add(key.value)
	g.computed = g.computed || key.expr != nil
	return !isNew || g.computed && before > 0
}

// assignments reads steps of the forms property([cardinality,] key, value, meta...) and property([cardinality,] map).
func (s *call) assignments(steps []program.Step, creating bool) (all []assignment) {
	partition := s.partition()
	if creating && !partition.Write.IsNull() {
		steps = append(steps, program.StepOf("property", program.ValueArg(partition.Key), program.ValueArg(partition.Write)))
	}
	for _, step := range steps {
		if !s.CheckArgs(step, plan.AtLeast(1)) {
			return nil
		}
		reader := s.about(plan.Op{Step: step})
		first := len(all)
		all = reader.appendAssignments(all)
		for i, a := range all[first:] {
			all[first+i].partition = partition
			switch isPart := a.key.value.Equal(program.ID.Value()) || a.key.value.Equal(program.Label.Value()); {
			case isPart && !creating:
				reader.Fail("%s is immutable on existing elements: set it straight after addV() or addE()", a.key.value.Text())
			case !isPart && a.key.expr == nil:
				reader.Check(kinds.CheckKey(a.key.value))
			}
		}
	}
	return all
}

func (s *call) appendAssignments(all []assignment) []assignment {
	args, cardinality := s.Args, program.Token("")
	if program.TokenClass(args[0]) == "Cardinality" {
		args, cardinality = args[1:], program.Token(args[0].Value().Text())
	}
	switch {
	case len(args) == 1 && args[0].Kind() == program.ArgValue && (args[0].Value().IsNull() || kinds.IsMap(args[0].Value())):
		for key, value := range args[0].Value().Pairs() {
			own, value := ownCardinality(value)
			all = append(all, assignment{cardinality: cmp.Or(own, cardinality), key: operand{value: key}, value: operand{value: value}})
		}
	case len(args) == 0 || len(args)%2 != 0:
		s.Fail("takes a map, or a key and a value and then the keys and values of any meta-properties")
	default:
		all = append(all, assignment{cardinality: cardinality, key: s.operand(args[0]), value: s.lateOperand(args[1]), meta: slice.Map(args[2:], s.operand)})
	}
	return all
}

// ownCardinality takes apart what [Token.Of] makes. Any other value has no cardinality.
func ownCardinality(v graph.Value) (program.Token, graph.Value) {
	if pair := v.PairAt(0); v.Kind() == graph.KindEntry && program.TokenClass(program.ValueArg(pair.Key)) == "Cardinality" {
		return program.Token(pair.Key.Text()), pair.Value
	}
	return "", v
}

// An assigner is the state of an assignment in one run.
type assigner struct {
	*assignment
	run    *pipe.Run
	evals  []operandEval // nil if every operand is a value
	values []graph.Value // the key, the value, and then those of the meta-properties
}

func startAssigners(run *pipe.Run, assignments []assignment) []assigner {
	assigners := make([]assigner, len(assignments))
	for i := range assignments {
		a := &assignments[i]
		operands := append([]operand{a.key, a.value}, a.meta...)
		assigners[i] = assigner{assignment: a, run: run, values: slice.Map(operands, func(o operand) graph.Value { return o.value })}
		if slices.ContainsFunc(operands, func(o operand) bool { return o.expr != nil || o.late }) {
			assigners[i].evals = slice.Map(operands, func(o operand) operandEval { return o.start(run) })
		}
	}
	return assigners
}

func (a *assigner) evaluate(g pipe.Gremlin) {
	for i, eval := range a.evals {
		a.values[i] = eval(g)
	}
}

func (a *assigner) applyTo(e graph.Element) error {
	cardinality := a.cardinality
	if a.mayRepeat && !a.values[1].IsNull() {
		cardinality = cmp.Or(cardinality, program.List)
	}
	return setProperty(a.run, e, cardinality, a.values[0], a.values[1], a.partition.meta(e, a.values[0], a.values[2:])...)
}

func assignAll(assigners []assigner, g pipe.Gremlin, e graph.Element) error {
	for i := range assigners {
		assigners[i].evaluate(g)
		if err := assigners[i].applyTo(e); err != nil {
			return err
		}
	}
	return nil
}

// setProperty writes one prop by Gremlin's rules. Null removes the key, unless the cardinality is list or set.
func setProperty(run *pipe.Run, e graph.Element, cardinality program.Token, key, value graph.Value, meta ...graph.Value) error {
	if err := kinds.CheckKey(key); err != nil {
		return err
	}
	several := cardinality == program.List || cardinality == program.Set
	bytes := value.Footprint().Bytes
	if several || len(meta) > 0 {
		bytes += listedPropBytes
	}
	cost, fits := beginWrite(run, bytes)
	if !fits {
		return nil // the run has failed
	}
	defer cost.end()
	switch {
	case e.Kind() != graph.KindNode && several:
		return fmt.Errorf("the %s of the key %s can only be set for a Vertex, not for %s", cardinality, key, e)
	case e.Kind() != graph.KindNode && len(meta) > 0:
		return fmt.Errorf("meta-properties of the key %s can only be set for a Vertex, not for %s", key, e)
	case value.IsNull() && several:
		return nil
	case value.IsNull():
		_, err := e.Remove(key)
		return err
	case !several && len(meta) == 0:
		return e.Put(key, tokenKeysAsText(value))
	}
	return setNodeProperty(run, e, cardinality, graph.PropSpec{Key: key, Value: tokenKeysAsText(value)}, meta)
}

// tokenKeysAsText lets a map such as that of elementMap be stored, where T.id becomes "id". It leaves any other
// value as it is, and so a map in which two keys would become one.
func tokenKeysAsText(v graph.Value) graph.Value {
	if v.Len() == 0 || v.Footprint().Depth > graph.MaxDepth || !hasTokenKey(v) {
		return v
	}
	switch v.Kind() {
	case graph.KindList:
		return graph.List(slice.Map(slices.Collect(v.Items()), tokenKeysAsText)...)
	case graph.KindSet:
		return graph.Set(slice.Map(slices.Collect(v.Items()), tokenKeysAsText)...)
	case graph.KindMap:
		pairs := kinds.AppendPairs(nil, v)
		for i, pair := range pairs {
			if pair.Key.Kind() == graph.KindToken {
				pairs[i].Key = graph.String(pair.Key.String())
			}
			pairs[i].Value = tokenKeysAsText(pair.Value)
		}
		if renamed := graph.Map(pairs...); renamed.Len() == v.Len() {
			return renamed
		}
	}
	return v
}

func hasTokenKey(v graph.Value) bool {
	for i := range v.Len() {
		if pair := v.PairAt(i); pair.Key.Kind() == graph.KindToken || hasTokenKey(pair.Value) || hasTokenKey(v.At(i)) {
			return true
		}
	}
	return false
}

// setNodeProperty writes a prop that needs more than a key and a value: one of several, or one with meta-properties.
func setNodeProperty(run *pipe.Run, e graph.Element, cardinality program.Token, spec graph.PropSpec, meta []graph.Value) error {
	for pair := range slices.Chunk(meta, 2) {
		if pair[0].Equal(program.ID.Value()) {
			spec.ID = pair[1]
		}
	}
	prop, err := placeProp(e, cardinality, spec)
	for pair := range slices.Chunk(meta, 2) {
		if err == nil && !pair[0].Equal(program.ID.Value()) {
			err = setProperty(run, prop.Element, program.Single, pair[0], pair[1])
		}
	}
	return err
}

// placeProp returns the prop that holds a value once it is set: a new one, or in a set an equal one.
func placeProp(e graph.Element, cardinality program.Token, spec graph.PropSpec) (graph.Prop, error) {
	switch cardinality {
	case program.List:
	case program.Set:
		for prop := range e.Props() {
			if prop.Key().Equal(spec.Key) && prop.Data().Equal(spec.Value) {
				return prop, nil
			}
		}
	default:
		if _, err := e.Remove(spec.Key); err != nil {
			return graph.Prop{}, err
		}
	}
	return e.AddProp(spec)
}
