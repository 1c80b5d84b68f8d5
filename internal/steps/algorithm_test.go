package steps_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

// towns has the roads a -> b -> c -> d and a -> c, a ferry from d back to b, and the island e.
func towns(t *testing.T) *graph.Graph {
	g := graph.New()
	_, err := setups[0].query(t, g, `g.addV('town').property(id,'a').as('a').addV('town').property(id,'b').as('b').
		addV('town').property(id,'c').as('c').addV('port').property(id,'d').as('d').addV('port').property(id,'e').
		addE('road').from('a').to('b').property(id,'ab').property('km',4).addE('road').from('b').to('c').property(id,'bc').property('km',3).
		addE('road').from('a').to('c').property(id,'ac').property('km',9).addE('road').from('c').to('d').property(id,'cd').property('km',1).
		addE('ferry').from('d').to('b').property(id,'db')`)
	require.NoError(t, err)
	return g
}

func TestCall(t *testing.T) {
	play(t, towns(t), `
		g.call('components').limit(1) => {node=v[a], value=0}
		g.call('components').select('value') => 0, 0, 0, 0, 1
		g.call('strongComponents').select('value') => 0, 1, 1, 1, 2
		g.call('topologicalOrder', [labels:['road']]).order().by(select('value')).select('node').id() => a, e, b, c, d
		g.call('topologicalOrder') !! the cycle v[b] -> v[c] -> v[d] -> v[b]
		g.call('distances', [source:'a']).select('value') => 0, 1, 1, 2
		g.call('distances', [source:'a', weight:'km', labels:'road']).select('value') => 0.0, 4.0, 7.0, 8.0
		g.call('distances', [source:'a', direction:IN]).select('node').id() => a
		g.call('distances', [source:'d', direction:'both']).select('value') => 2, 1, 1, 0
		g.call('triangles').select('value') => 1, 2, 2, 1, 0
		g.call('coreNumber').select('value') => 2, 2, 2, 2, 0
		g.call('clustering').limit(1).select('value') => 1.0
		g.call('clustering', [direction:OUT]).limit(1).select('value') => 0.5
		g.call('labelPropagation', [iterations:1]).select('value') => b, a, a, b, e
		g.call('communities', [resolution:0.5]).select('value') => 0, 0, 0, 0, 1
		g.call('betweenness').select('value') => 0.0, 1.0, 2.0, 1.0, 0.0
		g.call('pageRank', [damping:0]).select('value').dedup() => 0.2
		g.call('pageRank', [sources:['a'], damping:0.5, iterations:1]).select('value') => 0.5, 0.25, 0.25, 0.0, 0.0
		g.V().hasLabel('town').call('strongComponents').select('value') => 0, 1, 2
		g.V('d','a','d','b').call('components').select('node').id() => d, a, b
		g.V('a').as('from').out().call('components').select('from').id() => a, a
		g.V().both().both().call('components').count() => 4
		g.V().hasLabel('none').call('pageRank') =>
		g.V('a','d').local(out().call('triangles').count()) => 2, 1
		g.V().call('distances').with('source', V().hasLabel('port')).select('node').id() => b, c, d
		g.call('distances', [source:'a'], constant([source:'c'])).with('labels','road').count() => 2
		g.withStrategies(new SubgraphStrategy(vertices: hasLabel('town'))).call('strongComponents').select('value') => 0, 1, 2
		g.withStrategies(new SubgraphStrategy(edges: has('km', lt(4)))).V().call('components').select('value') => 0, 1, 1, 1, 2
		g.withStrategies(new PartitionStrategy(partitionKey:'part', readPartitions:['x'])).call('components') =>
		g.call('--list').count() => 11
		g.call().with('verbose', false).limit(2) => betweenness, clustering
		g.call('--list', [service:'distances']).select('options').select(keys).unfold() => direction, labels, source, weight
		g.call('pagerank') !! unknown algorithm "pagerank"; did you mean pageRank?
		g.call('x') !! there are betweenness, clustering
		g.call('pageRank', [dampng:0.5]) !! pageRank has no option "dampng"; did you mean damping?
		g.call('pageRank').with('iteration', 5) !! did you mean iterations?
		g.call('pageRank', constant([sourcs:1])) !! did you mean sources?
		g.call('components', [weight:'km']) !! has no option "weight"
		g.call('pageRank', 5) !! needs a map of options
		g.call('pageRank', [damping:'high']) !! the option damping needs a number, not the string high
		g.call('pageRank', [iterations:0]) !! needs an integer above 0
		g.call('pageRank', [sources:[]]) !! needs at least one ID
		g.call('pageRank', [direction:5]) !! needs OUT, IN or BOTH
		g.call('pageRank', [labels:[1]]) !! the option labels needs strings
		g.call('pageRank', [weight:'km']) !! has no "km" to be its weight
		g.call('distances') !! needs the option source
		g.call('distances', [source:'z']) !! no vertex has the ID z
		g.call('distances').with('source', V('z')) !! has no result
		g.V('b').call('distances', [source:'a']) !! v[a] is not among the vertices
		g.E().call('components') !! needs a vertex
		g.V().call('--list') !! can only start a traversal
		g.call('coreNumber').as('row').select('node').property('core', select('row').select('value')).count() => 5
		g.V().values('core') => 2, 2, 2, 2, 0
		g.V('a').addE('road').to(V('e')).V().call('components').select('value').dedup() => 0
	`)
}

func TestComputerSteps(t *testing.T) {
	play(t, towns(t), `
		g.withComputer().V().connectedComponent().values(ConnectedComponent.component) => a, a, a, a, e
		g.V('e').as('e').connectedComponent().with(ConnectedComponent.propertyName, 'c').V().has('c','a').select('e').values('c').dedup() => e
		g.V().has('c') =>
		g.V().connectedComponent().with(ConnectedComponent.edges, outE().has('km', lt(4))).values() => a, b, b, b, e
		g.V().pageRank().times(0).values().dedup() => 0.2
		g.V('a').pageRank().with(PageRank.times, 0).values() => 0.2
		g.V().hasId('a').pageRank(1).with(PageRank.times, 1).V().values() => 0.0, 0.5, 0.5, 0.0, 0.0
		g.V().peerPressure().with(PeerPressure.times, 1).values() => a, a, a, c, e
		g.withStrategies(ReadOnlyStrategy).V().pageRank().count() => 5
		g.withStrategies(new SubgraphStrategy(vertices: hasLabel('port'))).V().connectedComponent().values() => d, e
		g.withStrategies(new SubgraphStrategy(edges: hasLabel('ferry'))).V('b').shortestPath() => path[v[b]], path[v[b], v[d]]
		g.V('a').shortestPath().with(ShortestPath.target, hasId('d')) => path[v[a], v[c], v[d]], path[v[a], v[b], v[d]]
		g.V('a').shortestPath().with(ShortestPath.target, hasId('c')).with(ShortestPath.distance, 'km') => path[v[a], v[b], v[d], v[c]]
		g.V('a','a').shortestPath().with(ShortestPath.maxDistance, 0) => path[v[a]]
		g.V('a','e').local(shortestPath().count()) => 5, 1
		g.V('a').addE('road').to(V('b')).count() => 1
		g.V('a').shortestPath().with(ShortestPath.target, hasId('b')).count() => 1
		g.V('a').shortestPath().with(ShortestPath.target, hasId('b')).with(ShortestPath.includeEdges).count() => 2
		g.pageRank() !! put V() before it
		g.V().pageRank(2) !! a damping from 0 to 1
		g.V().pageRank().with('~tinkerpop.pageRank.time', 1) !! did you mean PageRank.times?
		g.V().pageRank().with(ShortestPath.target, out()) !! has no option
		g.V().pageRank().with(PageRank.edges, out()) !! needs to give edges
		g.V().pageRank().with(PageRank.edges, out().outE()) !! is not one of its edges
		g.V().pageRank().property('x', 1) !! to store such values, use call()
		g.V().local(pageRank()) !! cannot be in a child traversal
		g.V().shortestPath().with(ShortestPath.distance, constant(-1)) !! not negative
		g.withStrategies(VertexProgramRestrictionStrategy).V().pageRank() !! does not allow the use of a GraphComputer
		g.V().program(1) !! a JVM class
	`)
}

// scattered has random edges, each with a weight "w" of 0, 1 or 2.
func scattered(t *testing.T, seed uint64, nodes, edges int) *graph.Graph {
	dice, g := rand.New(rand.NewPCG(seed, 0)), graph.New()
	made := make([]graph.Node, nodes)
	for i := range made {
		made[i], _ = g.AddNode(graph.NodeSpec{})
	}
	for range edges {
		edge, err := g.Connect(made[dice.IntN(nodes)], "to", made[dice.IntN(nodes)])
		require.NoError(t, errors.Join(err, edge.Set("w", dice.IntN(3))))
	}
	return g.Snapshot()
}

func TestShortestPathsAreTheCheapestOfAllSimplePaths(t *testing.T) {
	for seed := range uint64(20) {
		g := scattered(t, seed, 6, 12)
		all, err := setups[0].query(t, g, "g.V().emit().repeat(outE().inV().simplePath()).path()")
		require.NoError(t, err)
		cheapest, least := map[string][]string{}, map[string]int64{}
		for _, path := range all {
			ends, cost := fmt.Sprint(path.At(0), path.At(path.Len()-1)), int64(0)
			for object := range path.Items() {
				cost += object.Element().Get("w").Int()
			}
			if known, ok := least[ends]; !ok || cost < known {
				least[ends], cheapest[ends] = cost, nil
			}
			if cost == least[ends] {
				cheapest[ends] = append(cheapest[ends], path.String())
			}
		}
		var want, got []string
		for _, paths := range cheapest {
			want = append(want, paths...)
		}
		paths, err := setups[seed%3].query(t, g,
			"g.V().shortestPath().with(ShortestPath.edges, OUT).with(ShortestPath.distance, 'w').with(ShortestPath.includeEdges, true)")
		require.NoError(t, err)
		for _, path := range paths {
			got = append(got, path.String())
		}
		require.ElementsMatch(t, want, got, "seed %d", seed)
	}
}

func TestAPlainMoveAndAChildGiveTheSameEdges(t *testing.T) {
	g := scattered(t, 1, 30, 60).Clone()
	nodes := slices.Collect(g.Nodes())
	for i := range 4 {
		_, err := g.AddEdge(graph.EdgeSpec{Type: "wide", Nodes: nodes[3*i : 3*i+4], Inverted: i%2 == 0})
		require.NoError(t, err)
	}
	for _, move := range []string{"outE()", "inE('wide')", "bothE('to', 'wide')"} {
		var ranks []string
		for _, edges := range []string{move, move + ".limit(99)"} {
			rows, err := setups[0].query(t, g, "g.V().pageRank().with(PageRank.edges, "+edges+").values()")
			require.NoError(t, err)
			ranks = append(ranks, graph.List(rows...).String())
		}
		assert.Equal(t, ranks[0], ranks[1], move)
	}
}

func TestAlgorithmsObeyTheLimitsOfTheRun(t *testing.T) {
	g := scattered(t, 1, 20_000, 60_000)
	tight := setup{limits: pipe.Limits{Memory: 1 << 20}}
	for _, query := range []string{"g.call('communities')", "g.V().pageRank()", "g.V(1).shortestPath()"} {
		_, err := tight.query(t, g, query+".count()")
		assert.ErrorIs(t, err, pipe.ErrLimit, query)
		assert.ErrorContains(t, err, "memory budget of 1 MiB", query)
	}
	for _, endless := range []string{"call('betweenness')", "V().shortestPath()"} {
		_, err := setups[0].query(t, g, "g.with('evaluationTimeout', 20)."+endless+".count()")
		assert.ErrorIs(t, err, context.DeadlineExceeded, endless)
		assert.ErrorContains(t, err, "its own timeout", endless)
	}
}

func TestAUsersAlgorithm(t *testing.T) {
	compiler := gremlin.NewCompiler(gremlin.CompilerOptions{})
	repeating := algo.Algorithm{Name: "repeating", Options: map[string]string{"items": "the values"},
		Run: func(_ context.Context, _ *algo.View, options map[string]graph.Value) ([]graph.Value, error) {
			return slices.Collect(options["items"].Items()), nil
		}}
	require.NoError(t, compiler.DefineAlgorithm(repeating))
	assert.ErrorContains(t, compiler.DefineAlgorithm(repeating), "already")
	assert.ErrorContains(t, compiler.DefineAlgorithm(algo.Algorithm{Name: "pageRank", Run: repeating.Run}), "already")
	assert.ErrorContains(t, compiler.DefineAlgorithm(algo.Algorithm{Name: "--list", Run: repeating.Run}), "cannot name")
	assert.ErrorContains(t, compiler.DefineAlgorithm(algo.Algorithm{Name: "idle"}), "without its function")

	for query, want := range map[string]string{
		"g.V('a','b').call('repeating', [items:[null,'x'], labels:'road'])": "[{node=v[b], value=x}]",
		"g.call('repeating', [items:[1]])":                                  "returned 1 values for 5 nodes",
		"g.call('--list').select('name').is(startingWith('r'))":             "[repeating]",
	} {
		program, err := gremlin.Parse(query)
		require.NoError(t, err)
		plan, err := compiler.Compile(program)
		require.NoError(t, err)
		var rows []graph.Value
		cursor := plan.Open(t.Context(), towns(t), pipe.Limits{})
		for cursor.Next() {
			rows = append(rows, cursor.Value())
		}
		assert.Contains(t, fmt.Sprint(graph.List(rows...), cursor.Err()), want)
	}
	_, err := setups[0].query(t, towns(t), "g.call('repeating')")
	assert.ErrorContains(t, err, "unknown algorithm", "another compiler does not have it")
}
