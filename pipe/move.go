package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/compact"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// Move takes each gremlin from its node to every place that a hop leads to, oldest edge first.
func Move(hop Hop) Pipe { return move{Hop: hop} }

type move struct {
	Hop
	// distinct makes it a Move and then a Dedup, without making the gremlins that would be dropped.
	distinct bool
	// defersPaths leaves it to the filter that follows to add the move to the paths.
	defersPaths bool
}

func (m move) String() string {
	if m.distinct {
		return call("distinct", m.Hop.String())
	}
	return m.Hop.String()
}

func (m move) Start(run *Run) Stage {
	s := &moveStage{run: run, way: run.compactWay(m.Hop), out: run.NewBatch(), defersPaths: m.defersPaths}
	if m.distinct {
		s.seen = new(walk.Set)
	}
	return s
}

// A moveStage fills a batch with the ends of its input's links. It stops when the batch is full, even halfway through
// a node, and its cursor keeps the place. With room for two and a → b, c, d, the first answer is b, c, and the next
// starts with d. The results are bare handles, and what their parents carry is copied afterwards, a column at a time.
type moveStage struct {
	Input
	run         *Run
	way         compact.Way
	out         *Batch
	seen        *walk.Set // nil unless the move is distinct
	defersPaths bool

	// What is left for the gremlin that was taken last: some of its links, or else of its ends in the flat lists.
	cursor walk.Cursor
	ends   []graph.Handle

	parents   []int32 // by result: its row of the input
	linksRead int
}

func (s *moveStage) Next(want int) (*Batch, Demand) {
	in, out := s.batch, s.out
	if in == nil {
		return s.Answer(nil, Pull)
	}
	out.Reset()
	out.kind = s.way.EndKind()
	s.way.Resolve()
	if s.seen != nil {
		in.bulks = in.bulks[:0]
	}
	switch room, lists := s.run.Room(want), s.way.Lists(); {
	case len(s.ends) > 0 || lists != nil && in.onBareNodes() && !s.way.Fill(&s.cursor):
		s.fillFromLists(lists, room)
	case in.isBare():
		s.fillBare(room)
	default:
		s.fill(room)
	}
	if s.linksRead > 0 {
		s.way.Spend(s.linksRead)
		s.linksRead = 0
	}
	out.deferred = out.Len() > 0
	if !s.defersPaths {
		out.recordDeferredMoves()
	}
	return s.Answer(out, Pull)
}

// fillFromLists is fill by the flat lists. If those have been dropped, it only finishes the present gremlin.
func (s *moveStage) fillFromLists(lists *compact.Lists, room int) {
	const prefetched = 64
	nodes, next, ends, carries := s.batch.handles, s.next, s.ends, !s.batch.isBare()
	handles, parents := slices.Grow(s.out.handles, room)[:room], slices.Grow(s.parents[:0], room)[:room]
	n := 0
	for n < room && (len(ends) > 0 || next < len(nodes) && lists != nil) {
		if len(ends) == 0 {
			if next%prefetched == 0 {
				s.way.PrefetchFrom(lists, nodes[next:min(next+prefetched, len(nodes))])
			}
			ends = lists.Of(nodes[next])
			next++
		}
		taken := ends[:min(len(ends), room-n)]
		ends = ends[len(taken):]
		added := len(taken)
		if s.seen != nil {
			added = s.seen.CopyNew(handles[n:], taken)
		} else {
			for i, end := range taken {
				handles[n+i] = end
			}
		}
		for i := 0; carries && i < added; i++ {
			parents[n+i] = int32(next - 1)
		}
		n += added
	}
	s.next, s.ends, s.parents, s.out.handles = next, ends, parents, handles[:n]
	if carries {
		s.out.carryAt(0, s.batch, parents[:n])
	}
	if n == 0 && next < len(nodes) { // an empty answer would give up the rest of the input
		s.fill(room)
	}
}

// fill moves gremlins that carry something. It notes the parent of each result, and then copies a column at a time.
func (s *moveStage) fill(room int) {
	out, parents := s.out, s.parents[:0]
	for len(out.handles) < room && (s.way.Fill(&s.cursor) || s.nextNode()) {
		s.follow(room)
		s.dropSeen(len(parents))
		for len(parents) < len(out.handles) {
			parents = append(parents, int32(s.next-1))
		}
	}
	out.carryAt(0, s.batch, parents)
	s.parents = parents
}

// fillBare moves gremlins that carry nothing, so it need not note their parents. A distinct move
// can then drop the seen ends of several nodes in one loop. It stops once the batch is half full.
func (s *moveStage) fillBare(room int) {
	const droppedTogether = 32
	for out, more := s.out, true; more && 2*len(out.handles) < room; {
		before := len(out.handles)
		for len(out.handles) < room && (s.seen == nil || len(out.handles)-before < droppedTogether) {
			more = s.way.Fill(&s.cursor) || s.nextNode()
			if !more {
				break
			}
			s.follow(room)
		}
		s.dropSeen(before)
	}
}

// follow moves along as many of the links at hand as there is room for.
func (s *moveStage) follow(room int) {
	links := s.cursor.Links
	n := min(len(links), room-len(s.out.handles))
	if s.seen == nil {
		s.out.handles = s.way.AppendEnds(s.out.handles, links[:n])
	} else {
		s.out.handles = s.way.AppendUnseenEnds(s.out.handles, links[:n], s.seen)
	}
	s.cursor.Links = links[n:]
	s.linksRead += n
}

// dropSeen drops the results from start on that a distinct move has given before.
func (s *moveStage) dropSeen(start int) {
	if s.seen != nil {
		s.out.handles = s.out.handles[:start+s.seen.KeepNew(s.out.handles[start:])]
	}
}

// nextNode moves the cursor to the next gremlin that has links.
func (s *moveStage) nextNode() bool {
	const linksPerNode = 4 // finding a node's links takes as long as reading so many
	for in := s.batch; s.next < in.Len() && !s.run.Stopped(); {
		if in.kind == graph.KindNode {
			s.way.Prefetch(in.handles, s.next)
		}
		s.next++
		s.linksRead += linksPerNode
		if s.way.Open(&s.cursor, in.node(s.next-1)) {
			return true
		}
	}
	return false
}

func (s *moveStage) Reset() {
	s.Input, s.cursor, s.ends = Input{}, walk.Cursor{}, nil
	if s.seen != nil && !s.run.betweenLevels {
		s.seen.Reset()
	}
}

// Ends takes each gremlin from its edge to the edge's sources, its targets, or both in that order.
func Ends(sources, targets bool) Pipe {
	name := "bothV"
	if !targets {
		name = "outV"
	} else if !sources {
		name = "inV"
	}
	return New(call(name), func(run *Run) Stage {
		general := newFlatMap(run, func(nodes []graph.Value, g Gremlin) []graph.Value {
			if g.Value.Kind() != graph.KindEdge {
				run.Fail(kinds.Needs("an edge", g.Value))
			}
			return appendEnds(nodes, g.Value.Edge(), sources, targets)
		})
		if sources == targets {
			return general
		}
		return &oneEndStage{flatMapStage: general, sources: sources}
	})
}

func appendEnds(nodes []graph.Value, edge graph.Edge, sources, targets bool) []graph.Value {
	wide := raw.Of(edge.Graph()).HasWideEdges()
	if sources && wide {
		for node := range edge.Sources() {
			nodes = append(nodes, node.Value())
		}
	} else if sources {
		nodes = append(nodes, edge.From().Value())
	}
	if targets && wide {
		for node := range edge.Targets() {
			nodes = append(nodes, node.Value())
		}
	} else if targets {
		nodes = append(nodes, edge.To().Value())
	}
	return nodes
}

// oneEndStage swaps edges for nodes in place, where each edge of a batch has one of each end.
type oneEndStage struct {
	*flatMapStage
	sources bool
	ends    []graph.Handle
}

func (s *oneEndStage) Next(want int) (*Batch, Demand) {
	tables, in := s.run.tables(), s.batch
	if in == nil || s.next > 0 || len(in.handles) == 0 || in.kind != graph.KindEdge || tables.AnyIsWide(in.handles) {
		return s.flatMapStage.Next(want)
	}
	s.ends = tables.AppendEnds(s.ends[:0], in.handles)
	for i := range in.handles {
		in.handles[i] = s.ends[2*i+slice.OneIf(!s.sources)]
	}
	in.kind = graph.KindNode
	in.recordMoves(0)
	return s.Take(), More
}
