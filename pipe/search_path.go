package pipe

import (
	"cmp"
	"math"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// CheapestPath moves each gremlin to a path: the matching elements of the cheapest route from its node to
// one where the guide has arrived. It drops a gremlin that has no such route.
//
// The guide visits each edge and each node as a route would add it, and a stop at either drops that route.
// Edges are visited for their cost even without [Hop.ToEdges]. The origin costs nothing and cannot stop.
// Of equally cheap routes the shortest wins, and of those the one that ends in the oldest of parallel edges.
//
// A guide that arrives at one node only can have a method Goal() (node graph.Handle, leastStep float64), where
// the second result is positive and no edge with its far node costs less. The same path is then sought from both ends.
func CheapestPath(s Search) Pipe {
	s = s.clone()
	return New(s.describe("cheapestPath"), func(run *Run) Stage {
		r := &router{searcher: s.start(run)}
		r.queue.Precedes = r.precedes
		r.bound.run, r.bound.byEdges.Back, r.bound.byCosts.Back = run, r.Reversed(), r.Reversed()
		return &cheapestStage{newFlatMap(run, r.expand), r}
	})
}

type cheapestStage struct {
	*flatMapStage
	router *router
}

func (s *cheapestStage) Reset() {
	s.flatMapStage.Reset()
	s.router.forget()
}

// A router is Dijkstra's algorithm. A route is its last leg, which points at the leg before.
//
// Once it knows its goals, it works in rounds under a rising budget, and drops each route that cannot arrive within
// that, by a [costBound]. If the cheapest path costs 6, a round with a budget of 4 soon runs out of routes, and has
// seen that one of those it dropped might cost 5. What a round drops is on no route within its budget, and the rest
// keeps its order. So the path is the very one that a single round without a budget finds.
type router struct {
	searcher // whose nodes are the settled ones
	legs     []leg
	best     []uint32 // by node: its cheapest leg so far, or 0
	queue    walk.Heap[candidate]

	bound   costBound
	budget  float64
	dropped float64 // the least that a dropped route may cost
	work    int     // links read in this round
}

type leg struct {
	candidate
	before               uint32
	edge, node           graph.Handle
	edgeMatch, nodeMatch bool
}

type candidate struct {
	cost  float64
	steps uint32
	leg   uint32
}

// precedes orders candidates. A tie goes to the later leg when edges come newest first, and else to the earlier.
func (r *router) precedes(a, b candidate) bool {
	if a.cost != b.cost {
		return a.cost < b.cost
	}
	if a.steps != b.steps {
		return a.steps < b.steps
	}
	return a.leg > b.leg == r.NewestFirst
}

func (r *router) expand(paths []graph.Value, g Gremlin) []graph.Value {
	r.forget()
	kind, origin, ok := r.enter(g)
	if !ok || kind != graph.KindNode {
		return paths
	}
	r.budget = math.Inf(1)
	r.findGoals()
	for slack, allWork := 0.0, 0; ; {
		if route, found := r.round(origin); found {
			return append(paths, r.path(route))
		}
		if math.IsInf(r.dropped, 1) || r.run.Stopped() {
			return paths
		}
		// The budget rises by as little as it can, since each step up may multiply the work. But many rounds of one size
		// would take quadratic time, and with real costs nearly every route would get a round of its own.
		const patience, share = 8, 16
		allWork += r.work
		switch {
		case allWork > patience*r.work:
			slack = 2*slack + cmp.Or(r.bound.leastStep, r.dropped/share)
		case r.bound.usesCosts():
			slack = r.dropped / share
		default:
			slack = 0
		}
		r.budget = r.dropped + slack
	}
}

// findGoals asks the guide for its goals. Once it has them the budget is set to 0, which ends the present round, and
// later rounds use the search backwards.
func (r *router) findGoals() {
	r.bound.findGoals(r.guide, r.work)
	if r.bound.hasGoals {
		r.budget = 0
	}
}

// round finds the cheapest route if that is within the budget.
func (r *router) round(origin graph.Handle) (route leg, found bool) {
	r.forgetRoutes()
	r.legs = append(r.legs, leg{}) // so that 0 is no leg
	r.offer(leg{node: origin, nodeMatch: r.guide.Visit(graph.KindNode, origin, 0).Match})
	for r.queue.Len() > 0 && !r.run.Stopped() {
		route = r.legs[r.queue.Pop().leg]
		if r.nodes.Has(route.node) || r.exceeds(route.cost, route.node) {
			continue
		}
		r.nodes.Add(route.node)
		if r.guide.Arrived(route.node) {
			return route, true
		}
		if r.isWorthExtending(route) {
			r.extend(route)
		}
		if !r.bound.hasGoals {
			r.findGoals()
		}
	}
	return route, false
}

// isWorthExtending reports whether a route can still arrive within the budget. It first lets the search backwards read
// as many links as extending the route would, a few at a time: at a hub, the first few often rule the route out.
func (r *router) isWorthExtending(route leg) bool {
	links := 1 + r.LinkCount(route.node)
	for granted := 0; granted < links; {
		step := min(max(granted, 32), links-granted)
		granted += step
		r.work += step
		if r.bound.hasGoals && !r.bound.isExact(route.node) {
			r.bound.grow(step)
			if r.exceeds(route.cost, route.node) {
				return false
			}
		}
	}
	return true
}

// exceeds reports whether a route that has come to a node at a cost cannot arrive within the budget.
func (r *router) exceeds(cost float64, node graph.Handle) bool {
	total := r.bound.total(cost, node)
	if total > r.budget {
		r.dropped = min(r.dropped, total)
	}
	return total > r.budget
}

func (r *router) extend(route leg) {
	cursor, distance := walk.At(route.node), int(route.steps)*r.stride()
	for link, ok := r.nextInBudget(&cursor, route.cost); ok; link, ok = r.nextInBudget(&cursor, route.cost) {
		for _, node := range r.beyond(&cursor, link) {
			if r.run.Stopped() {
				return
			}
			if r.nodes.Has(node) || r.exceeds(route.cost+r.bound.leastStep, node) {
				continue
			}
			onEdge := r.guide.Visit(graph.KindEdge, link.Edge(), distance+1)
			if onEdge.Stop {
				break
			}
			if onNode := r.guide.Visit(graph.KindNode, node, distance+r.stride()); !onNode.Stop {
				r.offer(leg{
					candidate: candidate{cost: route.cost + onEdge.Cost + onNode.Cost, steps: route.steps + 1},
					before:    route.leg, edge: link.Edge(), node: node, edgeMatch: onEdge.Match, nodeMatch: onNode.Match,
				})
			}
		}
	}
}

// nextInBudget is Next, but first passes over links to nodes that are too many edges from the goals. At a hub most are.
func (r *router) nextInBudget(c *walk.Cursor, cost float64) (raw.Link, bool) {
	b := &r.bound
	if !b.hasGoals || b.usesCosts() || r.wide || r.NewestFirst {
		return r.Next(c)
	}
	cost += b.leastStep
	for r.Fill(c) {
		nearest := walk.Unreachable
		for i, link := range c.Links {
			steps := b.byEdges.Least(link.Node)
			if steps >= nearest || !r.Follows(link) {
				continue
			}
			if !r.exceeds(cost, link.Node) {
				c.Links = c.Links[i+1:]
				return link, true
			}
			nearest = steps // no node as far as this one need be looked at
		}
		c.Links = nil
	}
	return raw.Link{}, false
}

// offer queues a route unless one that precedes it leads to the same node.
func (r *router) offer(route leg) {
	const size = 96 // a leg and a candidate, and the room that their slices grow by
	route.leg = uint32(len(r.legs))
	r.best = slice.Padded(r.best, int(route.node)+1, 0)
	if rival := r.best[route.node]; rival != 0 && r.precedes(r.legs[rival].candidate, route.candidate) {
		return
	}
	r.memory.Hold(r.run, size)
	r.best[route.node] = route.leg
	r.legs = append(r.legs, route)
	r.queue.Push(route.candidate)
}

func (r *router) path(route leg) graph.Value {
	var objects []graph.Value
	if !r.run.Fits(4 * valueSize * int64(route.steps)) {
		return graph.Value{}
	}
	for ; route.leg != 0; route = r.legs[route.before] {
		if route.nodeMatch {
			objects = append(objects, r.run.element(graph.KindNode, route.node))
		}
		if route.edgeMatch && r.ToEdges {
			objects = append(objects, r.run.element(graph.KindEdge, route.edge))
		}
	}
	slices.Reverse(objects)
	return graph.Path{Objects: objects}.Value()
}

func (r *router) forget() {
	r.searcher.forget()
	r.bound.reset()
	r.forgetRoutes()
}

func (r *router) forgetRoutes() {
	r.nodes.Reset()
	r.memory.Release()
	r.dropped, r.work = math.Inf(1), 0
	for i := 1; i < len(r.legs); i++ {
		r.best[r.legs[i].node] = 0
	}
	r.legs = r.legs[:0]
	r.queue.Reset()
}
