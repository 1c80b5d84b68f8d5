package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A rangeTest is [Has] for a predicate that sets bounds.
//
// A column's loop can decide the values of one kind without a call, given their range, and leaves other values to
// the predicate. A column does not say which kind it mostly has, so the test begins with integers, and changes to
// another kind when a batch has left many values of that. For has('price', gt(10)) on floats, the first batch
// is tested one by one, and the rest by the range from the next float after 10 to infinity. If integers
// then turn out to be many after all, it uses both ranges.
type rangeTest struct {
	run       *Run
	key       raw.Key
	predicate param.Predicate

	kind      graph.Kind // KindInt64 stands for all signed integers
	mixedWith graph.Kind // the floats that it decides beside integers, or null
	current   raw.Range
	serial    uint64 // of the run that current was made for

	left     int // values that this batch has left to the predicate
	leftKind graph.Kind
}

func newRangeTest(run *Run, key graph.Value, p param.Predicate) *rangeTest {
	return &rangeTest{run: run, key: raw.NewKey(key), predicate: p, kind: graph.KindInt64}
}

func (t *rangeTest) appendPassing(positions []int32, in *Batch) []int32 {
	column := t.run.tables().Column(in.kind, &t.key)
	if len(in.handles) == 1 { // as after an index
		if column.Any(in.handles[0], t.predicate.In(t.run.input).Test) {
			positions = append(positions, 0)
		}
		return positions
	}
	positions = column.SelectRange(positions, in.handles, t.currentRange(), t.testLeft)
	t.adapt(len(in.handles))
	return positions
}

func (t *rangeTest) scan(handles []graph.Handle, kind graph.Kind, from, to graph.Handle) []graph.Handle {
	handles = t.run.tables().Column(kind, &t.key).ScanRange(handles, from, to, t.currentRange(), t.testLeft)
	t.adapt(int(to - from))
	return handles
}

func (t *rangeTest) testLeft(v graph.Value) bool {
	t.left++
	t.leftKind = v.Kind()
	return t.predicate.In(t.run.input).Test(v)
}

func (t *rangeTest) adapt(tested int) {
	const many = 8 // one in so many
	kind := t.leftKind
	if kind.IsInt() {
		kind = graph.KindInt64
	}
	hasRange := kind == graph.KindInt64 || kind.IsFloat() || kind == graph.KindTime
	if t.left*many > tested && hasRange && kind != t.kind {
		if kind == graph.KindInt64 && t.kind.IsFloat() {
			t.mixedWith = t.kind
		}
		t.kind, t.serial = kind, 0
	}
	t.left = 0
}

func (t *rangeTest) currentRange() raw.Range {
	if t.serial != t.run.scope.Serial {
		test := t.predicate.In(t.run.input)
		t.current, t.serial = rangeOf(test, t.kind), t.run.scope.Serial
		if t.kind == graph.KindInt64 && t.mixedWith != graph.KindNull {
			t.current = t.current.With(rangeOf(test, t.mixedWith))
		}
	}
	return t.current
}

func rangeOf(test *param.Test, kind graph.Kind) raw.Range {
	if kind == graph.KindInt64 {
		return raw.IntRange(test.Low, test.High)
	}
	switch least, greatest, ok := test.Ends(kind); {
	case !ok:
		return raw.IntRange(1, 0) // an empty range decides nothing
	case kind == graph.KindTime:
		return raw.TimeRange(least.Time(), greatest.Time())
	default:
		return raw.FloatRange(kind, least.Float(), greatest.Float())
	}
}
