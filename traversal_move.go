package wend

import "github.com/wendgraph/wend/gremlin"

// V moves to the nodes with these IDs, or to every node.
func (t Traversal) V(ids ...any) Traversal { return t.Step("V", ids...) }

// E moves to the edges with these IDs, or to every edge.
func (t Traversal) E(ids ...any) Traversal { return t.Step("E", ids...) }

// Inject adds these values ahead of the input.
func (t Traversal) Inject(values ...any) Traversal { return t.Step("inject", values...) }

// Out follows outgoing edges with any of these labels, or with any label, to each of their targets.
func (t Traversal) Out(labels ...string) Traversal { return t.stepOfTexts("out", labels...) }

// In follows incoming edges with any of these labels, or with any label, to each of their sources.
func (t Traversal) In(labels ...string) Traversal { return t.stepOfTexts("in", labels...) }

// Both is Out and then In.
func (t Traversal) Both(labels ...string) Traversal { return t.stepOfTexts("both", labels...) }

// OutE moves to the outgoing edges with any of these labels, or with any label.
func (t Traversal) OutE(labels ...string) Traversal { return t.stepOfTexts("outE", labels...) }

// InE moves to the incoming edges with any of these labels, or with any label.
func (t Traversal) InE(labels ...string) Traversal { return t.stepOfTexts("inE", labels...) }

// BothE is OutE and then InE.
func (t Traversal) BothE(labels ...string) Traversal { return t.stepOfTexts("bothE", labels...) }

// ToE is OutE, InE or BothE, by a direction.
func (t Traversal) ToE(direction gremlin.Token, labels ...string) Traversal {
	return t.Step("toE", list(labels, direction)...)
}

// OutV moves from an edge to its sources.
func (t Traversal) OutV() Traversal { return t.Step("outV") }

// InV moves from an edge to its targets.
func (t Traversal) InV() Traversal { return t.Step("inV") }

// BothV is OutV and then InV.
func (t Traversal) BothV() Traversal { return t.Step("bothV") }

// ToV is OutV, InV or BothV, by a direction.
func (t Traversal) ToV(direction gremlin.Token) Traversal { return t.Step("toV", direction) }

// OtherV moves from an edge to the side that the traversal did not come from.
func (t Traversal) OtherV() Traversal { return t.Step("otherV") }

// Adjacent moves to every node in another slot of each edge with any of these labels, fellow targets included.
func (t Traversal) Adjacent(labels ...string) Traversal { return t.stepOfTexts("adjacent", labels...) }

// OutWhere is Out for the edges that pass one test, to the nodes that pass another. A test is nil, a traversal, a
// predicate or a Go function. That for the far node may be a func(near graph.Node, edge graph.Edge, far
// graph.Node, slot int) bool, and a predicate there tests the far slot.
func (t Traversal) OutWhere(edge, far any) Traversal { return t.Step("outWhere", edge, far) }

// InWhere is In with the tests of [Traversal.OutWhere].
func (t Traversal) InWhere(edge, far any) Traversal { return t.Step("inWhere", edge, far) }

// AdjacentWhere is Adjacent with the tests of [Traversal.OutWhere].
func (t Traversal) AdjacentWhere(edge, far any) Traversal { return t.Step("adjacentWhere", edge, far) }
