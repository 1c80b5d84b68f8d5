package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/compact"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// A Hop is a way to leave a node: along its edges of some types, in one direction or both, outgoing first.
type Hop struct {
	Out, In bool
	Types   []string // none means any; "edge" also stands for an edge without a type
	ToEdges bool     // stop on the edge, and not on the node at its far side
}

func (h Hop) String() string {
	name := "both"
	if !h.In {
		name = "out"
	} else if !h.Out {
		name = "in"
	}
	if h.ToEdges {
		name += "E"
	}
	return call(name, h.Types...)
}

func (r *Run) way(hop Hop) walk.Way { return walk.NewWay(&r.scope, walk.Hop(hop)) }

func (r *Run) compactWay(hop Hop) compact.Way { return compact.NewWay(&r.scope, walk.Hop(hop)) }

// node returns the handle of the node that a gremlin stands on: 0, which has no edges, if the run's graph lacks it.
func (r *Run) node(v graph.Value) graph.Handle {
	if v.Kind() != graph.KindNode {
		r.Fail(kinds.Needs("a vertex", v))
		return 0
	}
	h, _ := r.handleOf(v)
	return h
}

func (b *Batch) onBareNodes() bool { return len(b.handles) > 0 && b.kind == graph.KindNode }

func (b *Batch) node(i int) graph.Handle {
	if b.onBareNodes() {
		return b.handles[i]
	}
	return b.run.node(b.Value(i))
}

// nodes returns the node of each gremlin.
func (b *Batch) nodes() []graph.Handle {
	if b.onBareNodes() {
		return b.handles
	}
	nodes := make([]graph.Handle, b.Len())
	for i := range nodes {
		nodes[i] = b.node(i)
	}
	return nodes
}
