package algo

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
)

// A Direction says which way a view's edges can be followed.
type Direction uint8

const (
	// Out follows an edge from its source to its target.
	Out Direction = iota
	// In follows it from its target to its source.
	In
	// Both follows it either way, which makes the graph undirected. A self-loop is then met twice.
	Both
)

func (d Direction) reversed() Direction { return [...]Direction{In, Out, Both}[d] }

// Options choose a view. The zero Options take the whole graph, along its edges, without weights.
type Options struct {
	// Labels, if there are any, keeps the nodes that have one of them.
	Labels []string
	// Nodes, if set, keeps only these nodes. Their order makes no difference, and they may repeat.
	Nodes iter.Seq[graph.Node]
	// EdgeTypes, if there are any, keeps the edges that have one of them. Gremlin calls them labels.
	EdgeTypes []string
	// KeepEdge, if set, keeps the edges that pass it. Only [NewView] calls it, on its own goroutine.
	KeepEdge func(graph.Edge) bool

	Direction Direction
	// Weight is the key of the prop that is an edge's weight. Without one each edge weighs 1. An algorithm that
	// reads weights fails if an edge of the view has none, or has one that is negative or no finite number.
	Weight string

	// Memory bounds the bytes of the view together with any one algorithm on it. If it is not positive, it is 1 GiB.
	Memory int64
}

const defaultMemory = 1 << 30

// A View is some nodes of one version of a graph, and some of the edges among them. It numbers the nodes from 0,
// in the order of [graph.Graph.Nodes]. It copies the edges into compact lists when an algorithm first needs them,
// and keeps those for the next. It is safe for concurrent use.
type View struct {
	graph     *graph.Graph // whose nodes the caller gets, and may write to if it is a transaction's
	selection selection
	direction Direction
	budget    int64

	building chan struct{} // locks the fields below, such that a context can give up waiting
	lists    map[listKind]*analytics.Arcs
	held     int64
}

// A listKind is one form in which algorithms read a view's edges.
type listKind struct {
	direction Direction
	weighted  bool
	simple    bool // without self-loops and parallel edges
}

var simpleUndirected = listKind{direction: Both, simple: true}

// NewView returns a view of a graph as it is now. Later writes to the graph do not show in it.
// A label or an edge type that the graph lacks selects nothing.
func NewView(ctx context.Context, g *graph.Graph, options Options) (*View, error) {
	if g == nil {
		return nil, fmt.Errorf("%w: a view needs a graph", graph.ErrInvalid)
	}
	if options.Direction > Both {
		return nil, fmt.Errorf("%w: the direction must be Out, In or Both, not %d", graph.ErrInvalid, options.Direction)
	}
	v := &View{
		graph: g, direction: options.Direction, budget: cmp.Or(max(options.Memory, 0), defaultMemory),
		building: make(chan struct{}, 1), lists: map[listKind]*analytics.Arcs{},
	}
	job := analytics.NewJob(ctx, v.budget, 0)
	if err := v.selection.choose(job, g.Snapshot(), options); err != nil {
		return nil, err
	}
	v.held = job.Held()
	return v, nil
}

// Graph returns the graph that the view was made of.
func (v *View) Graph() *graph.Graph { return v.graph }

// Len returns the number of nodes.
func (v *View) Len() int { return v.selection.count }

// Direction returns the way that the view follows edges.
func (v *View) Direction() Direction { return v.direction }

// Node returns the node with a number, or the zero Node if there is none.
func (v *View) Node(i int) graph.Node {
	if i < 0 || i >= v.Len() {
		return graph.Node{}
	}
	return nodeOf(v.graph, v.selection.handle(int32(i)))
}

// Nodes yields each node with its number.
func (v *View) Nodes() iter.Seq2[int, graph.Node] {
	return func(yield func(int, graph.Node) bool) {
		for i := 0; i < v.Len() && yield(i, v.Node(i)); i++ {
		}
	}
}

// Index returns the number of a node, if it is in the view. A node of another version is found by its ID.
func (v *View) Index(node graph.Node) (int, bool) {
	handle, ok := v.selection.find(node)
	if !ok {
		return 0, false
	}
	number := v.selection.number(handle)
	return max(int(number), 0), number >= 0
}

func (v *View) numberOf(source graph.Node) (int32, error) {
	number, ok := v.Index(source)
	if !ok {
		return 0, fmt.Errorf("%w: the source %s is not in the view", graph.ErrNotFound, source)
	}
	return int32(number), nil
}

// plain and weighted name the lists of a direction, for an algorithm that ignores weights and for one that reads them.
func plain(direction Direction) listKind { return listKind{direction: direction} }

func (v *View) weighted(direction Direction) listKind {
	return listKind{direction: direction, weighted: v.selection.weight != ""}
}

// start returns a job for an algorithm, and the lists that it reads.
func (v *View) start(ctx context.Context, kinds ...listKind) (*analytics.Job, []*analytics.Arcs, error) {
	select {
	case v.building <- struct{}{}:
		defer func() { <-v.building }()
	case <-ctx.Done():
		return nil, nil, context.Cause(ctx)
	}
	// The lists that other algorithms left may take a quarter of the budget. Past that they would crowd this one out.
	if v.held > v.budget/4 {
		v.dropListsBut(kinds)
	}
	job := analytics.NewJob(ctx, v.budget, v.held)
	lists := make([]*analytics.Arcs, len(kinds))
	for i, kind := range kinds {
		if v.lists[kind] == nil {
			built, err := v.selection.read(job, kind)
			if err != nil {
				return nil, nil, err
			}
			v.lists[kind] = built
			v.held += built.Bytes()
		}
		lists[i] = v.lists[kind]
	}
	return job, lists, nil
}

func (v *View) dropListsBut(needed []listKind) {
	for kind, list := range v.lists {
		if !slices.Contains(needed, kind) {
			delete(v.lists, kind)
			v.held -= list.Bytes()
		}
	}
}
