package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
)

// projectLast takes steps that end in a project or an elementMap, any filters, a sort and its limit. It moves the project to the end, if
// the filters and the sort read its maps only by key. They then compute those values themselves, by the step ~field.
func (c *Planner) projectLast(ops []Op) {
	sort := len(ops) - 2
	at := sort - 1
	for at >= 0 && ops[at].Is(childFilters...) {
		at--
	}
	if at < 0 || !ops[at].Is("project", "elementMap") || !givesExactlyOne(ops[at]) || shuffles(ops[at].Mods) {
		return
	}
	if run := c.RunOptions; run.Paths || run.Stepwise || run.Writes { // these may show when the maps are made
		return
	}
	if !slice.Every(ops[at].Args, program.IsText) || ops[at].Is("elementMap") && (c.VisibleProps != nil || c.Productive || !endsOnElements(ops[:at])) {
		return
	}
	p := projection{ops[at], c.Read(ops[at]).Texts(ops[at].Args)}
	moved := slices.Clone(ops[at+1:])
	for i := range moved[:len(moved)-1] {
		o := &moved[i]
		var ok bool
		if at+1+i < sort {
			o.Step, ok = p.inFilter(o.Step)
			ok = ok && len(o.Mods) == 0
		} else {
			o.Mods, ok = p.inSortKeys(o.Mods)
		}
		if !ok || o.Traits.Any(HasEffect|Writes) {
			return
		}
	}
	copy(ops[at:], append(moved, p.project))
}

// childFilters are the filters whose arguments may all be children.
var childFilters = []string{"where", "filter", "not", "and", "or"}

// A projection rewrites steps that read the maps of a project, so that they read what the maps are made from.
type projection struct {
	project Op
	keys    []string
}

// field returns the steps that give the value of a key. Where that is missing, select(key) looks among the side effects
// and the marks, and by(key) gives null.
func (p projection) field(key program.Arg, orNull bool) (steps []program.Step, ok bool) {
	if !program.IsText(key) || len(p.keys) > 0 && !slices.Contains(p.keys, key.Value().Text()) {
		return nil, false
	}
	steps = []program.Step{{Name: "~field", Args: []program.Arg{key, program.ValueArg(graph.Bool(orNull))}, Pos: p.project.Pos}}
	if p.project.Is("elementMap") {
		steps = append(steps, program.StepOf("by", program.ChildOf(program.StepOf("~lastValue", key))))
	}
	if bys := p.project.Mods; len(bys) > 0 {
		steps = append(steps, bys[slices.Index(p.keys, key.Value().Text())%len(bys)])
	}
	return steps, true
}

// inChild rewrites a child that starts with select(key), or is a filter of such.
func (p projection) inChild(arg program.Arg) (_ program.Arg, ok bool) {
	steps := arg.Program().Steps
	switch {
	case len(steps) == 1 && slices.Contains(childFilters, steps[0].Name):
		filter, ok := p.inFilter(steps[0])
		return program.ProgramArg(program.Program{Steps: []program.Step{filter}}), ok
	case len(steps) == 0 || steps[0].Name != "select" || len(steps[0].Args) != 1:
		return arg, false
	case len(steps) > 1 && steps[1].Name == "by",
		slices.ContainsFunc(steps, func(step program.Step) bool { return step.Name == "as" }): // where() looks that up in the map
		return arg, false
	}
	field, ok := p.field(steps[0].Args[0], false)
	return program.ProgramArg(program.Program{Steps: append(field, steps[1:]...)}), ok
}

func (p projection) inFilter(filter program.Step) (_ program.Step, ok bool) {
	filter.Args = slices.Clone(filter.Args)
	for i, arg := range filter.Args {
		filter.Args[i], ok = p.inChild(arg)
		if !ok {
			break
		}
	}
	return filter, ok
}

func (p projection) inSortKeys(bys []program.Step) (rewritten []program.Step, ok bool) {
	for _, by := range bys {
		if len(by.Args) == 0 {
			return nil, false
		}
		by.Args = slices.Clone(by.Args)
		if field, isKey := p.field(by.Args[0], true); isKey {
			by.Args[0], ok = program.ProgramArg(program.Program{Steps: field}), true
		} else {
			by.Args[0], ok = p.inChild(by.Args[0])
		}
		if !ok {
			return nil, false
		}
		rewritten = append(rewritten, by)
	}
	return rewritten, ok
}
