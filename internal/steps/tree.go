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
