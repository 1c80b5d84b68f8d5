package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/compact"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A routeSearch is the search that [Routes] describes, from one gremlin at a time.
type routeSearch struct {
	*Routes
	run       *pipe.Run
	way, back compact.Way
	lists     *compact.Lists // of way, if the search needs no edges and they were built when it began
	perimeter walk.Perimeter
	memory    pipe.Memory

	edges, through           *verdicts
	early, last              *aim
	verdictsOf               version
	stopsAtOnce, emitsAtOnce pipe.Check // or nil
	targetOf                 pipe.Eval  // or nil
	target                   *graph.Handle
	isSimple                 pipe.Check
	onEdge, onNode           *pipe.Child // or nil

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
	ends []graph.Handle // in place of the cursor's links, if there are lists
	edge graph.Handle   // that led here
}

func (r *Routes) startSearch(run *pipe.Run) *routeSearch {
	hop := r.Hop
	hop.ToEdges = false // each link is a way across, also those of a wide edge
	s := &routeSearch{
		Routes: r, run: run, way: newCompactWay(run, hop), back: compact.NewWay(Engine.Scope(run), walk.Hop(hop).Reversed()),
		edges: startVerdicts(run, r.Edge, graph.KindEdge), through: startVerdicts(run, r.Through, graph.KindNode),
		early: startAim(run, r.Early), last: startAim(run, r.Last), isSimple: pipe.SimplePath().Start(run),
	}
	s.perimeter.Back = s.way.Reversed()
	if s.edges != nil {
		s.perimeter.AdmitsEdge = s.edges.ask
	}
	s.early.between, s.last.between = startVerdicts(run, r.Between, graph.KindNode), s.through
	if r.Target != nil {
		s.targetOf, s.target = r.Target.Expr.Start(run), r.Target.node(run)
	}
	if len(r.OnEdge) > 0 {
		s.onEdge = run.NewChild(r.OnEdge)
	}
	if len(r.OnNode) > 0 {
		s.onNode = run.NewChild(r.OnNode)
	}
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

// begin starts from a gremlin on a node. It reports false for one that the search cannot help.
func (s *routeSearch) begin(from pipe.Gremlin) bool {
	s.reset()
	origin, exists := Engine.HandleOf(s.run, from.Value)
	if !exists || !s.findTarget(from) || s.stopsAtOnce != nil && s.stopsAtOnce(from) || s.Simple && !s.isSimple(from) {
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
	s.back.Resolve()
	if s.needsNoEdges() {
		s.lists = s.way.Lists()
		if sources := s.back.Lists(); sources != nil {
			s.perimeter.Sources = sources.Of
		}
	}
	s.push(origin, 0)
	if s.Early != nil {
		s.seek(1)
	} else {
		s.seek(s.Longest)
	}
	return true
}

// findTarget reports false if the search has a target, and the gremlin's is no node of the graph.
func (s *routeSearch) findTarget(from pipe.Gremlin) bool {
	if s.targetOf == nil {
		return true
	}
	target, _ := s.targetOf(from)
	if target.Kind() != graph.KindNode {
		return false
	}
	node, exists := Engine.HandleOf(s.run, target)
	if node != *s.target {
		*s.target, s.verdictsOf = node, version{}
		s.early.list.forget()
		s.last.list.forget()
	}
	return exists
}

func (s *routeSearch) needsNoEdges() bool { return !s.Hop.ToEdges && s.edges == nil }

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
	s.stack[0] = s.stepAt(s.stack[0].Node, 0)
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
		s.step(out, enough-s.work)
	}
	work := s.work - before
	if s.lists == nil && s.needsNoEdges() {
		s.way.Spend(work)
	}
	if s.perimeter.HasGoals() {
		s.memory.Hold(s.run, s.perimeter.Grow(work))
		if s.perimeter.Sources == nil && s.needsNoEdges() {
			s.back.Spend(work)
		}
	} else if s.aim.list != nil {
		if goals, listed := s.aim.list.Goals(s.work); listed {
			s.perimeter.SetGoals(goals)
		}
	}
}

// step tries the ways on from the route's last node, until one extends or completes the route. It leaves a node that has no more.
// It tries at most some of them, since knowing the goals soon spares the tests of the rest.
func (s *routeSearch) step(out *pipe.Batch, most int) {
	at := &s.stack[len(s.stack)-1]
	switch {
	case len(at.ends) > 0:
		ends := at.ends[:min(most, len(at.ends))]
		i := s.skipKnownMisses(ends)
		for i < len(ends) && !s.takes(ends[i], 0) {
			i += 1 + s.skipKnownMisses(ends[i+1:])
		}
		read := min(i+1, len(ends))
		at.ends, s.work = at.ends[read:], s.work+read
		if i < len(ends) {
			s.cross(out, ends[i], 0)
		}
	case s.way.Fill(&at.Cursor):
		links, i := at.Links[:min(most, len(at.Links))], 0
		for i < len(links) && (!s.way.Follows(links[i]) || !s.takes(links[i].Node, links[i].Edge())) {
			i++
		}
		read := min(i+1, len(links))
		at.Links, s.work = at.Links[read:], s.work+read
		if i < len(links) {
			s.cross(out, links[i].Node, links[i].Edge())
		}
	default:
		s.work++
		s.retreat()
	}
}

// skipKnownMisses returns how many of some nodes, from the first on, are known not to end a route of the longest
// length. Most of a search's work is in its last edges.
func (s *routeSearch) skipKnownMisses(nodes []graph.Handle) int {
	if len(s.stack) != s.Longest || s.aim.nodes == nil || s.perimeter.HasGoals() {
		return 0
	}
	for i, node := range nodes {
		if !s.aim.nodes.failed.Has(node) {
			return i
		}
	}
	return len(nodes)
}

// takes reports whether the route is extended or completed by an edge to a node. If not, it notes whether a longer one may be.
func (s *routeSearch) takes(node, edge graph.Handle) bool {
	depth := len(s.stack)
	if least := depth + s.perimeter.Least(node); least > s.length {
		s.nextLength = min(s.nextLength, least)
		return false
	}
	if s.usedNodes.Has(node) || s.Hop.ToEdges && s.usedEdges.Has(edge) || !s.edges.passes(edge) {
		return false
	}
	goesOn, arrives := s.judge(node, depth == s.length)
	if depth < s.length {
		return goesOn
	}
	if goesOn {
		s.nextLength = min(s.nextLength, depth+1)
	}
	return arrives
}

func (s *routeSearch) cross(out *pipe.Batch, node, edge graph.Handle) {
	if len(s.stack) == s.length {
		s.emit(out, node, edge)
	} else {
		s.push(node, edge)
	}
}

// judge says whether a route can go on from a node, and whether it gives a result there if that is its last.
func (s *routeSearch) judge(node graph.Handle, isLast bool) (goesOn, arrives bool) {
	if s.perimeter.Least(node) > 0 {
		return s.aim.between.passes(node), false
	}
	return s.through.passes(node), isLast && (s.perimeter.HasGoals() || s.aim.nodes.passes(node))
}

func (s *routeSearch) stepAt(node, edge graph.Handle) routeStep {
	if s.lists != nil {
		return routeStep{Cursor: walk.Cursor{Node: node}, ends: s.lists.Of(node)}
	}
	return routeStep{Cursor: walk.At(node), edge: edge}
}

func (s *routeSearch) push(node, edge graph.Handle) {
	const stepSize = 256 // with the room that a slice grows by, and what a result has of it
	if len(s.stack) == cap(s.stack) {
		s.memory.Hold(s.run, stepSize*int64(len(s.stack)))
	}
	s.stack = append(s.stack, s.stepAt(node, edge))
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

// emit takes a gremlin along the route, and adds it to out if it arrives.
func (s *routeSearch) emit(out *pipe.Batch, last, lastEdge graph.Handle) {
	g := s.from
	cross := func(edge, node graph.Handle) bool {
		return (!s.Hop.ToEdges || s.visit(&g, graph.KindEdge, edge, s.onEdge)) && s.visit(&g, graph.KindNode, node, s.onNode)
	}
	for _, step := range s.stack[1:] {
		if !cross(step.edge, step.Node) {
			return
		}
	}
	if cross(lastEdge, last) {
		out.Add(g)
		s.lastFound = s.work
	}
}

// visit moves a gremlin to an element and through the pipes for that, which may be nil. It reports false if they drop it.
func (s *routeSearch) visit(g *pipe.Gremlin, kind graph.Kind, h graph.Handle, pipes *pipe.Child) bool {
	*g = s.run.Move(*g, element(s.run, kind, h))
	if pipes == nil {
		return true
	}
	pipes.Begin(*g)
	out := pipes.Next(1)
	if out != nil {
		*g = out.At(0)
	}
	return out != nil
}

func (s *routeSearch) reset() {
	clear(s.stack)
	s.stack, s.history = s.stack[:0], s.history[:0]
	s.usedNodes.Reset()
	s.usedEdges.Reset()
	s.perimeter.Reset()
	s.memory.Release()
	s.from, s.aim, s.lists, s.perimeter.Sources = pipe.Gremlin{}, nil, nil, nil
	s.work, s.lastFound, s.turnsBack = 0, 0, false
}
