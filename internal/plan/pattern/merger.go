package pattern

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A merger holds rows that have one variable, and adds up the weights of those with the same element.
// So the rows 7, 3, 7 become 7 with a weight of 2, and then 3. The next move is then made once from each.
type merger struct {
	passed  int            // rows that it has been offered. The first few are not worth the array.
	weights []int64        // by handle
	keys    []graph.Handle // in the order of their first arrival

	isCleared bool // the weights of the keys have been taken out
}

// letsPass reports whether rows are to be passed on as they are.
func (g *merger) letsPass(m *machine, r *rows) bool {
	g.passed += r.len()
	return g.passed <= Thresholds.Merge && !m.MergesAll
}

func (g *merger) add(m *machine, key Var, r *rows) {
	if len(g.keys) == 0 {
		bound := int(raw.Of(m.run.Graph()).Bound(m.Vars[key].Kind))
		m.hold(20 * bound)
		if len(g.weights) < bound {
			g.weights = make([]int64, bound+bound/8)
		}
	}
	n := len(g.keys)
	keys := append(g.keys, r.columns[key]...)
	for i, h := range r.columns[key] {
		weight := g.weights[h]
		keys[n] = h
		n += slice.OneIf(weight == 0)
		g.weights[h] = total(weight, r.weight(i))
	}
	g.keys = keys[:n]
}

// takeWeights returns the weight of each key, in the room of a buffer, and clears the array.
func (g *merger) takeWeights(buffer []int64) []int64 {
	buffer = slice.Sized(buffer, len(g.keys))
	for i, h := range g.keys {
		buffer[i], g.weights[h] = g.weights[h], 0
	}
	g.isCleared = true
	return buffer
}

func (g *merger) reset() {
	for i := 0; i < len(g.keys) && !g.isCleared; i++ {
		g.weights[g.keys[i]] = 0
	}
	g.passed, g.keys, g.isCleared = 0, g.keys[:0], false
}
