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
	// Begin announces a search from a gremlin. It may report that the verdict on an edge will depend on
	// its distance alone, and is then asked about one edge for many.
	Begin(origin Gremlin) (edgesAlike bool)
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
		} else if from, ok := s.TakeOne(); ok {
			s.from, s.active = from, true
			s.explorer.begin(s.out, from)
		} else {
			break
		}
		s.out.carryMoved(s.out.Len()-before, &s.from)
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
//
// A guide that has a method SkipSlots(slot int) int is asked for the first slot from there on that may match.
// The elements that it skips do not add to the distance.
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
	g := s.run.Graph()
	bound := g.SlotBound()
	skipper, skips := s.guide.(interface{ SkipSlots(int) int })
	for ; s.slot < bound && out.Len() < room && !s.run.Stopped(); s.slot++ {
		if skips {
			s.slot = skipper.SkipSlots(s.slot)
		}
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
