package plan

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
)

// simplify gives one spelling to steps that have several, so that what follows need know only that one.
//
//	outE().inV()                  out(), where no path shows the edge
//	where(values('age').is(p))    has('age', p), on a node or an edge
//	where(has(k).hasLabel(l))     has(k).hasLabel(l), likewise
//	values('age').is(30)          has('age', 30).values('age').is(30), likewise
//	skip(20).limit(10)            range(20, 30)
//	fold().count(local)           count()
//	local(out().count())          map(out().count()), in a program without marks, sacks or paths
func (c *Planner) simplify(ops []Op, onElements bool) []Op {
	simple := make([]Op, 0, len(ops))
	for i, o := range ops {
		if has, ok := c.impliedTest(ops[i:]); ok && onElements {
			simple = append(simple, c.Ops([]program.Step{has})...)
		}
		if c.mapsToCount(o) {
			o.Name, o.Def, o.Traits = "map", c.Steps["map"], o.Traits|MapsOne
		}
		if last := len(simple) - 1; last >= 0 {
			if both, ok := c.asOneStep(simple[last], o); ok {
				simple[last] = both
				continue
			}
		}
		if steps, ok := c.asTests(o.Step, 0); onElements && len(o.Mods) == 0 && ok {
			simple = append(simple, c.Ops(steps)...)
			continue
		}
		simple = append(simple, o)
		onElements = o.givesElements() || onElements && c.keepsElements(o)
	}
	return simple
}

// mapsToCount reports whether a local() or a flatMap() gives what a map() of its child would, since that ends in a count.
func (c *Planner) mapsToCount(o Op) bool {
	if !o.Is("local", "flatMap") || o.Is("local") && (c.anyBaggage || c.RunOptions.Paths) || o.Traits.Any(HasEffect|Writes) {
		return false
	}
	steps := o.Args[0].Program().Steps
	return len(steps) > 0 && steps[len(steps)-1].Name == "count" && len(steps[len(steps)-1].Args) == 0
}

// asOneStep returns the step that does what two in a row do, if there is one.
func (c *Planner) asOneStep(first, second Op) (both Op, ok bool) {
	switch {
	case first.Is("skip") && second.Is("limit"):
		low, _ := c.Read(first).Bounds()
		_, count := c.Read(second).Bounds()
		return c.Derive(second, "range", program.ValueArg(graph.Int64(low)), program.ValueArg(graph.Int64(low+count))), low+count > low
	case c.RunOptions.Paths:
	case first.Is("fold") && second.Is("count(local)"):
		return c.Derive(first, "count"), true
	case first.isMove() && second.Is("inV", "outV") && leadsAcross(c.HopOf(first), second):
		return c.Derive(first, strings.TrimSuffix(first.Name, "E"), first.Args...), true
	}
	return both, false
}

func (o Op) givesElements() bool {
	return o.isMove() || o.Is("V", "E", "outV", "inV", "bothV", "otherV")
}

// keepsElements reports whether a step gives only nodes and edges if it is given only those.
func (c *Planner) keepsElements(o Op) bool {
	isFilter := func(o Op) bool {
		return o.onlyFilters() || o.Is("as", "dedup", "limit", "simplePath")
	}
	if o.Is("repeat") {
		body := c.Read(o).ChildOps(o.Args[len(o.Args)-1])
		return slice.Every(body, func(o Op) bool { return o.givesElements() || isFilter(o) })
	}
	return isFilter(o)
}

// impliedTest returns the test that an element must pass if its value is to pass an is() of equality, which an index may serve.
func (c *Planner) impliedTest(ops []Op) (has program.Step, ok bool) {
	if len(ops) < 2 || !ops[0].Is("values", "properties", "id") || !ops[1].Is("is", "hasValue") || callsGo(ops[1]) {
		return has, false
	}
	has, ok = c.asHas([]program.Step{ops[0].Step, ops[1].Step})
	if !ok {
		return has, false
	}
	op := c.Read(ops[1]).LatePredicate(ops[1].Args[0]).Op()
	return has, op == funcs.OpEq || op == funcs.OpWithin
}

// asTests returns has steps that do what a filter of an element does, if its children only test that element.
func (c *Planner) asTests(step program.Step, depth int) (tests []program.Step, ok bool) {
	const deepest = 3
	if !slices.Contains([]string{"where", "filter", "and", "or", "not"}, step.Name) || len(step.Args) == 0 || depth > deepest {
		return nil, false
	}
	var sides []program.Arg
	for _, arg := range step.Args {
		side, ok := c.childAsTests(arg, depth)
		if !ok {
			return nil, false
		}
		sides = append(sides, program.ChildOf(side...))
		tests = append(tests, side...)
	}
	switch step.Name {
	case "or", "not":
		step.Args = sides
		return []program.Step{step}, true
	case "where":
		return tests, len(step.Args) == 1
	}
	return tests, true
}

func (c *Planner) childAsTests(arg program.Arg, depth int) (tests []program.Step, ok bool) {
	steps := arg.Program().Steps
	for i, step := range steps {
		if has, ok := c.asHas(steps[i:]); ok {
			return append(tests, has), true
		}
		inner, ok := c.asTests(step, depth+1)
		if !ok {
			if _, def := c.lookup(step); def == nil || !def.Traits.Any(TestsObject) {
				return nil, false
			}
			inner = []program.Step{step}
		}
		tests = append(tests, inner...)
	}
	return tests, len(steps) > 0
}

// asHas recognizes values(key), values(key).is(p), properties(key), properties(key).hasValue(p) and id().is(n).
func (c *Planner) asHas(steps []program.Step) (has program.Step, ok bool) {
	first, test := steps[0], "is"
	if first.Name == "properties" {
		first.Name, test = "values", "hasValue"
	}
	has = program.Step{Name: "has", Pos: first.Pos}
	switch {
	case first.Name == "values" && len(first.Args) == 1 && program.IsText(first.Args[0]) && c.VisibleProps == nil:
		has.Args = slices.Clip(first.Args)
		if len(steps) == 1 {
			return has, true
		}
	case first.Name == "id" && len(first.Args) == 0 && len(steps) == 2 && len(steps[1].Args) == 1 && program.KindOf(steps[1].Args[0]).IsInt():
		has.Args = []program.Arg{program.ValueArg(program.ID.Value())} // for other kinds, hasId() is more lenient than is()
	default:
		return has, false
	}
	if len(steps) != 2 || steps[1].Name != test || len(steps[1].Args) != 1 || steps[1].Args[0].Kind() > program.ArgPredicate ||
		test == "hasValue" && isCollection(steps[1].Args[0]) { // which stands for its items
		return has, false
	}
	has.Args = append(has.Args, steps[1].Args[0])
	return has, true
}
