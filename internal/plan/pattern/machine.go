package pattern

import (
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/pipe"
)

// A machine is a tree at work. It serves one run after another.
type machine struct {
	*Pattern
	tree  *tree
	run   *pipe.Run
	share *walk.Share // of the tree's root

	describes bool // it notes what only Explain and Profile need

	given     settler
	listers   []*lister
	expanders []*expander // all of them, each after the one that binds the start of its arc
	narrowers []narrower  // each after those that it may narrow
	starters  []func()    // what to call when a run begins
	hasCovers bool        // an index or a label may list the candidates of a variable that an arc binds
	memory    pipe.Memory

	work          int // rows handled in this run
	narrowAt      int // the work at which to narrow next
	narrowingWork int

	binders [MostVars]*expander // used while building: by variable, the levels that the part being built may narrow
}

// fullBatch is how many rows a level makes at a time where all are wanted, unless the run's batches are smaller.
const fullBatch = 1024

func newMachine(p *Pattern, t *tree, run *pipe.Run, share *walk.Share) *machine {
	m := &machine{Pattern: p, tree: t, run: run, share: share}
	m.given = m.newSettler(t.given)
	var before *lister
	for _, l := range t.listed {
		before = m.newLister(l, before)
		m.listers = append(m.listers, before)
	}
	return m
}

func (m *machine) onBegin(start func()) { m.starters = append(m.starters, start) }

func (m *machine) newProber(l *Arc) *prober {
	p := &prober{forward: m.newReader(l.Way), backward: m.newReader(l.Way.reversed()), kind: m.Vars[l.To].Kind}
	m.onBegin(p.begin)
	return p
}

func (m *machine) register(e *expander) {
	m.expanders = append(m.expanders, e)
	m.onBegin(e.begin)
	m.hasCovers = m.hasCovers || e.arc != nil && len(e.domain.covers) > 0
	if e.closes {
		return
	}
	if e.arc != nil {
		e.above = m.binders[e.arc.From]
		m.narrowers = append(m.narrowers, e)
	}
	m.binders[e.to] = e
}

// within builds a part of the machine. Unless the rows around it need it to match, it may not narrow their levels.
func (m *machine) within(isRequired bool, build func()) {
	outer := m.binders
	if !isRequired {
		clear(m.binders[:])
	}
	build()
	m.binders = outer
}

// isScanned reports whether a variable has each element only once, because the pattern's first scan binds it.
func (m *machine) isScanned(v Var) bool {
	return len(m.Given) == 0 && m.expanders[0].to == v && m.expanders[0].scan == nil
}

// begin readies the machine for a run, or for a graph that has been written to.
func (m *machine) begin() {
	m.memory.Release()
	m.work, m.narrowingWork, m.narrowAt = 0, 0, Thresholds.Narrow
	for _, start := range m.starters {
		start()
	}
	if len(m.Given) > 0 || !m.hasCovers || m.expanders[0].arc != nil {
		return
	}
	// A large first scan is work that will be done, unless the results are read lazily.
	const lazyAllowance, share = 4096, 4
	size := m.expanders[0].scanSize()
	if allowance := size / share; size > Thresholds.Narrow {
		if m.Order == InSequence || m.Distinct {
			allowance = min(allowance, lazyAllowance)
		}
		m.narrow(allowance)
	}
}

func (m *machine) hold(bytes int) { m.memory.Hold(m.run, int64(bytes)) }
