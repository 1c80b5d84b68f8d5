package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/compact"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
)

// An expander is a level at work. Given some rows, it makes a row for each of their candidates that passes the
// level's tests, a batch at a time. The owner of such a row is the position of the one that it extends.
type expander struct {
	*level
	m       *machine
	domain  *domain
	reader  *reader // of the link
	prober  *prober // of the link
	guiding []*prober
	settler settler
	out     *rows

	in      *rows
	next    int            // the row of in after the one at hand
	pending []graph.Handle // candidates of the row at hand
	cursor  walk.Cursor    // or, in the graph's own lists, its links
	from    graph.Handle   // or, in a scan, the handles from here up to end
	end     graph.Handle
	copies  []graph.Handle

	// glancing takes only the first few candidates of each row, and notes the rows that have more.
	glancing bool
	cutShort []int32

	candidates       []graph.Handle // of a scan
	listed, isListed bool           // candidates stands for the domain; that is known for this run
	listedBy         string         // if the machine describes
	narrowing
}

func (m *machine) newExpander(l *level) *expander {
	e := &expander{level: l, m: m, domain: newDomain(m.run, m.Vars[l.to].Kind, l), out: newRows(m.Pattern, l.carried|SetOf(l.to))}
	if l.link != nil {
		e.prober = m.newProber(l.link)
		e.reader = e.prober.forward
	}
	for _, guide := range l.guides {
		e.guiding = append(e.guiding, m.newProber(guide))
	}
	m.register(e)
	e.settler = m.newSettler(l.group)
	return e
}

// begin forgets what was true of the graph of the run before.
func (e *expander) begin() {
	e.isListed = false
	e.narrowing.reset()
}

// open sets the rows to extend.
func (e *expander) open(in *rows) {
	e.in, e.next = in, 0
	e.skipRow()
}

// skipRow leaves the remaining candidates of the row at hand.
func (e *expander) skipRow() {
	e.pending, e.cursor, e.from, e.end = nil, walk.Cursor{}, 0, 0
}

// expand returns about so many rows, before the level's group is applied to them. It returns nil at the end.
func (e *expander) expand(room int) *rows {
	out := e.out
	for !e.m.run.Stopped() {
		e.m.narrowIfDue()
		ends, owners := out.columns[e.to][:0], out.owners[:0]
		before := e.next
		more := false
		if e.link == nil {
			ends, owners, more = e.scanDomain(ends, owners, room)
		} else {
			ends, owners, more = e.follow(ends, owners, room)
			e.m.work += len(ends) + e.next - before
			ends, owners = e.keepPassing(ends, owners)
		}
		out.columns[e.to], out.owners, out.weights = ends, owners, out.weights[:0]
		if len(ends) > 0 {
			e.found += len(ends)
			for _, v := range out.vars {
				if v != e.to {
					out.columns[v] = gather(out.columns[v], e.in.columns[v], owners)
				}
			}
			return out
		}
		if !more {
			break
		}
		room = e.m.run.Room(2 * room)
	}
	return nil
}

func (e *expander) keepPassing(ends []graph.Handle, owners []int32) ([]graph.Handle, []int32) {
	var passed []int32
	switch {
	case e.narrowed:
		passed = e.positionsAllowed(ends)
	case len(e.domain.tests) > 0:
		passed = e.domain.passing(ends)
		e.tested += len(ends)
		e.passed += len(passed)
	default:
		return ends, owners
	}
	return gather(ends, ends, passed), gather(owners, owners, passed)
}

// follow appends the ends of the level's link from one row after another. It reports whether there may be more.
func (e *expander) follow(ends []graph.Handle, owners []int32, room int) (_ []graph.Handle, _ []int32, more bool) {
	from := e.in.columns[e.link.From]
	for read := 0; len(ends) < room && read < 16*room; read++ { // the bound lets the caller look at the context
		before := len(ends)
		switch {
		case len(e.pending) > 0:
			n := min(len(e.pending), room-before)
			ends = append(ends, e.pending[:n]...)
			e.pending = e.pending[n:]
		case e.reader.way.Fill(&e.cursor):
			links := e.cursor.Links[:min(len(e.cursor.Links), max(room-before, e.firstLinks()))]
			if e.glancing {
				links = links[:min(len(links), glancedLinks)]
			}
			ends = e.reader.way.AppendEnds(ends, links)
			e.cursor.Links = e.cursor.Links[len(links):]
			read += len(links) / 4
			e.reader.spend(nodeCost + len(links))
		case e.next == len(from):
			return ends, owners, false
		case !e.closes && e.reader.lists != nil && e.isShort(from[e.next]):
			ends, owners = e.copyShortLists(ends, owners, from, room)
			continue
		case !e.closes && e.reader.FromEdge && e.reader.hasOneEnd():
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
		owners = padded(owners, len(ends), int32(e.next-1))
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
func (e *expander) firstLinks() int { return glancedLinks * oneIf(e.glancing) }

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

// hasOneEnd reports whether a way from edges leads to exactly one node from each.
func (r *reader) hasOneEnd() bool {
	return r.Out != r.In && len(r.Types) == 0 && !raw.Of(r.run.Graph()).HasWideEdges()
}

func (e *expander) copyEdgeEnds(edges []graph.Handle, room int) (_ []graph.Handle, _ []int32, more bool) {
	some := edges[e.next:min(e.next+room, len(edges))]
	e.copies = raw.Of(e.m.run.Graph()).AppendEnds(e.copies[:0], some)
	ends, owners := sized(e.out.columns[e.to], len(some)), sized(e.out.owners, len(some))
	side := oneIf(e.reader.In)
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
		e.pending = e.repeated(e.copies[:0], from[row], e.in.columns[e.to][row:row+1])
	case (e.narrowed || len(e.guides) > 0) && e.openFromOtherSide(row, from[row]):
	case e.reader.lists != nil || e.reader.FromEdge:
		e.pending = e.reader.ends(from[row])
	default:
		e.reader.way.Prefetch(from, row)
		e.cursor = walk.At(from[row])
	}
}

// repeated returns each of some candidates as often as the link leads there from an element.
func (e *expander) repeated(buffer []graph.Handle, from graph.Handle, candidates []graph.Handle) []graph.Handle {
	e.prober.aim(from, len(candidates))
	for _, candidate := range candidates {
		buffer = padded(buffer, len(buffer)+int(e.prober.count(candidate)), candidate)
	}
	e.copies = buffer
	return buffer
}

// openFromOtherSide spares reading a long list, as that of a hub, where a guide or the narrowing leaves far fewer
// candidates. It asks for each of those whether the link reaches it. That loses their order, so it reports false if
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
			ends = gather(ends, ends, e.positionsAllowed(ends))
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
	return ends, padded(owners, len(ends), int32(e.next-1)), true
}

// scannedPerRow is how many elements a loop over a column tests for the cost of handling one row.
const scannedPerRow = 4

// scanSize returns the length of the list of candidates that a scan goes through or, without a list, the number of handles.
func (e *expander) scanSize() int {
	if !e.isListed {
		e.isListed = true
		e.candidates, e.listed = e.domain.list(e.candidates)
		e.m.hold(4 * len(e.candidates))
		if e.m.describes && e.listed && e.level.scan == nil {
			e.listedBy = e.domain.describeCover()
		}
	}
	if e.listed {
		return len(e.candidates)
	}
	return int(e.domain.bound())
}
