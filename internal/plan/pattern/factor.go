package pattern

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// What is only counted runs as functions from rows to numbers. For the rows a=1, a=2 and a=3, the factor
// "degree of a.out()" may give 2, 0 and 5. The second row is then dropped, and the others weigh 2 and 5. A sum expands
// its rows by one more level, weighs those in the same way, and adds the weights up by the row that each came from.

// A filter returns the positions of the rows that pass, and a counter a number for each row. Neither changes the
// rows. What they return is the caller's to change, until their next call.
type (
	filter  func(*rows) []int32
	counter func(*rows) []int64
)

// A settler is a group at work.
type settler struct {
	filters   []filter
	counters  []counter
	positions []int32
}

func (m *machine) newSettler(g group) (s settler) {
	for _, t := range g.filters {
		s.filters = append(s.filters, m.newFilter(t))
	}
	for _, f := range g.factors {
		s.counters = append(s.counters, m.newCounter(f))
	}
	return s
}

// apply drops the rows that fail, and weighs the others.
func (s *settler) apply(r *rows) { s.applyWith(r, s.counters) }

func (s *settler) applyWith(r *rows, counters []counter) {
	for i := 0; i < len(s.filters) && r.len() > 0; i++ {
		r.keep(s.filters[i](r))
	}
	for i := 0; i < len(counters) && r.len() > 0; i++ {
		s.positions = r.multiply(counters[i](r), s.positions)
	}
}

// addUp is apply followed by adding each row's weight to the total of its owner. It leaves the rows in no useful state.
func (s *settler) addUp(r *rows, totals []int64) {
	last := len(s.counters) - 1
	s.applyWith(r, s.counters[:max(last, 0)])
	if last >= 0 && r.len() > 0 {
		r.addTo(totals, s.counters[last](r))
	} else {
		r.addTo(totals, nil)
	}
}

func (m *machine) newFilter(t Term) filter {
	if test, ok := t.(*Test); ok {
		d := m.newDomain(m.Vars[test.Var].Kind, &level{tests: []*Test{test}})
		return func(r *rows) []int32 { return d.passing(r.columns[test.Var]) }
	}
	c := t.(*Comparison)
	if c.Relation != nil {
		return m.newValueFilter(c)
	}
	var positions []int32
	return func(r *rows) []int32 {
		a, b, n := r.columns[c.A], r.columns[c.B], 0
		positions = slice.Sized(positions, len(a))
		for i := range a {
			positions[n] = int32(i)
			n += slice.OneIf(a[i] != b[i] == c.Differ)
		}
		return positions[:n]
	}
}

func (m *machine) newCounter(f *factor) counter {
	var counts []int64
	switch f.kind {
	case closure:
		prober := m.newProber(f.arc)
		return func(r *rows) []int64 {
			m.work += r.len()
			counts = prober.counts(counts, r.columns[f.arc.From], r.columns[f.arc.To])
			return counts
		}
	case degree:
		reader := m.newReader(f.arc.Way)
		return func(r *rows) []int64 {
			m.work += r.len()
			counts = reader.degrees(counts, r.columns[f.arc.From])
			return counts
		}
	case nested:
		return m.newChild(f)
	case difference:
		return m.newDifference(f)
	case substitution:
		return m.newSubstitution(f)
	}
	return m.remembered(f, m.newSum(f))
}

// newArm returns the counter of a group's weight. isRequired says that rows for which it is zero are dropped.
func (m *machine) newArm(g group, context VarSet, isRequired bool) counter {
	var s settler
	m.within(isRequired, func() { s = m.newSettler(g) })
	if len(s.filters) == 0 && len(s.counters) == 1 {
		return s.counters[0]
	}
	own := newRows(m.Pattern, context)
	var counts []int64
	return func(r *rows) []int64 {
		counts = slice.Zeros(counts, r.len())
		own.copy(r)
		s.addUp(own, counts)
		return counts
	}
}

func (m *machine) newChild(f *factor) counter {
	c := f.child
	arms := m.newArms(f)
	open := newRows(m.Pattern, f.context)
	var positions []int32
	return func(r *rows) []int64 {
		counts := arms[0](r)
		for _, arm := range arms[1:] {
			if c.Use == Exists || c.Use == NotExists {
				positions = positionsOfZeros(positions, counts)
			} else {
				positions = slice.CountUp(positions, r.len())
			}
			open.pick(r, positions)
			for i, count := range arm(open) {
				counts[positions[i]] = total(counts[positions[i]], count)
			}
		}
		m.toWeights(c, counts)
		return counts
	}
}

// newArms returns the counters of a child's arms, which narrow the levels around it if it must have a match.
func (m *machine) newArms(f *factor) (arms []counter) {
	isRequired := f.child.Use == Exists || f.child.Use == Each
	if len(f.arms) == 1 || !isRequired {
		return slice.Map(f.arms, func(g group) counter { return m.newArm(g, f.context, isRequired) })
	}
	eithers := m.newEithers(f)
	for i, g := range f.arms {
		m.within(false, func() {
			for _, x := range eithers {
				m.binders[x.level.to] = x.standIns[i]
			}
			arms = append(arms, m.newArm(g, f.context, true))
		})
	}
	return arms
}

// toWeights turns a child's numbers of matches into weights.
func (m *machine) toWeights(c *Child, counts []int64) {
	switch c.Use {
	case Exists:
		for i, count := range counts {
			counts[i] = min(count, 1)
		}
	case NotExists:
		for i, count := range counts {
			counts[i] = 1 - min(count, 1)
		}
	case EachOrOnce:
		for i, count := range counts {
			counts[i] = max(count, 1)
		}
	case CountPasses:
		p := c.Passes.In(m.run.Input())
		for i, count := range counts {
			counts[i] = int64(slice.OneIf(p.Test(graph.Int64(count))))
		}
	}
}

func positionsOfZeros(buffer []int32, counts []int64) []int32 {
	buffer = slice.Sized(buffer, len(counts))
	n := 0
	for i, count := range counts {
		buffer[n] = int32(i)
		n += slice.OneIf(count == 0)
	}
	return buffer[:n]
}

// newSum adds up the weights of a level's rows.
func (m *machine) newSum(f *factor) counter {
	e := m.newExpander(f.level)
	if f.anyWillDo {
		return m.newSearch(f, e)
	}
	var totals []int64
	return func(r *rows) []int64 {
		totals = slice.Zeros(totals, r.len())
		e.open(r)
		room := m.run.Room(fullBatch)
		for out := e.expand(room); out != nil; out = e.expand(room) {
			e.settler.addUp(out, totals)
		}
		return totals
	}
}

// newSearch is newSum where one match is as good as many. Often nearly any candidate will do, so it first glances
// at a few of every row's. Only the rows that are still open then have all their candidates tried, in growing batches.
func (m *machine) newSearch(f *factor, e *expander) counter {
	open := newRows(m.Pattern, f.context)
	var totals, openTotals []int64
	search := func(r *rows, totals []int64, room int) {
		e.open(r)
		for out := e.expand(room); out != nil; out = e.expand(room) {
			e.settler.addUp(out, totals)
			if totals[e.next-1] > 0 {
				e.skipRow()
			}
			room = m.run.Room(2 * room)
		}
	}
	const firstRoom = 32
	return func(r *rows) []int64 {
		totals = slice.Zeros(totals, r.len())
		if e.arc == nil || len(e.guides) > 0 {
			search(r, totals, m.run.Room(firstRoom))
			return totals
		}
		e.glancing, e.cutShort = true, e.cutShort[:0]
		search(r, totals, m.run.Room(fullBatch))
		e.glancing = false
		stillOpen := e.cutShort[:0]
		for _, row := range e.cutShort {
			if totals[row] == 0 {
				stillOpen = append(stillOpen, row)
			}
		}
		if len(stillOpen) > 0 {
			open.pick(r, stillOpen)
			openTotals = slice.Zeros(openTotals, open.len())
			search(open, openTotals, m.run.Room(firstRoom))
			for i, row := range open.owners {
				totals[row] = openTotals[i]
			}
		}
		return totals
	}
}
