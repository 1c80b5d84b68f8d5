package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/internal/storage/table"
)

// scanDomain appends the elements of the level's domain, for one row after another. It reports whether there may be more.
func (e *expander) scanDomain(ends []graph.Handle, owners []int32, room int) (_ []graph.Handle, _ []int32, more bool) {
	if e.from == e.end {
		if e.next == e.in.len() {
			return ends, owners, false
		}
		e.next++
		from, end := 0, e.scanSize()
		if e.level == e.m.tree.root {
			from, end = e.m.share.Of(end)
		}
		e.from, e.end = graph.Handle(from), graph.Handle(end)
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
