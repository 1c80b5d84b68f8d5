package pattern

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A lister is a level whose rows are results, or lead to some. The owner of such a row is its input gremlin.
type lister struct {
	*expander
	before *lister // nil for the first
	isOpen bool
	ramp   int

	seen   walk.Set // the keys so far, if it dedups
	kept   []int32
	merger merger
}

func (m *machine) newLister(l *level, before *lister) *lister {
	x := &lister{expander: m.newExpander(l), before: before}
	x.orderShows = m.Order != AnyOrder
	// If nothing else decides whether a candidate passes, it can be dropped before it is tested.
	if l.dedups && l.key == l.to && !l.closes && l.uses()&^SetOf(l.to) == 0 && len(l.guides) == 0 {
		x.once = &x.seen
	}
	return x
}

func (l *lister) reset() {
	l.isOpen, l.ramp = false, 1
	l.seen.Reset()
	l.merger.reset()
}

// nextRows returns about so many rows, or nil if the input at hand has no more.
func (l *lister) nextRows(room int, inputEnded bool) *rows {
	for {
		out := l.nextUnmerged(room, inputEnded)
		switch {
		case out == nil && l.merges && inputEnded:
			return l.merger.drain(l.m, l.key, room)
		case out == nil:
			return nil
		case l.merges && l.merger.absorb(l.m, l.key, out):
			room = l.m.run.Room(fullBatch)
		default:
			return out
		}
	}
}

func (l *lister) nextUnmerged(room int, inputEnded bool) *rows {
	for {
		if !l.isOpen && !l.pull(room, inputEnded) {
			return nil
		}
		out := l.expand(room)
		if out == nil {
			l.isOpen = false
			continue
		}
		if len(l.in.weights) > 0 {
			out.weights = gather(out.weights, l.in.weights, out.owners)
		}
		for i, row := range out.owners {
			out.owners[i] = l.in.owners[row]
		}
		l.settler.apply(out)
		if l.dedups && l.once == nil {
			l.keepFirst(out)
		}
		if out.len() > 0 {
			return out
		}
		room = l.m.run.Room(2 * room)
	}
}

// pull asks the level before for rows: one at first, and twice as many each time, as the driver of pipes does.
func (l *lister) pull(room int, inputEnded bool) bool {
	if l.before == nil || l.m.run.Stopped() {
		return false
	}
	if room < l.m.run.Room(fullBatch) {
		room = l.ramp
		l.ramp = l.m.run.Room(2 * room)
	}
	in := l.before.nextRows(room, inputEnded)
	if in != nil {
		l.open(in)
	}
	l.isOpen = in != nil
	return l.isOpen
}

func (l *lister) keepFirst(out *rows) {
	l.kept = sized(l.kept, out.len())
	n := 0
	for i, h := range out.columns[l.key] {
		l.kept[n] = int32(i)
		n += oneIf(l.seen.Add(h))
	}
	out.keep(l.kept[:n])
}

// A merger holds rows that have one variable, and adds up the weights of those with the same element.
type merger struct {
	passed  int            // rows that were let through, since a few are not worth the array
	weights []int64        // by handle
	keys    []graph.Handle // in the order of their first arrival
	drained int
	out     *rows
}

// absorb takes in rows, or reports false if they should be passed on as they are.
func (g *merger) absorb(m *machine, key Var, r *rows) bool {
	if g.passed+r.len() <= Thresholds.Merge && len(g.keys) == 0 {
		g.passed += r.len()
		return false
	}
	if len(g.keys) == 0 {
		bound := int(raw.Of(m.run.Graph()).Bound(m.Vars[key].Kind))
		m.hold(12 * bound)
		if len(g.weights) < bound {
			g.weights = make([]int64, bound+bound/8)
		}
	}
	n := len(g.keys)
	keys := append(g.keys, r.columns[key]...)
	for i, h := range r.columns[key] {
		weight := g.weights[h]
		keys[n] = h
		n += oneIf(weight == 0)
		g.weights[h] = total(weight, r.weight(i))
	}
	g.keys = keys[:n]
	return true
}

func (g *merger) drain(m *machine, key Var, room int) *rows {
	keys := g.keys[g.drained:min(g.drained+room, len(g.keys))]
	if len(keys) == 0 {
		return nil
	}
	if g.out == nil {
		g.out = newRows(m.Pattern, SetOf(key))
	}
	out := g.out
	out.columns[key] = append(out.columns[key][:0], keys...)
	out.owners, out.weights = zeros(out.owners, len(keys)), sized(out.weights, len(keys))
	for i, h := range keys {
		out.weights[i], g.weights[h] = g.weights[h], 0
	}
	g.drained += len(keys)
	return out
}

func (g *merger) reset() {
	for _, h := range g.keys[g.drained:] {
		g.weights[h] = 0
	}
	g.passed, g.keys, g.drained = 0, g.keys[:0], 0
}
