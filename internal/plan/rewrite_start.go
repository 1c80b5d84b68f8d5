package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/ranges"
	"github.com/wendgraph/wend/internal/program"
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

// skipMarks returns the steps from the first that is not an as().
func skipMarks(ops []Op) []Op {
	for len(ops) > 0 && ops[0].Is("as") {
		ops = ops[1:]
	}
	return ops
}

// lookUpStarts tells V() and E() what the filters after them want, so that they can use IDs, indexes and labels.
func (c *Planner) lookUpStarts(ops []Op) []Op {
	for i, o := range ops {
		if !o.Is("V", "E") || len(o.Args) > 0 {
			continue
		}
		tests, _, _ := c.afterScan(ops[i+1:])
		ops[i] = c.Derive(o, "~scan", program.FuncArg(c.ScanFor(ElementKind(o), tests)))
	}
	return ops
}

// afterScan reads the steps after a scan. It returns the tests that an element must pass to lead to any result, the key
// of a values(key) after them or else null, and the steps that are left. values(k).is(p) gives the test has(k, p).
func (c *Planner) afterScan(ops []Op) (tests []Op, key graph.Value, rest []Op) {
	ops = skipMarks(ops)
	tests = slices.Clip(testsAtStart(ops))
	rest = skipMarks(ops[len(tests):])
	if len(rest) == 0 || !rest[0].Is("values") || len(rest[0].Args) != 1 || !program.IsText(rest[0].Args[0]) {
		return tests, key, rest
	}
	name := rest[0].Args[0]
	for rest = rest[1:]; len(rest) > 0 && rest[0].Is("is") && rest[0].Args[0].Kind() != program.ArgProgram; rest = rest[1:] {
		tests = append(tests, c.Derive(rest[0], "has", name, rest[0].Args[0]))
	}
	return tests, name.Value(), rest
}

// ScanFor returns a scan with the hints that some tests give.
func (c *Planner) ScanFor(kind graph.Kind, tests []Op) *pipe.Scan {
	scan := &pipe.Scan{Kind: kind}
	c.addHints(scan, tests)
	return scan
}

func (c *Planner) addHints(scan *pipe.Scan, tests []Op) {
	for _, o := range tests {
		switch {
		case o.Is("has", "hasLabel", "hasId") && o.Args[len(o.Args)-1].Kind() != program.ArgProgram:
			for _, condition := range c.Read(o).Conditions() {
				condition.hint(scan)
			}
		case o.Is("and", "filter"):
			for _, arg := range o.Args {
				c.addHints(scan, c.Read(o).ChildOps(arg))
			}
		}
	}
}

// isRange reports whether an ordered index could serve the condition.
func (c Condition) isRange() bool {
	return c.Part.Kind() == graph.KindString && ranges.Serves(c.Predicate.Op()) && !c.Predicate.CallsGo()
}

func (c Condition) hint(scan *pipe.Scan) {
	if c.isRange() {
		fast.Ordered.AddRange(scan, ranges.Hint{Key: c.Part, Predicate: c.Predicate})
	}
	var values []graph.Value
	switch c.Predicate.Op() {
	case funcs.OpEq, funcs.OpWithin:
		values = c.Predicate.Operands()
	case funcs.OpOr:
		values = valuesOfEither(c.Predicate.Pin())
	}
	all := c.Predicate.OperandKinds().Only
	switch {
	case len(values) == 0:
	case c.Part.Kind() == graph.KindString:
		scan.Props = append(scan.Props, pipe.PropHint{Key: c.Part, Values: values})
	case c.Part.Equal(program.Label.Value()) && all(graph.KindString):
		scan.Labels = slice.Map(valuesOfEither(c.Predicate.Pin()), graph.Value.Text)
	case c.Part.Equal(program.ID.Value()) && (all(graph.KindInt32, graph.KindInt64, graph.KindUUID, scan.Kind) || all(graph.KindString)):
		scan.IDs = values
	}
}

// valuesOfEither returns the values that pass a predicate made of eq, within and or, and nothing for any other.
func valuesOfEither(p funcs.Predicate) (values []graph.Value) {
	switch p.Op() {
	case funcs.OpEq, funcs.OpWithin:
		return p.Operands()
	case funcs.OpOr:
		for _, part := range p.Parts() {
			some := valuesOfEither(part)
			if len(some) == 0 {
				return nil
			}
			values = append(values, some...)
		}
	}
	return values
}

func hasHints(scan *pipe.Scan) bool { return len(scan.IDs)+len(scan.Props)+len(scan.Labels) > 0 }

// coversOf returns ways to list all the elements that can pass some tests: one scan with their hints, and for
// each or() a union with a scan for each of its sides.
func (c *Planner) coversOf(kind graph.Kind, tests []Op) (covers [][]*pipe.Scan) {
	if scan := c.ScanFor(kind, tests); hasHints(scan) || len(fast.Ordered.Ranges(scan)) > 0 {
		covers = append(covers, []*pipe.Scan{scan})
	}
	for _, o := range tests {
		if !o.Is("or") || len(o.Args) == 0 {
			continue
		}
		union := slice.Map(o.Args, func(arg program.Arg) *pipe.Scan { return c.ScanFor(kind, c.Read(o).ChildOps(arg)) })
		if !slices.ContainsFunc(union, func(scan *pipe.Scan) bool { return !hasHints(scan) }) {
			covers = append(covers, union)
		}
	}
	return covers
}

func isUnion(cover []*pipe.Scan) bool { return len(cover) > 1 }
