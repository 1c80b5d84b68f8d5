package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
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
	// above is the level that binds the start of this one's arc, if its rows need a match of this one.
	above *expander
	// orderShows says that the level's rows must come in the order of its arc.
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
	for _, n := range slices.Backward(m.narrowers) {
		if !m.run.Stopped() {
			m.narrowingWork += n.narrow(allowance - m.narrowingWork)
		}
	}
}

// A narrower rules out what it can within an allowance, and returns the work that it did.
type narrower interface {
	narrow(allowance int) (work int)
}

func (e *expander) narrow(allowance int) (work int) {
	if !e.narrowed {
		work = e.seed(allowance)
	}
	if e.narrowed && !e.lifted && e.above != nil {
		work += e.lift(allowance - work)
	}
	return work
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

// lift narrows the level above to the elements from which the arc leads to one of this level's candidates.
func (e *expander) lift(allowance int) (work int) {
	back := e.prober.backward
	price := 0
	for i, h := range e.allowedList {
		price += 1 + back.size(h)
		if price > allowance {
			return i / scannedPerRow
		}
	}
	reached := e.above.spare[:0]
	for _, h := range e.allowedList {
		reached = append(reached, back.ends(h)...)
	}
	e.above.restrict(reached)
	e.lifted = true
	return price
}

// restrict rules out all but some elements, which may come in any order and more than once. It takes over the slice.
func (e *expander) restrict(elements []graph.Handle) {
	if e.narrowed {
		elements = slice.Gather(elements, elements, e.positionsAllowed(elements))
	}
	e.allowed.Reset()
	elements = e.domain.keepPassing(elements[:e.allowed.KeepNew(elements)])
	slices.Sort(elements)
	e.allow(elements)
}

// allow makes some elements, which pass the level's tests and ascend, its only candidates.
func (e *expander) allow(handles []graph.Handle) {
	e.spare, e.allowedList = e.allowedList, handles
	e.allowed.Reset()
	e.allowed.KeepNew(handles)
	e.narrowed, e.lifted = true, false
	e.m.hold(4 * len(handles))
}

// An either narrows a level by a child with several arms, of which one must match. Each arm narrows a stand-in for the
// level, and the level can then be only what one of those can.
type either struct {
	level    *expander
	standIns []*expander // by arm
}

// newEithers returns the eithers of a child, one for each level around it that it depends on.
func (m *machine) newEithers(f *factor) (all []*either) {
	for v := range f.context.all() {
		if m.binders[v] == nil {
			continue
		}
		x := &either{level: m.binders[v]}
		for _, arm := range f.arms {
			own := &level{to: v}
			for _, t := range arm.filters {
				if test, ok := t.(*Test); ok && test.Var == v {
					own.tests = append(own.tests, test)
				}
			}
			standIn := &expander{level: own, m: m, domain: m.newDomain(m.Vars[v].Kind, own)}
			m.onBegin(standIn.begin)
			m.hasCovers = m.hasCovers || len(standIn.domain.covers) > 0
			x.standIns = append(x.standIns, standIn)
		}
		all, m.narrowers = append(all, x), append(m.narrowers, x)
	}
	return all
}

func (x *either) narrow(allowance int) (work int) {
	size, changed := 0, false
	for _, standIn := range x.standIns {
		work += standIn.narrow(allowance - work)
		if !standIn.narrowed {
			return work
		}
		size, changed = size+len(standIn.allowedList), changed || !standIn.lifted
	}
	if !changed || size > allowance-work {
		return work
	}
	possible := x.level.spare[:0]
	for _, standIn := range x.standIns {
		possible, standIn.lifted = append(possible, standIn.allowedList...), true
	}
	x.level.restrict(possible)
	return work + size
}
