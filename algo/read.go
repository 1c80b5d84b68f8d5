package algo

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// read copies the chosen edges out of the storage. That keeps each node's links in both directions, so all cores can
// copy at once, each from front to back, and nothing needs sorting.
func (s *selection) read(job *analytics.Job, kind listKind) (*analytics.Arcs, error) {
	if err := job.Begin("reading the edges", 2*s.count, 0); err != nil {
		return nil, err
	}
	r := s.newReader(kind)
	var err error
	r.arcs, err = analytics.NewArcs(job, s.count, kind.weighted, r.room)
	if err != nil {
		return nil, err
	}
	fill := r.arcs.Fill
	if kind.simple {
		fill = r.arcs.FillSimple
	}
	if err := fill(job, r.copyNode); err != nil {
		return nil, err
	}
	if r.badEdge != 0 {
		return nil, r.weightError()
	}
	return r.arcs, nil
}

type reader struct {
	*selection
	sides   []*raw.Adjacency
	wanted  []uint8 // by type, if there are types: 1 to keep it. The last stands for all from there on.
	weights raw.Column
	arcs    *analytics.Arcs

	lock    sync.Mutex
	badEdge graph.Handle // the lowest with a weight that cannot be used, so that the error is always the same
}

func (s *selection) newReader(kind listKind) *reader {
	tables := raw.Of(s.graph)
	r := &reader{selection: s}
	if kind.direction != In {
		r.sides = append(r.sides, tables.Adjacency(graph.Out))
	}
	if kind.direction != Out {
		r.sides = append(r.sides, tables.Adjacency(graph.In))
	}
	if kind.weighted {
		r.weights = tables.Column(graph.KindEdge, new(raw.NewKey(graph.String(s.weight))))
	}
	if s.types != nil {
		r.wanted = make([]uint8, slices.Max(append([]raw.TypeID{0}, s.types...))+2)
		for _, id := range s.types {
			r.wanted[id] = 1
		}
	}
	return r
}

// room bounds the arcs of a block of nodes by their degrees, which the storage knows without reading the links.
func (r *reader) room(from, to int) int {
	const fewTypes = 4
	var handles [analytics.NodeBlock]graph.Handle
	var degrees [analytics.NodeBlock]int64
	nodes := handles[:to-from]
	for i := range nodes {
		nodes[i] = r.handle(int32(from + i))
	}
	room := 1 // for an arc that is written and not kept
	add := func(degrees []int64) {
		for _, degree := range degrees {
			room += int(degree)
		}
	}
	for _, side := range r.sides {
		if r.types == nil || len(r.types) > fewTypes {
			add(side.AppendDegrees(degrees[:0], nodes))
			continue
		}
		for _, id := range r.types {
			add(side.AppendTypeDegrees(degrees[:0], nodes, id))
		}
	}
	return room
}

func (r *reader) copyNode(node int32, end uint32) uint32 {
	handle := r.handle(node)
	for _, side := range r.sides {
		for links := range raw.Parts(side, handle) {
			end = r.copyLinks(links, end)
		}
	}
	return end
}

func (r *reader) copyLinks(links []raw.Link, end uint32) uint32 {
	ends := r.arcs.Ends
	if r.numbers == nil && r.types == nil && r.edges == nil && r.arcs.Weights == nil {
		into := ends[end:][:len(links)]
		for i := range links {
			into[i] = int32(links[i].Node) - 1
		}
		return end + uint32(len(links))
	}
	for _, link := range links {
		number := r.number(link.Node)
		keep := uint32(^number) >> 31 // 1 unless it is negative. A branch on the node or the type could not be predicted.
		if r.wanted != nil {
			keep &= uint32(r.wanted[min(int(link.Type), len(r.wanted)-1)])
		}
		if r.edges != nil && !r.edges[link.Edge()] {
			continue
		}
		if r.arcs.Weights != nil && keep == 1 {
			r.arcs.Weights[end] = r.weightOf(link.Edge())
		}
		ends[end] = number
		end += keep
	}
	return end
}

func (r *reader) weightOf(edge graph.Handle) float64 {
	value, _ := r.weights.Get(edge)
	if weight := value.Float(); value.Kind().IsNumber() && weight >= 0 && !math.IsInf(weight, 1) {
		return weight
	}
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.badEdge == 0 || edge < r.badEdge {
		r.badEdge = edge
	}
	return 0
}

func (r *reader) weightError() error {
	edge := raw.Of(r.graph).Element(graph.KindEdge, r.badEdge)
	value, count := r.weights.Get(r.badEdge)
	if count == 0 {
		return fmt.Errorf("%w: the edge %s has no %q to be its weight", graph.ErrInvalid, edge, r.weight)
	}
	return fmt.Errorf("%w: a weight must be a finite number that is not negative, and the %q of the edge %s is the %s %.60s",
		graph.ErrInvalid, r.weight, edge, value.Kind(), value)
}
