package pipe

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A SortKey is one criterion of an order.
type SortKey struct {
	By         Expr
	Descending bool
	Compare    func(a, b graph.Value) int // funcs.Order if nil
}

func (k SortKey) String() string {
	if k.Descending {
		return k.By.String() + " desc"
	}
	return k.By.String()
}

func (k *SortKey) compare(a, b graph.Value) int {
	if k.Descending {
		a, b = b, a
	}
	switch {
	case k.Compare != nil:
		return k.Compare(a, b)
	case a.Kind().IsInt() && b.Kind().IsInt():
		return cmp.Compare(a.Int(), b.Int())
	}
	return funcs.Order(a, b)
}

// Sort orders its input, keeping the order of equals. It drops a gremlin that has no value for a key.
func Sort(keys ...SortKey) Pipe { return sorting(call("sort", descriptions(keys)...), -1, keys) }

// Top is a [Sort] that keeps only the first n gremlins, and holds few more than that.
// A gremlin may have a bulk, so a [Range] must follow.
func Top(n int, keys ...SortKey) Pipe {
	n = min(max(n, 1), All/4)
	return sorting(call("top", append([]string{strconv.Itoa(n)}, descriptions(keys)...)...), n, keys)
}

func sorting(description string, top int, keys []SortKey) Pipe {
	keys = slices.Clone(keys)
	if len(keys) == 0 {
		keys = []SortKey{{}}
	}
	start := func(run *Run) *sorter {
		s := &sorter{run: run, keys: keys, top: top, first: keys[0].By.startBatch(run), rows: run.NewBuffer(), spare: run.NewBuffer()}
		s.firstKey = raw.NewKey(keys[0].By.prop)
		for _, key := range keys[1:] {
			s.rest = append(s.rest, key.By.Start(run))
		}
		if top < 0 && !slices.ContainsFunc(keys[1:], func(key SortKey) bool { return key.By.onBatch == nil }) {
			for _, key := range keys[1:] {
				s.restOfBatch = append(s.restOfBatch, key.By.onBatch(run))
			}
			s.columns = make([][]graph.Value, len(keys))
		}
		return s
	}
	return sortPipe{Gather(description, func(run *Run) Gatherer { return start(run) }), start}
}

type sortPipe struct {
	Pipe
	start func(*Run) *sorter
}

// A sorter holds gremlins with their keys, and sorts them when the input ends.
//
// For the top n it trims as it goes: when it holds about 2n rows, it sorts them and keeps n. From then on the
// last of those is the row to beat, and most gremlins lose to it on the first key, before the others are
// computed. For the 2 oldest, once 70 and 65 are held, an age of 40 is dropped at a glance.
type sorter struct {
	run   *Run
	keys  []SortKey
	top   int // negative for all
	first batchEval
	rest  []Eval
	// A whole sort needs every key of every gremlin, and computes them a batch at a time if all can.
	restOfBatch []batchEval
	columns     [][]graph.Value // by key, for the batch at hand

	rows, spare *Buffer
	values      []graph.Value // the keys of each row, side by side
	spareValues []graph.Value
	order       []int32
	kept        []int32
	firstKey    raw.Key
	trimmed     bool // row top-1 is the worst that can still be among the first
	memory      Memory
}

func (s *sorter) row(i int) []graph.Value { return s.values[i*len(s.keys):][:len(s.keys)] }

// dropIntLosers rules rows out on the column itself, when the first key is a prop and the row to beat has an integer.
func (s *sorter) dropIntLosers(in *Batch) {
	key := &s.keys[0]
	if !s.trimmed || key.By.prop.IsNull() || key.Compare != nil || len(in.handles) == 0 || !s.row(s.top - 1)[0].Kind().IsInt() {
		return
	}
	low, high := int64(math.MinInt64), s.row(s.top - 1)[0].Int()
	if key.Descending {
		low, high = high, math.MaxInt64
	}
	column := s.run.tables().Column(in.kind, &s.firstKey)
	s.kept = column.SelectInts(s.kept[:0], in.handles, low, high, func(graph.Value) bool { return true })
	in.Keep(s.kept)
}

func (s *sorter) Add(in *Batch) {
	s.dropIntLosers(in)
	firsts := in.keepValues(s.first)
	if s.columns != nil && len(firsts) >= fewValues {
		s.addBatch(in, firsts)
		return
	}
	for i := 0; i < len(firsts); i++ {
		if s.trimmed {
			i += s.countLosers(firsts[i:])
		}
		if i == len(firsts) || s.run.Stopped() {
			return
		}
		s.addRow(in, i, firsts[i])
	}
}

func (s *sorter) addBatch(in *Batch, firsts []graph.Value) {
	s.columns[0] = firsts
	for k, eval := range s.restOfBatch {
		if in.Len() == 0 {
			return
		}
		values, rows := eval(in)
		s.columns[k+1] = values
		if len(values) < in.Len() {
			in.Keep(rows)
			for earlier := range k + 1 {
				s.columns[earlier] = keep(s.columns[earlier], rows)
			}
		}
	}
	s.values = slice.Doubled(s.values, len(s.keys)*in.Len())
	for i := 0; i < in.Len() && !s.run.Stopped(); i++ {
		start := len(s.values)
		for _, column := range s.columns {
			s.values = append(s.values, column[i])
		}
		s.memory.Hold(s.run, s.rowSize(in, i, s.values[start:]))
	}
	s.rows.all.Append(in, 0, len(s.values)/len(s.keys)-s.rows.Len())
}

// countLosers returns how many values, from the first on, rule their rows out.
func (s *sorter) countLosers(firsts []graph.Value) int {
	key, worst := &s.keys[0], s.row(s.top - 1)[0]
	byInts, bound := key.Compare == nil && worst.Kind().IsInt(), worst.Int()
	for i, v := range firsts {
		if byInts && v.Kind().IsInt() {
			n := v.Int()
			if beats, ties := key.Descending && n > bound || !key.Descending && n < bound, n == bound; beats || ties && len(s.keys) > 1 {
				return i
			}
		} else if key.compare(v, worst) <= 0 {
			return i
		}
	}
	return len(firsts)
}

// addRow computes the other keys of a gremlin, and admits it if it has them all.
func (s *sorter) addRow(in *Batch, i int, first graph.Value) {
	start, g := len(s.values), in.At(i)
	s.values = append(s.values, first)
	for _, eval := range s.rest {
		v, ok := eval(g)
		if !ok {
			s.values = s.values[:start]
			return
		}
		s.values = append(s.values, v)
	}
	s.admit(in, i, start)
}

// admit holds a gremlin whose keys are the values from start on, unless it loses to the row to beat.
func (s *sorter) admit(in *Batch, i, start int) {
	const slack = 32
	keys := s.values[start:]
	if s.trimmed && s.compare(keys, s.row(s.top-1), 0) >= 0 || !s.memory.Hold(s.run, s.rowSize(in, i, keys)) {
		s.values = s.values[:start]
		return
	}
	s.rows.all.Append(in, i, i+1)
	if s.top >= 0 && s.rows.Len() >= 2*s.top+slack {
		s.trim()
	}
}

func (s *sorter) rowSize(b *Batch, i int, keys []graph.Value) int64 {
	carried := b.baggageBeforeMarks(i)
	size := s.memory.sizeOf(s.run, b.Value(i)) + s.memory.sizeOfBaggage(s.run, carried) + valueSize
	if carried.trail != nil || len(b.marks) > 0 {
		size += 2 * trailSize
	}
	for _, v := range keys {
		size += s.memory.sizeOf(s.run, v) + valueSize/2
	}
	return size
}

func (s *sorter) compare(a, b []graph.Value, firstKey int) int {
	for k := firstKey; k < len(s.keys); k++ {
		if c := s.keys[k].compare(a[k], b[k]); c != 0 {
			return c
		}
	}
	return 0
}

// sorted returns the positions of the rows that are wanted, in order.
func (s *sorter) sorted() []int32 {
	s.order = appendRange(s.order[:0], 0, s.rows.Len())
	s.sortRows(s.order, 0)
	if s.top >= 0 && len(s.order) > s.top {
		return s.order[:s.top]
	}
	return s.order
}

// compareRows sorts rows by comparing their keys from one on.
func (s *sorter) compareRows(rows []int32, key int) {
	slices.SortFunc(rows, func(a, b int32) int {
		if s.run.Stopped() {
			return 0
		}
		return cmp.Or(s.compare(s.row(int(a)), s.row(int(b)), key), int(a-b))
	})
}

func (s *sorter) trim() {
	s.spare.Reset()
	s.spareValues = s.spareValues[:0]
	s.memory.Release()
	order := s.sorted()
	s.spare.all.appendAt(&s.rows.all, order)
	for _, i := range order {
		s.spareValues = append(s.spareValues, s.row(int(i))...)
		s.memory.Hold(s.run, s.rowSize(&s.rows.all, int(i), s.row(int(i))))
	}
	s.rows, s.spare, s.values, s.spareValues, s.trimmed = s.spare, s.rows, s.spareValues, s.values, true
}

func (s *sorter) Finish(out *Buffer) {
	out.all.appendAt(&s.rows.all, s.sorted())
}

func (s *sorter) Reset() {
	s.rows.Reset()
	s.values, s.trimmed = s.values[:0], false
	s.memory.Release()
}
