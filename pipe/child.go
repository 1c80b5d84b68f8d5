package pipe

// A Child runs a pipeline over one input after another, each from a clean state. It is for a pipe that has
// pipelines of its own, as [Local] has.
type Child struct {
	chain *chain
	input *Batch  // that the pipeline has not asked for yet
	own   *Batch  // holds the gremlins given to Begin
	held  *Buffer // if set, the input comes from here, at the pace that the pipeline asks
}

// NewChild starts the stages of a pipeline. Call it when the parent starts, and keep the result.
func (r *Run) NewChild(pipes []Pipe) *Child { return &Child{chain: r.chain(pipes), own: r.NewBatch()} }

// newHoldingChild returns a child whose input is what its parent adds to Child.held.
func (r *Run) newHoldingChild(pipes []Pipe) *Child {
	return &Child{chain: r.chain(pipes), held: r.NewBuffer()}
}

// Begin starts over, with these gremlins as the whole input. With none, it only frees what the pipeline holds.
func (c *Child) Begin(gremlins ...Gremlin) {
	c.own.Reset()
	for _, g := range gremlins {
		g.origin = 0 // it would mean nothing to the stages, which see this input alone
		c.own.Add(g)
	}
	c.BeginBatch(c.own)
}

// beginOne is Begin for one of the equal gremlins that g stands for.
func (c *Child) beginOne(g Gremlin) {
	g.Bulk = 1
	c.Begin(g)
}

// BeginBatch is Begin for the gremlins of a batch, which the pipeline may change.
func (c *Child) BeginBatch(in *Batch) {
	c.chain.Reset()
	c.input = in
	if in.Len() == 0 {
		c.input = nil
	}
}

// Next returns the next results, or nil at their end. want is as for [Stage]. The batch is good until the next call.
func (c *Child) Next(want int) *Batch {
	for {
		out, demand := c.chain.Next(want)
		if out != nil || demand == Done {
			return out
		}
		if c.held != nil {
			c.input = c.held.Next(int(demand))
		}
		c.chain.Push(c.input)
		c.input = nil
	}
}

// reset empties a holding child.
func (c *Child) reset() {
	c.chain.Reset()
	c.held.Reset()
}
