package agdb

import (
	"context"
	"runtime"
	"sync"

	"github.com/wendgraph/wend/graph"
)

// stretch is how many elements are handled between two checks for cancellation.
const stretch = 4096

// list makes the result a list of elements without values.
func (j *job) list(found []ref) error {
	if err := j.reserve(len(found), elementSize); err != nil || len(found) == 0 {
		return err
	}
	elements := make([]Element, len(found))
	if len(found) <= stretch {
		identify(j.graph.Tables(), elements, found)
	} else if err := j.identifyMany(elements, found); err != nil {
		return err
	}
	j.result = Result{int64(len(found)), elements}
	return nil
}

func (j *job) identifyMany(elements []Element, found []ref) error {
	if 3*len(found) > j.graph.SlotBound() {
		all := j.tabulate()
		j.inStretches(len(found), func(start, end int) { all.identify(elements[start:], found[start:end]) })
	} else {
		j.inStretches(len(found), func(start, end int) { identify(j.graph.Tables(), elements[start:], found[start:end]) })
	}
	return context.Cause(j.run.Context())
}

// inStretches covers the numbers below n, on every core if they are many. It stops early if the context ends.
func (j *job) inStretches(n int, work func(start, end int)) {
	const stretchesForACore = 16
	ctx, cores := j.run.Context(), min(runtime.GOMAXPROCS(0), 1+n/(stretchesForACore*stretch))
	var workers sync.WaitGroup
	for core := range cores {
		workers.Go(func() {
			for start, end := n*core/cores, n*(core+1)/cores; start < end && ctx.Err() == nil; start += stretch {
				work(start, min(start+stretch, end))
			}
		})
	}
	workers.Wait()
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
	j.inStretches(len(t.edges), func(start, end int) {
		for h := start; h < end; h++ {
			from, to := tables.Ends(graph.Handle(h))
			t.edges[h] = edgeSlots{slotOf(tables, graph.KindEdge, graph.Handle(h)), t.nodes[from], t.nodes[to]}
		}
	})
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
