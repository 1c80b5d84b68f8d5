package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/pipe"
)

// valueNumbers numbers the values of one expression.
type valueNumbers struct {
	run           *pipe.Run
	scope         *walk.Scope
	numbering     Numbering
	forget        func()
	boundNumberOf func(graph.Value) int32 // made once, since that allocates
	set           table.Set[graph.Value]
	byNode        []int32 // once the values are many, the number of each node plus one, in place of hashing it
	memory        pipe.Memory
}

func startValueNumbers(run *pipe.Run, e pipe.Expr) *valueNumbers {
	v := &valueNumbers{run: run, scope: Engine.Scope(run)}
	v.boundNumberOf = v.numberOf
	v.numbering, v.forget = Engine.StartNumbering(run, e, v.prefetch)
	return v
}

func (v *valueNumbers) number(in *pipe.Batch) []int32 { return v.numbering(in, v.boundNumberOf) }

// prefetch readies the set for some values that are about to be numbered.
func (v *valueNumbers) prefetch(values []graph.Value) { Engine.Prefetch(&v.set, values) }

func (v *valueNumbers) numberOf(value graph.Value) int32 {
	const entrySize = 128                   // in the set, and in what is made of it
	if v.set.Len() > 0 && v.run.Stopped() { // hashing a large value may be slow
		return 0
	}
	number, added := v.add(value)
	if added {
		v.memory.HoldValue(v.run, value)
		v.memory.Hold(v.run, entrySize)
	}
	return int32(number)
}

// add finds a node or an edge by its handle. Its own hash is that of its ID, which would have to be looked up.
func (v *valueNumbers) add(value graph.Value) (number int, added bool) {
	h, isElement := v.handleOf(value)
	switch kind := value.Kind(); {
	case !isElement:
		return v.set.Add(value)
	case kind == graph.KindEdge || len(v.byNode) == 0 && !v.listNodes():
		return v.set.AddHashed(value, homeOf(int32(kind), int32(h)))
	}
	added = v.byNode[h] == 0
	if added {
		v.byNode[h] = int32(v.set.Append(value)) + 1
	}
	return int(v.byNode[h]) - 1, added
}

func (v *valueNumbers) handleOf(value graph.Value) (h graph.Handle, ok bool) {
	if kind := value.Kind(); kind != graph.KindNode && kind != graph.KindEdge || v.scope.Writes {
		return 0, false
	}
	return Engine.HandleOf(v.run, value)
}

// listNodes starts byNode, if there have been enough values to pay for clearing it.
func (v *valueNumbers) listNodes() bool {
	const fewest, nodesPerValue = 16, 128
	bound := int(raw.Of(v.scope.Graph).Bound(graph.KindNode))
	if v.set.Len() < fewest || v.set.Len()*nodesPerValue < bound {
		return false
	}
	v.memory.Hold(v.run, 4*int64(bound))
	v.byNode = slice.Zeros(v.byNode, bound)
	for number, value := range v.set.Keys() {
		if h, ok := v.handleOf(value); ok && value.Kind() == graph.KindNode {
			v.byNode[h] = int32(number) + 1
		}
	}
	return true
}

func (v *valueNumbers) reset() {
	v.byNode = v.byNode[:0]
	v.forget()
	v.set.Reset()
	v.memory.Release()
}
