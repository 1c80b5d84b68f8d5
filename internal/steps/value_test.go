package steps_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

func TestStringsDatesAndCasts(t *testing.T) {
	play(t, graph.New(), `
		g.inject('straße').toUpper() => STRASSE
		g.inject('é😀').length() => 3
		g.inject('é😀z').substring(1, 3) => 😀
		g.inject('é😀z').substring(-1) => z
		g.inject('é😀z').reverse() => z😀é
		g.inject(',a,,b,').split(',') => [a, b, ]
		g.inject('').split(',') => []
		g.inject('\u00a0a ').trim().length() => 2
		g.inject('ab').replace('', 'x') => ab
		g.inject('a').concat('b', constant('c'), constant(null)) => abc
		g.inject(1).as('n').format('%%{n} %{n} %{_} %{') => %%{n} 1 1 %{
		g.inject([null], []).conjoin(',').length() => null, 0
		g.inject('2024-02-28').asDate().dateAdd(day, 2).asString() => 2024-03-01T00:00Z
		g.inject(1500).asDate().asString() => 1970-01-01T00:00:01.500Z
		g.inject(datetime('2024-01-01T10:00:00+02:00')).dateAdd(hour, 1) => 2024-01-01T11:00:00+02:00
		g.inject(0).asDate().dateAdd(day, 9000000000000000) !! out of range
		g.inject('2024-01-01').dateAdd(day, 1) !! needs a date
		g.inject(' -1.5e1 ', '010', '#ff', '3000000000', '1e999').asNumber() => -15.0, 10, 255, 3000000000, 1E+999
		g.inject('0.10', 0.1f, 3).asNumber(GType.BIGDECIMAL) => 0.10, 0.1, 3
		g.inject(-1.9m, '9007199254740993.5', 1e3m).asNumber(GType.LONG) => -1, 9007199254740993, 1000
		g.inject(NaN).asNumber(GType.INT) !! can't convert
		g.inject(1e300).asNumber(GType.FLOAT) !! overflow
		g.inject(2).math('1 / (_ - 2)') !! division by zero
		g.inject(2).math('x') !! x
		g.inject('a').math('_') !! must resolve to a Number`)
}

func TestTotalsAndLocalForms(t *testing.T) {
	play(t, addEdges(t, graph.New(), "e", "ac", "bc", "cd"), `
		g.V().out().out().constant(3).sum() => 6
		g.V().out().out().constant(100b).sum().is(typeOf(GType.SHORT)) => 200
		g.V().both().both().id().length().mean() => 1.0
		g.inject(1n, 2n).mean() => 1.5
		g.inject(NaN, 2, 1.5).min() => 1.5
		g.inject(2, NaN, 1.5).max() => 2.0
		g.inject(NaN).max() => NaN
		g.inject('a').sum() !! needs numbers
		g.inject('a', 1).max() !! cannot compare
		g.inject(9223372036854775807, 1).sum() !! overflow
		g.inject({3, 1, 2}).skip(local, 1).is(typeOf(GType.SET)) => [1, 2]
		g.inject([1, 2, 3]).range(local, 1, -1) => [2, 3]
		g.inject([1, 2, 3]).tail(local, 9) => [1, 2, 3]
		g.V('a').out().path().limit(local, 1) => [v[a]]
		g.inject([b: 1, a: 1, c: 2]).order(local).by(values, desc).by(keys) => {c=2, a=1, b=1}
		g.inject([1, 'b', 0, 2]).order(local).by(is(gt(0)), desc) => [2, 1]
		g.inject(1..9).sample(local, 4).dedup(local).count(local) => 4
		g.inject([a: 1, b: 2]).sample(local, 1).is(typeOf(GType.MAP)).count(local) => 1
		g.inject([a: 1]).index() => [[a=1, 0]]
		g.inject([1, 2, 2]).intersect([2, 1L]) => [2]
		g.inject([1, 2]).disjunct([2, 3]) => [1, 3]`)
}

func TestGrowingValuesStayWithinTheBudget(t *testing.T) {
	tight := setup{limits: pipe.Limits{Memory: 1 << 20}}
	for _, steps := range []string{
		"constant(1..1000).product(identity())",
		"constant([1]).repeat(combine(identity())).times(40)",
		"repeat(concat(identity())).times(40)",
		"repeat(format('%{_}%{_}')).times(40)",
		"repeat(replace('a', 'aa')).times(40)",
		"constant(1..5000).conjoin('" + strings.Repeat("x", 1000) + "')",
		strings.Repeat("map(union(identity(), identity()).fold()).", 40) + "asString()",
	} {
		_, err := tight.query(t, graph.New(), "g.inject('a')."+steps)
		assert.ErrorIs(t, err, pipe.ErrLimit, "%.60s", steps)
	}
}

func TestMerge(t *testing.T) {
	indexed := graph.New()
	require.NoError(t, indexed.CreateIndex(graph.String("n")))
	for _, g := range []*graph.Graph{graph.New(), indexed} {
		play(t, g, `
			g.inject([n: 1], [n: 2], [n: 1.0]).mergeV().option(onMatch, [again: true]).valueMap() => {n=[1]}, {n=[2]}, {n=[1], again=[true]}
			g.mergeV([(T.label): 'vertex', n: 2L]) => v[2]
			g.mergeV([(T.label): 'p', n: 2]).option(onCreate, [n: 2, k: list(1)], list).valueMap() => {n=[2], k=[1]}
			g.mergeV([n: 2]).option(onMatch, [k: null]).valueMap() => {n=[2]}, {n=[2]}
			g.mergeV([(T.id): 1, n: 5]) !! already exists
			g.mergeV([(OUT): 1]) !! cannot be a key
			g.mergeV([:]).option(onMatch, [(T.label): 'q']) !! must be a string
			g.mergeV([:]).option(outV, [:]) !! not of mergeV
			g.V().mergeV() !! needs a Map
			g.mergeE([(from): 1, (to): 2]) => e[4][1-edge->2]
			g.mergeE([(from): 2, (to): 1, n: 1]) => e[5][2-edge->1]
			g.mergeE([(from): 1, (to): 2, (T.label): 'f']) => e[6][1-f->2]
			g.mergeE([(to): 2]).id() => 4, 6
			g.mergeE([n: 1]).id() => 5
			g.mergeE([(T.id): 4, (from): 2, (to): 1]) !! already exists
			g.mergeE([(T.id): 9]).option(onCreate, [(from): Merge.outV, (to): 1]).option(outV, [(T.label): 'p']) => e[9][3-edge->1]
			g.mergeE([(from): Merge.outV, (to): 1]) !! must be specified
			g.mergeE([(from): Merge.outV, (to): 1]).option(outV, [n: 7]) !! could not be resolved
			g.V(1).drop()
			g.mergeV([n: 1]).id() => 10`)
	}
	play(t, addEdges(t, graph.New(), "e", "abc"), `
		g.mergeE([(from): 'a']).id() => abc
		g.mergeE([(from): 'a', (to): 'c']).id() => abc`)
}

func TestIO(t *testing.T) {
	allowed := setup{options: gremlin.CompilerOptions{AllowIO: true}}
	source := addEdges(t, graph.New(), "e", "ab").Snapshot()
	for name, with := range map[string]string{"g.xml": "", "g.json.gz": "", "g.data": ".with(IO.writer, IO.graphson)"} {
		io := fmt.Sprintf("g.io(%q)", filepath.Join(t.TempDir(), name))
		_, err := setups[0].query(t, source, io+with+".write()")
		require.ErrorContains(t, err, "AllowIO")
		_, err = allowed.query(t, graph.New(), io+".read()")
		require.ErrorContains(t, err, name)

		_, err = allowed.query(t, source, io+with+".write().iterate()")
		require.NoError(t, err)
		target := graph.New()
		_, err = allowed.query(t, target, io+".read()")
		require.NoError(t, err)
		play(t, target, "g.E() => e[ab][a-e->b]")
	}
	for query, message := range map[string]string{
		"g.io(%q)": "needs one read()", "g.io(%q).write()": "cannot tell the format", "g.V().io(%q).read()": "can only start",
		"g.withStrategies(ReadOnlyStrategy).io(%q).read()": "not read only",
	} {
		_, err := allowed.query(t, source, fmt.Sprintf(query, filepath.Join(t.TempDir(), "g")))
		assert.ErrorContains(t, err, message)
	}
}
