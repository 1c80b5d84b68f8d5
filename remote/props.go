package remote

import (
	"context"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/session/script"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/pipe"
)

// Some engines send nodes and edges without their props, so a struct made of one would be empty, with no error.
// Until a server has sent an element with props, those of each batch are therefore read by a second request.

// addProps replaces the nodes and edges in rows with copies that have their props, if the server left those out.
func (e engine) addProps(ctx context.Context, q *query, rows []wire.Row) error {
	if e.client.dialect == wendDialect || e.client.sendsProps.Load() || q.tokensOnly {
		return nil
	}
	copies := bareCopies{graph: graph.New()}
	for _, row := range rows {
		copies.gather(row.Value)
	}
	if copies.sawProps {
		e.client.sendsProps.Store(true)
	}
	if copies.sawProps || len(copies.nodes)+len(copies.edges) == 0 || copies.err != nil {
		return copies.err
	}
	if err := e.readProps(ctx, q, "V", copies.nodes); err != nil {
		return err
	}
	if err := e.readProps(ctx, q, "E", copies.edges); err != nil {
		return err
	}
	whole := copies.graph.Snapshot()
	for i, row := range rows {
		rows[i].Value = resolved(row.Value, whole)
	}
	return nil
}

// resolved returns a value in which each node and edge is the one that has its ID in g.
func resolved(v graph.Value, g *graph.Graph) graph.Value {
	holder := gremlin.Program{Steps: []gremlin.Step{program.StepOf("inject", gremlin.ValueArg(v))}}
	return script.Resolve(holder, g).Steps[0].Args[0].Value()
}

// bareCopies are writable copies of the elements in some values, without props.
type bareCopies struct {
	graph        *graph.Graph
	nodes, edges []graph.Element
	sawProps     bool
	err          error
}

func (c *bareCopies) gather(v graph.Value) {
	if v.Kind() == graph.KindNode || v.Kind() == graph.KindEdge {
		for range v.Element().Pairs() {
			c.sawProps = true
		}
	}
	switch {
	case c.sawProps || c.err != nil:
		return
	case v.Kind() == graph.KindNode:
		c.node(v.Node())
	case v.Kind() == graph.KindEdge:
		c.edge(v.Edge())
	}
	for item := range v.Items() {
		c.gather(item)
	}
	for key, item := range v.Pairs() {
		c.gather(key)
		c.gather(item)
	}
}

func (c *bareCopies) node(original graph.Node) graph.Node {
	node, found := c.graph.Node(original.ID())
	if found || c.err != nil {
		return node
	}
	spec := graph.NodeSpec{ID: original.ID()}
	if label := original.Label(); label != graph.DefaultNodeLabel {
		spec.Labels = []string{label}
	}
	node, c.err = c.graph.AddNode(spec)
	c.nodes = append(c.nodes, node.Element)
	return node
}

func (c *bareCopies) edge(original graph.Edge) {
	ends := []graph.Node{c.node(original.From()), c.node(original.To())}
	if _, found := c.graph.Edge(original.ID()); found || c.err != nil {
		return
	}
	var edge graph.Edge
	edge, c.err = c.graph.AddEdge(graph.EdgeSpec{ID: original.ID(), Nodes: ends, Type: original.Label()})
	c.edges = append(c.edges, edge.Element)
}

// readProps gives copies the props that the server has for their IDs. start is the step V or E.
func (e engine) readProps(ctx context.Context, q *query, start string, copies []graph.Element) error {
	const idsInRequest = 500 // which fit in the 64 KiB that JanusGraph takes
	// A strategy may hide props.
	strategies := slices.DeleteFunc(slices.Clone(q.sent.Steps), func(step gremlin.Step) bool { return step.Name != "withStrategies" })
	for some := range slices.Chunk(copies, idsInRequest) {
		ids := slice.Map(some, func(e graph.Element) gremlin.Arg { return gremlin.ValueArg(e.ID()) })
		lookup := gremlin.Program{Steps: append(slices.Clip(strategies), program.StepOf(start, ids...))}
		lookup, err := wend.Anon.Append(lookup).Project("id", "props").By(gremlin.ID).By(wend.Anon.ValueMap()).Program()
		if err != nil {
			return err
		}
		rows, err := e.lookUp(ctx, lookup)
		if err != nil {
			return err
		}
		for _, row := range rows {
			if err := putProps(some[0].Graph(), some[0].Kind(), row.Value); err != nil {
				return err
			}
		}
	}
	return nil
}

// lookUp runs a read while another traversal's results are being read.
func (e engine) lookUp(ctx context.Context, p gremlin.Program) ([]wire.Row, error) {
	x, err := e.newExchange(ctx, p)
	if err != nil {
		return nil, err
	}
	if e.tx != nil {
		return e.tx.run(ctx, x, false)
	}
	rows, _, err := e.client.read(ctx, x, (*exchange).all, true)
	return rows, err
}

// putProps writes a row of readProps to its element. A node has a list of values for each key, and an edge one value.
func putProps(g *graph.Graph, kind graph.Kind, row graph.Value) error {
	element, found := pipe.Find(g, kind, field(row, "id"))
	if !found {
		return nil
	}
	for key, values := range field(row, "props").Pairs() {
		if kind == graph.KindEdge {
			values = graph.List(values)
		}
		for v := range values.Items() {
			if _, err := element.AddProp(graph.PropSpec{Key: key, Value: v}); err != nil {
				return err
			}
		}
	}
	return nil
}

// field returns the value of a key in a map, or null.
func field(m graph.Value, key string) graph.Value {
	v, _ := m.Lookup(graph.String(key))
	return v
}
