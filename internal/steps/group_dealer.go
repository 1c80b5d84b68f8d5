package steps

import (
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// A dealer hands gremlins to the summaries of their groups. Where the grouping has no effect, it numbers the keys of a
// whole batch, and then computes what all its gremlins add. Otherwise it does both for one gremlin after another.
type dealer struct {
	*grouping
	run     *pipe.Run
	members *pipe.Batch // of one group
	numbers []int32     // of the groups of some results

	keyOf, valueOf pipe.Eval
	child          *pipe.Child

	keysOf, valuesOf fast.BatchEval
	spreader         *fast.Spreader
	keyBatch         *pipe.Batch
}

// startDealer returns the dealer of a grouping. If several steps share the groups, it computes the keys for them.
func (g *grouping) startDealer(run *pipe.Run, shared bool) *dealer {
	d := &dealer{grouping: g, run: run, members: run.NewBatch()}
	switch {
	case !g.isPure:
		d.keyOf, d.valueOf = g.key.Whole.Start(run), g.value.Start(run)
		if len(g.each) > 0 {
			d.child = run.NewChild(g.each)
		}
		return d
	case len(g.each) > 0:
		d.spreader = g.spread.Start(run)
	case g.hasValue:
		d.valuesOf = fast.Engine.StartBatchEval(run, g.value)
	}
	if shared {
		d.keysOf, d.keyBatch = fast.Engine.StartBatchEval(run, g.key.Whole), run.NewBatch()
	}
	return d
}

func (d *dealer) deal(to *groups, in *pipe.Batch) {
	if !d.isPure {
		d.dealOneByOne(to, in)
		return
	}
	numbers := d.number(to, in)
	to.startSummaries()
	d.spreadOver(numbers, in, to.addTo)
}

// spreadOver gives a function what the gremlins of a batch add to their groups, with the number of each one's group.
func (d *dealer) spreadOver(numbers []int32, in *pipe.Batch, add func(numbers []int32, results *pipe.Batch)) {
	switch {
	case len(numbers) == 0 || d.run.Stopped():
	case d.spreader != nil:
		d.spreader.Each(in, func(results *pipe.Batch, origins []int32) {
			d.numbers = slice.Sized(d.numbers, len(origins))
			for i, origin := range origins {
				d.numbers[i] = numbers[origin-1]
			}
			add(d.numbers, results)
		})
	case d.valuesOf != nil:
		values, rows := d.valuesOf(in)
		if len(values) < in.Len() {
			in.Keep(rows[:len(values)])
			numbers = slice.Keep(numbers, rows[:len(values)])
		}
		fast.Engine.MoveTo(in, values)
		add(numbers, in)
	default:
		add(numbers, in)
	}
}

// number drops the gremlins that have no key, and returns the groups of the rest.
func (d *dealer) number(to *groups, in *pipe.Batch) []int32 {
	if d.keysOf == nil {
		return to.keys.Number(in)
	}
	keys, rows := d.keysOf(in)
	if len(keys) < in.Len() {
		in.Keep(rows)
	}
	d.keyBatch.Reset()
	for _, key := range keys {
		d.keyBatch.Add(pipe.Gremlin{Value: key, Bulk: 1})
	}
	return to.keys.Number(d.keyBatch)
}

func (d *dealer) dealOneByOne(to *groups, in *pipe.Batch) {
	for i := 0; i < in.Len() && !d.run.Stopped(); i++ {
		g := in.At(i)
		key, ok := d.keyOf(g)
		if !ok {
			continue
		}
		number := to.keys.NumberOf(key)
		to.startSummaries()
		add := func(results *pipe.Batch) {
			d.numbers = slice.Filled(d.numbers, results.Len(), number)
			to.addTo(d.numbers, results)
		}
		if d.child != nil {
			d.child.Begin(g)
			for out := d.child.Next(pipe.All); out != nil; out = d.child.Next(pipe.All) {
				add(out)
			}
		} else if v, ok := d.valueOf(g); ok {
			g.Value = v
			d.members.Reset()
			d.members.Add(g)
			add(d.members)
		}
	}
}
