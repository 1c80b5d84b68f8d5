package steps_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

// triangle has the nodes 1, 2 and 3, each with n = 0, and edges 1-e->2, 1-e->3 and 2-e->3.
func triangle(t *testing.T) *graph.Graph {
	g := graph.New()
	_, err := setups[0].query(t, g, `g.addV().property('n', 0).as('a').addV().property('n', 0).as('b').addV().property('n', 0).as('c').
		addE('e').from('a').to('b').addE('e').from('a').to('c').addE('e').from('b').to('c')`)
	require.NoError(t, err)
	return g
}

// playEach is play with a fresh graph for each line.
func playEach(t *testing.T, start *graph.Graph, script string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(script)) {
		play(t, start, line)
	}
}

func TestAGremlinSeesTheWritesOfThoseBeforeIt(t *testing.T) {
	playEach(t, triangle(t), `
		g.V(1, 1).not(out('likes')).addE('likes').to(V(2)).count() => 1
		g.V(1, 1).barrier().not(out('likes')).addE('likes').to(V(2)).count() => 1
		g.V(1, 1, 1).where(outE('likes').count().is(lt(2))).addE('likes').count() => 2
		g.V(1, 2).addV().map(V().count()) => 4, 5
		g.union(addV(), V().count(), inject(5)) => v[7], 4, 5
		g.V(1, 1, 2).where(without('seen')).as('v').addV().select('v').local(aggregate('seen')).id() => 1, 2
		g.V().store('x').addV().select('x').count(local) => 1, 2, 3
		g.V(1, 2).addV().V().count() => 9
		g.V(1, 2).addV().V().out().out().count() => 2
		g.V(1, 2).addV().map(V().count()).limit(1) => 4
		g.V(1, 2).addV().limit(1).map(V().count()) => 5
		g.V(1, 2).addV().barrier().map(V().count()) => 5, 5
		g.V(1, 1, 1).property('n', values('n').math('_ + 1')).values('n') => 1.0, 2.0, 3.0
		g.V(1, 1).sideEffect(property(list, 'n', 1)).valueMap() => {n=[0, 1]}, {n=[0, 1, 1]}
		g.V(1, 1).project('old', 'new').by('n').by(property('n', 5).values('n')) => {old=0, new=5}, {old=5, new=5}
		g.withSack(0).inject(1, 2, 3).sack(assign).V(1).sack(sum).by('n').property('n', sack()).sack() => 1, 3, 6
		g.inject(1, 2).V().has('n', 0).property('n', 1).count() => 3
		g.V(1, 2).as('v').property('x', id()).V(2).property('x', 0).select('v').values('x') => 1, 0
		g.V(1, 2).property('x', 1).V(2).property('x', 2).fold().V(2).values('x') => 2
		g.inject('a', 'b', 'a').as('k').coalesce(V().hasLabel('t').where(values('k').as('k')), addV('t').property('k', select('k'))).id() => 7, 8, 7
		g.inject(1, 2).mergeV(['k': 1]).property('k', 2).count().V().has('k').count() => 2
		g.inject(1, 2).not(V().has('k')).mergeV(['k': 1]).count() => 1
		g.V(1, 1).not(out('m')).mergeE([(label): 'm', (OUT): 1, (IN): 2]).count() => 1
		g.V().where(__.in()).sideEffect(drop()).id() => 2, 3
		g.V(1, 2).where(out().count().is(gt(0))).sideEffect(out().hasId(3).drop()).id() => 1
		g.V(1, 1).outE().sideEffect(drop()).count() => 2
		g.V(1).union(identity(), identity()).not(out('likes')).addE('likes').count() => 1
		g.V(1).union(not(out('likes')), not(out('likes'))).addE('likes').count() => 1
		g.V(1).local(out().addV()).map(V().count()) => 4, 5
		g.V(1).flatMap(out().not(V().hasLabel('x'))).addV('x').count() => 1
		g.V(1, 1).choose(out('likes'), constant('had'), addE('likes').constant('added')) => added, had
		g.V(1, 1).optional(not(out('likes')).addE('likes')).label() => likes, vertex
		g.V(1).map(out().not(V().hasLabel('x')).addV('x')).V().hasLabel('x').count() => 1
		g.V(1, 1).repeat(property('n', values('n').math('_ + 1'))).times(2).values('n') => 2.0, 4.0
		g.V(1).repeat(property('n', values('n').math('_ + 1'))).times(3).emit().values('n') => 1.0, 2.0, 3.0
		g.V(1).repeat(out().not(has('seen')).property('seen', true)).emit().id() => 2, 3
		g.V(1, 1).repeat(addV()).until(V().count().is(gte(5))).map(V().count()) => 5, 6
		g.V(1, 1).match(__.as('a').not(out('likes')), __.as('a').out().as('b')).select('a').addE('likes').count() => 2`)
}

func TestScansAndMovesCoverWhatExistedWhenTheyBegan(t *testing.T) {
	playEach(t, triangle(t), `
		g.V().addV().count() => 3
		g.inject(1, 2).V().addV().count() => 9
		g.V(1, 1).has('n', 0).property('n', 1).count() => 2
		g.V(1, 1).outE('e').outV().addE('e').count() => 6
		g.V(1).repeat(out('e').addE('e').outV()).times(2).count() => 4
		g.inject(1).E().sideEffect(drop()).count() => 3`)
}

func TestAStretchStillEndsAtALimit(t *testing.T) {
	playEach(t, triangle(t), `
		g.V(1).repeat(both('e')).emit().not(out('likes')).limit(2).addE('likes').count() => 2
		g.V(1).addE('e').outV().repeat(both()).emit().limit(3).count() => 3
		g.V(3).addE('e').outV().repeat(both()).times(30).count().is(gt(1000000)).count() => 1
		g.V(1).repeat(both()).times(30).dedup().addE('e').count() => 3
		g.V(1).addE('e').outV().repeatBreadth(both(), null).limit(3).addE('e').count() => 3
		g.V(1, 2).addV().V().limit(0).fold().V().count() => 5`)
}

func TestOnlyAnOverlapGivesUpBatches(t *testing.T) {
	for query, inTurn := range map[string]bool{
		"V().has('n', 0).property('n', 1)":                        false,
		"V().hasLabel('x').drop()":                                false,
		"V().out('e').has('n', 0).property('m', 1)":               false,
		"V().as('a').out('e').addE('f').to('a')":                  false,
		"V().addV().property('n', values('n'))":                   false,
		"inject(['k': 1], ['k': 2]).mergeV()":                     false,
		"V().has('n', 7).fold().coalesce(unfold(), addV())":       false,
		"V().out('e').addE('e')":                                  true,
		"V().out('e').has('n', 0).property('n', 1)":               true,
		"inject(1).coalesce(V().has('n', 7), addV()).values('n')": true,
	} {
		rows, err := setups[0].query(t, triangle(t), "g."+query+".explain()")
		require.NoError(t, err, query)
		assert.Equal(t, inTurn, strings.Contains(rows[0].Text(), "one at a time"), "%s:\n%s", query, rows[0])
	}
}

func TestAScanInAStretchUsesItsIndex(t *testing.T) {
	g := triangle(t)
	require.NoError(t, g.CreateIndex(graph.String("n")))
	for _, query := range []string{"inject(1).V().has('n', 7).property('n', 8)", "addV().V().has('n', 7)"} {
		rows, err := setups[0].query(t, g, "g."+query+".explain()")
		require.NoError(t, err)
		assert.Regexp(t, `(index|scan)\(nodes.*filter\(has\(n`, rows[0].Text(), "the test stays with the scan")
	}
}

// A node with more links than fit in one part keeps its place while they are added to and dropped.
func TestMovesFromAHubThatChanges(t *testing.T) {
	play(t, graph.New(), fmt.Sprintf(`
		g.addV().as('hub').constant(1..%d).unfold().addV().addE('e').from('hub').count() => 1500
		g.V(1).out('e').addE('e').from(V(1)).count() => 1500
		g.V(1).outE('e').sideEffect(drop()).count() => 3000
		g.E().count() => 0`, 1500))
}

func TestAHeldPropKeepsItsValue(t *testing.T) {
	playEach(t, triangle(t), `
		g.V(1).properties('n').sideEffect(drop()) => vp[n->0]
		g.V(1).properties('n').sideEffect(element().property('n', 1)).value() => 0
		g.V(1).properties('n').as('old').element().property('n', 1).select('old').by(value) => 0
		g.V(1).properties('n').sideEffect(drop()).hasValue(0).valueMap(true).select(values).tail(local).unfold() => 0
		g.V(1).property('n', 1, id, 'p').properties('n').fold().sideEffect(V(1).property('n', 2)).unfold().id() => p
		g.V(1).union(properties('n'), property('n', 1).properties('n')).dedup().value() => 0, 1
		g.V(1).properties('n').sideEffect(element().property('n', 1)).sideEffect(drop()).element().values('n') => 1
		g.E().property('w', id()).properties().fold().sideEffect(unfold().drop()).unfold().order().by(desc).value() => 6, 5, 4`)
}

func TestAMarkCountsOnceForEachVisit(t *testing.T) {
	playEach(t, triangle(t), `
		g.V(1).as('a', 'a').select(mixed, 'a') => v[1]
		g.V(1).as('a').has('n').as('a').out().hasId(2).as('a').select(all, 'a') => [v[1], v[2]]
		g.V(1).as('a').V(1).as('a').select(all, 'a') => [v[1], v[1]]`)
}

func TestFoldIntoACollection(t *testing.T) {
	play(t, graph.New(), `
		g.inject([1], 2).fold([0], addAll) => [0, [1], 2]
		g.inject(1, 1, 2).fold({}, addAll) => [1, 2]
		g.inject(1, 2).fold([], assign) => [2]
		g.inject(['a': 1], ['b': 2]).fold([:], addAll) => {a=1, b=2}`)
}

func TestAFloatJoinsADecimalAsItPrints(t *testing.T) {
	play(t, graph.New(), `
		g.withSack(0.1f).inject(3m).sack(mult).sack() => 0.3
		g.inject(0.1f, 0.3m).mean() => 0.2
		g.inject(1e23d, 1m).sum() => 100000000000000000000001`)
}
