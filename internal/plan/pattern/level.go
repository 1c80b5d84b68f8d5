package pattern

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/walk"
)

// An expander is a level at work. Given some rows, it makes a row for each of their candidates that passes the
// level's tests, a batch at a time. The owner of such a row is the position of the one that it extends.
type expander struct {
	*level
	m       *machine
	domain  *domain
	reader  *reader // of the arc
	prober  *prober // of the arc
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

	closer *prober // of the closing arc
	times  []int64 // that it holds for each row

	// once, if set, has the candidates that were taken before, which are not taken again.
	once *walk.Set

	// glancing takes only the first few candidates of each row, and notes the rows that have more.
	glancing bool
	cutShort []int32

	candidates       []graph.Handle // of a scan
	listed, isListed bool           // candidates has all that can pass; this run has tried to list them
	listedBy         string         // the index or label that gave the candidates, for Explain and Profile
	narrowing
}

func (m *machine) newExpander(l *level) *expander {
	e := &expander{level: l, m: m, domain: m.newDomain(m.Vars[l.to].Kind, l), out: newRows(m.Pattern, l.carried|SetOf(l.to))}
	if l.arc != nil {
		e.prober = m.newProber(l.arc)
		e.reader = e.prober.forward
	}
	if l.closes {
		e.closer = m.newProber(l.closing)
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
	e.reset()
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
		if e.arc == nil {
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
					out.columns[v] = slice.Gather(out.columns[v], e.in.columns[v], owners)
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
	return slice.Gather(ends, ends, passed), slice.Gather(owners, owners, passed)
}
