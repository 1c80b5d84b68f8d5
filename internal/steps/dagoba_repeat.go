package steps

import (
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

// A walkPlan is repeatBreadth or repeatDepth, which run a body on a gremlin and again on each result that passes a test.
//
// A run of the body is a frame, and a result that is to go on waits in a queue. Depth first, the queue is served at
// once, so the frames form a stack. Breadth first, it is served when the one frame has no more results. If a leads to
// b and c, and b to d, the results are b d c depth first, and b c d breadth first.
type walkPlan struct {
	body       []pipe.Pipe
	again      pipe.Test
	emit       *pipe.Test // nil if again decides
	depthFirst bool
	readAhead  int   // results of the body that are taken at once
	passBytes  int64 // bytes that each pass adds to what a gremlin remembers
}

const (
	gremlinBytes = 2 * 48 // with the room that a slice grows by
	trailBytes   = 48
	stageBytes   = 2048
)

func compileWalk(s *call) {
	s.HasBaggage = s.HasBaggage || s.Traits.Any(plan.AddsBaggage)
	const fewResults = 32
	p := &walkPlan{body: s.child(s.Args[0]), again: s.optionalTest(s.Args[1]), depthFirst: s.Is("repeatDepth"), readAhead: fewResults}
	if len(s.Args) == 3 {
		p.emit = new(s.optionalTest(s.Args[2]))
	}
	if s.Traits.Any(plan.HasEffect | plan.Writes) { // they would show how far a body had been read
		p.readAhead = pipe.All
	}
	if s.RunOptions.Paths || s.Traits.Any(plan.AddsBaggage) {
		p.passBytes = trailBytes * int64(len(p.body))
	}
	s.emit(pipe.Unbulk(), pipe.New(s.String(), p.start))
}

func (p *walkPlan) start(run *pipe.Run) pipe.Stage {
	s := &walkStage{walkPlan: p, run: run, goesOn: p.again.Start(run), out: run.NewBatch()}
	if p.emit != nil {
		s.emits = p.emit.Start(run)
	}
	return s
}

// A frame is the results of one gremlin that have yet to be tested: those that were read, and the body if it has more.
type frame struct {
	results []pipe.Gremlin
	body    *pipe.Child
	memory  pipe.Memory
}

type walkStage struct {
	pipe.Input
	*walkPlan
	run           *pipe.Run
	goesOn, emits pipe.Check
	out           *pipe.Batch

	frames  []frame        // the last is being tested; breadth first there is at most one
	queue   []pipe.Gremlin // whose results come next: depth first, before those of any frame
	idle    []*pipe.Child
	history pipe.Memory
	queued  pipe.Memory
	longest int // that the queue has been
}

func (s *walkStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	s.out.Reset()
	// Once there is a result the work is bounded, since the search may never find another.
	for room, work := s.run.Room(want), 0; s.out.Len() < room && (s.out.Len() == 0 || work < 2*room) && !s.run.Stopped(); work++ {
		switch {
		case len(s.queue) > 0 && (s.depthFirst || len(s.frames) == 0):
			s.open(s.queue[0])
			s.queue = s.queue[1:]
		case len(s.frames) > 0:
			s.advance(&s.frames[len(s.frames)-1])
		default:
			g, ok := s.TakeOne()
			if !ok {
				return s.Answer(s.out, pipe.Pull)
			}
			s.history.Release()
			s.open(g)
		}
	}
	return s.Answer(s.out, pipe.Done)
}

// open starts the body on a gremlin.
func (s *walkStage) open(g pipe.Gremlin) {
	var body *pipe.Child
	if last := len(s.idle) - 1; last >= 0 {
		body, s.idle = s.idle[last], s.idle[:last]
	} else {
		body = s.run.NewChild(s.body)
	}
	body.Begin(g)
	s.frames = append(s.frames, frame{body: body})
	s.history.Hold(s.run, s.passBytes)
}

// advance tests a frame's next result. A frame goes as soon as it has none, so a long chain takes no room.
func (s *walkStage) advance(f *frame) {
	if len(f.results) == 0 {
		s.fill(f)
	}
	if len(f.results) > 0 {
		g := f.results[0]
		f.results[0].Bulk--
		if f.results[0].Bulk == 0 {
			f.results = f.results[1:]
		}
		g.Bulk = 1
		s.test(g)
	}
	if len(f.results) == 0 && f.body == nil {
		f.memory.Release()
		s.frames = s.frames[:len(s.frames)-1]
	}
}

// fill reads the next few results of a frame's body.
func (s *walkStage) fill(f *frame) {
	f.memory.Release()
	for len(f.results) < s.readAhead && !s.run.Stopped() {
		out := f.body.Next(s.readAhead)
		if out == nil {
			s.idle, f.body = append(s.idle, f.body), nil
			return
		}
		for i := 0; i < out.Len() && f.memory.HoldValue(s.run, out.Value(i)); i++ {
			f.results = append(f.results, out.At(i))
		}
		f.memory.Hold(s.run, int64(out.Len())*gremlinBytes)
	}
	f.memory.Hold(s.run, stageBytes*int64(len(s.body)))
}

func (s *walkStage) test(g pipe.Gremlin) {
	goesOn := s.goesOn(g)
	if s.emits == nil && goesOn || s.emits != nil && s.emits(g) {
		s.out.Add(g)
	}
	if !goesOn {
		return
	}
	s.queue = append(s.queue, g)
	if len(s.queue) > s.longest {
		s.longest++
		s.queued.Hold(s.run, gremlinBytes)
		s.queued.HoldValue(s.run, g.Value)
	}
}

func (s *walkStage) Reset() {
	for i := range s.frames {
		s.frames[i].memory.Release()
		if s.frames[i].body != nil {
			s.idle = append(s.idle, s.frames[i].body)
		}
	}
	for _, body := range s.idle {
		body.Begin()
	}
	const worthKeeping = 4
	clear(s.idle[min(len(s.idle), worthKeeping):])
	s.Input, s.frames, s.queue, s.longest, s.idle = pipe.Input{}, nil, nil, 0, s.idle[:min(len(s.idle), worthKeeping)]
	s.history.Release()
	s.queued.Release()
}
