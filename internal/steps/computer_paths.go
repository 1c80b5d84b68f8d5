package steps

import (
	"context"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// shortestPath works in three phases. It copies the part of the graph that the starts can reach into a network. It
// searches that from one start, noting every arc that lies on a shortest path. Then it lists the paths to each
// target, one for each pull. With the edges a-b, a-c, b-d and c-d, the start a gives [a], [a b], [a c], [a b d] and [a c d].

// A pathsPipe is shortestPath. It gives every shortest path from each distinct node that arrives to each target,
// nearest first, and searches from a node only when the paths of the one before it have been read.
type pathsPipe struct {
	description  string
	edges        edgeSource
	visibleNodes []pipe.Pipe
	target       pipe.Test
	distance     *pipe.Expr // nil to count edges
	most         float64
	withEdges    bool
}

func (p *pathsPipe) String() string { return p.description }

func (p *pathsPipe) Start(run *pipe.Run) pipe.Stage {
	s := &pathsStage{
		pathsPipe: p, arrivals: newArrivals(run), out: run.NewBatch(),
		reader: p.edges.start(run), nodes: newVisibility(run, p.visibleNodes), isTarget: p.target.Start(run),
	}
	if p.distance != nil {
		s.edgeDistance = p.distance.Start(run)
	}
	return s
}

type pathsStage struct {
	*pathsPipe
	arrivals
	out          *pipe.Batch
	reader       *edgeReader
	nodes        visibility
	isTarget     pipe.Check
	edgeDistance pipe.Eval
	pathsState
}

type pathsState struct {
	network *network
	search  *analytics.ShortestPaths
	starts  []pathStart // those that have had no search yet
	from    pathStart
	reached []int32 // from there, and not yet tried as targets
	walk    analytics.PathWalk
}

type pathStart struct {
	node    int32
	gremlin int // the first that arrived on it
}

func (s *pathsStage) Reset() {
	s.arrivals.Reset()
	s.pathsState = pathsState{}
}

func (s *pathsStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	if !s.gather() {
		return nil, pipe.All
	}
	if s.network == nil && s.held.Len() > 0 {
		s.analyse(s.explore)
	}
	s.out.Reset()
	const mostObjects = 1 << 16 // nothing counts a batch against the budget, and one path can be very long
	for room, objects := s.run.Room(want), 0; s.out.Len() < room && objects < mostObjects && s.nextPath(); {
		g, path := s.held.At(s.from.gremlin), s.path()
		g.Bulk = 1
		s.out.Add(s.run.Move(g, path.Value()))
		objects += len(path.Objects)
	}
	return s.Answer(s.out, pipe.Done)
}

// explore gives arcs to the nodes that a path can pass, going breadth first from all the starts at once.
func (s *pathsStage) explore(ctx context.Context) error {
	n := &network{run: s.run, memory: &s.memory, edgeReader: s.reader, distance: s.edgeDistance, keepsEdges: s.withEdges}
	s.network = n
	if err := s.checkNodes(); err != nil || !n.numberNodes(s.nodes.find(graph.KindNode, &s.memory)) {
		return err
	}
	var level []int32
	met := make([]bool, len(n.handles))
	meet := func(node int32) (first bool) {
		first = node >= 0 && !met[node]
		if first {
			met[node] = true
			level = append(level, node)
		}
		return first
	}
	for i := range s.held.Len() {
		if node := n.numberOf(s.held.At(i).Value.Element()); meet(node) {
			s.starts = append(s.starts, pathStart{node, i})
		}
	}
	for hops := 1.0; len(level) > 0 && (hops <= s.most || s.edgeDistance != nil); hops++ {
		nodes := level
		level = nil
		for _, node := range nodes {
			if !n.addArcs(node) {
				return nil
			}
			for _, next := range n.arcs.Of(node) {
				meet(next)
			}
		}
	}
	job := analytics.NewJob(ctx, fast.Engine.MemoryLeft(s.run), 0)
	var err error
	s.search, err = analytics.NewShortestPaths(job, &n.arcs)
	s.memory.Hold(s.run, job.Held())
	return err
}

// nextPath moves on to the next path, if need be to the next target, and if need be to the next start.
func (s *pathsStage) nextPath() bool {
	for !s.walk.Next(s.run.Stopped) {
		switch {
		case s.run.Stopped():
			return false
		case len(s.reached) > 0:
			if target := s.reached[0]; s.isTarget(s.run.Spawn(s.network.node(target).Value())) {
				s.walk = s.search.To(target)
			}
			s.reached = s.reached[1:]
		case len(s.starts) > 0:
			s.from, s.starts = s.starts[0], s.starts[1:]
			s.analyse(s.searchFromStart)
		default:
			return false
		}
	}
	return true
}

func (s *pathsStage) searchFromStart(ctx context.Context) (err error) {
	job := analytics.NewJob(ctx, 0, 0)
	if err := job.Begin("shortestPath", 0, 0); err != nil {
		return err
	}
	s.reached, err = s.search.From(job, s.from.node, s.most, !s.withEdges)
	return err
}

func (s *pathsStage) path() graph.Path {
	n := s.network
	objects := []graph.Value{n.node(s.from.node).Value()}
	for arc := range s.walk.Arcs() {
		if s.withEdges {
			objects = append(objects, n.edge(n.edges[arc]).Value())
		}
		objects = append(objects, n.node(n.arcs.Ends[arc]).Value())
	}
	return graph.Path{Objects: objects}
}
