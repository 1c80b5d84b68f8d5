package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// Local runs a child pipeline for each gremlin by itself, and passes its gremlins on.
func Local(pipes []Pipe) Pipe { return perGremlin("local", true, pipes) }

// Optional is [Local], except that a gremlin for which the pipeline has no result passes on unchanged.
func Optional(pipes []Pipe) Pipe { return perGremlin("optional", true, pipes, nil) }

// Coalesce moves each gremlin to the results of the first pipeline that has any for it.
// The moves and marks inside the pipelines are forgotten.
func Coalesce(pipelines ...[]Pipe) Pipe { return perGremlin("coalesce", false, pipelines...) }

func perGremlin(name string, keepHistory bool, pipelines ...[]Pipe) Pipe {
	pipelines = slices.Clone(pipelines)
	return New(call(name, slice.Map(pipelines, describe)...), func(run *Run) Stage {
		children := slice.Map(pipelines, run.NewChild)
		return &localStage{run: run, children: children, keepHistory: keepHistory, out: run.NewBatch(), current: len(pipelines)}
	})
}

type localStage struct {
	Input
	run         *Run
	children    []*Child
	keepHistory bool
	out         *Batch

	from     Gremlin
	current  int // the child that is running, or one past the last
	produced bool
}

func (s *localStage) Next(want int) (*Batch, Demand) {
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() < room && len(s.children) > 0 && !s.run.Stopped(); {
		if s.current == len(s.children) {
			var ok bool
			s.from, ok = s.TakeOne()
			if !ok {
				break
			}
			s.current, s.produced = 0, false
			s.children[0].beginOne(s.from)
		}
		if results := s.children[s.current].Next(stillWanted(want, s.out.Len())); results != nil {
			s.produced = true
			s.adopt(results)
			room = results.roomAfter(room)
			continue
		}
		s.current++
		if s.produced {
			s.current = len(s.children)
		} else if s.current < len(s.children) {
			s.children[s.current].beginOne(s.from)
		}
	}
	return s.Answer(s.out, Pull)
}

// stillWanted returns what is still wanted once some have been found.
func stillWanted(want, found int) int {
	if want == All {
		return All
	}
	return max(want-found, 1)
}

// adopt passes on the results of a child as those of the present gremlin.
func (s *localStage) adopt(results *Batch) {
	results.multiply(s.from.Bulk)
	results.setOrigin(s.from.origin)
	if !s.keepHistory {
		results.baggage, results.marks = results.baggage[:0], results.marks[:0]
		if s.from.baggage != (baggage{}) {
			results.baggage = slice.Padded(results.baggage, results.Len(), s.from.baggage)
		}
		results.recordMoves(0)
	}
	s.out.Append(results, 0, results.Len())
}

func (s *localStage) Reset() { s.Input, s.current = Input{}, len(s.children) }

// Branch sends each gremlin down some of its arms. Do not change a Branch once it is in a plan.
type Branch struct {
	Name string
	Arms [][]Pipe
	// Route starts the function that appends the arms for a gremlin. If it is nil, each takes every arm.
	Route func(*Run) func(arms []int, g Gremlin) []int
	// Together reads all input first and runs each arm that has any once, over all its gremlins, as an arm that
	// counts or sorts needs. Otherwise gremlins go one by one, and arms must keep nothing from one to the next.
	Together bool
}

func (b *Branch) String() string { return call(b.Name, slice.Map(b.Arms, describe)...) }

// Start implements [Pipe].
func (b *Branch) Start(run *Run) Stage {
	s := &branchStage{run: run, arms: slice.Map(b.Arms, run.newHoldingChild), together: b.Together, out: run.NewBatch()}
	if b.Route != nil {
		s.route = b.Route(run)
	}
	return s
}

type branchStage struct {
	Input
	run      *Run
	arms     []*Child
	route    func([]int, Gremlin) []int
	together bool
	out      *Batch

	queue   []int // the arms to run for the gremlins that were routed last
	current int
	routed  bool // the one round of a branch that runs together has begun
}

func (s *branchStage) Next(want int) (*Batch, Demand) {
	if s.together && !s.routed {
		s.routeBatch(s.Take())
		if !s.ended {
			return nil, All
		}
		s.routed, s.current = true, 0
		s.queue = slices.DeleteFunc(s.everyArm(), func(arm int) bool { return s.arms[arm].held.Len() == 0 })
	}
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() < room && !s.run.Stopped(); {
		if s.current == len(s.queue) {
			g, ok := s.TakeOne()
			if !ok {
				break
			}
			s.routeOne(g)
			continue
		}
		arm := s.arms[s.queue[s.current]]
		if results := arm.Next(stillWanted(want, s.out.Len())); results != nil {
			s.out.Append(results, 0, results.Len())
			room = results.roomAfter(room)
			continue
		}
		s.current++
		if !s.together {
			arm.reset()
		}
	}
	return s.Answer(s.out, Pull)
}

func (s *branchStage) everyArm() []int {
	s.queue = s.queue[:0]
	for arm := range s.arms {
		s.queue = append(s.queue, arm)
	}
	return s.queue
}

func (s *branchStage) routeOne(g Gremlin) {
	s.current = 0
	if s.route == nil {
		s.queue = s.everyArm()
	} else {
		s.queue = s.route(s.queue[:0], g)
	}
	for _, arm := range s.queue {
		s.arms[arm].held.Add(g)
	}
}

func (s *branchStage) routeBatch(in *Batch) {
	switch {
	case in == nil:
	case s.route == nil:
		for _, arm := range s.arms {
			arm.held.Append(in)
		}
	default:
		for i := 0; i < in.Len() && !s.run.Stopped(); i++ {
			s.routeOne(in.At(i))
		}
	}
}

func (s *branchStage) Reset() {
	s.Input, s.queue, s.current, s.routed = Input{}, s.queue[:0], 0, false
	for _, arm := range s.arms {
		arm.reset()
	}
}

// Inject gives new gremlins on these objects, and then passes its input on.
func Inject(objects ...graph.Value) Pipe {
	objects = slices.Clone(objects)
	return New(call("inject", descriptions(objects)...), func(run *Run) Stage {
		return &injectStage{run: run, objects: objects, out: run.NewBatch()}
	})
}

type injectStage struct {
	Input
	run     *Run
	objects []graph.Value
	out     *Batch
	emitted int
}

func (s *injectStage) Next(want int) (*Batch, Demand) {
	if s.emitted == len(s.objects) {
		return s.Answer(s.Take(), Demand(want))
	}
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() < room && s.emitted < len(s.objects); s.emitted++ {
		s.out.Add(s.run.Spawn(s.objects[s.emitted]))
	}
	return s.out, More
}

func (s *injectStage) Reset() { s.Input, s.emitted = Input{}, 0 }
