package steps_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

// diamond is a -> b, c -> d, and d -> a by another label. The vertex e stands apart, and has no n.
func diamond(tb testing.TB) *graph.Graph {
	tb.Helper()
	g := graph.New()
	_, err := setups[0].query(tb, g, `g.addV('p').property(id, 'a').property('n', 1).as('a')
		.addV('p').property(id, 'b').property('n', 2).as('b').addV('q').property(id, 'c').property('n', 2).as('c')
		.addV('q').property(id, 'd').property('n', 4).as('d').addV('r').property(id, 'e')
		.addE('x').from('a').to('b').property(id, 'ab').property('w', 1).addE('x').from('a').to('c').property(id, 'ac').property('w', 0)
		.addE('x').from('b').to('d').property(id, 'bd').property('w', 3).addE('x').from('c').to('d').property(id, 'cd').property('w', 4)
		.addE('y').from('d').to('a').property(id, 'da').property('w', 5)`)
	require.NoError(tb, err)
	return g
}

func TestSelectAndWhere(t *testing.T) {
	play(t, diamond(t), `
		g.withSideEffect('k', 'effect').inject('mark').as('k').select('k') => effect
		g.withSideEffect('k', 'effect').inject([k: 'key']).select('k') => key
		g.inject([1: 'one']).select(constant(1)) => one
		g.inject(1..40).unfold().group('m').by().by(math('_*2')).as('i').select('m').select(select('i')).tail(2) => 78.0, 80.0
		g.V('a').as('x').out().as('y').select('x').by(select('y')) =>
		g.V('a').project('k', 'k') !! must be unique
		g.V('a').select(values).by('n') !! cannot modulate
		g.V('a').as('s').out().out().where(out().as('s')).id() => d, d
		g.V('a').as('s').out().out().where(out('x').as('s')) =>
		g.V('a').as('s').both().where(not(as('s').out().as('t'))) !! has a t-key
		g.V('a').as('s').both().as('t').select('s', 't').where(not(as('s').out().as('t'))).select('t').id() => d
		g.V('a').as('s').both().where(or(in().as('s'), has('n', 0))).id() => b, c
		g.V('a').as('s').both().where(out().out().as('s')).id() => b, c
		g.V('a').as('s').both().where(and(in(), out()).as('s')) =>
		g.V('a').as('s').V('b').as('t').V().where(between('s', 't')).by('n').id() => a
		g.V('a').as('s').V('b').as('t').V().where(within('s', 't')).id() => a, b
		g.V('a').as('s').V().where(not(eq('s'))).by('n').id() => b, c, d
		g.V().where(eq('nothing')) !! has a nothing-key
		g.V().where(gt(1)) !! use is()
		g.V().where(out().as('s', 't')) !! only one label
		g.V().where('s', out()) !! expected a predicate
		g.inject(1..40).as('all').constant([3.0d, 41, 40L]).unfold().where(within('all')) => 3.0, 40
		g.inject(1, 2).aggregate('x').limit(1).constant([1.0d, 3, NaN]).unfold().where(without('x')) => 3, NaN
		g.inject(1).aggregate('x').constant([x: 2]).where('x', within('x')) => {x=2}
		g.V().as('s').out().as('t').dedup('s', 't').by(label).select('t').id() => b, c, d, a
	`)
}

func TestBranches(t *testing.T) {
	play(t, diamond(t), `
		g.V().choose(out().count()).option(1, constant('one')).option(none, id()) => a, one, one, one, e
		g.V().choose(label).option('p', count()).option('none', count()).option(none, discard()) => 2
		g.V().has('no').union(count()) =>
		g.V('a', 'e').branch(values('n')).option(1, id()).option(unproductive, label()).option(constant('all')) => a, all, r, all
		g.V('e').branch(values('n')).option(none, id()) => e
		g.inject(1).union(inject(2)) => 1, 2
		g.V().choose(label).option(any, id()) !! Pick.any
		g.V().choose(out(), id()).option(1, id()) !! has its branches already
		g.V().choose('n') !! expected a traversal
		g.V().as('v').has('n', 1).or().has('n', 4).select('v') => v[a], v[d]
	`)
}

func TestSideEffects(t *testing.T) {
	play(t, diamond(t), `
		g.inject(1, 2, 1).aggregate('x').cap('x') => [1, 1, 2]
		g.withSideEffect('x', [0]).inject(1, 2, 1).store('x').cap('x') => [0, 1, 2, 1]
		g.inject(1, 2, 3).local(aggregate('x')).select('x').count(local) => 1, 2, 3
		g.withSideEffect('x', []).inject(1, 2).store('x').constant(0).store('x').cap('x') => [1, 0, 2, 0]
		g.inject(1, 2, 3).aggregate('x').select('x').count(local) => 3, 3, 3
		g.inject(1..9).unfold().aggregate(local, 'x').is(gt(2)).limit(2).cap('x') => [1, 2, 3, 4]
		g.V().where(both().store('x').has('n', 4)).cap('x').count(local) => 8
		g.V().store('x').out().where(without('x')).count() => 4
		g.inject(1, 2).union(identity(), aggregate('x')).select('x').count(local) => 0, 0, 2, 2
		g.V('a').repeat(both().where(without('seen')).dedup().aggregate('seen')).emit().id() => b, c, d, a
		g.withSideEffect('x', [0], assign).inject(1, 2).local(aggregate('x')).cap('x') => [2]
		g.withSideEffect('m', [p: 10, z: 1]).V().groupCount('m').by(label).cap('m') => {p=12, z=1, q=2, r=1}
		g.withSideEffect('m', [p: [0]]).V('a').group('m').by(label).by('n').cap('m') => {p=[0, 1]}
		g.V('a').group('m').by(label).by('n').out().group('m').by(label).by(id).cap('m') => {p=[1, b], q=[c]}
		g.V('a').group('m').by(label).by(fold().select('m')).cap('m') => {p=null}
		g.V('a').out().out().barrier().sideEffect(aggregate('x').by(id)).cap('x') => [d, d]
		g.V('a').outE().subgraph('s').cap('s').is(typeOf(GType.GRAPH)).count() => 1
		g.V().subgraph('s') !! needs an edge
		g.V().cap('x') !! does not exist
		g.V().aggregate('x').groupCount('x') !! both by aggregate() and by groupCount()
		g.V().group('m').by().by(count()).group('m') !! cannot be filled both
		g.withSideEffect('x', 1).V().aggregate('x') !! needs a list or a set
		g.withSideEffect('x', 1, sum).V().aggregate('x') !! arithmetic
		g.V().choose(has('n', 4), fail('too far')).limit(3).id() => a, b, c
		g.V().choose(has('n', 4), fail('too far')) !! at v[d]: too far
	`)
}

func TestGroupSummaries(t *testing.T) {
	play(t, diamond(t), `
		g.V().group().by(label).by(count()) => {p=2, q=2, r=1}
		g.V().group().by(label).by(out().count()) => {p=3, q=2, r=0}
		g.V().group().by(label).by(values('n').sum()) => {p=3, q=6}
		g.V().group().by(label).by(values('n').mean()) => {p=1.5, q=3.0}
		g.V().group().by(label).by(outE().values('w').max().is(gt(3))) => {q=5}
		g.V().group().by(label).by(values('n').sum().fold()) => {p=[3], q=[6], r=[]}
		g.V().group().by(label).by(values('n').fold(1, mult)) => {p=2, q=8, r=1}
		g.V().group().by(label).by(out().order().by(id, desc).limit(2).id().fold()) => {p=[d, c], q=[d, a], r=[]}
		g.V().group().by(label).by(id()) => {p=b, q=d, r=e}
		g.V().out().barrier().group().by(id).by(out().out().count()) => {b=1, c=1, d=4, a=2}
		g.V('a', 'b').local(out().group().by(label).by(values('n').sum())) => {p=2, q=2}, {q=4}
		g.inject(1, 2, 1).fold({}, addAll) => [1, 2]
		g.inject([a: 1], 2).fold([:], addAll) !! both maps or both collections
		g.inject(3, null, 1.5d).fold(2, min) => 1.5
		g.inject(1).fold(true, and) !! true or false
		g.inject(1).fold(0) !! takes 2 arguments
	`)
}

func TestSacksAndBarriers(t *testing.T) {
	play(t, diamond(t), `
		g.withSack(1, sum).V('a').out().out().barrier().sack() => 2, 2
		g.withSack(1, sum).V('a').repeat(out()).times(2).barrier().barrier().sack() => 2, 2
		g.withSack(1, sum).V('a').out().as('via').out().barrier().sack() => 1, 1
		g.withSack(1, sum).V('a').out().out().barrier().simplePath().sack() => 1, 1
		g.withBulk(false).V('a').out().out().count() => 2
		g.withBulk(false).V('a').out().out().barrier().count() => 1
		g.withSack(0).V('a').repeat(outE().sack(sum).by('w').inV()).times(2).barrier().sack() => 4, 4
		g.withSack([]).V('a').repeat(out().sack(addAll).by(id().fold())).times(2).sack() => [b, d], [c, d]
		g.withSack(1).V('a').out().barrier(normSack).sack() => 0.5, 0.5
		g.V().barrier(normSack) !! each sack needs a number
		g.inject(1, 2, 1, 2, 3, 2, 1).barrier(3) => 1, 1, 2, 2, 2, 3, 1
		g.inject(1, 2, 3, 4, 5).store('x').barrier(2).select('x').count(local) => 2, 2, 4, 4, 5
		g.V('a').repeat(out()).emit().barrier(2).limit(3).id() => b, c, d
		g.V().barrier(0) !! a positive size
	`)
}

func TestMatch(t *testing.T) {
	play(t, diamond(t), `
		g.V('a').match(as('m').out().as('t'), as('s').out().as('m'), as('t').out().as('s')).select('s').id() => d, d
		g.V('a').match(as('m').out().as('t'), as('s').out().as('m')).select('s', 'm', 't').by(id) => {s=a, m=b, t=d}, {s=a, m=c, t=d}
		g.V('a').match(as('s').out().where(neq('u')).as('t'), as('s').out().as('u')).select('t').id() => c, b
		g.V('a').match(as('s').out().as('t'), where(as('t').hasLabel('q'))).select('t').id() => c
		g.V('a').out().aggregate('x').V('a').limit(1).match(as('s').both().as('t'), where('t', without('x'))).select('t').id() => d
		g.V('a').out().out().barrier().match(as('s').in().as('t')).count() => 4
		g.V('a').match(as('s').repeat(out()).emit().as('t')).limit(2).select('t').id() => b, c
		g.V().match(as('s').out().as('t'), as('u').out().as('v')) !! unsolvable
		g.V().match(out().as('t')) !! must have a start label
	`)
}

func TestStrategies(t *testing.T) {
	const noB, heavy = "g.withStrategies(new SubgraphStrategy(vertices: not(hasId('b'))))", "g.withStrategies(new SubgraphStrategy(edges: has('w', gt(0))))"
	const current = "g.withStrategies(new SubgraphStrategy(vertexProperties: hasNot('until'))).V('e')"
	play(t, diamond(t), `
		`+noB+`.V('a').repeat(out()).times(2).path().by(id) => path[a, c, d]
		`+noB+`.V('a').to(OUT).id() => c
		`+noB+`.V('a').project('k').by(outE().count()) => {k=1}
		`+noB+`.withoutStrategies(SubgraphStrategy).V().count() => 5
		`+noB+`.V('a').breadthFirst() !! cannot keep to
		`+heavy+`.V('a').both().path().by(id) => path[a, b], path[a, d]
		`+heavy+`.V('e').addE('z').to(V('e')).property('w', 0) =>
		g.V('e').property(list, 'at', 'old', 'until', 2000).property(list, 'at', 'new')
		`+current+`.valueMap() => {at=[new]}
		`+current+`.elementMap() => {id=e, label=r, at=new}
		`+current+`.project('k').by('at').project('k').by('k') => {k=new}
		g.withStrategies(SubgraphStrategy).V() !! needs a filter
		g.withStrategies(new SubgraphStrategy(nodes: out())).V() !! has no setting nodes
		g.withStrategies(new NoSuchStrategy()).V() !! unknown strategy
		g.withStrategies(ReadOnlyStrategy).V().where(sideEffect(drop())) !! not read only
		g.withStrategies(ReservedKeysVerificationStrategy(throwException: true)).addV().property(['label': 1]) !! reserved word: label
		g.withStrategies(EdgeLabelVerificationStrategy(throwException: true)).V('a').out('x').count() => 2
		g.withStrategies(ReadOnlyStrategy).io('g.json').read() !! not read only
		g.withStrategies(SeedStrategy).V() !! integer
		g.with('evaluationTimeout', 100).withPath().V('a').id() => a
		g.V().with('k', 1) !! a step that has options
		g.V().tx() !! each statement is one transaction
	`)
}

func TestOlderSpellings(t *testing.T) {
	play(t, diamond(t), `
		g.V().none() =>
		g.V().has('n', is(gt(2))).id() => d
		g.V().has(label, is('r')).id() => e
		g.V().values('n').order().by(decr).limit(1) => 4
		g.V().values('n').order().by(Order.incr).limit(1) => 1
	`)
}
