package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/pipe"
)

// testsAtStart returns the steps at the start that only test objects.
func testsAtStart(ops []Op) []Op {
	n := 0
	for n < len(ops) && ops[n].Traits.Any(TestsObject) {
		n++
	}
	return ops[:n]
}

func (c *Planner) conditionsOf(ops []Op) (conditions []Condition) {
	for _, o := range ops {
		if o.Is("has", "hasLabel", "hasId") && o.Args[len(o.Args)-1].Kind() != program.ArgProgram {
			conditions = append(conditions, c.Read(o).Conditions()...)
		}
	}
	return conditions
}

// lookUpStarts tells V() and E() what the filters after them want, so that they can use IDs, indexes and labels.
func (c *Planner) lookUpStarts(ops []Op) []Op {
	for i, o := range ops {
		if !o.Is("V", "E") || len(o.Args) > 0 {
			continue
		}
		rest := ops[i+1:]
		for len(rest) > 0 && rest[0].Is("as") {
			rest = rest[1:]
		}
		ops[i] = c.Derive(o, "~scan", program.FuncArg(c.ScanFor(ElementKind(o), testsAtStart(rest))))
	}
	return ops
}

// ScanFor returns a scan with the hints that some tests give.
func (c *Planner) ScanFor(kind graph.Kind, tests []Op) *pipe.Scan {
	scan := &pipe.Scan{Kind: kind}
	for _, condition := range c.conditionsOf(tests) {
		condition.hint(scan)
	}
	return scan
}

func (c Condition) hint(scan *pipe.Scan) {
	values := c.Predicate.Operands()
	if op := c.Predicate.Op(); op != funcs.OpEq && op != funcs.OpWithin || len(values) == 0 {
		return
	}
	all := c.Predicate.OperandKinds().Only
	switch {
	case c.Part.Kind() == graph.KindString:
		scan.Props = append(scan.Props, pipe.PropHint{Key: c.Part, Values: values})
	case c.Part.Equal(program.Label.Value()) && all(graph.KindString):
		scan.Labels = slice.Map(c.Predicate.Pin().Operands(), graph.Value.Text)
	case c.Part.Equal(program.ID.Value()) && (all(graph.KindInt32, graph.KindInt64, graph.KindUUID, scan.Kind) || all(graph.KindString)):
		scan.IDs = values
	}
}

// startAtSelectiveEnd counts walks backwards when their last node is tested more narrowly than their first.
// There are as many either way, and a test at the start spares the edges of all that fail it.
func (c *Planner) startAtSelectiveEnd(ops []Op) []Op {
	if len(ops) == 0 || !ops[0].Is("V") || len(ops[0].Args) > 0 {
		return ops
	}
	tests := [][]Op{testsAtStart(ops[1:])}
	at := 1 + len(tests[0])
	var moves []Op
	for ; at < len(ops) && c.MovesToNodes(ops[at]); at += 1 + len(tests[len(tests)-1]) {
		moves, tests = append(moves, ops[at]), append(tests, testsAtStart(ops[at+1:]))
	}
	if at == len(ops) || !ops[at].Is("count") || c.narrowness(tests[len(moves)]) <= c.narrowness(tests[0]) {
		return ops
	}
	reversed := append([]Op{ops[0]}, tests[len(moves)]...)
	for i, move := range slices.Backward(moves) {
		hop := c.HopOf(move)
		hop.Out, hop.In = hop.In, hop.Out
		reversed = append(append(reversed, c.withHop(move, "~move", hop)), tests[i]...)
	}
	return append(reversed, ops[at:]...)
}

// narrowness guesses how few elements pass some tests: 0 for no test, then a label, any other test, and equality.
func (c *Planner) narrowness(tests []Op) int {
	narrowest := min(len(tests), 1)
	for _, condition := range c.conditionsOf(tests) {
		switch op := condition.Predicate.Op(); {
		case condition.Part.Equal(program.Label.Value()):
		case op == funcs.OpEq || op == funcs.OpWithin:
			return 3
		default:
			narrowest = 2
		}
	}
	return narrowest
}

// weighFirstMove turns V().out(), where only a total is wanted, into every node weighed by its incoming edges,
// which gives the same gremlins already merged. It would change the order of a groupCount's keys.
func (c *Planner) weighFirstMove(ops []Op) []Op {
	if !c.startsWithAllMoves(ops) {
		return ops
	}
	hop := c.HopOf(ops[1])
	if hop.ToEdges {
		return ops
	}
	hop.Out, hop.In = hop.In, hop.Out
	tests := testsAtStart(ops[2:])
	return slices.Concat(ops[:1], tests, []Op{c.withHop(ops[1], "~weigh", hop)}, ops[2+len(tests):])
}

// scanEdges turns V().outE().has(...), where only a total is wanted, into E().has(...), which reads the
// columns in order. A sum of floats would show the difference, and so would a Go function.
func (c *Planner) scanEdges(ops []Op) []Op {
	if !c.startsWithAllMoves(ops) {
		return ops
	}
	hop, tests := c.HopOf(ops[1]), testsAtStart(ops[2:])
	if !hop.ToEdges || len(tests) == 0 || slices.ContainsFunc(ops, func(o Op) bool { return o.Is("sum", "mean") || program.CallsGo(o.Step) }) {
		return ops
	}
	return slices.Concat([]Op{c.Derive(ops[0], "E")}, tests, []Op{c.withHop(ops[1], "~weighEdges", hop)}, ops[2+len(tests):])
}

// startsWithAllMoves reports whether steps begin with a move from every node, in an order that does not show.
func (c *Planner) startsWithAllMoves(ops []Op) bool {
	return len(ops) > 2 && ops[0].Is("V") && len(ops[0].Args) == 0 && ops[1].isMove() && !c.HasBaggage && !c.RunOptions.Paths &&
		c.Consumers(ops)[1] == WantsTotal && !slices.ContainsFunc(ops, func(o Op) bool { return o.Is("groupCount") })
}

// testBeforeMatch copies what the patterns of V().match() ask of their input to before it, where an index can serve.
func (c *Planner) testBeforeMatch(ops []Op) []Op {
	if c.HasBaggage || len(ops) < 2 || !ops[0].Is("V", "E") {
		return ops
	}
	at := 1 + len(testsAtStart(ops[1:]))
	if at == len(ops) || !ops[at].Is("match") || ops[at].Traits.Any(HasEffect|Writes) {
		return ops
	}
	var input program.Arg // the first pattern's mark is the input's, provided that no pattern sets it
	var tests []Op
	for i, arg := range ops[at].Args {
		pattern := c.Read(ops[at]).ChildOps(arg)
		if len(pattern) == 0 || !pattern[0].Is("as") || len(pattern[0].Args) != 1 {
			return ops
		}
		if i == 0 {
			input = pattern[0].Args[0]
		}
		if slices.ContainsFunc(pattern[1:], func(o Op) bool { return o.Is("as") && slices.ContainsFunc(o.Args, input.Equal) }) {
			return ops
		}
		if pattern[0].Args[0].Equal(input) && !TraitsOf(pattern).Any(Remembers) {
			tests = append(tests, testsAtStart(pattern[1:])...)
		}
	}
	return slices.Insert(ops, at, tests...)
}
