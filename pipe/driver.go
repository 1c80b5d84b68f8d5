package pipe

// A chain is a row of stages and the driver that runs them. It is a stage itself, so pipelines nest.
type chain struct {
	run   *Run
	links []link
	at    int // the stage to ask next
}

type link struct {
	stage Stage
	pipe  Pipe
	want  int // what the stage after it asked for
	ramp  int // the size of its next Pull
}

// Start joins pipes into one stage, for a pipe that runs a child pipeline.
func (r *Run) Start(pipes []Pipe) Stage { return r.chain(pipes) }

func (r *Run) chain(pipes []Pipe) *chain {
	if len(pipes) == 0 {
		pipes = []Pipe{Identity()}
	}
	r.stages += len(pipes)
	c := &chain{run: r, links: make([]link, len(pipes)), at: len(pipes) - 1}
	for i, p := range pipes {
		c.links[i] = link{stage: p.Start(r), pipe: p, ramp: 1}
		if f, filters := p.(filter); filters && i > 0 {
			f.shareWork(r, c.links[i-1].stage, c.links[i].stage.(*filterStage))
		}
	}
	return c
}

// Next is the interpreter. A pull walks up the row, and a batch or the end of input walks down.
func (c *chain) Next(want int) (*Batch, Demand) {
	last := len(c.links) - 1
	c.links[last].want = want
	for !c.run.Stopped() {
		current := &c.links[c.at]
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
			c.links[c.at].want = size
		case c.at == last:
			return out, Done
		default:
			c.at++
			c.links[c.at].stage.Push(out)
		}
	}
	return nil, Done
}

func (l *link) pullSize(demand Demand, largest int) int {
	if demand != Pull {
		return int(demand)
	}
	if l.want == All {
		return All
	}
	size := l.ramp
	l.ramp = min(2*size, largest)
	return size
}

// Push leaves the driver where it is. If that is not at the first stage, its next pull finds the input there.
func (c *chain) Push(in *Batch) { c.links[0].stage.Push(in) }

func (c *chain) Reset() {
	for i := range c.links {
		c.links[i].stage.Reset()
		c.links[i].ramp = 1
	}
	c.at = len(c.links) - 1
}

// A child runs a pipeline over one input after another, each from a clean state.
type child struct {
	*chain
	in, own *Batch
}

func (r *Run) child(pipes []Pipe) *child { return &child{chain: r.chain(pipes), own: r.NewBatch()} }

// begin starts over with one gremlin, of bulk one, as the whole input.
func (c *child) begin(g Gremlin) {
	g.Bulk = 1
	c.own.Reset()
	c.own.Add(g)
	c.beginWith(c.own)
}

func (c *child) beginWith(in *Batch) {
	c.Reset()
	if c.in = in; in.Len() == 0 {
		c.in = nil
	}
}

// next returns the next batch of results, or nil at their end.
func (c *child) next(want int) *Batch {
	for {
		out, demand := c.Next(want)
		if out != nil || demand == Done {
			return out
		}
		c.Push(c.in)
		c.in = nil
	}
}

// A feeder runs a pipeline over gremlins that are held, handing them over at the pace that it asks.
type feeder struct {
	*chain
	source *Buffer
}

func (f feeder) next(want int) *Batch {
	for {
		out, demand := f.Next(want)
		if out != nil || demand == Done {
			return out
		}
		f.Push(f.source.Next(int(demand)))
	}
}
