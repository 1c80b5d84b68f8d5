package pipe

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

// Has passes an element that has a prop of this key whose value passes the predicate, and a map likewise.
func Has(key graph.Value, p funcs.Predicate) Test {
	passes := p.Test
	t := NewTest(call("has", key.String(), p.String()), func(run *Run) Check {
		named := graph.NewKey(key)
		return func(g Gremlin) bool {
			switch kind := g.Value.Kind(); kind {
			case graph.KindNode, graph.KindEdge:
				e := g.Value.Element()
				return e.Graph().Tables().Column(kind, &named).Any(e.Handle(), passes)
			case graph.KindProp:
				v, ok := g.Value.Element().Lookup(key)
				return ok && passes(v)
			case graph.KindMap:
				v, ok := g.Value.Lookup(key)
				return ok && passes(v)
			}
			run.Fail(needs("an element or a map", g.Value))
			return false
		}
	})
	low, high, isRange := p.IntRange()
	text, isText := equalText(p)
	t.onHandles = func(run *Run) selector {
		named := graph.NewKey(key)
		return func(positions []int32, in *Batch) []int32 {
			switch column := run.graph.Tables().Column(in.kind, &named); {
			case !column.Used():
				return positions
			case isRange:
				return column.SelectInts(positions, in.handles, low, high, passes)
			case isText:
				return column.SelectText(positions, in.handles, text)
			default:
				return column.Select(positions, in.handles, passes)
			}
		}
	}
	return t
}

func equalText(p funcs.Predicate) (string, bool) {
	if p.Op() != funcs.OpEq {
		return "", false
	}
	operand := p.Operands()[0]
	return operand.Text(), operand.Kind() == graph.KindString
}

func needs(what string, got graph.Value) error { return fmt.Errorf("needs %s, not %s", what, the(got)) }

// HasLabel passes a node that has a label whose name passes the predicate, an edge whose type does, and
// a prop whose key does. A node without labels counts as "vertex", and an edge without a type as "edge".
func HasLabel(p funcs.Predicate) Test {
	passes := func(v graph.Value) bool {
		if node := v.Node(); v.Kind() == graph.KindNode {
			labelled := false
			for label := range node.Labels() {
				if labelled = true; p.Test(graph.String(label.Data().String())) {
					return true
				}
			}
			if labelled {
				return false
			}
		}
		label, _ := funcs.Label(v)
		return p.Test(label)
	}
	t := NewTest(call("hasLabel", p.String()), func(run *Run) Check {
		var memo classMemo
		return func(g Gremlin) bool {
			switch e := g.Value.Element(); {
			case !g.Value.Kind().IsElement():
				run.Fail(needs("an element", g.Value))
				return false
			case e.Graph() != run.graph || e.Kind() > graph.KindEdge:
				return passes(g.Value)
			default:
				return len(memo.filter(run, memo.one[:0], e.Kind(), []graph.Handle{e.Handle()}, passes)) > 0
			}
		}
	})
	t.onHandles = func(run *Run) selector {
		var memo classMemo
		return func(positions []int32, in *Batch) []int32 {
			return memo.filter(run, positions, in.kind, in.handles, passes)
		}
	}
	return t
}

// A classMemo remembers a test's verdict for each class, since few classes cover many elements.
type classMemo struct {
	run      uint64
	kind     graph.Kind
	verdicts []verdict
	classes  []graph.Class
	one      [1]int32
}

type verdict uint8

const (
	untested verdict = iota
	failed
	passed
)

func (m *classMemo) filter(run *Run, positions []int32, kind graph.Kind, handles []graph.Handle, passes func(graph.Value) bool) []int32 {
	if m.run != run.serial || m.kind != kind {
		m.run, m.kind, m.verdicts = run.serial, kind, m.verdicts[:0]
	}
	m.classes = run.graph.Tables().AppendClasses(m.classes[:0], kind, handles)
	n := len(positions)
	positions = slices.Grow(positions, len(handles))[:n+len(handles)]
	for i, class := range m.classes {
		if int(class) >= len(m.verdicts) || m.verdicts[class] == untested {
			m.verdicts = pad(m.verdicts, int(class)+1, untested)
			if m.verdicts[class] = failed; passes(run.element(kind, handles[i])) {
				m.verdicts[class] = passed
			}
		}
		positions[n] = int32(i)
		n += int(m.verdicts[class] - failed)
	}
	return positions[:n]
}

// SimplePath passes a gremlin whose path has no object twice. The plan must keep paths.
func SimplePath() Test {
	return NewTest("simplePath", func(run *Run) Check {
		var objects []graph.Value
		var seen valueSet
		return func(g Gremlin) bool {
			const short = 12 // up to here, comparing all pairs beats hashing
			objects = slices.AppendSeq(objects[:0], g.History())
			if len(objects) > short {
				seen.reset()
				return !slices.ContainsFunc(objects, func(v graph.Value) bool { return !seen.add(run, v) })
			}
			for i, object := range objects {
				for _, earlier := range objects[i+1:] {
					if same(object, earlier) {
						return false
					}
				}
			}
			return true
		}
	})
}

// same is Value.Equal, with a short cut for the nodes and edges of one version.
func same(a, b graph.Value) bool {
	if kind := a.Kind(); kind == graph.KindNode || kind == graph.KindEdge {
		if x, y := a.Element(), b.Element(); x.Graph() == y.Graph() {
			return x == y
		}
	}
	return a.Equal(b)
}
