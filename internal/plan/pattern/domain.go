package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// The tests of one variable are made in whichever way is cheapest so far. For has('age', 30) that may be to list the
// candidates from an index, to test each element that an arc arrives at, or, once arcs have arrived at many, to test
// the whole column in one loop and keep a bit for each element.

// A domain is the elements that a level's variable can be, judged by its own tests alone.
type domain struct {
	run  *pipe.Run
	kind graph.Kind
	ids  *pipe.Child // or nil

	covers  [][]*pipe.Scan
	lookups [][]lookup

	tests []selector
	scan  func([]graph.Handle, graph.Kind, graph.Handle, graph.Handle) []graph.Handle // makes the first test
	left  []graph.Handle
	at    []int32

	// Once it has tested a fair share of all elements one by one, it tests them all in a row, and keeps the verdicts.
	terms    []*Test
	tested   int
	price    int // how many times cheaper a test is in a row
	verdicts *walk.Set
	own      walk.Set // those that this run has made
}

type (
	lookup   = func(found []graph.Handle) (_ []graph.Handle, listed bool)
	selector = func(graph.Kind, []graph.Handle) []int32
)

func (m *machine) newDomain(kind graph.Kind, l *level) *domain {
	const columnLoopGain = 8
	run := m.run
	d := &domain{run: run, kind: kind, covers: coversOf(l), terms: l.tests, price: columnLoopGain}
	m.onBegin(func() { d.tested, d.verdicts = 0, nil })
	if l.scan != nil {
		d.ids = run.NewChild([]pipe.Pipe{l.scan.IDs})
	}
	for _, cover := range d.covers {
		d.lookups = append(d.lookups, slice.Map(cover, func(s *pipe.Scan) lookup { return fast.Engine.StartLookup(run, s) }))
	}
	for _, t := range l.tests {
		for _, test := range t.Tests {
			if d.scan == nil {
				d.scan = fast.Engine.StartScanner(run, test)
			}
			if !fast.Engine.IsCheap(test) {
				d.price = 1
			}
			d.tests = append(d.tests, fast.Engine.StartHandleSelector(run, test))
		}
	}
	return d
}

func coversOf(l *level) (covers [][]*pipe.Scan) {
	for _, t := range l.tests {
		covers = append(covers, t.Covers...)
	}
	return covers
}

func (d *domain) bound() graph.Handle { return raw.Of(d.run.Graph()).Bound(d.kind) }

// bestCover returns the cover that lists the fewest candidates, and about how many. It is -1 if none lists fewer than some number.
func (d *domain) bestCover(below int) (best, size int) {
	best, size = -1, below
	for i, cover := range d.covers {
		all := 0
		for _, scan := range cover {
			all += fast.Engine.CountCandidates(d.run, scan, size)
		}
		if all < size {
			best, size = i, all
		}
	}
	return best, size
}

// cover returns the cover to list, or -1. With only one there is no need to count.
func (d *domain) cover() int {
	if len(d.covers) == 1 {
		return 0
	}
	best, _ := d.bestCover(int(d.bound()))
	return best
}

// list returns candidates, which are not tested yet, in the room of a buffer. It reports false if all elements are.
func (d *domain) list(buffer []graph.Handle) (_ []graph.Handle, listed bool) {
	buffer = buffer[:0]
	if d.ids != nil {
		d.ids.Begin(pipe.Gremlin{Bulk: 1})
		for batch := d.ids.Next(pipe.All); batch != nil; batch = d.ids.Next(pipe.All) {
			handles, _ := batch.Handles()
			buffer = append(buffer, handles...)
		}
		return buffer, true
	}
	best := d.cover()
	if best < 0 {
		return buffer, false
	}
	for _, lookUp := range d.lookups[best] {
		buffer, listed = lookUp(buffer)
		if !listed {
			return buffer[:0], false
		}
	}
	if len(d.lookups[best]) > 1 {
		slices.Sort(buffer)
		buffer = slices.Compact(buffer)
	}
	return buffer, true
}

// passing returns the positions of the candidates that pass every test. There must be a test.
func (d *domain) passing(candidates []graph.Handle) []int32 {
	d.tested += len(candidates)
	if d.verdicts == nil && d.tested*d.price > int(d.bound())+Thresholds.Narrow && !d.run.Stopped() {
		d.verdicts = fast.OfTeam(d.run, d.terms[0], d.testAll)
	}
	if d.verdicts != nil {
		d.at = d.verdicts.Positions(d.at, candidates)
		return d.at
	}
	passed := d.tests[0](d.kind, candidates)
	for _, test := range d.tests[1:] {
		d.left = slice.Gather(d.left, candidates, passed)
		d.at = slice.Gather(d.at, passed, test(d.kind, d.left))
		passed = d.at
	}
	return passed
}

func (d *domain) testAll() *walk.Set {
	passed := &d.own
	passed.Reset()
	for from := graph.Handle(0); from < d.bound() && !d.run.Stopped(); from += fullBatch {
		d.left = d.appendRange(d.left[:0], from, min(from+fullBatch, d.bound()))
		passed.KeepNew(d.left)
	}
	return passed
}

// keepPassing drops the candidates that fail a test.
func (d *domain) keepPassing(candidates []graph.Handle) []graph.Handle {
	return d.keepPassingOf(d.tests, candidates)
}

func (d *domain) keepPassingOf(tests []selector, candidates []graph.Handle) []graph.Handle {
	for _, test := range tests {
		if passed := test(d.kind, candidates); len(passed) < len(candidates) {
			candidates = slice.Gather(candidates, candidates, passed)
		}
	}
	return candidates
}

// appendRange appends the elements that pass, from one handle up to, but without, another.
func (d *domain) appendRange(passed []graph.Handle, from, to graph.Handle) []graph.Handle {
	if d.scan == nil {
		return raw.Of(d.run.Graph()).AppendLive(passed, d.kind, from, to)
	}
	before := len(passed)
	passed = d.scan(passed, d.kind, from, to)
	return passed[:before+len(d.keepPassingOf(d.tests[1:], passed[before:]))]
}
