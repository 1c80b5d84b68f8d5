package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// Routes gives the results of a [Repeat] that crosses one edge in each pass until it meets a goal, in the same
// order, and is far quicker at the first few. It searches from both ends, and holds one path and not a level
// of them. Do not change a Routes once it is in a plan.
type Routes struct {
	// Repeat has an Until that decides by the node alone. It takes over where it is the better way, and
	// does all the work if it has Emit or Times, or if the plan keeps no paths.
	Repeat *Repeat
	// The rest says what its body does. With Hop.ToEdges the path has each edge before its far node.
	Hop        Hop
	Edge, Node Test // they decide by the object alone
	Simple     bool // the body has a [SimplePath]
	// Goals is a scan of nodes, with hints at those that pass Until.
	Goals Scan
}

func (r *Routes) String() string { return call("routes", r.Repeat.String()) }

// Start implements [Pipe].
func (r *Routes) Start(run *Run) Stage {
	if r.Repeat.Until == nil || r.Repeat.Emit != nil || r.Repeat.Times >= 0 || r.Goals.Kind != graph.KindNode || !run.plan.options.Paths {
		return r.Repeat.Start(run)
	}
	s := &routesStage{
		Routes: r, run: run, out: run.NewBatch(), walk: searcher{Way: run.way(r.Hop), run: run},
		until: r.Repeat.Until.startTester(run), lookUp: r.Goals.startLookup(run),
	}
	s.perimeter = walk.Perimeter{
		Back:       s.walk.Reversed(),
		AdmitsNode: startAdmitting(run, r.Node, graph.KindNode), AdmitsEdge: startAdmitting(run, r.Edge, graph.KindEdge),
	}
	return s
}

func startAdmitting(run *Run, t Test, kind graph.Kind) func(graph.Handle) bool {
	if t.start == nil {
		return nil
	}
	check := t.start(run)
	return func(h graph.Handle) bool { return check(Gremlin{Value: run.element(kind, h), Bulk: 1}) }
}

// routesStage goes depth first through the routes of one length after another. That is the order of a Repeat.
type routesStage struct {
	Input
	*Routes
	run       *Run
	out       *Batch
	walk      searcher // whose nodes are those on the path, if it must be simple
	until     tester
	perimeter walk.Perimeter
	paths     simplePaths

	lookUp lookup
	goals  []graph.Handle
	// The runs in which the hints were tried, and the goals listed. They serve all its inputs, unless it writes.
	triedIn, listedIn uint64

	from           Gremlin
	stack          []routeStep
	length, longer int // in edges: of the routes that are sought, and the least of any that were cut off
	work           int // links read for this gremlin
	found, foundAt int // its routes, and the work at the last

	repeat    *Child // started when it is first needed
	repeating bool
}

type routeStep struct {
	walk.Cursor
	edge graph.Handle // that led here
}

func (s *routesStage) Next(want int) (*Batch, Demand) {
	s.out.Reset()
	for s.out.Len() == 0 && !s.run.Stopped() {
		switch {
		case s.repeating:
			s.runRepeat(want)
		case len(s.stack) > 0:
			s.search()
		case !s.begin():
			return s.Answer(nil, Pull)
		}
	}
	return s.Answer(s.out, Done)
}

func (s *routesStage) begin() (ok bool) {
	s.forgetSearch()
	s.from, ok = s.TakeOne()
	if !ok {
		return false
	}
	w := &s.walk
	w.Resolve()
	w.tables = raw.Of(s.run.Graph())
	if s.from.Value.Kind() != graph.KindNode || w.tables.HasWideEdges() || s.Repeat.UntilFirst && s.until.check(s.from) || s.Simple && !s.barHistory() {
		s.handOver()
		return true
	}
	s.stack = append(s.stack, routeStep{Cursor: walk.At(s.run.node(s.from.Value))})
	s.length, s.longer = 1, walk.Unreachable
	if s.run.plan.options.Writes {
		s.triedIn, s.listedIn = 0, 0
	}
	return true
}

// barHistory keeps routes from the nodes of the gremlin's path. It reports false for a path that needs more than that.
func (s *routesStage) barHistory() bool {
	t := s.from.trail
	if !s.paths.simple(s.run, t) || s.Hop.ToEdges && len(t.appendVisited(nil, s.run, graph.KindEdge)) > 0 {
		return false
	}
	for _, node := range t.appendVisited(nil, s.run, graph.KindNode) {
		s.perimeter.Bar(node)
	}
	return true
}

// findGoals does so once the search has done enough to be worth it: little if the graph can serve a hint, and more for a scan.
func (s *routesStage) findGoals() {
	const stepsForHints, nodesPerStep = 32, 16
	if s.triedIn != s.run.scope.Serial && s.work >= stepsForHints {
		var listed bool
		s.triedIn = s.run.scope.Serial
		s.goals, listed = s.lookUp(s.goals[:0])
		if listed {
			s.goals, s.listedIn = s.keepGoals(s.goals, 0), s.run.scope.Serial
			return
		}
	}
	if s.work >= stepsForHints && s.work*nodesPerStep > s.run.Graph().NodeCount() {
		s.scanForGoals()
	}
}

func (s *routesStage) scanForGoals() {
	const stretch = 1024
	tables := s.walk.tables
	s.goals, s.listedIn = s.goals[:0], s.run.scope.Serial
	for from := graph.Handle(0); from < tables.Bound(graph.KindNode) && !s.run.Stopped(); from += stretch {
		s.goals = s.keepGoals(tables.AppendLive(s.goals, graph.KindNode, from, from+stretch), len(s.goals))
	}
}

// keepGoals drops the nodes from start on that are no goals.
func (s *routesStage) keepGoals(nodes []graph.Handle, start int) []graph.Handle {
	if candidates := nodes[start:]; len(candidates) > 0 {
		passed := s.until.passing(&Batch{run: s.run, kind: graph.KindNode, handles: candidates})
		return nodes[:start+len(keep(candidates, passed))]
	}
	return nodes
}

// search goes on for a while, or up to the next route.
func (s *routesStage) search() {
	const while = 32
	steps := 0
	for ; steps < while && len(s.stack) > 0 && s.out.Len() == 0; steps++ {
		if link, ok := s.walk.Next(&s.stack[len(s.stack)-1].Cursor); ok {
			s.cross(link)
		} else {
			s.retreat()
		}
	}
	s.spend(steps)
}

// spend lets the search backwards do as much as the one forwards has done.
func (s *routesStage) spend(steps int) {
	const patience = 8
	g := s.run.Graph()
	s.work += steps
	if s.listedIn != s.run.scope.Serial {
		s.findGoals()
	}
	if s.perimeter.HasGoals() {
		s.walk.memory.Hold(s.run, s.perimeter.Grow(steps))
	} else if s.listedIn == s.run.scope.Serial && s.work >= len(s.goals) {
		s.perimeter.SetGoals(s.goals)
	}
	// Dead ends can be exponentially many. Among them a Repeat at least runs into the memory budget.
	if len(s.stack) > 0 && s.work-s.foundAt > patience*(g.NodeCount()+g.EdgeCount()) {
		s.handOver()
	}
}

func (s *routesStage) cross(link raw.Link) {
	p, depth := &s.perimeter, len(s.stack)
	least := p.Least(link.Node)
	switch {
	case least >= walk.Unreachable || s.walk.nodes.Has(link.Node):
	case depth+least > s.length:
		s.longer = min(s.longer, depth+least)
	case p.AdmitsEdge != nil && !p.AdmitsEdge(link.Edge()) || p.AdmitsNode != nil && !p.AdmitsNode(link.Node):
	case least == 0 && (p.HasGoals() || s.until.check(Gremlin{Value: s.run.element(graph.KindNode, link.Node), Bulk: 1})):
		if depth == s.length {
			s.emit(link)
		}
	case depth == s.length:
		s.longer = min(s.longer, depth+1)
	default:
		s.stack = append(s.stack, routeStep{walk.At(link.Node), link.Edge()})
		if s.Simple {
			s.walk.nodes.Add(link.Node)
		}
	}
}

// retreat leaves a node whose links have all been tried. At the origin it starts over with longer routes, if there may be any.
func (s *routesStage) retreat() {
	const stepSize = 2*48 + 2*trailSize // with the room that a slice grows by, and what a result has of it
	last := len(s.stack) - 1
	node := s.stack[last].Node
	if last == 0 && s.longer < walk.Unreachable {
		s.walk.memory.Hold(s.run, stepSize*int64(s.longer-s.length))
		s.stack[0], s.length, s.longer = routeStep{Cursor: walk.At(node)}, s.longer, walk.Unreachable
		return
	}
	s.walk.nodes.Remove(node)
	s.stack[last], s.stack = routeStep{}, s.stack[:last]
}

func (s *routesStage) emit(last raw.Link) {
	g := s.from
	move := func(edge, node graph.Handle) {
		if s.Hop.ToEdges {
			g = s.run.Move(g, s.run.element(graph.KindEdge, edge))
		}
		g = s.run.Move(g, s.run.element(graph.KindNode, node))
	}
	for _, step := range s.stack[1:] {
		move(step.edge, step.Node)
	}
	move(last.Edge(), last.Node)
	s.out.Add(g)
	s.found, s.foundAt = s.found+1, s.work
}

// handOver leaves the gremlin to the Repeat.
func (s *routesStage) handOver() {
	found := s.found
	s.forgetSearch()
	if s.repeat == nil {
		s.repeat = s.run.NewChild([]Pipe{s.Repeat})
	}
	s.repeat.beginOne(s.from)
	s.found, s.repeating = found, true
}

// runRepeat passes on what the Repeat finds after the routes that have been given.
func (s *routesStage) runRepeat(want int) {
	results := s.repeat.Next(want)
	s.repeating = results != nil
	if s.repeating {
		given := min(s.found, results.Len())
		s.found -= given
		s.out.Append(results, given, results.Len())
		s.out.multiply(s.from.Bulk)
	}
}

func (s *routesStage) forgetSearch() {
	clear(s.stack)
	s.stack, s.work, s.found, s.foundAt = s.stack[:0], 0, 0, 0
	s.walk.forget()
	s.perimeter.Reset()
}

func (s *routesStage) Reset() {
	s.forgetSearch()
	s.Input, s.from, s.repeating = Input{}, Gremlin{}, false
	if s.repeat != nil {
		s.repeat.Begin()
	}
}
