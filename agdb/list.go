package agdb

import (
	"context"

	"github.com/wendgraph/wend/graph"
)

// stretch is how many elements are handled between two checks for cancellation.
const stretch = 4096

// list makes the result a list of elements without values.
func (j *job) list(found []ref) error {
	if err := j.reserve(len(found), elementSize); err != nil || len(found) == 0 {
		return err
	}
	tables := j.graph.Tables()
	var all *slotTable
	if len(found) > stretch && 3*len(found) > j.graph.SlotBound() {
		all = j.tabulate()
	}
	elements := make([]Element, len(found))
	for start := 0; start < len(found); start += stretch {
		if err := j.breathe(start); err != nil {
			return err
		}
		if some := found[start:min(start+stretch, len(found))]; all != nil {
			all.identify(elements[start:], some)
		} else {
			identify(tables, elements[start:], some)
		}
	}
	j.result = Result{int64(len(found)), elements}
	return nil
}

// breathe asks the context at the start of each stretch but the first.
func (j *job) breathe(done int) error {
	if ctx := j.run.Context(); done > 0 && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return nil
}

func slotOf(tables *graph.Tables, kind graph.Kind, h graph.Handle) int32 {
	return int32(tables.Element(kind, h).Slot())
}

func identify(tables *graph.Tables, elements []Element, found []ref) {
	for i, e := range found {
		element := &elements[i]
		if element.ID = ID(slotOf(tables, e.kind(), e.handle())); e.isEdge() {
			from, to := tables.Ends(e.handle())
			element.ID, element.From, element.To = -element.ID, ID(slotOf(tables, graph.KindNode, from)), ID(slotOf(tables, graph.KindNode, to))
		}
	}
}

// A slotTable has the ids of a whole graph by handle. A result that is much of the graph pays for reading
// it in order, and then has one cache miss for an edge in place of four.
type slotTable struct {
	nodes []int32
	edges []edgeSlots
}

type edgeSlots struct{ own, from, to int32 }

func (j *job) tabulate() *slotTable {
	tables := j.graph.Tables()
	t := &slotTable{make([]int32, tables.Bound(graph.KindNode)), make([]edgeSlots, tables.Bound(graph.KindEdge))}
	for h := range t.nodes {
		t.nodes[h] = slotOf(tables, graph.KindNode, graph.Handle(h))
	}
	for h := range t.edges {
		from, to := tables.Ends(graph.Handle(h))
		t.edges[h] = edgeSlots{slotOf(tables, graph.KindEdge, graph.Handle(h)), t.nodes[from], t.nodes[to]}
	}
	return t
}

func (t *slotTable) identify(elements []Element, found []ref) {
	for i, e := range found {
		if element := &elements[i]; e.isEdge() {
			edge := t.edges[e.handle()]
			element.ID, element.From, element.To = -ID(edge.own), ID(edge.from), ID(edge.to)
		} else {
			element.ID = ID(t.nodes[e.handle()])
		}
	}
}
