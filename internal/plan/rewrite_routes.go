package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// A Stride is the body of a repeat that crosses one edge, and otherwise only tests objects or that the path is simple, sets
// marks, or changes the sack.
type Stride struct {
	Hop                  pipe.Hop
	EdgeTests, NodeTests []Op
	OnEdge, OnNode       []Op // the steps that add baggage
	Simple               bool
	OtherSide            bool // it leaves the edge by otherV()
}

func (c *Planner) strideOf(body []Op) (x Stride, ok bool) {
	if len(body) == 0 || !body[0].isMove() {
		return x, false
	}
	x.Hop, body = c.HopOf(body[0]), body[1:]
	if x.Hop.ToEdges {
		for ; len(body) > 0 && (body[0].Traits.Any(TestsObject) || onlyAddsBaggage(body[0])); body = body[1:] {
			if body[0].Traits.Any(TestsObject) {
				x.EdgeTests = append(x.EdgeTests, body[0])
			} else {
				x.OnEdge = append(x.OnEdge, body[0])
			}
		}
		if len(body) == 0 || !body[0].Is("otherV") && !leadsAcross(x.Hop, body[0]) {
			return x, false
		}
		x.OtherSide, body = body[0].Is("otherV"), body[1:]
	}
	for _, o := range body {
		switch {
		case o.Traits.Any(TestsObject):
			x.NodeTests = append(x.NodeTests, o)
		case onlyAddsBaggage(o):
			x.OnNode = append(x.OnNode, o)
		case o.Is("simplePath") && len(o.Mods) == 0:
			x.Simple = true
		default:
			return x, false
		}
	}
	return x, true
}

// onlyAddsBaggage reports whether a step sets marks or changes the sack, and can do so after a route has been found.
func onlyAddsBaggage(o Op) bool {
	countsPasses := func(step program.Step) bool { return step.Name == "loops" }
	return o.Is("as", "sack(...)") && !o.Traits.Any(HasEffect|Writes) && !callsGo(o) && !shuffles(o.Mods) && !anyStep(o, countsPasses)
}

// leadsAcross reports whether a step after a hop to edges goes on to their far side.
func leadsAcross(hop pipe.Hop, next Op) bool {
	return hop.ToEdges && hop.Out != hop.In && next.Is("inV", "outV") && hop.Out == next.Is("inV")
}

// A Search is a repeat of a stride whose exits depend only on the node and on the number of passes. These all are:
//
//	repeat(out()).until(hasId(9))
//	repeat(out()).emit(hasId(9)).times(7)
//	repeat(out()).until(hasId(9).or().loops().is(7)).hasId(9)
type Search struct {
	Repeat Op
	Stride
	Until, Emit Exit
	Longest     int64 // the passes after which every gremlin leaves, or 0 for no bound
	// Target, if it is not empty, is a mark that tests compare the node with. There the step ~atTarget stands for them.
	Target string

	Following []Op // the tests that follow the repeat, with any as() among them
	After     []Op // those tests, as tests of the object
}

// An Exit is the part of an until() or an emit() that tests the node.
type Exit struct {
	Exists bool
	Tests  []Op // none, for an emit() of all
	First  bool // it comes before each pass, and not after it
}

// searchOf reads the repeat that some steps start with.
func (c *Planner) searchOf(ops []Op) (s *Search, ok bool) {
	repeat := ops[0]
	if !repeat.Is("repeat") || hasGoPredicate(repeat) {
		return nil, false
	}
	s = &Search{Repeat: repeat}
	s.Stride, ok = c.strideOf(c.simplify(c.Read(repeat).ChildOps(repeat.Args[len(repeat.Args)-1]), false))
	for i, mod := range repeat.Mods {
		ok = ok && c.readExit(s, mod, i < repeat.ModsBefore)
	}
	if !ok {
		return nil, false
	}
	for i, o := range ops[1:] {
		if o.Is("as") {
			continue
		}
		isMarkedLater := isComparison(o) && slices.ContainsFunc(ops[1:1+i], func(o Op) bool { return o.Is("as") })
		if isMarkedLater || hasGoPredicate(o) {
			break
		}
		tests, areTests := c.nodeTests(s, []Op{o})
		if !areTests {
			break
		}
		s.Following, s.After = slices.Clone(ops[1:i+2]), append(s.After, tests...)
	}
	givesTwice := s.Emit.Exists && !s.Emit.First && s.Until.First // once by emit, and again by until
	movesTarget := slices.ContainsFunc(slices.Concat(s.OnEdge, s.OnNode), func(o Op) bool {
		return o.Is("as") && slices.Contains(c.Read(o).Texts(o.Args), s.Target)
	})
	return s, !givesTwice && !movesTarget && len(repeat.Mods) <= 2
}

// nodeTests returns steps as tests of a node alone, if they are that or compare it with the search's one target.
func (c *Planner) nodeTests(s *Search, ops []Op) (tests []Op, ok bool) {
	target := s.Target
	for _, o := range c.simplify(ops, true) {
		if name, compares := comparedMark(o); compares && (target == "" || target == name) {
			target, o = name, c.Derive(o, "~atTarget")
		}
		if !o.Traits.Any(TestsObject) {
			return nil, false
		}
		tests = append(tests, o)
	}
	s.Target = target
	return tests, true
}

// comparedMark returns the name in a where(eq(name)).
func comparedMark(o Op) (name string, ok bool) {
	if !isComparison(o) || o.Args[0].Predicate().Op() != funcs.OpEq {
		return "", false
	}
	name = o.Args[0].Predicate().Operands()[0].Text()
	return name, name != ""
}

// hasGoPredicate reports whether a step or its modulators call a Go function. That must not be asked about objects which no
// gremlin reaches, nor more or less often than the steps say.
func hasGoPredicate(o Op) bool {
	return program.CallsGo(o.Step) || slices.ContainsFunc(o.Mods, program.CallsGo)
}

func (c *Planner) readExit(s *Search, mod program.Step, first bool) bool {
	const longest = 1 << 20
	exit := &s.Until
	if mod.Name == "emit" {
		exit = &s.Emit
	}
	exit.First = first
	switch {
	case mod.Name == "emit" && len(mod.Args) == 0:
		exit.Exists = true
		return true
	case len(mod.Args) != 1:
		return false
	case mod.Name == "times":
		s.Longest = mod.Args[0].Value().Int()
		return mod.Args[0].Value().Kind().IsInt() && s.Longest > 0 && s.Longest < longest
	case mod.Args[0].Kind() != program.ArgProgram:
		return false
	}
	exit.Exists, exit.Tests = true, c.childTests(mod.Args[0])
	if mod.Name == "until" {
		c.splitOffBound(s)
	}
	var areTests bool
	exit.Tests, areTests = c.nodeTests(s, exit.Tests)
	return areTests && s.Longest < longest
}

// childTests returns the steps of a child that tests a node, written as tests of the object where they can be.
func (c *Planner) childTests(child program.Arg) []Op {
	if tests, ok := c.childAsTests(child, 0); ok {
		return c.Ops(tests)
	}
	return c.Ops(child.Program().Steps)
}

// splitOffBound takes a test of loops() out of an until(), where it stands alone or in an or().
func (c *Planner) splitOffBound(s *Search) {
	until := &s.Until
	if bound := c.boundOf(until.Tests); bound > 0 {
		s.Longest, until.Exists, until.Tests = bound, false, nil
		return
	}
	if len(until.Tests) != 1 || !until.Tests[0].Is("or") {
		return
	}
	or := until.Tests[0]
	for i, arg := range or.Args {
		bound := c.boundOf(c.Ops(arg.Program().Steps))
		if bound == 0 || len(or.Args) == 1 {
			continue
		}
		or.Args = slices.Delete(slices.Clone(or.Args), i, i+1)
		s.Longest, until.Tests = bound, c.Ops([]program.Step{or.Step})
		if len(or.Args) == 1 && or.Args[0].Kind() == program.ArgProgram {
			until.Tests = c.childTests(or.Args[0])
		}
		return
	}
}

// boundOf returns the first number of passes that loops().is(...) lets through, or 0 for any other steps.
func (c *Planner) boundOf(ops []Op) int64 {
	if len(ops) != 2 || !ops[0].Is("loops") || len(ops[0].Args) > 0 || !ops[1].Is("is") {
		return 0
	}
	least, _, _ := c.Read(ops[1]).Predicate(ops[1].Args[0]).IntRange()
	return max(least, 0)
}

// searchForGoals has the routes of a repeat sought from both ends. That pays where most routes lead to no result, and
// either only the first few results are wanted, or each has a path of its own and the routes are short.
func (c *Planner) searchForGoals(ops []Op, at Placement) []Op {
	if c.RunOptions.Stepwise || !slices.ContainsFunc(ops, func(o Op) bool { return o.Is("repeat") }) {
		return ops
	}
	consumers := c.Consumers(ops)
	var rewritten []Op
	for i := 0; i < len(ops); i++ {
		s, ok := c.searchOf(ops[i:])
		if !ok || !s.hasGoal() {
			rewritten = append(rewritten, ops[i])
			continue
		}
		end := i + len(s.Following)
		rest := ops[end+1:]
		// A short search in a child is quicker over a batch, so only one that may list exponentially many paths is taken from there.
		one := c.wantsOne(rest) || at.OnlyFirst && s.Simple && slice.Every(rest, givesExactlyOne)
		few := c.RunOptions.Paths && consumers[end] == WantsFew
		all := c.RunOptions.Paths && s.Longest > 0 && len(s.After) > 0 && (s.Until.Exists || s.Emit.Exists)
		if !one && !few && !all {
			rewritten = append(rewritten, ops[i])
			continue
		}
		routes := c.Derive(s.Repeat, "~routes", program.FuncArg(s))
		routes.Traits = s.Repeat.Traits
		marks := slices.DeleteFunc(slices.Clone(s.Following), func(o Op) bool { return !o.Is("as") })
		rewritten, i = append(append(rewritten, routes), marks...), end
	}
	return rewritten
}

// hasGoal reports whether some test stands between the routes and the results.
func (s *Search) hasGoal() bool {
	if !s.Until.Exists && !s.Emit.Exists {
		return s.Longest > 0 && len(s.After) > 0
	}
	return len(s.After) > 0 || !s.Emit.Exists || len(s.Emit.Tests) > 0
}

// wantsOne reports whether steps read only their first input.
func (c *Planner) wantsOne(ops []Op) bool {
	for _, o := range ops {
		switch {
		case o.Is("limit"):
			_, high := c.Read(o).Bounds()
			return high == 1
		case o.Is("next", "tryNext", "hasNext"):
			return len(o.Args) == 0
		case !givesExactlyOne(o):
			return false
		}
	}
	return false
}

// givesExactlyOne reports whether a step gives one result for each input, unless it fails, and nothing shows that it ran.
func givesExactlyOne(o Op) bool {
	plain := o.Is("as", "path", "id", "label", "constant", "identity", "elementMap", "count(local)") && len(o.Mods) == 0
	return plain || o.Is("project", "valueMap") && !o.Traits.Any(HasEffect|Writes) && !hasGoPredicate(o)
}

// visitOnce has a repeat skip the nodes that it has been to, where a dedup() would drop all that came of them. In
// repeat(both()).emit().times(3).dedup(), what lies beyond a node was reached when the node was first met.
func (c *Planner) visitOnce(ops []Op) []Op {
	for i := range ops {
		if c.RunOptions.Stepwise || !ops[i].Is("repeat") {
			continue
		}
		next := i + 1
		for next < len(ops) && (ops[next].Traits.Any(TestsObject) || isComparison(ops[next])) && !hasGoPredicate(ops[next]) {
			next++
		}
		if next == len(ops) || !ops[next].isPlainDedup() {
			continue
		}
		s, ok := c.searchOf(ops[i:])
		if !ok || len(s.OnNode) > 0 || !c.MovesToNodes(c.Read(ops[i]).ChildOps(ops[i].Args[len(ops[i].Args)-1])[0]) {
			continue
		}
		// The last level lets out every gremlin, also on a node that an earlier level has held back.
		if emitsAll := s.Emit.Exists && len(s.Emit.Tests) == 0; s.Longest == 0 || emitsAll {
			ops[i].Name, ops[i].Def = "~repeatOnce", c.Steps["~repeatOnce"]
		}
	}
	return ops
}

// isComparison reports whether a step is a where() that compares the object with marks, and no more.
func isComparison(o Op) bool {
	return o.Is("where") && len(o.Args) == 1 && len(o.Mods) == 0 && o.Args[0].Kind() == program.ArgPredicate
}

// GoalTests returns the steps of a child, if they only test their object and may be asked about any node.
func (c *Planner) GoalTests(arg program.Arg) (tests []Op, ok bool) {
	if c.NoRewrites || arg.Kind() != program.ArgProgram {
		return nil, false
	}
	tests = c.childTests(arg)
	return tests, len(testsAtStart(tests)) == len(tests) && !slices.ContainsFunc(tests, hasGoPredicate)
}
