package steps

import (
	"context"
	"fmt"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics/catalog"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// An algorithmPipe is a call. It reads all its input, runs an algorithm, and makes each row only when it is asked for.
type algorithmPipe struct {
	description string
	entry       catalog.Entry
	options     callOptions
	wholeGraph  bool // it starts the traversal; otherwise it takes the nodes that arrive

	visibleNodes, visibleEdges []pipe.Pipe
}

func (p *algorithmPipe) String() string { return p.description }

func (p *algorithmPipe) Start(run *pipe.Run) pipe.Stage {
	return &algorithmStage{
		algorithmPipe: p, arrivals: newArrivals(run), out: run.NewBatch(), readOptions: p.options.start(run),
		nodes: newVisibility(run, p.visibleNodes), edges: newVisibility(run, p.visibleEdges),
	}
}

type algorithmStage struct {
	*algorithmPipe
	arrivals
	out          *pipe.Batch
	readOptions  func(pipe.Gremlin) map[string]graph.Value
	nodes, edges visibility

	view     *algo.View
	values   []graph.Value // by number in the view
	answered []bool        // by number in the view: the node has had its row
	next     int           // a number in the view for the whole graph, and otherwise a position among the arrivals
}

func (s *algorithmStage) Reset() {
	s.arrivals.Reset()
	s.view, s.values, s.answered, s.next = nil, nil, nil, 0
}

func (s *algorithmStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	if !s.gather() {
		return nil, pipe.All
	}
	if s.view == nil && s.held.Len() > 0 {
		s.analyse(s.compute)
	}
	s.out.Reset()
	if s.wholeGraph {
		s.addRowsInViewOrder(s.run.Room(want))
	} else {
		s.addRowsInArrivalOrder(s.run.Room(want))
	}
	return s.Answer(s.out, pipe.Done)
}

func (s *algorithmStage) compute(ctx context.Context) error {
	first := s.held.At(0)
	first.Bulk = 1
	reader := catalog.Reader{Options: s.readOptions(first)}
	options := reader.View()
	if reader.Err != nil || s.run.Stopped() {
		return reader.Err
	}
	if err := s.chooseElements(&options); err != nil {
		return err
	}
	options.Memory = max(fast.Engine.MemoryLeft(s.run), 1)
	view, err := algo.NewView(ctx, s.run.Graph(), options)
	if err != nil {
		return err
	}
	values, err := s.entry.Run(ctx, view, reader.Options)
	if err != nil {
		return err
	}
	if len(values) != view.Len() {
		return fmt.Errorf("the algorithm returned %d values for %d nodes", len(values), view.Len())
	}
	var bytes int64
	for _, value := range values {
		bytes += value.Footprint().Bytes
	}
	if s.memory.Hold(s.run, bytes) {
		s.view, s.values = view, values
	}
	return nil
}

func (s *algorithmStage) chooseElements(options *algo.Options) error {
	if visible := s.edges.find(graph.KindEdge, &s.memory); visible != nil {
		options.KeepEdge = func(edge graph.Edge) bool { return visible[edge.Handle()] }
	}
	if !s.wholeGraph {
		options.Nodes = s.arrivedNodes
		return s.checkNodes()
	}
	if visible := s.nodes.find(graph.KindNode, &s.memory); visible != nil {
		options.Nodes = func(yield func(graph.Node) bool) {
			for node := range s.run.Graph().Nodes() {
				if visible[node.Handle()] && !yield(node) {
					return
				}
			}
		}
	}
	return nil
}

func (s *algorithmStage) addRowsInViewOrder(room int) {
	for ; s.next < len(s.values) && s.out.Len() < room; s.next++ {
		s.addRow(s.held.At(0), s.next)
	}
}

// addRowsInArrivalOrder gives each node one row, which carries on the first gremlin that brought the node.
func (s *algorithmStage) addRowsInArrivalOrder(room int) {
	if s.view == nil {
		return
	}
	if s.next == 0 {
		s.answered = make([]bool, len(s.values))
	}
	for ; s.next < s.held.Len() && s.out.Len() < room; s.next++ {
		g := s.held.At(s.next)
		if number, _ := s.view.Index(g.Value.Node()); !s.answered[number] {
			s.answered[number] = true
			s.addRow(g, number)
		}
	}
}

var nodeKey, valueKey = graph.String("node"), graph.String("value")

func (s *algorithmStage) addRow(g pipe.Gremlin, number int) {
	if s.values[number].IsNull() {
		return
	}
	g.Bulk = 1
	row := graph.Map(graph.Pair{Key: nodeKey, Value: s.view.Node(number).Value()}, graph.Pair{Key: valueKey, Value: s.values[number]})
	s.out.Add(s.run.Move(g, row))
}
