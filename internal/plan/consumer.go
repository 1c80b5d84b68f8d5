package plan

// A Consumer is what the rest of a pipeline does with a step's results.
type Consumer uint8

// The consumers, from the one that allows a step least to the one that allows it most.
const (
	WantsOrder Consumer = iota // it may show their order, and may stop at any time
	WantsFew                   // a limit follows with nothing that drops results in between
	WantsTotal                 // it reads them all, in any order, so equal ones can merge
)

// Consumers returns the consumer of each step.
func (c *Planner) Consumers(ops []Op) []Consumer {
	consumers := make([]Consumer, len(ops))
	bare := !c.HasBaggage && !TraitsOf(ops).Any(AddsBaggage) && !c.RunOptions.Paths
	for i := len(ops) - 1; i > 0; i-- {
		switch next, beyond := ops[i], consumers[i]; {
		case next.Traits.Any(HasEffect | Writes):
		case next.Traits.Any(OrderFree) && !c.RunOptions.Stepwise:
			consumers[i-1] = WantsTotal
		case next.Is("limit", "range"):
			consumers[i-1] = WantsFew
		case beyond == WantsTotal && (!next.Traits.Any(Remembers) || next.isPlainDedup() && bare || next.Is("~distinct") && bare),
			beyond == WantsFew && next.Traits.Any(MapsOne):
			consumers[i-1] = beyond
		}
	}
	for i, o := range ops {
		if o.consumer != nil {
			consumers[i] = *o.consumer
		}
	}
	return consumers
}

// fixConsumers has each repeat keep the consumer that it has now. That decides whether its gremlins merge, and so the
// order of its results, which no rewrite of the steps after it may change.
func (c *Planner) fixConsumers(ops []Op) {
	var consumers []Consumer
	for i, o := range ops {
		if !isRepeat(o) {
			continue
		}
		if consumers == nil {
			consumers = c.Consumers(ops)
		}
		ops[i].consumer = &consumers[i]
	}
}
