package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/compact"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// Following an arc turns a column of elements into the column of their ends, and a column that says whose each end is:
//
//	from    1     2   3
//	ends    5 6 7     5
//	owners  0 0 0     2
//
// A call makes about as many as there is room for, and the next goes on in the middle of a list. Rows whose lists are
// short go through tight loops, many at a time. The others are opened one by one.

// follow appends the ends of the level's arc from one row after another. It reports whether there may be more.
func (e *expander) follow(ends []graph.Handle, owners []int32, room int) (_ []graph.Handle, _ []int32, more bool) {
	from := e.in.columns[e.arc.From]
	for read := 0; len(ends) < room && read < 16*room; read++ { // the bound lets the caller look at the context
		before := len(ends)
		switch {
		case len(e.pending) > 0:
			n := min(len(e.pending), room-before)
			if e.once == nil {
				ends = append(ends, e.pending[:n]...)
			} else {
				ends = slices.Grow(ends, n)[:before+n]
				ends = ends[:before+e.once.CopyNew(ends[before:], e.pending[:n])]
				e.m.work += n / 4
			}
			e.pending = e.pending[n:]
		case e.reader.way.Fill(&e.cursor):
			links := e.cursor.Links[:min(len(e.cursor.Links), max(room-before, e.firstLinks()))]
			if e.glancing {
				links = links[:min(len(links), glancedLinks)]
			}
			if e.once == nil {
				ends = e.reader.way.AppendEnds(ends, links)
			} else {
				ends = e.reader.way.AppendUnseenEnds(ends, links, e.once)
				ends = ends[:before+e.once.KeepNew(ends[before:])]
				e.m.work += len(links) / 4
			}
			e.cursor.Links = e.cursor.Links[len(links):]
			read += len(links) / 4
			e.reader.spend(nodeCost + len(links))
		case e.next == len(from):
			return ends, owners, false
		case e.once != nil && e.reader.lists != nil && !e.narrowed && len(e.reader.lists.Of(from[e.next])) <= room:
			ends, owners = e.copyNew(ends, owners, from, room)
			continue
		case e.once == nil && !e.closes && e.reader.lists != nil && e.isShort(from[e.next]):
			ends, owners = e.copyShortLists(ends, owners, from, room)
			continue
		case e.once == nil && !e.closes && read == 0 && e.reader.FromEdge && e.reader.hasOneEnd(from[e.next:min(e.next+room, len(from))]):
			return e.copyEdgeEnds(from, room)
		default:
			e.openRow(from)
			continue
		}
		for i, guide := range e.guiding {
			kept := guide.keepReached(e.in.columns[e.guides[i].From][e.next-1], ends[before:])
			e.m.work += (len(ends) - before - kept) / 2
			ends = ends[:before+kept]
		}
		owners = slice.Padded(owners, len(ends), int32(e.next-1))
		if e.glancing && (len(e.pending) > 0 || e.reader.way.Fill(&e.cursor)) {
			e.cutShort = append(e.cutShort, int32(e.next-1))
			e.skipRow()
		}
	}
	return ends, owners, true
}

// glancedLinks is how many of a node's own links a glance reads.
const glancedLinks = 8

// firstLinks is the fewest links that are worth one turn of the loop.
func (e *expander) firstLinks() int { return glancedLinks * slice.OneIf(e.glancing) }

// shortList is the most ends that copyShortLists takes from one row.
const shortList = 32

func (e *expander) isShort(node graph.Handle) bool {
	return e.glancing || len(e.reader.lists.Of(node)) <= shortList
}

// copyShortLists is the loop that most rows go through. It copies a fixed number of ends whatever the length of the
// list, and then advances by that length, because the processor cannot foresee where a short loop ends. It asks no
// guide: for so few candidates, the term that a guide stands for is as quick.
func (e *expander) copyShortLists(ends []graph.Handle, owners []int32, from []graph.Handle, room int) ([]graph.Handle, []int32) {
	const few = compact.Slack
	lists, n, row := e.reader.lists, len(ends), e.next
	ends = slices.Grow(ends, room+shortList+few)[:room+shortList+few]
	owners = slices.Grow(owners, len(ends))[:len(ends)]
	for ; row < len(from) && n < room; row++ {
		start, end := lists.Span(from[row])
		length := int(end - start)
		*(*[few]graph.Handle)(ends[n:]) = [few]graph.Handle(lists.Ends[start:])
		*(*[few]int32)(owners[n:]) = [few]int32{int32(row), int32(row), int32(row), int32(row)}
		if length > few {
			if e.glancing {
				length = few
				e.cutShort = append(e.cutShort, int32(row))
			} else if length > shortList {
				break
			}
			for i := few; i < length; i++ {
				ends[n+i], owners[n+i] = lists.Ends[int(start)+i], int32(row)
			}
		}
		n += length
	}
	e.next = row
	return ends[:n], owners[:n]
}

// copyNew is copyShortLists for a level that takes each candidate once.
func (e *expander) copyNew(ends []graph.Handle, owners []int32, from []graph.Handle, room int) ([]graph.Handle, []int32) {
	lists, n, read := e.reader.lists, len(ends), 0
	ends = slices.Grow(ends, 2*room)[:2*room]
	for ; e.next < len(from) && n < room && read < 16*room; e.next++ {
		list := lists.Of(from[e.next])
		if len(list) > room {
			break
		}
		read += len(list)
		if added := e.once.CopyNew(ends[n:], list); added > 0 {
			n += added
			owners = slice.Padded(owners, n, int32(e.next))
		}
	}
	e.m.work += read / 4
	return ends[:n], owners
}

// hasOneEnd reports whether a way from edges leads to exactly one node from each of some.
func (r *reader) hasOneEnd(edges []graph.Handle) bool {
	return r.Out != r.In && len(r.Types) == 0 && !raw.Of(r.run.Graph()).AnyIsWide(edges)
}

func (e *expander) copyEdgeEnds(edges []graph.Handle, room int) (_ []graph.Handle, _ []int32, more bool) {
	some := edges[e.next:min(e.next+room, len(edges))]
	e.copies = raw.Of(e.m.run.Graph()).AppendEnds(e.copies[:0], some)
	ends, owners := slice.Sized(e.out.columns[e.to], len(some)), slice.Sized(e.out.owners, len(some))
	side := slice.OneIf(e.reader.In)
	for i := range some {
		ends[i], owners[i] = e.copies[2*i+side], int32(e.next+i)
	}
	e.next += len(some)
	return ends, owners, e.next < len(edges)
}

// openRow finds the candidates of the next row.
func (e *expander) openRow(from []graph.Handle) {
	row := e.next
	e.next++
	switch {
	case e.closes:
		e.openClosing(row, from)
	case (e.narrowed || len(e.guides) > 0) && e.openFromOtherSide(row, from[row]):
	case e.reader.lists != nil || !e.reader.followsLinks():
		e.pending = e.reader.ends(from[row])
	default:
		e.reader.way.Prefetch(from, row)
		e.cursor = walk.At(from[row])
	}
}

// openClosing finds the first row, from one on, for which the arc holds. It asks about all the rows at once.
func (e *expander) openClosing(row int, from []graph.Handle) {
	to := e.in.columns[e.to]
	if row == 0 {
		e.times = e.closer.counts(e.times, e.in.columns[e.closing.From], e.in.columns[e.closing.To])
	}
	for row < len(from)-1 && e.times[row] == 0 {
		row++
	}
	e.copies = slice.Padded(e.copies[:0], int(e.times[row]), to[row])
	e.pending, e.next = e.copies, row+1
}

// repeated returns each of some candidates as often as the arc leads there from an element.
func (e *expander) repeated(buffer []graph.Handle, from graph.Handle, candidates []graph.Handle) []graph.Handle {
	e.prober.aim(from, len(candidates))
	for _, candidate := range candidates {
		buffer = slice.Padded(buffer, len(buffer)+int(e.prober.count(candidate)), candidate)
	}
	e.copies = buffer
	return buffer
}

// openFromOtherSide spares reading a long list, as that of a hub, where a guide or the narrowing leaves far fewer
// candidates. It asks for each of those whether the arc reaches it. That loses their order, so it reports false if
// the order shows and there are several.
func (e *expander) openFromOtherSide(row int, from graph.Handle) bool {
	most := e.reader.size(from) / Thresholds.Skew
	if most == 0 {
		return false
	}
	few, found := e.allowedList, e.narrowed && len(e.allowedList) <= most
	for i := 0; !found && i < len(e.guides); i++ {
		guide, anchor := e.guiding[i].forward, e.in.columns[e.guides[i].From][row]
		if guide.size(anchor) <= most {
			e.candidates = append(e.candidates[:0], guide.ends(anchor)...)
			slices.Sort(e.candidates)
			few, found = slices.Compact(e.candidates), true
		}
	}
	if !found {
		return false
	}
	e.m.work += len(few)
	reached := e.repeated(e.copies[:0], from, few)
	if e.orderShows && len(reached) > 0 && reached[0] != reached[len(reached)-1] {
		return false
	}
	e.pending = reached
	return true
}
