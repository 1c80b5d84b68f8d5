package pattern

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/walk"
)

// The levels that show in the results form a row, and pull from each other as the stages of a pipeline do. For
// out().out().limit(1), the last asks the one before for one row, expands it, and asks for two more only if that gave
// nothing. A level that merges reads all its input first.

// A lister is a level whose rows are results, or lead to some. The owner of such a row is its input gremlin.
type lister struct {
	*expander
	before *lister // nil for the first
	isOpen bool
	ramp   int

	seen   walk.Set // the keys so far, if it dedups
	kept   []int32
	merger merger

	// Once its rows are merged, it gives those that are left.
	isMerged bool
	left     mergedRows
	weights  []int64        // room for those
	joined   []graph.Handle // and for the keys of a phase
	some     *rows
}

func (m *machine) newLister(l *level, before *lister) *lister {
	x := &lister{expander: m.newExpander(l), before: before, some: newRows(m.Pattern, SetOf(l.key))}
	x.orderShows = m.Order != AnyOrder
	// If nothing else decides whether a candidate passes, it can be dropped before it is tested.
	if l.dedups && l.key == l.to && !l.closes && l.uses()&^SetOf(l.to) == 0 && len(l.guides) == 0 {
		x.once = &x.seen
	}
	return x
}

func (l *lister) reset() {
	l.isOpen, l.isMerged, l.ramp = false, false, 1
	l.seen.Reset()
	l.merger.reset()
}

// start gives the first lister its rows.
func (l *lister) start(in *rows) {
	l.open(in)
	l.isOpen = true
}

// feed makes some merged rows all that the lister gives.
func (l *lister) feed(rows mergedRows) { l.isMerged, l.left = true, rows }

// nextRows returns about so many rows, or nil if the input at hand has no more.
func (l *lister) nextRows(room int, inputEnded bool) *rows {
	for !l.isMerged {
		out := l.nextUnmerged(room, inputEnded)
		switch {
		case out == nil && l.merges && inputEnded:
			l.weights = l.merger.takeWeights(l.weights)
			l.feed(mergedRows{l.merger.keys, l.weights})
		case out == nil || !l.merges || l.merger.letsPass(l.m, out):
			return out
		default:
			l.merger.add(l.m, l.key, out)
			room = l.m.run.Room(fullBatch)
		}
	}
	return l.nextMerged(room)
}

func (l *lister) nextMerged(room int) *rows {
	n, out := min(room, len(l.left.keys)), l.some
	if n == 0 {
		return nil
	}
	out.columns[l.key] = append(out.columns[l.key][:0], l.left.keys[:n]...)
	out.weights = append(out.weights[:0], l.left.weights[:n]...)
	out.owners = slice.Zeros(out.owners, n)
	l.left = mergedRows{l.left.keys[n:], l.left.weights[n:]}
	return out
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
			out.weights = slice.Gather(out.weights, l.in.weights, out.owners)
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
	l.kept = slice.Sized(l.kept, out.len())
	n := 0
	for i, h := range out.columns[l.key] {
		l.kept[n] = int32(i)
		n += slice.OneIf(l.seen.Add(h))
	}
	out.keep(l.kept[:n])
}
