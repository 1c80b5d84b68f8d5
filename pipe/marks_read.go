package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// atMark gives a form for batches to an expression that finds the object with a mark, and gives what another makes of
// that object alone. The other then runs over the marked objects, once for each row of siblings. In
// by(select('a').values('name')), a column of a's becomes a column of names.
func atMark(whole Expr, mark string, of Expr) Expr {
	plain := whole
	whole.marked = &markedExpr{mark, of}
	whole.onBatch = func(run *Run) batchEval {
		reader := newMarkReader(run, mark)
		var eval, oneByOne batchEval // started when they are first needed
		var values []graph.Value
		var rows, places []int32
		return func(in *Batch) ([]graph.Value, []int32) {
			objects, objectOf := reader.read(in)
			if objects == nil {
				if oneByOne == nil {
					oneByOne = plain.startBatch(run)
				}
				return oneByOne(in)
			}
			if eval == nil {
				eval = of.startBatch(run)
			}
			found, withValue := eval(objects)
			switch {
			case objects.Len() == in.Len():
				return found, withValue
			case len(found) == objects.Len():
				values = slice.Gather(values, found, objectOf)
				return values, nil
			}
			places = slice.Filled(places, objects.Len(), noValue)
			for place, object := range withValue[:len(found)] {
				places[object] = int32(place)
			}
			values, rows = values[:0], rows[:0]
			for row, object := range objectOf {
				if place := places[object]; place != noValue {
					values, rows = append(values, found[place]), append(rows, int32(row))
				}
			}
			return values, rows
		}
	}
	return whole
}

// A markedExpr is what [atMark] knows of an expression.
type markedExpr struct {
	mark string
	of   Expr
}

// A markReader lists the objects that the gremlins of a batch have given one mark.
type markReader struct {
	mark     string
	objects  *Batch
	objectOf []int32
}

func newMarkReader(run *Run, mark string) *markReader {
	return &markReader{mark: mark, objects: run.NewBatch()}
}

// read returns the objects as bare gremlins, with one for several neighbours that have the same, and for each row
// the position of its object. It returns nil if a gremlin lacks the mark, has it on null, or stands on a map,
// whose keys would hide it.
func (r *markReader) read(in *Batch) (objects *Batch, objectOf []int32) {
	isMap := func(v graph.Value) bool { return v.Kind() == graph.KindMap || v.Kind() == graph.KindTree }
	if slices.ContainsFunc(in.values, isMap) {
		return nil, nil
	}
	r.objects.Reset()
	r.objectOf = slice.Sized(r.objectOf, in.Len())
	switch c := in.markColumn(r.mark); {
	case c == nil:
		if !r.readTrails(in) {
			return nil, nil
		}
	case len(c.handles) > 0:
		r.readHandles(c)
	default:
		r.objects.values = append(r.objects.values, c.values...)
		r.objectOf = slice.CountUp(r.objectOf, in.Len())
	}
	if slices.ContainsFunc(r.objects.values, graph.Value.IsNull) {
		return nil, nil
	}
	return r.objects, r.objectOf
}

// markColumn returns the latest column of a name, or nil.
func (b *Batch) markColumn(name string) *markColumn {
	for m := len(b.marks) - 1; m >= 0; m-- {
		if b.marks[m].name == name {
			return &b.marks[m]
		}
	}
	return nil
}

func (r *markReader) readHandles(c *markColumn) {
	handles := slices.Grow(r.objects.handles, len(c.handles))[:len(c.handles)]
	last, before := 0, c.handles[0]
	for row, h := range c.handles {
		last += slice.OneIf(h != before)
		handles[last], r.objectOf[row], before = h, int32(last), h
	}
	r.objects.kind, r.objects.handles = c.kind, handles[:last+1]
}

func (r *markReader) readTrails(in *Batch) bool {
	if len(in.baggage) == 0 {
		return false
	}
	for row, carried := range in.baggage {
		if row == 0 || carried.trail != in.baggage[row-1].trail {
			object, found := Gremlin{baggage: carried}.Marked(r.mark)
			if !found {
				return false
			}
			r.objects.addValue(object)
		}
		r.objectOf[row] = int32(r.objects.Len() - 1)
	}
	return true
}
