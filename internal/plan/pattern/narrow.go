package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
)

// Narrowing finds which elements can be part of a match by walking backwards, from a variable that few elements can be.
//
// In g.V().out('knows').has('name', 'Bo'), the index gives the one candidate for the second variable, and its incoming
// edges the few for the first. The scan then visits only those, in their usual order, so the rows come as they did.
//
// It only ever removes rows that would have failed, so it can begin at any moment of a run. It begins with a small
// allowance, and is given a quarter of all the work that the run does. A query that ends early thus never pays for
// it, and one that it does not help is not much slower for it.

// narrowing is what is known of the elements that a level's variable can be.
type narrowing struct {
	// above is the level that binds the start of this one's link, if its rows need a match of this one.
	above *expander
	// orderShows says that the level's rows must come in the order of its link.
	orderShows bool

	tested, passed int // by the level's tests, so far
	found          int // rows that it has made
	scanned        int // elements that it has looked at for lack of a list

	narrowed    bool
	lifted      bool // the level above has been narrowed by this one's present candidates
	allowed     walk.Set
	allowedList []graph.Handle // ascending
	spare       []graph.Handle
	positions   []int32
}

func (n *narrowing) reset() {
	n.tested, n.passed, n.found, n.scanned = 0, 0, 0, 0
	n.narrowed, n.lifted = false, false
}

func (n *narrowing) positionsAllowed(handles []graph.Handle) []int32 {
	n.positions = n.allowed.Positions(n.positions, handles)
	return n.positions
}

// narrowIfDue narrows each time that the work has doubled.
func (m *machine) narrowIfDue() {
	if m.work >= m.narrowAt {
		const share = 4
		m.narrowAt = 2*m.work + 1
		m.narrow(m.work / share)
	}
}

// narrow seeds and lifts levels for as long as all the run's narrowing, past and present, stays within an allowance of work.
func (m *machine) narrow(allowance int) {
	if Thresholds.Narrow == 0 {
		allowance = 64 * (allowance + 1)
	}
	for _, e := range slices.Backward(m.expanders) { // each comes after the one above it
		if e.link == nil || m.run.Stopped() {
			continue
		}
		if !e.narrowed {
			m.narrowingWork += e.seed(allowance - m.narrowingWork)
		}
		if e.narrowed && !e.lifted && e.above != nil {
			m.narrowingWork += e.lift(allowance - m.narrowingWork)
		}
	}
}

// seed lists the elements that pass the level's tests, if they seem to be few. It returns the work that it did.
func (e *expander) seed(allowance int) (work int) {
	const evidence, rare = 64, 4 // rows that must have been tested; one in so many may have passed
	if allowance <= 0 || len(e.domain.tests) == 0 || e.tested >= evidence && e.passed*rare > e.tested {
		return 0
	}
	cover, size := e.domain.bestCover(allowance)
	all := int(e.domain.bound())
	switch {
	case cover >= 0:
		candidates, _ := e.domain.list(e.spare)
		e.allow(e.domain.keepPassing(candidates))
		return size
	case e.tested >= evidence && all/scannedPerRow <= allowance:
		candidates := e.spare[:0]
		for from, bound := graph.Handle(0), e.domain.bound(); from < bound && !e.m.run.Stopped(); from += fullBatch {
			candidates = e.domain.appendRange(candidates, from, min(from+fullBatch, bound))
		}
		e.allow(candidates)
		return all / scannedPerRow
	}
	return 0
}

// lift narrows the level above to the elements from which the link leads to one of this level's candidates.
func (e *expander) lift(allowance int) (work int) {
	back := e.prober.backward
	price := 0
	for i, h := range e.allowedList {
		price += 1 + back.size(h)
		if price > allowance {
			return i / scannedPerRow
		}
	}
	above := e.above
	reached := above.spare[:0]
	for _, h := range e.allowedList {
		reached = append(reached, back.ends(h)...)
	}
	if above.narrowed {
		reached = gather(reached, reached, above.positionsAllowed(reached))
	}
	above.allowed.Reset()
	reached = above.domain.keepPassing(reached[:above.allowed.KeepNew(reached)])
	slices.Sort(reached)
	above.allow(reached)
	e.lifted = true
	return price
}

// allow makes some elements, which pass the level's tests and ascend, its only candidates.
func (e *expander) allow(handles []graph.Handle) {
	e.spare, e.allowedList = e.allowedList, handles
	e.allowed.Reset()
	e.allowed.KeepNew(handles)
	e.narrowed, e.lifted = true, false
	e.m.hold(4 * len(handles))
}
