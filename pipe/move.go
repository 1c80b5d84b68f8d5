package pipe

import "github.com/wendgraph/wend/graph"

// Move takes each gremlin from its node to every place that a hop leads to, oldest edge first.
func Move(hop Hop) Pipe { return move{hop} }

type move struct{ Hop }

func (m move) Start(run *Run) Stage { return &moveStage{way: m.start(run), out: run.NewBatch()} }

// MoveDistinct is a [Move] and then a [Dedup], without making the gremlins that would be dropped.
func MoveDistinct(hop Hop) Pipe { return distinctMove{hop} }

type distinctMove struct{ Hop }

func (m distinctMove) String() string { return call("distinct", m.Hop.String()) }

func (m distinctMove) Start(run *Run) Stage {
	return &moveStage{way: m.start(run), out: run.NewBatch(), seen: new(handleSet)}
}

type moveStage struct {
	Input
	way  way
	out  *Batch
	seen *handleSet // nil unless distinct
	// defers leaves recording the moves to the filter that follows, which does it only for those that pass.
	defers bool

	// Where the stage is among the links of the gremlin before Input.next.
	node      graph.Handle
	links     []graph.Link
	dir, part int
	more      bool
	moving    bool
}

func (s *moveStage) Next(want int) (*Batch, Demand) {
	run, out := s.way.run, s.out
	out.Reset()
	if out.kind = s.way.endKind(); s.batch == nil {
		return s.Answer(nil, Pull)
	}
	s.way.resolve()
	room := run.Room(want)
	if len(s.batch.baggage) == 0 && !run.plan.options.Paths && (len(s.batch.bulks) == 0 || s.seen != nil) {
		s.fillBare(room)
		return s.Answer(out, Pull)
	}
	for len(out.handles) < room && (len(s.links) > 0 || s.advance()) {
		before, bulk := len(out.handles), s.batch.Bulk(s.next-1)
		if s.follow(room); s.seen != nil {
			out.handles, bulk = out.handles[:before+s.seen.keepNew(out.handles[before:])], 1
		}
		if n := len(out.handles) - before; n > 0 {
			out.carry(n, bulk, s.batch.baggageAt(s.next-1))
		}
	}
	if out.deferred = out.Len() > 0; !s.defers {
		out.recordDeferred()
	}
	return s.Answer(out, Pull)
}

// follow moves along as many of the links at hand as there is room for.
func (s *moveStage) follow(room int) {
	n := min(len(s.links), room-len(s.out.handles))
	switch w := &s.way; {
	case s.seen != nil && !w.ToEdges && len(w.Types) == 0:
		s.out.handles = s.seen.appendUnknown(s.out.handles, s.links[:n], 0, true)
	case s.seen != nil && !w.ToEdges && len(w.ids) == 1:
		s.out.handles = s.seen.appendUnknown(s.out.handles, s.links[:n], w.ids[0], false)
	default:
		s.out.handles = w.appendEnds(s.out.handles, s.links[:n])
	}
	s.links = s.links[n:]
}

// fillBare moves gremlins that carry nothing. It notes the new places of several nodes in one loop, and is
// content with half a batch.
func (s *moveStage) fillBare(room int) {
	for out, more := s.out, true; more && 2*len(out.handles) < room; {
		before := len(out.handles)
		for len(out.handles) < room && (s.seen == nil || len(out.handles)-before < fewLinks) {
			if more = len(s.links) > 0 || s.advance(); !more {
				break
			}
			s.follow(room)
		}
		if s.seen != nil {
			out.handles = out.handles[:before+s.seen.keepNew(out.handles[before:])]
		}
	}
}

// advance finds the next links: in the node's next part, its other direction, or at the next gremlin.
func (s *moveStage) advance() bool {
	tables := s.way.run.graph.Tables()
	for len(s.links) == 0 {
		switch {
		case s.more:
			s.part++
		case s.moving && s.dir+1 < len(s.way.dirs):
			s.dir, s.part = s.dir+1, 0
		case s.pending() && !s.way.run.Stopped():
			s.way.prefetch(s.batch, s.next)
			s.node, s.dir, s.part, s.moving = s.batch.node(s.next), 0, 0, true
			s.next++
		default:
			s.moving = false
			return false
		}
		s.links, s.more = tables.Adjacency(s.way.dirs[s.dir]).Links(s.node, s.part)
	}
	return true
}

func (s *moveStage) Reset() {
	s.Input, s.links, s.more, s.moving = Input{}, nil, false, false
	if s.seen != nil && !s.way.run.nextLevel {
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
				run.Fail(needs("an edge", g.Value))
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
	wide := edge.Graph().Tables().HasWideEdges()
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

// oneEndStage swaps edges for nodes in place, in a graph where each edge has one of each end.
type oneEndStage struct {
	*flatMapStage
	sources bool
	ends    []graph.Handle
}

func (s *oneEndStage) Next(want int) (*Batch, Demand) {
	tables, in := s.run.graph.Tables(), s.batch
	if in == nil || s.next > 0 || len(in.handles) == 0 || in.kind != graph.KindEdge || tables.HasWideEdges() {
		return s.flatMapStage.Next(want)
	}
	s.ends = tables.AppendEnds(s.ends[:0], in.handles)
	for i := range in.handles {
		in.handles[i] = s.ends[2*i+oneIf(!s.sources)]
	}
	in.kind = graph.KindNode
	in.recordMoves(0)
	return s.Take(), Done
}
