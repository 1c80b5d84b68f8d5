package pipe

// A chain is a row of stages and the driver that runs them. It is a stage itself, so pipelines nest.
//
// The driver has one place in the row. It asks the stage there for output. A batch moves the place down, to
// the stage that takes it, and a demand for input moves it up. For scan | filter | range(0, 1):
//
//	range wants 1 → filter wants 1 → scan gives a → filter drops it and wants 2
//	→ scan gives b, c → filter gives c → range gives c, and is done
type chain struct {
	run    *Run
	stages []startedPipe
	at     int // the stage to ask next
}

type startedPipe struct {
	stage    Stage
	pipe     Pipe
	want     int // what the stage after it asked for
	nextPull int // the size of its next Pull
}

// Start joins pipes into one stage. A [Child] is simpler to use.
func (r *Run) Start(pipes []Pipe) Stage { return r.chain(pipes) }

func (r *Run) chain(pipes []Pipe) *chain {
	if len(pipes) == 0 {
		pipes = []Pipe{Identity()}
	}
	r.stages += len(pipes)
	c := &chain{run: r, stages: make([]startedPipe, len(pipes)), at: len(pipes) - 1}
	for i, p := range pushDownFilters(pipes) {
		c.stages[i] = startedPipe{stage: p.Start(r), pipe: pipes[i], nextPull: 1}
	}
	return c
}

// Next is the interpreter.
func (c *chain) Next(want int) (*Batch, Demand) {
	last := len(c.stages) - 1
	c.stages[last].want = want
	for !c.run.Stopped() {
		current := &c.stages[c.at]
		out, demand := current.stage.Next(current.want)
		switch {
		case c.run.err != nil:
			c.run.blame(current.pipe)
		case out == nil && demand != Done:
			size := current.pullSize(demand, c.run.limits.BatchSize)
			if c.at == 0 {
				return nil, Demand(size)
			}
			c.at--
			c.stages[c.at].want = size
		case c.at < last:
			c.run.spend(out)
			c.at++
			c.stages[c.at].stage.Push(out)
		case out == nil:
			return nil, Done
		default:
			c.run.spend(out)
			return out, More
		}
	}
	return nil, Done
}

func (s *startedPipe) pullSize(demand Demand, largest int) int {
	if demand > 0 {
		return int(demand)
	}
	if s.want == All {
		return All
	}
	size := s.nextPull
	s.nextPull = min(2*size, largest)
	return size
}

// Push leaves the driver where it is. If that is not at the first stage, its next pull finds the input there.
func (c *chain) Push(in *Batch) { c.stages[0].stage.Push(in) }

func (c *chain) Reset() {
	for i := range c.stages {
		c.stages[i].stage.Reset()
		c.stages[i].nextPull = 1
	}
	c.at = len(c.stages) - 1
}
