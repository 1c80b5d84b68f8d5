package pattern

import (
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// A Relation holds between two values, or does not.
type Relation struct {
	name    string
	general func(a, b graph.Value) bool
	byOrder [3]int // of two values of one kind: 1 if it holds for a below, equal to and above b
}

// Identical is the relation by which a mark that is set already accepts a value.
var Identical = &Relation{name: "equals", general: graph.Value.Equal, byOrder: [3]int{0, 1, 0}}

// RelationOf returns the relation that tests one value by a predicate, such as lt, with the other as its operand.
func RelationOf(p funcs.Predicate) *Relation {
	r := &Relation{name: p.Op().String()}
	r.general = func(a, b graph.Value) bool {
		if a.Kind() == b.Kind() && (a.Kind() == graph.KindString || a.Kind() == graph.KindFloat64) || a.Kind().IsInt() && b.Kind().IsInt() {
			if order, ok := funcs.Compare(a, b); ok {
				return r.byOrder[1+order] != 0
			}
		}
		return testWith(p, a, b)
	}
	for i := range r.byOrder {
		r.byOrder[i] = slice.OneIf(testWith(p, graph.Int64(int64(i)), graph.Int64(1)))
	}
	return r
}

func testWith(p funcs.Predicate, v, operand graph.Value) bool {
	return p.TestWith(v, func(graph.Value) (graph.Value, bool) { return operand, true })
}

// keepRelated moves the rows whose two values are related to the front, and returns their number.
func (r *Relation) keepRelated(rows []int32, as, bs []graph.Value) (n int) {
	as, bs = as[:len(rows)], bs[:len(rows)]
	for i, row := range rows {
		rows[n] = row
		if kind := as[i].Kind(); kind == bs[i].Kind() && kind.IsInt() {
			a, b := as[i].Int(), bs[i].Int()
			n += r.byOrder[1+slice.OneIf(a > b)-slice.OneIf(a < b)] // without a branch, which would often be guessed wrong
		} else if kind == bs[i].Kind() && kind == graph.KindString && r.byOrder[0] == r.byOrder[2] {
			n += r.byOrder[slice.OneIf(as[i].Text() == bs[i].Text())]
		} else {
			n += slice.OneIf(r.general(as[i], bs[i]))
		}
	}
	return n
}

// newValueFilter reads each side of a comparison as a column, and drops the rows in which one has no value.
func (m *machine) newValueFilter(c *Comparison) filter {
	left, right := m.newValuer(c.A, c.ByA), m.newValuer(c.B, c.ByB)
	var positions []int32
	var others []graph.Handle
	return func(r *rows) []int32 {
		m.work += 2 * r.len()
		positions = slice.CountUp(positions, r.len())
		ends := r.columns[c.B]
		as, withA := left(r.columns[c.A])
		if len(as) < len(positions) {
			positions = append(positions[:0], withA[:len(as)]...)
			others = slice.Gather(others, ends, positions)
			ends = others
		}
		bs, withB := right(ends)
		if len(bs) < len(positions) {
			withB = withB[:len(bs)]
			positions, as = slice.Gather(positions, positions, withB), slice.Gather(as, as, withB)
		}
		return positions[:c.Relation.keepRelated(positions, as, bs)]
	}
}

// newValuer returns a [fast.BatchEval] for bare elements.
func (m *machine) newValuer(v Var, by pipe.Expr) func([]graph.Handle) ([]graph.Value, []int32) {
	eval, batch := fast.Engine.StartBatchEval(m.run, by), m.run.NewBatch()
	return func(handles []graph.Handle) ([]graph.Value, []int32) {
		if len(handles) == 0 {
			return nil, nil
		}
		batch.Reset()
		fast.Engine.Descend(batch, nil, nil, m.Vars[v].Kind, handles)
		return eval(batch)
	}
}
