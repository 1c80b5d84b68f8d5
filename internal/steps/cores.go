package steps

import (
	"slices"

	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

// onAllCores returns the pipes that a run of the whole program uses, if its first total can be divided among cores.
// starts has the position of each step's first pipe, and then their number.
func (c *compilation) onAllCores(ops []plan.Op, pipes []pipe.Pipe, starts []int) []pipe.Pipe {
	first, last, way := c.DivisibleTotal(ops)
	if last == 0 || c.onClone || c.merging.changesResults() {
		return nil
	}
	start, end := starts[first], starts[last]
	if way == plan.ByBarrier {
		end = start + 1
	}
	before, whole, total := pipes[:start:start], pipes[:end:end], pipes[start:end:end]
	var divisions []fast.Division
	switch way {
	case plan.ByItself:
		divisions = []fast.Division{{Each: whole, Total: total}}
	case plan.ByCounts:
		divisions = []fast.Division{{Each: whole, Total: append([]pipe.Pipe{countAsBulk}, total...)}}
	case plan.ByDistinct:
		divisions = []fast.Division{{Each: before, Relay: fast.Filtering(total[0]), Total: total}}
	case plan.ByRowsAlone:
		divisions = []fast.Division{{Each: before, Total: total}}
	default:
		divisions = append(fast.DivisionsOf(before, total[0]), fast.Division{Each: before, Total: total})
	}
	if slices.ContainsFunc(before, repeatsTogether) {
		if !plan.IgnoresOrder(ops[first:last]) {
			return nil
		}
		divisions = divisions[:1] // for a sum, the first takes only integers, and the next would add floats in the order of the shares
		divisions[0].MayRepeatWork = true
	}
	return slices.Concat([]pipe.Pipe{fast.OnAllCores(whole, c.RunOptions, divisions...)}, pipes[end:])
}

// repeatsTogether reports whether a pipe is a loop that takes all its inputs through one level after another. Shares would
// give their results in another order, and could not merge their gremlins with each other's.
func repeatsTogether(p pipe.Pipe) bool {
	repeat, ok := p.(*pipe.Repeat)
	return ok && repeat.Together
}

// countAsBulk makes a gremlin on a count stand for so many.
var countAsBulk = pipe.Each("count", func(*pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
	return func(g pipe.Gremlin) (pipe.Gremlin, bool) { return pipe.Gremlin{Bulk: g.Value.Int()}, true }
})
