package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/pipe"
)

// Routes gives the results of a [pipe.Repeat] that crosses one edge in each pass, and of the tests after it, in the
// same order. It is far quicker where few routes end at a goal. All its tests decide by the object alone.
//
// A Repeat holds every route of one length, and then extends them all. Routes holds one, and goes depth first
// through those of length 1, then 2 and so on, which gives the same order. Meanwhile a [walk.Perimeter] grows
// backwards from the goals. It cuts off each route that cannot arrive within the length, and tells which lengths
// can be skipped. With 10 edges at each node and a goal 6 away, the two sides read a few thousand links, where
// a Repeat makes a million gremlins.
//
// Without paths a Repeat merges gremlins, which changes the order of all results but the first.
type Routes struct {
	// Plain is the Repeat and the tests. It takes over for a gremlin that the search does not suit.
	Plain []pipe.Pipe

	// The body. With Hop.ToEdges the path has each edge before its far node.
	Hop       pipe.Hop
	Edge      *pipe.Test // or nil
	Simple    bool       // it has a [pipe.SimplePath]
	OtherSide bool       // it goes on from an edge by otherV()
	// OnEdge and OnNode give a gremlin marks or a sack, or drop it. They run only along the routes that have been found.
	OnEdge, OnNode []pipe.Pipe

	// Target, unless it is nil, is what some of the tests compare with.
	Target *Target
	// Through, unless it is nil, says which nodes a route may go on from.
	Through *pipe.Test
	// Between is Through for a node that is known to be no Early goal, where that is quicker to tell.
	Between *pipe.Test
	// Early, unless it is nil, is where a route with fewer than Longest edges gives a result. Last is the same for
	// one of Longest edges, where nil is any node.
	Early, Last *Goal
	Longest     int // at most walk.Unreachable, which is no bound

	// StopsAtOnce and EmitsAtOnce, unless they are nil, pass an input that is a result before any edge. After the
	// first it does not go on.
	StopsAtOnce, EmitsAtOnce *pipe.Test
}

func (r *Routes) String() string { return "routes(" + r.plainText() + ")" }

func (r *Routes) plainText() string {
	text := r.Plain[0].String()
	for _, p := range r.Plain[1:] {
		text += " | " + p.String()
	}
	return text
}

// Explain says how the pipe would run on a graph.
func (r *Routes) Explain(g *graph.Graph) string {
	if !r.suits(g) {
		return r.plainText()
	}
	return r.String()
}

// suits reports whether the routes of a graph follow its links. From an edge that a node both enters and
// leaves, otherV() leads to the targets, so after inE() it leads where no incoming link does.
func (r *Routes) suits(g *graph.Graph) bool {
	return !r.OtherSide || r.Hop.Out || !walk.Hop(r.Hop).HasWideEdges(g)
}

// Start implements [pipe.Pipe].
func (r *Routes) Start(run *pipe.Run) pipe.Stage {
	return &routesStage{Routes: r, run: run, out: run.NewBatch(), search: r.startSearch(run)}
}

type routesStage struct {
	pipe.Input
	*Routes
	run    *pipe.Run
	out    *pipe.Batch
	search *routeSearch

	from  pipe.Gremlin
	given int // results for from

	plain       *pipe.Child // started when it is first needed
	plainIsBusy bool

	searches, handOvers int // for the profile
}

func (s *routesStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() == 0 && !s.run.Stopped(); {
		switch {
		case s.plainIsBusy:
			s.runPlain(want)
		case s.search.isStuck():
			s.handOver()
		case s.search.isActive():
			// The next route may be far harder to find, so only a caller that wants all gets several at once.
			s.search.advance(s.out)
			for want == pipe.All && s.out.Len() < room && s.search.isActive() && !s.search.isStuck() && !s.run.Stopped() {
				s.search.advance(s.out)
			}
			s.given += s.out.Len()
		case !s.begin():
			return s.Answer(nil, pipe.Pull)
		}
	}
	return s.Answer(s.out, pipe.Done) // without output, the run has stopped
}

// begin takes the next input, if there is one.
func (s *routesStage) begin() bool {
	from, ok := s.TakeOne()
	if !ok {
		return false
	}
	s.from, s.given = from, 0
	if from.Value.Kind() != graph.KindNode || !s.suits(s.run.Graph()) || !s.search.begin(from) {
		s.handOver()
		return true
	}
	s.searches++
	if s.search.emitsAtOnce != nil && s.search.emitsAtOnce(from) {
		s.out.Add(from)
		s.given++
	}
	return true
}

// handOver leaves the present gremlin to the plain pipes.
func (s *routesStage) handOver() {
	s.search.reset()
	if s.plain == nil {
		s.plain = s.run.NewChild(s.Plain)
	}
	s.plain.Begin(s.from)
	s.plainIsBusy = true
	s.handOvers++
}

// runPlain passes on what the plain pipes find after the results that have been given.
func (s *routesStage) runPlain(want int) {
	results := s.plain.Next(want)
	if results == nil {
		s.plainIsBusy = false
		return
	}
	skipped := min(s.given, results.Len())
	s.given -= skipped
	s.out.Append(results, skipped, results.Len())
}

// Profiled names the methods that the run used.
func (s *routesStage) Profiled() string {
	switch {
	case s.handOvers == 0:
		return s.String()
	case s.searches == 0:
		return s.plainText()
	}
	return s.String() + ", in part by the repeat itself"
}

func (s *routesStage) Reset() {
	s.Input.Reset()
	s.search.reset()
	s.from, s.plainIsBusy = pipe.Gremlin{}, false
	if s.plain != nil {
		s.plain.Begin()
	}
}

// NoBound is the Longest of routes that may have any length.
const NoBound = walk.Unreachable
