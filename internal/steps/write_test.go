package steps_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

func TestAddVertexAndEdge(t *testing.T) {
	play(t, graph.New(), `
		g.addV('p').as('a').property(id, 'x').property('n', 1).addV().property(label, 'q').property(id, 'y').addE('e').from('a').property(id, 7) => e[7][x-e->y]
		g.V().elementMap() => {id=x, label=p, n=1}, {id=y, label=q}
		g.E().elementMap() => {id=7, label=e, IN={id=y, label=q}, OUT={id=x, label=p}}
		g.addE('f').from(constant('y')).to(V('x')).property(id, 8) => e[8][y-f->x]
		g.V('x').addE('self').property(id, 9) => e[9][x-self->x]
		g.V('x').addV('copy').as('c').property('n', values('n')).property('n', 2).valueMap() => {n=[1, 2]}
		g.addV().property(single, 'n', 1).property(single, 'n', 2).valueMap() => {n=[2]}
		g.addV().property('n', 1).property('n', null).valueMap() => {}
		g.addV().property('n', V().count()).values('n') => 5
		g.V().addV().count() => 6
		g.addV().property(id, 'x') !! already exists
		g.addV('p').property(label, 'q') !! already been set
		g.addV('') !! can not be empty
		g.addV('~p') !! hidden key
		g.addV(constant(1)) !! must be a string
		g.addV().property('~k', 1) !! hidden key
		g.addV().property('k', out()) !! needs a vertex
		g.V('y').addV().property('k', values('none')) !! does not map to a value
		g.addE('e').from(V('x')) !! to() must resolve to a Vertex
		g.V('x').addE('e').to(V('none')) !! does not map to a value
		g.V('x').addE('e').property(list, 'k', 1) !! only be set for a Vertex`)
}

func TestProperty(t *testing.T) {
	play(t, graph.New(), `
		g.addV().property(id, 1).property(['a': 1, 'b': 2]).addE('e').property(id, 2)
		g.V().property('a', 3).property(list, 'b', 2).property(set, 'b', 2).property(set, 'b', 4).valueMap() => {a=[3], b=[2, 2, 4]}
		g.V().property(set, 'b', 4, 'm', 5).properties('b').valueMap() => {}, {}, {m=5}
		g.V().property('a', 6, id, 'p', 'm', 7).properties('a').valueMap(true) => {id=p, key=a, value=6, m=7}
		g.V().properties('a').property('m', null).property('n', 8).properties() => p[n->8]
		g.V().property(list, 'b', null).values('b') => 2, 2, 4
		g.V().property('b', null).property(list, ['a': single(1), 'c': 1]).valueMap() => {a=[1], c=[1]}
		g.V().property('d', 1).as('v').property('e', values('d')).values('e', 'e') => 1
		g.E().property('w', 1).property('w', 2).valueMap() => {w=2}
		g.V().property(id, 3) !! immutable
		g.V().property('k') !! takes a map
		g.V().property('k', identity()) !! cannot be stored
		g.E().property('k', 1, 'm', 2) !! meta-properties
		g.inject(1).property('k', 1) !! needs an element
		g.V().union(properties('a'), properties('a')).drop() =>
		g.V().properties().key() => c, d, e
		g.V().union(identity(), identity(), outE()).drop() =>
		g.V().count() => 0
		g.inject(1).drop() !! needs an element`)
}

func TestUnlabelledNodesAndUnseenKeys(t *testing.T) {
	g := graph.New()
	rows, err := setups[0].query(t, g, "g.addV('vertex').property('a', 1)")
	require.NoError(t, err)
	require.Zero(t, g.LabelCount())
	require.NoError(t, rows[0].Element().Put(graph.Int64(1), graph.Int64(2)))
	_, err = rows[0].Element().AddProp(graph.PropSpec{Value: graph.Int64(3)})
	require.NoError(t, err)
	play(t, g, `
		g.V().label() => vertex
		g.V().values() => 1
		g.V().properties() => vp[a->1]
		g.V().valueMap() => {a=[1]}
		g.V().propertyMap() => {a=[vp[a->1]]}
		g.V().elementMap() => {id=1, label=vertex, a=1}`)
}

func TestWritesResolveElementsOfOtherVersions(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	g, __ := db.G(), wend.Anon
	node, err := wend.First[graph.Node](ctx, g.AddV().Property("a", 1).Property("b", 2))
	require.NoError(t, err)
	prop, err := wend.First[graph.Prop](ctx, g.V().Properties("a"))
	require.NoError(t, err)

	require.NoError(t, g.AddE("e").From(node).To(__.Constant(node)).Iterate(ctx))
	require.NoError(t, g.MergeE(map[any]any{gremlin.Out: node, gremlin.In: node}).Property("w", 1).Iterate(ctx))
	weights, err := wend.Collect[int](ctx, g.E().Values("w"))
	require.NoError(t, err)
	assert.Equal(t, []int{1}, weights)

	meta, err := wend.First[int](ctx, g.Inject(prop).Property("m", 3).Values("m"))
	require.NoError(t, err)
	assert.Equal(t, 3, meta)
	require.NoError(t, g.Inject(prop).Drop().Iterate(ctx))
	keys, err := wend.Collect[string](ctx, g.V().Properties().Key())
	require.NoError(t, err)
	assert.Equal(t, []string{"b"}, keys)

	require.NoError(t, g.Inject(node, node).Drop().Iterate(ctx))
	require.ErrorIs(t, g.Inject(node).Property("c", 1).Iterate(ctx), graph.ErrNotFound)
	assert.ErrorContains(t, g.AddV().AddE("e").To(node).Iterate(ctx), "must resolve to a Vertex")
}

func BenchmarkAddV(b *testing.B) {
	const nodes = 1000
	query := fmt.Sprintf("g.inject(1..%d).unfold().addV('p').property('name', 'Ada').property('age', 36).property('n', identity())", nodes)
	for b.Loop() {
		rows, err := setups[0].query(b, graph.New(), query)
		require.NoError(b, err)
		require.Len(b, rows, nodes)
	}
}
