package steps

import (
	"context"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// A nodeProgram returns a function that gives each node of a network its value. arrived is, by node, how many
// gremlins arrived on it, or nil where all nodes start alike.
type nodeProgram func(job *analytics.Job, n *network, arrived []float64) (func(node int32) graph.Value, error)

// A computerPipe reads all its input, sets a prop on every node of the run's scratch graph, and passes the input on.
type computerPipe struct {
	description    string
	key            graph.Value
	compute        nodeProgram
	countsArrivals bool
	edges          edgeSource
	visibleNodes   []pipe.Pipe
}

func (p *computerPipe) String() string { return p.description }

func (p *computerPipe) Start(run *pipe.Run) pipe.Stage {
	return &computerStage{computerPipe: p, arrivals: newArrivals(run), reader: p.edges.start(run), nodes: newVisibility(run, p.visibleNodes)}
}

type computerStage struct {
	*computerPipe
	arrivals
	reader *edgeReader
	nodes  visibility
	done   bool
}

func (s *computerStage) Reset() {
	s.arrivals.Reset()
	s.done = false
}

func (s *computerStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	if !s.gather() {
		return nil, pipe.All
	}
	if !s.done {
		s.done = true
		s.analyse(s.setProps)
	}
	return s.Answer(s.held.Next(want), pipe.Done)
}

func (s *computerStage) setProps(ctx context.Context) error {
	var temporary pipe.Memory
	defer temporary.Release()
	n := &network{run: s.run, memory: &temporary, edgeReader: s.reader}
	if !n.numberNodes(s.nodes.find(graph.KindNode, &temporary)) {
		return nil
	}
	const propBytes = 48
	nodes := len(n.handles)
	s.memory.Hold(s.run, propBytes*int64(nodes))
	reading := analytics.NewJob(ctx, 0, 0)
	if err := reading.Begin("reading the edges", nodes, 0); err != nil {
		return err
	}
	for node := range int32(nodes) {
		if err := reading.Tick(); err != nil || !n.addArcs(node) {
			return err
		}
	}
	arrived, err := s.countArrivals(n)
	if err != nil {
		return err
	}
	valueOf, err := s.compute(analytics.NewJob(ctx, fast.Engine.MemoryLeft(s.run), 0), n, arrived)
	for node := int32(0); node < int32(nodes) && err == nil && !s.run.Stopped(); node++ {
		err = n.node(node).Put(s.key, valueOf(node))
	}
	return err
}

func (s *computerStage) countArrivals(n *network) ([]float64, error) {
	if !s.countsArrivals {
		return nil, nil
	}
	if err := s.checkNodes(); err != nil {
		return nil, err
	}
	arrived := make([]float64, len(n.handles))
	for i := range s.held.Len() {
		g := s.held.At(i)
		if number := n.numberOf(g.Value.Element()); number >= 0 {
			arrived[number] += float64(g.Bulk)
		}
	}
	return arrived, nil
}

func rankNodes(damping float64, rounds int) nodeProgram {
	const tolerance = 1e-5 // TinkerPop's
	return func(job *analytics.Job, n *network, arrived []float64) (func(int32) graph.Value, error) {
		ranks, err := analytics.PageRank(job, &n.arcs, analytics.Ranking{Damping: damping, Rounds: rounds, Tolerance: tolerance, Start: arrived})
		return func(node int32) graph.Value { return graph.Float64(ranks[node]) }, err
	}
}

// clusterNodes gives each node the ID of another. A node votes for its own cluster, at home and along its arcs.
func clusterNodes(rounds int) nodeProgram {
	return func(job *analytics.Job, n *network, arrived []float64) (func(int32) graph.Value, error) {
		voters, err := n.arcs.Reversed(job)
		if err != nil {
			return nil, err
		}
		if arrived == nil {
			arrived = slices.Repeat([]float64{1}, len(n.handles))
		}
		order, _, err := n.orderByIDText(job)
		if err != nil {
			return nil, err
		}
		clusters, err := analytics.PropagateLabels(job, voters, analytics.Voting{Rounds: rounds, Order: order, Strengths: arrived})
		return func(node int32) graph.Value { return n.node(clusters[node]).ID() }, err
	}
}

// connectNodes gives each node the least ID, as text, of the nodes that have a path to it.
func connectNodes(job *analytics.Job, n *network, _ []float64) (func(int32) graph.Value, error) {
	order, texts, err := n.orderByIDText(job)
	if err != nil {
		return nil, err
	}
	firsts, err := analytics.FirstReachers(job, &n.arcs, order)
	return func(node int32) graph.Value { return graph.String(texts[firsts[node]]) }, err
}

// orderByIDText sorts the nodes as TinkerPop settles ties, where 10 comes before 9. It also returns each node's text.
func (n *network) orderByIDText(job *analytics.Job) (order []int32, texts []string, err error) {
	if err := job.Hold(44 * int64(len(n.handles))); err != nil {
		return nil, nil, err
	}
	order, texts = make([]int32, len(n.handles)), make([]string, len(n.handles))
	for node := range int32(len(order)) {
		order[node], texts[node] = node, n.node(node).ID().String()
	}
	slices.SortFunc(order, func(a, b int32) int { return strings.Compare(texts[a], texts[b]) })
	return order, texts, nil
}
