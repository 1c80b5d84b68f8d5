package pattern

import (
	"cmp"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/storage/table"
)

// scanDomain appends the elements of the level's domain, for one row after another. It reports whether there may be more.
func (e *expander) scanDomain(ends []graph.Handle, owners []int32, room int) (_ []graph.Handle, _ []int32, more bool) {
	if e.from == e.end {
		if e.next == e.in.len() {
			return ends, owners, false
		}
		e.next++
		e.from, e.end = e.scanRange()
	}
	from := e.from
	e.from = min(from+graph.Handle(room), e.end)
	switch {
	case e.listed:
		ends = append(ends, e.candidates[from:e.from]...)
		if e.narrowed {
			ends = slice.Gather(ends, ends, e.positionsAllowed(ends))
		} else {
			ends = e.domain.keepPassing(ends)
		}
	case e.narrowed:
		start, _ := slices.BinarySearch(e.allowedList, from)
		end, _ := slices.BinarySearch(e.allowedList, e.end)
		e.from = e.end
		if start+room < end {
			end = start + room
			e.from = e.allowedList[end]
		}
		ends = append(ends, e.allowedList[start:end]...)
	default:
		if room >= 2*table.PageSize && e.from < e.end {
			e.from &^= table.PageSize - 1 // the loops over columns are quickest on whole pages
		}
		ends = e.domain.appendRange(ends, from, e.from)
		e.scanned += int(e.from - from)
		e.m.work += int(e.from-from) / scannedPerRow
	}
	e.m.work += len(ends)
	return ends, slice.Padded(owners, len(ends), int32(e.next-1)), true
}

// scanRange returns the part of the candidates, or of all handles, that a scan goes through.
func (e *expander) scanRange() (from, end graph.Handle) {
	all := handleRange{0, graph.Handle(e.scanSize())}
	if e.level != e.m.tree.root {
		return all.from, all.end
	}
	if !e.listed {
		all = fast.OfTeam(e.m.run, &e.m.tree.root, func() handleRange { return e.withArcs(all) })
	}
	start, stop := e.m.share.Of(int(all.end - all.from))
	return all.from + graph.Handle(start), all.from + graph.Handle(stop)
}

type handleRange struct{ from, end graph.Handle }

// withArcs cuts a range down to the nodes that have the arcs which the level needs, as far as compact lists tell. The
// people of a graph are often a small stretch of its nodes, and would otherwise all fall to one worker.
func (e *expander) withArcs(r handleRange) handleRange {
	for _, below := range e.m.expanders {
		if below.above != e {
			continue
		}
		if lists := cmp.Or(below.reader.nodes, below.reader).lists; lists != nil {
			r.from = max(r.from, lists.First)
			r.end = min(r.end, lists.First+graph.Handle(len(lists.Starts)-1))
		}
	}
	return handleRange{min(r.from, r.end), r.end}
}

// scannedPerRow is how many elements a loop over a column tests for the cost of handling one row.
const scannedPerRow = 4

// scanSize returns the length of the list of candidates that a scan goes through or, without a list, the number of handles.
func (e *expander) scanSize() int {
	if !e.isListed {
		e.isListed = true
		e.candidates, e.listed = e.domain.list(e.candidates)
		e.m.hold(4 * len(e.candidates))
		if e.m.describes && e.listed && e.scan == nil {
			e.listedBy = e.domain.describeCover()
		}
	}
	if e.listed {
		return len(e.candidates)
	}
	return int(e.domain.bound())
}
