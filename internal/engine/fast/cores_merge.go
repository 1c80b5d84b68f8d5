package fast

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/wendgraph/wend/pipe"
)

// A grouping with many keys would spend more on merging the results of all shares than on making them. So each worker
// keeps one accumulator for all its shares, and notes which groups were new to it in which share. At the end the groups
// are merged in the order of those shares, which is the order in which one core would have met them:
//
//	worker 1: share 1 brings a, b; share 3 brings d
//	worker 2: share 2 brings b, c                     →  a, b, c, d
//
// What a group sums up must therefore not depend on the order of its gremlins.

// A Mergeable is an accumulator whose groups are numbered in order of arrival.
type Mergeable interface {
	pipe.Accumulator
	// Groups returns how many there are.
	Groups() int
	// Export returns a copy of the state that outlives the run, or false if merging it would not be exact.
	Export() (Partial, bool)
}

// A Partial adds its groups from one number up to another to an accumulator of the same reducer. It is called for all
// its groups in order, and with one accumulator.
type Partial func(total Mergeable, from, to int)

// Merging returns the division of a reducer whose accumulators are [Mergeable].
func Merging(reducer pipe.Reducer) Division {
	d := Relaying(reducer, nil)
	d.merged = &reducer
	return d
}

// MergingReduce is [Reduce] with that division alone.
func MergingReduce(reducer pipe.Reducer) pipe.Pipe { return Reduce(reducer, Merging(reducer)) }

// newGroups are the groups that were new to a worker in one share.
type newGroups struct {
	share    int // where it starts
	from, to int
	partial  Partial
}

// noteShare records the groups that a share has brought. It also sees early if they will not merge, or not at a fair price.
func (w *worker) noteShare(p *part) {
	from := 0
	if last := len(w.arrivals) - 1; last >= 0 {
		from = w.arrivals[last].to
	}
	w.arrivals = append(w.arrivals, newGroups{share: p.from, from: from, to: w.accumulator.Groups()})
	const fewGroups, manyGroups, rowsForEach = 256, 1 << 14, 4
	if groups := w.accumulator.Groups(); groups > manyGroups && w.rows < rowsForEach*groups {
		p.outcome = unsuited
	}
	if bits.OnesCount(uint(len(w.arrivals))) > 1 || from > fewGroups {
		return
	}
	if _, exact := w.accumulator.Export(); !exact {
		p.outcome = unsuited
	}
}

// handIn gives the team what a worker has accumulated.
func (w *worker) handIn(t *team) {
	partial, exact := w.accumulator.Export()
	t.mutex.Lock()
	defer t.mutex.Unlock()
	switch {
	case w.run.Stopped():
		t.note(failed)
	case !exact:
		t.note(unsuited)
	}
	for _, groups := range w.arrivals {
		groups.partial = partial
		t.arrivals = append(t.arrivals, groups)
	}
}

// merge adds up what the workers have handed in, once all have ended.
func (t *team) merge(total Mergeable) {
	slices.SortFunc(t.arrivals, func(a, b newGroups) int { return cmp.Compare(a.share, b.share) })
	for _, groups := range t.arrivals {
		if groups.from < groups.to && !t.run.Stopped() {
			groups.partial(total, groups.from, groups.to)
		}
	}
}
