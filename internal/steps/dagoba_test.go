package steps_test

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// addEdges adds an edge for each word of one-letter node IDs. The word is the edge's ID, and after "<" it is inverted.
func addEdges(tb testing.TB, g *graph.Graph, label string, words ...string) *graph.Graph {
	tb.Helper()
	for _, word := range words {
		spec := graph.EdgeSpec{ID: graph.String(word), Type: label, Inverted: word[0] == '<'}
		for _, letter := range strings.TrimPrefix(word, "<") {
			node, ok := g.Node(graph.String(string(letter)))
			if !ok {
				var err error
				node, err = g.AddNode(graph.NodeSpec{ID: graph.String(string(letter))})
				require.NoError(tb, err)
			}
			spec.Nodes = append(spec.Nodes, node)
		}
		_, err := g.AddEdge(spec)
		require.NoError(tb, err)
	}
	return g
}

func TestMovesOverWideInvertedAndLoopingEdges(t *testing.T) {
	g := addEdges(t, addEdges(t, graph.New(), "parents", "cmf"), "other", "<xyz", "ss", "llk")
	play(t, g, `
		g.V('c').out().id() => m, f
		g.V('m').out().id() =>
		g.V('m').in().id() => c
		g.V('m').both().id() => c
		g.V('m').adjacent().id() => c, f
		g.V('m').adjacent('other').id() =>
		g.V('c').outE().count() => 1
		g.E('cmf').outV().id() => c
		g.E('cmf').inV().id() => m, f
		g.E('cmf').bothV().id() => c, m, f
		g.V('c').outE().otherV().id() => m, f
		g.V('f').inE().otherV().id() => c
		g.V('x').out().id() =>
		g.V('x').in().id() => y, z
		g.V('y').out().id() => x
		g.V('y').adjacent().id() => x, z
		g.E('<xyz').outV().id() => y, z
		g.E('<xyz').inV().id() => x
		g.V('x').inE().otherV().id() => y, z
		g.V('z').outE().otherV().id() => x
		g.V('s').out().id() => s
		g.V('s').both().id() => s, s
		g.V('s').adjacent().id() => s, s
		g.V('s').bothE().otherV().id() => s, s
		g.V('l').out().id() => l, k
		g.V('l').in().id() => l
		g.V('l').adjacent().id() => l, k, l, k
		g.V('c').outWhere(hasLabel('parents'), eq(1)).id() => m
		g.V('c').outWhere(null, hasId('f')).path() => path[v[c], v[f]]
		g.V('c').outWhere(hasLabel('other'), null).id() =>
		g.V('x').inWhere(null, eq(2)).id() => z
		g.V('y').outWhere(null, eq(0)).id() => x
		g.V('m').adjacentWhere(hasLabel('parents'), gt(0)).id() => f
		g.V('l').as('me').adjacentWhere(null, except('me')).id() => k, k
		g.E().adjacent() !! needs a vertex
		g.V().outWhere('parents', null) !! expected a traversal`)
}

func TestCrossingsWithoutTestsAreTheMoves(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	words := map[string]bool{}
	g := graph.New()
	for len(words) < 60 {
		word := "<"[:random.IntN(2)]
		for range 2 + random.IntN(3) {
			word += string(rune('a' + random.IntN(5)))
		}
		if !words[word] {
			words[word] = true
			addEdges(t, g, "e", word)
		}
	}
	for _, move := range []string{"out", "in"} {
		want, err := setups[0].query(t, g, "g.V()."+move+"().path()")
		require.NoError(t, err)
		got, err := setups[0].query(t, g, "g.V()."+move+"Where(null, null).path()")
		require.NoError(t, err)
		assert.Equal(t, graph.List(want...).String(), graph.List(got...).String(), move)
	}
}

func TestMarksAndSearches(t *testing.T) {
	play(t, addEdges(t, graph.New(), "e", "ab", "ac", "bd", "be", "cf", "dg", "xy", "yx"), `
		g.V('a').as('p').out().out().back('p').id() => a, a, a
		g.V('a').back('p') =>
		g.V('b').as('p').in().out().except('p').id() => c
		g.V('b').except('p').id() => b
		g.V('a').as('p').out().as('q').mergeMarks('q', 'unset', 'p', 'p').id() => b, a, a, c, a, a
		g.V('a').as('p').out().as('q').mergeMarks('p').back('q').id() => b, c
		g.V('a').out().out().in().unique().id() => b, c
		g.V('a').out().take(1).id() => b
		g.inject([1, 2]).take(local, 1) => [1]
		g.V('a').repeatBreadth(out(), null).id() => b, c, d, e, f, g
		g.V('a').repeatDepth(out(), null).id() => b, d, g, e, c, f
		g.V('b', 'c').repeatBreadth(out(), null).id() => d, e, g, f
		g.V('a').repeatDepth(out(), not(hasId('b'))).id() => c, f
		g.V('a').repeatDepth(out(), not(hasId('b')), null).id() => b, c, f
		g.V('a').repeatBreadth(out(), out(), not(out())).id() => e, f, g
		g.V('a').repeatDepth(out().limit(1), null).id() => b, d, g
		g.V('a').as('p').repeatDepth(out(), null, hasId('g')).back('p').id() => a
		g.V('a').repeatDepth(out(), null, hasId('g')).path().by(id) => path[a, b, d, g]
		g.V('x').repeatDepth(out(), null).limit(3).id() => y, x, y
		g.V('x').repeatBreadth(out(), null).limit(3).id() => y, x, y
		g.V('a', 'x').repeatDepth(out(), null, hasId('b', 'c')).hasId('c').limit(1).id() => c
		g.V('c').repeatDepth(out().property('seen', 1), null).values('seen') => 1
		g.inject(0).repeatDepth(flatMap(constant(1..100).unfold()), is(lt(0)), null).count() => 100
		g.inject(0).repeatDepth(math('_ + 1'), is(lt(100000))).count() => 99999`)
}

func TestEndlessSearchesStop(t *testing.T) {
	g := addEdges(t, graph.New(), "e", "ab", "ba", "aa")
	tight := setup{limits: pipe.Limits{Memory: 1 << 20}}
	for _, query := range []string{
		"g.V().repeatBreadth(out(), null).count()",
		"g.V().repeatDepth(both(), null).count()",
		"g.V().repeatDepth(out().limit(1), null).path().count()",
		"g.V().repeatDepth(constant(1..100).unfold(), null).count()",
	} {
		_, err := tight.query(t, g, query)
		assert.ErrorIs(t, err, pipe.ErrLimit, query)
	}
}

func TestDagobaStepsTakeGoFunctions(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error {
		addEdges(t, tx.Graph(), "parents", "cmf", "mab", "aa")
		return nil
	}))
	ids := func(query wend.Traversal) []string {
		found, err := wend.Collect[string](ctx, query.ID())
		require.NoError(t, err)
		return found
	}
	child := db.G().V("c")
	isFather := func(near graph.Node, edge graph.Edge, far graph.Node, slot int) bool {
		return near == edge.NodeAt(0) && far == edge.NodeAt(slot) && slot == 2
	}
	assert.Equal(t, []string{"f"}, ids(child.OutWhere(func(e graph.Edge) bool { return e.Len() == 3 }, isFather)))
	assert.Equal(t, []string{"c"}, ids(db.G().V("f").InWhere(nil, funcs.Eq(0))))

	tested := 0
	mothers := child.RepeatDepth(wend.Anon.OutWhere(nil, funcs.Eq(1)), func(pipe.Gremlin) bool { tested++; return true })
	assert.Equal(t, []string{"m", "a", "a"}, ids(mothers.Take(3)))
	assert.Equal(t, 3, tested)

	cancelled, cancel := context.WithCancel(ctx)
	endless := child.RepeatDepth(wend.Anon.Out(), func(pipe.Gremlin) bool { cancel(); return true }, funcs.Const(false))
	assert.ErrorIs(t, endless.Iterate(cancelled), context.Canceled)
}
