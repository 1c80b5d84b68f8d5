package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// A partition is what the steps that write must do under a PartitionStrategy.
type partition plan.Partition

func (s *call) partition() partition { return partition(s.Partition()) }

// addTo returns a map with the write partition in it, if there is one.
func (p partition) addTo(m graph.Value) graph.Value {
	if p.Write.IsNull() || kinds.CheckMap(m) != nil {
		return m
	}
	return graph.Map(append(kinds.AppendPairs(nil, m), graph.Pair{Key: p.Key, Value: p.Write})...)
}

// meta returns the keys and values that a prop of an element gets beside its own.
func (p partition) meta(e graph.Element, key graph.Value, own []graph.Value) []graph.Value {
	if !p.OfProps || p.Write.IsNull() || e.Kind() != graph.KindNode || key.Equal(p.Key) {
		return own
	}
	return append(slices.Clip(own), p.Key, p.Write)
}

// hides reports whether a merge must pass over an element that it found. With a write partition the search has that
// as a condition, and without one only the read partitions are visible.
func (p partition) hides(v graph.Value) bool {
	return !p.Key.IsNull() && p.Write.IsNull() && !p.Read.Test(v.Element().Get(p.Key.Text()))
}
