package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var treeSteps = family{
	"tree":      {modulators: []string{"by"}, traits: plan.ReadsPath | plan.Remembers, compile: compileTree},
	"tree(...)": {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.ReadsPath | plan.Remembers | plan.HasEffect, compile: compileTreeInto},
	"subgraph":  {arity: plan.Exactly(1), traits: plan.Remembers | plan.HasEffect, compile: compileSubgraph},
}

func compileTree(s *call) {
	s.emit(pipe.Map(s.treePath()), pipe.Reduce(pipe.NewReducer("tree", newTrie)))
}

func compileTreeInto(s *call) {
	s.startsAs("an empty map", func(v graph.Value) bool { return kinds.IsMap(v) && v.Len() == 0 })
	s.fill(filling{how: "tree()", start: newTrie, feed: feedValues(s.treePath())})
}

// treePath lists a gremlin's path through the ring of by(), without the objects that have no value.
func (s *call) treePath() pipe.Expr {
	bys := s.ring()
	return pipe.NewExpr("path", func(run *pipe.Run) pipe.Eval {
		by := bys.start(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			objects := g.Path().Objects
			kept := objects[:0]
			for i, object := range objects {
				if v, ok := by(i, run.Spawn(object), object); ok {
					kept = append(kept, v)
				}
			}
			return graph.List(kept...), true
		}
	})
}

// A trie joins lists at their common beginnings: [a b], [a c] and [d] become {a={b={}, c={}}, d={}}. It keeps one
// set of all the tree's nodes, each keyed by its parent and its object, so a list is added with one lookup for each item.
type trie struct {
	run    *pipe.Run
	nodes  table.Set[treeNode] // a parent comes before its children
	memory pipe.Memory
}

// A treeNode is an object below a parent. That is 0 for the root, and otherwise one more than its position in the set.
type treeNode struct {
	parent int
	object graph.Value
}

func (t treeNode) Hash() uint64 { return t.object.Hash() + uint64(t.parent)*0x9e3779b97f4a7c15 }
func (t treeNode) Equal(other treeNode) bool {
	return t.parent == other.parent && t.object.Equal(other.object)
}
func newTrie(run *pipe.Run) pipe.Accumulator { return &trie{run: run} }

func (t *trie) Add(in *pipe.Batch) {
	for i := 0; i < in.Len() && !t.run.Stopped(); i++ {
		parent := 0
		for object := range in.Value(i).Items() {
			n, added := t.nodes.Add(treeNode{parent, object})
			parent = n + 1
			if added {
				t.memory.HoldValue(t.run, object)
				t.memory.Hold(t.run, 3*entrySize)
			}
		}
	}
}

// Result builds from the leaves up, since a path may be too long for recursion.
func (t *trie) Result() (graph.Value, bool) {
	nodes := t.nodes.Keys()
	children, places := make([][]graph.Pair, len(nodes)+1), make([]int, len(nodes))
	for n, node := range nodes {
		places[n] = len(children[node.parent])
		children[node.parent] = append(children[node.parent], graph.Pair{Key: node.object})
	}
	for n := len(nodes) - 1; n >= 0; n-- {
		children[nodes[n].parent][places[n]].Value = graph.Tree(children[n+1]...)
	}
	return graph.Tree(children[0]...), true
}

func (t *trie) Reset() {
	t.nodes.Reset()
	t.memory.Release()
}

func compileSubgraph(s *call) {
	s.startsAs("a graph", func(v graph.Value) bool { return v.Kind() == graph.KindGraph })
	initial := s.filled().initial.Graph()
	s.fill(filling{how: "subgraph()", feed: feedValues(pipe.Expr{}), start: func(run *pipe.Run) pipe.Accumulator {
		c := &edgeCopier{run: run, initial: initial}
		c.Reset()
		return c
	}})
}

// An edgeCopier copies edges, with their nodes, to a graph of its own.
type edgeCopier struct {
	run            *pipe.Run
	initial, graph *graph.Graph
	memory         pipe.Memory
}

func (c *edgeCopier) Add(in *pipe.Batch) {
	for i := 0; i < in.Len() && !c.run.Stopped(); i++ {
		if v := in.Value(i); v.Kind() != graph.KindEdge {
			c.run.Fail(kinds.Needs("an edge", v))
		} else if _, copied := c.graph.Edge(v.Element().ID()); !copied {
			c.run.Fail(c.copyEdge(v.Edge()))
		}
	}
}

func (c *edgeCopier) copyEdge(edge graph.Edge) error {
	spec := graph.EdgeSpec{ID: edge.ID(), Inverted: edge.Inverted(), Type: edge.Type(), Data: edge.Data()}
	for node := range edge.Nodes() {
		copied, err := c.copyNode(node)
		if err != nil {
			return err
		}
		spec.Nodes = append(spec.Nodes, copied)
	}
	copied, err := c.graph.AddEdge(spec)
	if err != nil {
		return err
	}
	return c.copyProps(copied.Element, edge.Element)
}

func (c *edgeCopier) copyNode(node graph.Node) (graph.Node, error) {
	if copied, ok := c.graph.Node(node.ID()); ok {
		return copied, nil
	}
	copied, err := c.graph.AddNode(graph.NodeSpec{ID: node.ID(), Type: node.Type(), Data: node.Data()})
	if err != nil {
		return copied, err
	}
	for label := range node.Labels() {
		own, err := c.graph.FindOrAddLabel(label.Data())
		if err == nil {
			err = own.Attach(copied)
		}
		if err != nil {
			return copied, err
		}
	}
	return copied, c.copyProps(copied.Element, node.Element)
}

func (c *edgeCopier) copyProps(to, from graph.Element) error {
	c.memory.Hold(c.run, 2*entrySize)
	for prop := range from.Props() {
		c.memory.Hold(c.run, entrySize)
		spec := graph.PropSpec{Key: prop.Key(), Value: prop.Data(), Type: prop.Type()}
		if from.Kind() == graph.KindNode {
			spec.ID = prop.ID()
		}
		copied, err := to.AddProp(spec)
		for key, value := range prop.Pairs() {
			if err == nil {
				err = copied.Put(key, value)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *edgeCopier) Result() (graph.Value, bool) { return c.graph.Value(), true }

func (c *edgeCopier) Reset() {
	c.memory.Release()
	if c.initial != nil {
		c.graph = c.initial.Clone()
	} else {
		c.graph = graph.New()
	}
}
