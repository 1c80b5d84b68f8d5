package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A routeSearch is the search that [Routes] describes, from one gremlin at a time.
type routeSearch struct {
	*Routes
	run       *pipe.Run
	way       walk.Way
	perimeter walk.Perimeter
	memory    pipe.Memory

	edges, through           *verdicts
	early, last              *aim
	verdictsOf               version
	stopsAtOnce, emitsAtOnce pipe.Check // or nil
	isSimple                 pipe.Check

	from    pipe.Gremlin
	history []graph.Handle // the nodes of from's path, if routes must be simple
	stack   []routeStep    // the route so far, from the origin on
	// The nodes and edges of the history and the stack, if routes must be simple.
	usedNodes, usedEdges walk.Set

	aim        *aim
	length     int  // in edges, of the routes that are sought
	nextLength int  // the least that a route which was cut off may have
	work       int  // links read
	lastFound  int  // the work when a route was last found
	turnsBack  bool // otherV() would leave an edge on another side than the links do
}

// An aim is a goal at work. The zero aim is any node.
type aim struct {
	list    *GoalList
	nodes   *verdicts
	between *verdicts // whether a route may go on from a node that is none of them
}

type routeStep struct {
	walk.Cursor
	edge graph.Handle // that led here
}

func (r *Routes) startSearch(run *pipe.Run) *routeSearch {
	hop := r.Hop
	hop.ToEdges = false // each link is a way across, also those of a wide edge
	s := &routeSearch{
		Routes: r, run: run, way: NewWay(run, hop),
		edges: startVerdicts(run, r.Edge, graph.KindEdge), through: startVerdicts(run, r.Through, graph.KindNode),
		early: startAim(run, r.Early), last: startAim(run, r.Last), isSimple: pipe.SimplePath().Start(run),
	}
	s.perimeter.Back = s.way.Reversed()
	if s.edges != nil {
		s.perimeter.AdmitsEdge = s.edges.ask
	}
	s.early.between, s.last.between = startVerdicts(run, r.Between, graph.KindNode), s.through
	if r.StopsAtOnce != nil {
		s.stopsAtOnce = r.StopsAtOnce.Start(run)
	}
	if r.EmitsAtOnce != nil {
		s.emitsAtOnce = r.EmitsAtOnce.Start(run)
	}
	return s
}

func startAim(run *pipe.Run, goal *Goal) *aim {
	if goal == nil {
		return new(aim)
	}
	return &aim{list: goal.Start(run), nodes: startVerdicts(run, &goal.Test, graph.KindNode)}
}

// begin starts from a gremlin on a node. It reports false for one that is done before it crosses an edge.
func (s *routeSearch) begin(from pipe.Gremlin) bool {
	s.reset()
	origin, exists := Engine.HandleOf(s.run, from.Value)
	if !exists || s.stopsAtOnce != nil && s.stopsAtOnce(from) || s.Simple && !s.isSimple(from) {
		return false
	}
	if now := versionOf(s.run); s.verdictsOf != now {
		s.verdictsOf = now
		for _, v := range [...]*verdicts{s.edges, s.through, s.early.between, s.early.nodes, s.last.nodes} {
			v.reset()
		}
	}
	s.from = from
	if s.Simple {
		s.readHistory()
	}
	s.way.Resolve()
	s.push(origin, 0)
	if s.Early != nil {
		s.seek(1)
	} else {
		s.seek(s.Longest)
	}
	return true
}

func (s *routeSearch) readHistory() {
	for object := range s.from.History() {
		if kind := object.Kind(); kind != graph.KindNode && kind != graph.KindEdge {
			continue
		}
		h, exists := Engine.HandleOf(s.run, object)
		if exists && object.Kind() == graph.KindNode {
			s.history = append(s.history, h)
			s.usedNodes.Add(h)
		} else if exists {
			s.usedEdges.Add(h)
		}
	}
}

// seek starts over at the origin, for the routes of a length.
func (s *routeSearch) seek(length int) {
	aim := s.early
	if length == s.Longest {
		aim = s.last
	}
	if aim != s.aim {
		s.aim = aim
		s.perimeter.Reset()
		s.perimeter.AdmitsNode = nil
		if aim.between != nil {
			s.perimeter.AdmitsNode = aim.between.ask
		}
		for _, node := range s.history {
			s.perimeter.Bar(node)
		}
	}
	s.stack[0].Cursor = walk.At(s.stack[0].Node)
	s.length, s.nextLength = length, walk.Unreachable
}

func (s *routeSearch) isActive() bool { return len(s.stack) > 0 }

// isStuck reports whether a Repeat should take over. Dead ends can be exponentially many, and among them a
// Repeat at least runs into the memory budget.
func (s *routeSearch) isStuck() bool {
	const patience = 8 // times the whole graph
	g := s.run.Graph()
	return s.isActive() && (s.turnsBack || s.work-s.lastFound > patience*(g.NodeCount()+g.EdgeCount()))
}

// advance goes on for a little while, or up to the next route, which it adds to out.
func (s *routeSearch) advance(out *pipe.Batch) {
	before, found := s.work, out.Len()
	enough := s.work + min(32+s.work/8, 1024)
	for s.work < enough && s.isActive() && !s.turnsBack && out.Len() == found {
		s.step(out)
	}
	if s.perimeter.HasGoals() {
		s.memory.Hold(s.run, s.perimeter.Grow(s.work-before))
	} else if s.aim.list != nil {
		if goals, listed := s.aim.list.Goals(s.work); listed {
			s.perimeter.SetGoals(goals)
		}
	}
}

// step tries the links of the route's last node until one extends or completes it, or leaves a node that has no more.
func (s *routeSearch) step(out *pipe.Batch) {
	depth := len(s.stack)
	at := &s.stack[depth-1].Cursor
	if !s.way.Fill(at) {
		s.work++
		s.retreat()
		return
	}
	links := at.Links
	for i, link := range links {
		if !s.way.Follows(link) {
			continue
		}
		if least := depth + s.perimeter.Least(link.Node); least > s.length {
			s.nextLength = min(s.nextLength, least)
			continue
		}
		if s.usedNodes.Has(link.Node) || s.usedEdges.Has(link.Edge()) && s.Hop.ToEdges || !s.edges.passes(link.Edge()) {
			continue
		}
		goesOn, arrives := s.judge(link.Node, depth == s.length)
		if depth == s.length && goesOn {
			s.nextLength = min(s.nextLength, depth+1)
		}
		if !arrives && (depth == s.length || !goesOn) {
			continue
		}
		at.Links = links[i+1:]
		s.work += i + 1
		if arrives {
			s.emit(out, link)
		} else {
			s.push(link.Node, link.Edge())
		}
		return
	}
	at.Links = nil
	s.work += len(links)
}

// judge says whether a route can go on from a node, and whether it gives a result there if that is its last.
func (s *routeSearch) judge(node graph.Handle, isLast bool) (goesOn, arrives bool) {
	if s.perimeter.Least(node) > 0 {
		return s.aim.between.passes(node), false
	}
	return s.through.passes(node), isLast && (s.perimeter.HasGoals() || s.aim.nodes.passes(node))
}

func (s *routeSearch) push(node, edge graph.Handle) {
	const stepSize = 256 // with the room that a slice grows by, and what a result has of it
	if len(s.stack) == cap(s.stack) {
		s.memory.Hold(s.run, stepSize*int64(len(s.stack)))
	}
	s.stack = append(s.stack, routeStep{walk.At(node), edge})
	if s.Simple && len(s.stack) > 1 {
		s.usedNodes.Add(node)
		if s.Hop.ToEdges {
			s.usedEdges.Add(edge)
		}
	}
	s.turnsBack = s.OtherSide && s.Hop.In && s.isOnBothSidesOfWideEdge(node)
}

func (s *routeSearch) isOnBothSidesOfWideEdge(node graph.Handle) bool {
	tables := raw.Of(s.run.Graph())
	if !tables.HasWideEdges() {
		return false
	}
	for c := walk.At(node); s.way.Fill(&c); c.Links = nil {
		for _, link := range c.Links {
			if link.Node == node && s.way.Follows(link) && hasSeveralNodes(graph.Edge{Element: tables.Element(graph.KindEdge, link.Edge())}) {
				return true
			}
		}
	}
	return false
}

// hasSeveralNodes reports whether an edge is more than a plain loop.
func hasSeveralNodes(edge graph.Edge) bool {
	ends := 0
	for range edge.Sources() {
		ends++
	}
	for range edge.Targets() {
		ends++
	}
	return ends > 2
}

// retreat leaves a node whose links have all been tried. At the origin it starts over with longer routes, if there
// may be any.
func (s *routeSearch) retreat() {
	top := len(s.stack) - 1
	if top > 0 {
		s.usedNodes.Remove(s.stack[top].Node)
		if s.Hop.ToEdges {
			s.usedEdges.Remove(s.stack[top].edge)
		}
	} else if next := min(s.nextLength, s.Longest); s.length < next && next < walk.Unreachable {
		s.seek(next)
		return
	}
	s.stack[top], s.stack = routeStep{}, s.stack[:top]
}

func (s *routeSearch) emit(out *pipe.Batch, last raw.Link) {
	g := s.from
	cross := func(edge, node graph.Handle) {
		if s.Hop.ToEdges {
			g = s.run.Move(g, element(s.run, graph.KindEdge, edge))
		}
		g = s.run.Move(g, element(s.run, graph.KindNode, node))
	}
	for _, step := range s.stack[1:] {
		cross(step.edge, step.Node)
	}
	cross(last.Edge(), last.Node)
	out.Add(g)
	s.lastFound = s.work
}

func (s *routeSearch) reset() {
	clear(s.stack)
	s.stack, s.history = s.stack[:0], s.history[:0]
	s.usedNodes.Reset()
	s.usedEdges.Reset()
	s.perimeter.Reset()
	s.memory.Release()
	s.from, s.aim = pipe.Gremlin{}, nil
	s.work, s.lastFound, s.turnsBack = 0, 0, false
}
