package agdb

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// stretch is how many elements are handled between two checks for cancellation.
const stretch = 4096

// fewElements are not worth the buffers of an identifier.
const fewElements = 256

// list makes the result a list of elements without values.
func (j *job) list(found []ref) error {
	if err := j.reserve(len(found), elementSize); err != nil || len(found) == 0 {
		return err
	}
	elements := make([]Element, len(found))
	switch tables := raw.Of(j.graph); {
	case len(found) <= fewElements:
		identify(tables, elements, found)
	case len(found) <= stretch:
		j.identifier.identify(tables, elements, found)
	default:
		j.identifyMany(elements, found)
		if err := context.Cause(j.run.Context()); err != nil {
			return err
		}
	}
	j.result = Result{int64(len(found)), elements}
	return nil
}

// identifyMany works on every core if the elements are many. It stops early if the context ends.
func (j *job) identifyMany(elements []Element, found []ref) {
	const stretchesForACore = 16
	ctx, cores := j.run.Context(), min(runtime.GOMAXPROCS(0), j.run.Limits().Cores, 1+len(found)/(stretchesForACore*stretch))
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range cores {
		workers.Go(func() {
			var own identifier
			for ctx.Err() == nil {
				start := int(taken.Add(stretch) - stretch)
				if start >= len(found) {
					return
				}
				own.identify(raw.Of(j.graph), elements[start:], found[start:min(start+stretch, len(found))])
			}
		})
	}
	workers.Wait()
}

func slotOf(tables *raw.Tables, kind graph.Kind, h graph.Handle) int32 {
	return int32(tables.Element(kind, h).Slot())
}

func identify(tables *raw.Tables, elements []Element, found []ref) {
	for i, e := range found {
		element := &elements[i]
		element.ID = ID(slotOf(tables, e.kind(), e.handle()))
		if e.isEdge() {
			from, to := tables.Ends(e.handle())
			element.ID, element.From, element.To = -element.ID, ID(slotOf(tables, graph.KindNode, from)), ID(slotOf(tables, graph.KindNode, to))
		}
	}
}

// An identifier does what identify does, for many elements. Each needs up to four reads from scattered places. One
// after another, each read waits for memory. So it reads the ends of all edges, then the slots of all nodes, and so
// on, in loops whose cache misses overlap.
type identifier struct {
	nodes, edges, ends             []graph.Handle
	nodeSlots, edgeSlots, endSlots []int32
}

func (b *identifier) identify(tables *raw.Tables, elements []Element, found []ref) {
	nodes, edges := b.nodes[:0], b.edges[:0]
	for _, e := range found {
		if e.isEdge() {
			edges = append(edges, e.handle())
		} else {
			nodes = append(nodes, e.handle())
		}
	}
	b.nodes, b.edges, b.ends = nodes, edges, tables.AppendEnds(b.ends[:0], edges)
	b.nodeSlots = tables.AppendSlots(b.nodeSlots[:0], graph.KindNode, nodes)
	b.edgeSlots = tables.AppendSlots(b.edgeSlots[:0], graph.KindEdge, edges)
	b.endSlots = tables.AppendSlots(b.endSlots[:0], graph.KindNode, b.ends)
	edge := 0
	for i, e := range found {
		if element := &elements[i]; e.isEdge() {
			element.ID, element.From, element.To = -ID(b.edgeSlots[edge]), ID(b.endSlots[2*edge]), ID(b.endSlots[2*edge+1])
			edge++
		} else {
			element.ID = ID(b.nodeSlots[i-edge])
		}
	}
}
