package gremlin

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// leadingTests returns the steps at the start that only test objects.
func leadingTests(ops []op) []op {
	n := 0
	for n < len(ops) && ops[n].traits.any(testsObject) {
		n++
	}
	return ops[:n]
}

func (c *compilation) conditionsOf(ops []op) (conditions []condition) {
	for _, o := range ops {
		if o.is("has", "hasLabel", "hasId") && o.Args[len(o.Args)-1].Kind() != ArgProgram {
			conditions = append(conditions, c.reader(o).conditions()...)
		}
	}
	return conditions
}

// lookUpStarts tells V() and E() what the filters after them want, so that they can use IDs, indexes and labels.
func (c *compilation) lookUpStarts(ops []op) []op {
	for i, o := range ops {
		if !o.is("V", "E") || len(o.Args) > 0 {
			continue
		}
		rest := ops[i+1:]
		for len(rest) > 0 && rest[0].is("as") {
			rest = rest[1:]
		}
		ops[i] = o.derive("~scan", FuncArg(c.scanFor(elementKind(o), leadingTests(rest))))
	}
	return ops
}

// scanFor returns a scan with the hints that some tests give.
func (c *compilation) scanFor(kind graph.Kind, tests []op) *pipe.Scan {
	scan := &pipe.Scan{Kind: kind}
	for _, condition := range c.conditionsOf(tests) {
		condition.hint(scan)
	}
	return scan
}

func (c condition) hint(scan *pipe.Scan) {
	values := c.predicate.Operands()
	if op := c.predicate.Op(); op != funcs.OpEq && op != funcs.OpWithin || len(values) == 0 {
		return
	}
	all := func(kinds ...graph.Kind) bool {
		return !slices.ContainsFunc(values, func(v graph.Value) bool { return !slices.Contains(kinds, v.Kind()) })
	}
	switch {
	case c.part.Kind() == graph.KindString:
		scan.Props = append(scan.Props, pipe.PropHint{Key: c.part, Values: values})
	case c.part.Equal(Label.Value()) && all(graph.KindString):
		scan.Labels = each(values, graph.Value.Text)
	case c.part.Equal(ID.Value()) && (all(graph.KindInt32, graph.KindInt64, graph.KindUUID, scan.Kind) || all(graph.KindString)):
		scan.IDs = values
	}
}

// startAtSelectiveEnd counts walks backwards when their last node is tested more narrowly than their first.
// There are as many either way, and a test at the start spares the edges of all that fail it.
func (c *compilation) startAtSelectiveEnd(ops []op) []op {
	if len(ops) == 0 || !ops[0].is("V") || len(ops[0].Args) > 0 {
		return ops
	}
	tests := [][]op{leadingTests(ops[1:])}
	at := 1 + len(tests[0])
	var moves []op
	for ; at < len(ops) && c.movesToNodes(ops[at]); at += 1 + len(tests[len(tests)-1]) {
		moves, tests = append(moves, ops[at]), append(tests, leadingTests(ops[at+1:]))
	}
	if at == len(ops) || !ops[at].is("count") || c.narrowness(tests[len(moves)]) <= c.narrowness(tests[0]) {
		return ops
	}
	reversed := append([]op{ops[0]}, tests[len(moves)]...)
	for i, move := range slices.Backward(moves) {
		hop := c.hopOf(move)
		hop.Out, hop.In = hop.In, hop.Out
		reversed = append(append(reversed, move.withHop("~move", hop)), tests[i]...)
	}
	return append(reversed, ops[at:]...)
}

// narrowness guesses how few elements pass some tests: 0 for no test, then a label, any other test, and equality.
func (c *compilation) narrowness(tests []op) int {
	narrowest := min(len(tests), 1)
	for _, condition := range c.conditionsOf(tests) {
		switch op := condition.predicate.Op(); {
		case condition.part.Equal(Label.Value()):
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
func (c *compilation) weighFirstMove(ops []op) []op {
	if !c.startsWithAllMoves(ops) {
		return ops
	}
	hop := c.hopOf(ops[1])
	if hop.ToEdges {
		return ops
	}
	hop.Out, hop.In = hop.In, hop.Out
	tests := leadingTests(ops[2:])
	return slices.Concat(ops[:1], tests, []op{ops[1].withHop("~weigh", hop)}, ops[2+len(tests):])
}

// scanEdges turns V().outE().has(...), where only a total is wanted, into E().has(...), which reads the
// columns in order. A sum of floats would show the difference, and so would a Go function.
func (c *compilation) scanEdges(ops []op) []op {
	if !c.startsWithAllMoves(ops) {
		return ops
	}
	hop, tests := c.hopOf(ops[1]), leadingTests(ops[2:])
	if !hop.ToEdges || len(tests) == 0 || slices.ContainsFunc(ops, func(o op) bool { return o.is("sum", "mean") || callsGo(o.Step) }) {
		return ops
	}
	return slices.Concat([]op{ops[0].derive("E")}, tests, []op{ops[1].withHop("~weighEdges", hop)}, ops[2+len(tests):])
}

// startsWithAllMoves reports whether steps begin with a move from every node, in an order that does not show.
func (c *compilation) startsWithAllMoves(ops []op) bool {
	return len(ops) > 2 && ops[0].is("V") && len(ops[0].Args) == 0 && ops[1].isMove() && !c.loaded && !c.plan.Paths &&
		c.consumers(ops)[1] == wantsTotal && !slices.ContainsFunc(ops, func(o op) bool { return o.is("groupCount") })
}

// testBeforeMatch copies what the patterns of V().match() ask of their input to before it, where an index can serve.
func (c *compilation) testBeforeMatch(ops []op) []op {
	if c.loaded || len(ops) < 2 || !ops[0].is("V", "E") {
		return ops
	}
	at := 1 + len(leadingTests(ops[1:]))
	if at == len(ops) || !ops[at].is("match") || ops[at].traits.any(hasEffect|writes) {
		return ops
	}
	var input Arg // the first pattern's mark is the input's, provided that no pattern sets it
	var tests []op
	for i, arg := range ops[at].Args {
		pattern := c.reader(ops[at]).childOps(arg)
		if len(pattern) == 0 || !pattern[0].is("as") || len(pattern[0].Args) != 1 {
			return ops
		}
		if i == 0 {
			input = pattern[0].Args[0]
		}
		if slices.ContainsFunc(pattern[1:], func(o op) bool { return o.is("as") && slices.ContainsFunc(o.Args, input.Equal) }) {
			return ops
		}
		if pattern[0].Args[0].Equal(input) && !traitsOf(pattern).any(remembers) {
			tests = append(tests, leadingTests(pattern[1:])...)
		}
	}
	return slices.Insert(ops, at, tests...)
}
