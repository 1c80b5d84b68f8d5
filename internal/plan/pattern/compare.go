package pattern

import (
	"cmp"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// newValueFilter reads each side of a comparison as a column. The second is read only where the first has a value.
func (m *machine) newValueFilter(c *Comparison) filter {
	left, right := m.newValuer(c.A, c.ByA), m.newValuer(c.B, c.ByB)
	var positions []int32
	var others []graph.Handle
	return func(r *rows) []int32 {
		m.work += 2 * r.len()
		as, withA := left(r.columns[c.A])
		others = gather(others, r.columns[c.B], withA)
		bs, withB := right(others)
		positions = sized(positions, len(bs))
		n := 0
		for i, at := range withB {
			positions[n] = withA[at]
			n += oneIf(c.Holds(as[at], bs[i]))
		}
		return positions[:n]
	}
}

// newValuer returns the function that gives the values of an expression for some elements, and the positions of those that have one.
func (m *machine) newValuer(v Var, by pipe.Expr) func([]graph.Handle) ([]graph.Value, []int32) {
	eval, batch := fast.Engine.StartBatchEval(m.run, by), m.run.NewBatch()
	var all []int32
	return func(handles []graph.Handle) ([]graph.Value, []int32) {
		if len(handles) == 0 {
			return nil, nil
		}
		batch.Reset()
		batch.AddHandles(pipe.Gremlin{Bulk: 1}, m.Vars[v].Kind, handles...)
		values, positions := eval(batch)
		if len(values) == len(handles) {
			all = countUp(all, len(handles))
			return values, all
		}
		return values, positions[:min(len(positions), len(values))]
	}
}

// Relation returns the function for [Comparison.Holds] that tests one value by a predicate, such as lt, with the other as its operand.
func Relation(p funcs.Predicate) func(a, b graph.Value) bool {
	general := func(a, b graph.Value) bool {
		return p.TestWith(a, func(graph.Value) (graph.Value, bool) { return b, true })
	}
	var byOrder [3]bool // for a below, equal to and above b
	for i := range byOrder {
		byOrder[i] = general(graph.Int64(int64(i)), graph.Int64(1))
	}
	return func(a, b graph.Value) bool {
		switch {
		case a.Kind().IsInt() && b.Kind().IsInt():
			return byOrder[1+cmp.Compare(a.Int(), b.Int())]
		case a.Kind() == b.Kind() && (a.Kind() == graph.KindString || a.Kind() == graph.KindFloat64):
			if order, ok := funcs.Compare(a, b); ok {
				return byOrder[1+order]
			}
		}
		return general(a, b)
	}
}
