package steps

import (
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// The least that a write takes beyond its value, in the graph and in the transaction's record of it.
const (
	elementBytes    = 48
	listedPropBytes = 192
)

// A writeCost counts one write against the run's memory budget for good, so that an endless loop of writes is an
// error. An estimate is counted before the write, and afterwards whatever the graph has grown by beyond that,
// as it does for a new key or an entry in an index.
type writeCost struct {
	run     *pipe.Run
	covered int64 // the graph's count of added bytes that the estimate pays for
}

// beginWrite counts the estimate, and reports whether it fits the budget.
func beginWrite(run *pipe.Run, estimate int64) (writeCost, bool) {
	var forGood pipe.Memory
	return writeCost{run, raw.Of(run.Graph()).BytesAdded() + estimate}, forGood.Hold(run, estimate)
}

func (c writeCost) end() {
	if excess := raw.Of(c.run.Graph()).BytesAdded() - c.covered; excess > 0 {
		var forGood pipe.Memory
		forGood.Hold(c.run, excess)
	}
}
