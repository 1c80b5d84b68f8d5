package analytics

import (
	"fmt"
	"math"

	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/base/slice"
)

// Arcs lists the neighbours of each node in one direction. The lists lie in the order of their nodes, and
// there may be gaps between them, so that all cores can fill them at once knowing only a bound on each length.
type Arcs struct {
	Spans   []Span    // by node: where its list is
	Ends    []int32   // by arc: the node that it leads to
	Weights []float64 // by arc; nil if each weighs 1
}

// A Span is the positions of one node's arcs.
type Span struct{ Start, End uint32 }

// Len returns the number of nodes.
func (a *Arcs) Len() int { return len(a.Spans) }

// Of returns the nodes that a node's arcs lead to.
func (a *Arcs) Of(node int32) []int32 {
	span := a.Spans[node]
	return a.Ends[span.Start:span.End:span.End]
}

// WeightsOf returns the weights of a node's arcs, or nil if arcs have none.
func (a *Arcs) WeightsOf(node int32) []float64 {
	if a.Weights == nil {
		return nil
	}
	span := a.Spans[node]
	return a.Weights[span.Start:span.End:span.End]
}

// Degree returns the number of a node's arcs.
func (a *Arcs) Degree(node int32) int32 { return int32(a.Spans[node].End - a.Spans[node].Start) }

// Bytes returns the memory that the arcs take.
func (a *Arcs) Bytes() int64 {
	return 8*int64(len(a.Spans)) + 4*int64(len(a.Ends)) + 8*int64(len(a.Weights))
}

// prefetch brings the lists of some nodes into the cache. In this loop the misses overlap, and in one that
// works through each list in turn they do not. It is not inlined, so that the loads are not dropped as unused.
//
//go:noinline
func (a *Arcs) prefetch(nodes []int32) (sum int32) {
	const perLine = 16
	for _, node := range nodes {
		if span := a.Spans[node]; span.Start < span.End {
			sum += a.Ends[span.Start] + a.Ends[min(span.Start+perLine, span.End-1)] + a.Ends[span.End-1]
		}
	}
	return sum
}

func (a *Arcs) weight(arc uint32) float64 {
	if a.Weights == nil {
		return 1
	}
	return a.Weights[arc]
}

// NewArcs returns empty lists for n nodes, and holds their memory. room bounds the arcs of a block of nodes,
// and is called on all cores. Fill the lists with [Arcs.Fill].
func NewArcs(job *Job, n int, weighted bool, room func(from, to int) int) (*Arcs, error) {
	rooms := make([]int, blocks(n, NodeBlock))
	if err := job.Each(n, func(from, to int) { rooms[from/NodeBlock] = room(from, to) }); err != nil {
		return nil, err
	}
	var total int64
	for _, room := range rooms {
		total += int64(room)
	}
	if total > math.MaxInt32 {
		return nil, fmt.Errorf("%w: an algorithm can follow at most %d edges, each direction counted", limit.ErrExceeded, math.MaxInt32)
	}
	bytesEach := int64(4)
	if weighted {
		bytesEach += 8
	}
	if err := job.Hold(8*int64(n) + bytesEach*total); err != nil {
		return nil, err
	}
	arcs := &Arcs{Spans: make([]Span, n), Ends: make([]int32, total)}
	if weighted {
		arcs.Weights = make([]float64, total)
	}
	var start uint32
	for block, room := range rooms {
		arcs.Spans[block*NodeBlock] = Span{start, start}
		start += uint32(room)
	}
	return arcs, nil
}

// Fill calls fill for each node, on all cores. It writes the node's arcs from a position on, and returns where they end.
func (a *Arcs) Fill(job *Job, fill func(node int32, start uint32) (end uint32)) error {
	return job.Each(a.Len(), func(from, to int) { a.fillBlock(from, to, fill) })
}

// fillBlock is Fill for one block of nodes.
func (a *Arcs) fillBlock(from, to int, fill func(node int32, start uint32) (end uint32)) {
	start := a.Spans[from].Start
	for node := int32(from); node < int32(to); node++ {
		end := fill(node, start)
		a.Spans[node] = Span{start, end}
		start = end
	}
}

func (a *Arcs) countInBlock(from, to int) int { return int(a.Spans[to-1].End - a.Spans[from].Start) }

// filter returns the arcs that pass a test, which is called on all cores.
func (a *Arcs) filter(job *Job, keep func(from, to int32) bool) (*Arcs, error) {
	kept, err := NewArcs(job, a.Len(), a.Weights != nil, a.countInBlock)
	if err != nil {
		return nil, err
	}
	return kept, kept.Fill(job, func(node int32, end uint32) uint32 {
		for arc := a.Spans[node].Start; arc < a.Spans[node].End; arc++ {
			if !keep(node, a.Ends[arc]) {
				continue
			}
			kept.Ends[end] = a.Ends[arc]
			if a.Weights != nil {
				kept.Weights[end] = a.Weights[arc]
			}
			end++
		}
		return end
	})
}

// FillSimple is Fill for lists without weights, of which it leaves out the self-loops and the repeated neighbours.
func (a *Arcs) FillSimple(job *Job, fill func(node int32, start uint32) (end uint32)) error {
	n := a.Len()
	workers, err := job.holdForWorkers(int64(n / 8))
	if err != nil {
		return err
	}
	defer job.Release(int64(workers) * int64(n/8))
	scratch := perWorker(workers, func() *nodeSet { return new(newNodeSet(n)) })
	return job.share(n, NodeBlock, workers, func(worker, from, to int) {
		listed := *scratch(worker)
		a.fillBlock(from, to, func(node int32, start uint32) uint32 {
			return start + uint32(keepDistinct(a.Ends[start:fill(node, start)], node, listed))
		})
	})
}

// keepDistinct moves each of the nodes but one to the front, once, and returns their number.
// listed is empty before and after.
func keepDistinct(nodes []int32, except int32, listed nodeSet) int {
	count := 0
	listed.add(except)
	for _, node := range nodes {
		nodes[count] = node
		count += slice.OneIf(!listed.has(node))
		listed.add(node)
	}
	listed[except>>6] = 0
	for _, node := range nodes[:count] {
		listed[node>>6] = 0
	}
	return count
}

// Reversed returns the arcs turned around, without their weights.
func (a *Arcs) Reversed(job *Job) (*Arcs, error) {
	n := a.Len()
	if err := job.Begin("reversing the edges", 2*n, 8*int64(n)+4*int64(len(a.Ends))); err != nil {
		return nil, err
	}
	reversed := &Arcs{Spans: make([]Span, n), Ends: make([]int32, len(a.Ends))}
	for node := range int32(n) {
		if err := job.Tick(); err != nil {
			return nil, err
		}
		for _, next := range a.Of(node) {
			reversed.Spans[next].End++
		}
	}
	reversed.packSpans()
	for node := range int32(n) {
		if err := job.Tick(); err != nil {
			return nil, err
		}
		for _, next := range a.Of(node) {
			reversed.append(next, node)
		}
	}
	return reversed, nil
}

// packSpans turns spans whose End is a count into empty lists that each have room for so many.
func (a *Arcs) packSpans() {
	var start uint32
	for node, counted := range a.Spans {
		a.Spans[node] = Span{start, start}
		start += counted.End
	}
}

func (a *Arcs) append(from, to int32) {
	a.Ends[a.Spans[from].End] = to
	a.Spans[from].End++
}

func filled[T any](n int, value T) []T {
	items := make([]T, n)
	for i := range items {
		items[i] = value
	}
	return items
}

// everyNode returns the numbers below n, in order.
func everyNode(n int) []int32 {
	nodes := make([]int32, n)
	for i := range nodes {
		nodes[i] = int32(i)
	}
	return nodes
}

// renumber numbers groups, whose names are below len(groups), from 0 in the order of their first members.
// It returns how many there are.
func renumber(groups []int32) int {
	numbers := make([]int32, len(groups)) // one more than the number, so that 0 is none
	var count int32
	for node, group := range groups {
		if numbers[group] == 0 {
			count++
			numbers[group] = count
		}
		groups[node] = numbers[group] - 1
	}
	return int(count)
}
