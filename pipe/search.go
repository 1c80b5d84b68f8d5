package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// A Search says how [BreadthFirst], [DepthFirst] and [CheapestPath] explore the graph from each gremlin.
type Search struct {
	// Hop gives the edges to follow. With ToEdges they are steps of their own: each is visited between
	// its two nodes, adds one to the distance, and can be a result or the origin.
	Hop         Hop
	NewestFirst bool             // the order of a node's edges
	Guide       func(*Run) Guide // starts the guide for a run
	Description string           // of the guide
}

// A Guide steers a search.
type Guide interface {
	// Begin announces a search from a gremlin.
	Begin(origin Gremlin)
	// Visit judges a node or edge of the run's graph, at a number of steps from the origin.
	Visit(kind graph.Kind, h graph.Handle, distance int) Verdict
	// Arrived reports whether a node ends a [CheapestPath]. Other searches do not ask.
	Arrived(node graph.Handle) bool
}

// A Verdict is what a [Guide] makes of an element.
type Verdict struct {
	Match bool    // it is a result
	Stop  bool    // the search does not go past it
	Cost  float64 // what it adds to a [CheapestPath]; not negative
}

func (s Search) describe(name string) string {
	if s.Description == "" {
		return call(name, s.Hop.String())
	}
	return call(name, s.Hop.String(), s.Description)
}

// A walk is what the searches share: the way to the next links, and what has been seen.
type walk struct {
	way
	newestFirst bool
	guide       Guide
	tables      *graph.Tables
	wide        bool
	nodes       HandleSet
	edges       HandleSet
	edgesRecur  bool // otherwise an edge comes up only once, with its one node, and needs no mark
	far         []graph.Handle
	memory      Memory
}

func (s Search) start(run *Run) walk {
	return walk{way: s.Hop.start(run), newestFirst: s.NewestFirst, guide: s.Guide(run)}
}

// enter begins a search, and returns its origin unless the run's graph lacks it.
func (w *walk) enter(g Gremlin) (kind graph.Kind, h graph.Handle, ok bool) {
	w.forget()
	if kind = g.Value.Kind(); kind != graph.KindNode && (kind != graph.KindEdge || !w.ToEdges) {
		w.run.Fail(needs("a vertex", g.Value))
		return kind, 0, false
	}
	w.resolve()
	w.tables = w.run.graph.Tables()
	w.wide = w.tables.HasWideEdges()
	w.edgesRecur = w.wide || len(w.dirs) > 1 || kind == graph.KindEdge
	w.guide.Begin(g)
	h, ok = w.run.handleOf(g.Value)
	return kind, h, ok && w.tables.Live(kind, h) && w.run.err == nil
}

func (w *walk) forget() {
	w.nodes.Reset()
	w.edges.Reset()
	w.memory.Release()
	w.tables = nil
}

// A linkCursor is a place among the links of a node.
type linkCursor struct {
	links []graph.Link
	node  graph.Handle
	part  int32
	sides uint8 // how many directions have been opened
	more  bool  // parts are left in this direction
}

// next returns the next link that the search follows.
func (w *walk) next(c *linkCursor) (link graph.Link, ok bool) {
	for len(c.links) > 0 || w.turn(c) {
		if last := len(c.links) - 1; w.newestFirst {
			link, c.links = c.links[last], c.links[:last]
		} else {
			link, c.links = c.links[0], c.links[1:]
		}
		if w.follows(link) {
			return link, true
		}
	}
	return link, false
}

// turn moves a cursor to the next part that has links, in this direction or the other.
func (w *walk) turn(c *linkCursor) bool {
	for len(c.links) == 0 {
		switch {
		case c.more && w.newestFirst:
			c.part--
		case c.more:
			c.part++
		case c.node == 0 || int(c.sides) == len(w.dirs):
			return false
		default:
			c.sides++
			c.part = w.firstPart(c)
		}
		if c.links, c.more = w.tables.Adjacency(w.dirs[c.sides-1]).Links(c.node, int(c.part)); w.newestFirst {
			c.more = c.part > 0
		}
	}
	return true
}

func (w *walk) firstPart(c *linkCursor) (part int32) {
	for adjacency := w.tables.Adjacency(w.dirs[c.sides-1]); w.newestFirst; part++ {
		if _, more := adjacency.Links(c.node, int(part)); !more {
			break
		}
	}
	return part
}

// beyond returns the nodes that a cursor's link leads to. They are good until the next call.
func (w *walk) beyond(c *linkCursor, link graph.Link) []graph.Handle {
	if w.wide && w.ToEdges {
		return w.ends(link.Edge(), w.dirs[c.sides-1:c.sides])
	}
	w.far = append(w.far[:0], link.Node)
	return w.far
}

// ends returns the nodes that an edge leads to in some directions.
func (w *walk) ends(h graph.Handle, dirs []graph.Direction) []graph.Handle {
	edge := graph.Edge{Element: w.tables.Element(graph.KindEdge, h)}
	w.far = w.far[:0]
	for _, dir := range dirs {
		nodes := edge.Targets()
		if dir == graph.In {
			nodes = edge.Sources()
		}
		for node := range nodes {
			w.far = append(w.far, node.Handle())
		}
	}
	return w.far
}

// visit asks the guide about an element, adds it to out if it matches, and reports whether to go past it.
func (w *walk) visit(out *Batch, kind graph.Kind, h graph.Handle, distance int) bool {
	verdict := w.guide.Visit(kind, h, distance)
	if verdict.Match {
		out.addHandle(kind, h)
	}
	return !verdict.Stop
}

// cross visits an edge unless it has been seen, and reports whether to go past it.
func (w *walk) cross(out *Batch, edge graph.Handle, distance int) bool {
	return (!w.edgesRecur || w.edges.Add(edge)) && w.visit(out, graph.KindEdge, edge, distance)
}

// leave begins a search, and returns the nodes that come first with their distance:
// the origin itself or, if that is an edge, those that it leads to.
func (w *walk) leave(out *Batch, g Gremlin) (nodes []graph.Handle, distance int) {
	kind, h, ok := w.enter(g)
	if ok && kind == graph.KindNode {
		w.far = append(w.far[:0], h)
		return w.far, 0
	}
	if ok && w.cross(out, h, 0) {
		return w.ends(h, w.dirs), 1
	}
	return nil, 0
}

// stride is the distance from a node to its neighbour.
func (w *walk) stride() int {
	if w.ToEdges {
		return 2
	}
	return 1
}

// An explorer is one order of visiting. It adds what matches to out.
type explorer interface {
	begin(out *Batch, origin Gremlin)
	// advance goes on until out has room elements, and reports false when there is nothing left to visit.
	advance(out *Batch, room int) bool
	forget()
}

// searchStage runs an explorer from one gremlin after another, only as far as its results are wanted.
type searchStage struct {
	Input
	run      *Run
	explorer explorer
	out      *Batch
	from     Gremlin
	active   bool
}

func searching(description string, start func(*Run) explorer) Pipe {
	return New(description, func(run *Run) Stage { return &searchStage{run: run, explorer: start(run), out: run.NewBatch()} })
}

func (s *searchStage) Next(want int) (*Batch, Demand) {
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() < room && !s.run.Stopped(); {
		before := s.out.Len()
		if s.active {
			s.active = s.explorer.advance(s.out, room)
		} else if s.from, s.active = s.TakeOne(); s.active {
			s.explorer.begin(s.out, s.from)
		} else {
			break
		}
		s.out.carryMoved(s.out.Len()-before, s.from.Bulk, s.from.baggage)
	}
	return s.Answer(s.out, Pull)
}

func (s *searchStage) Reset() {
	s.Input, s.from, s.active = Input{}, Gremlin{}, false
	s.out.Reset()
	s.explorer.forget()
}

// BySlot moves each gremlin to every node and edge that a guide matches, in the order of their slots.
// The distance of an element is the number of those before it, and nothing stops the search.
func BySlot(description string, guide func(*Run) Guide) Pipe {
	return searching(call("bySlot", description), func(run *Run) explorer { return &slotExplorer{run: run, guide: guide(run)} })
}

type slotExplorer struct {
	run            *Run
	guide          Guide
	slot, distance int
}

func (s *slotExplorer) begin(_ *Batch, origin Gremlin) {
	s.slot, s.distance = 1, 0
	s.guide.Begin(origin)
}

func (s *slotExplorer) advance(out *Batch, room int) bool {
	g := s.run.graph
	bound := g.SlotBound()
	for ; s.slot < bound && out.Len() < room && !s.run.Stopped(); s.slot++ {
		if e, ok := g.AtSlot(s.slot); ok {
			if s.guide.Visit(e.Kind(), e.Handle(), s.distance).Match {
				out.addHandle(e.Kind(), e.Handle())
			}
			s.distance++
		}
	}
	return s.slot < bound
}

func (s *slotExplorer) forget() {}

func (s Search) clone() Search {
	s.Hop.Types = slices.Clone(s.Hop.Types)
	return s
}
