package wend_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

// tangle fills a small graph with all that a fast path might forget: wide, inverted and looping edges,
// gaps, several labels, missing and repeated props, and numbers of mixed kinds.
func tangle(seed uint64) func(*graph.Graph) {
	return func(g *graph.Graph) {
		random := rand.New(rand.NewPCG(seed, 0))
		nodes := make([]graph.Node, 60)
		for i := range nodes {
			labels := [][]string{{"a"}, {"a"}, {"b"}, {"a", "b"}, nil}[random.IntN(5)]
			if i == 7 {
				labels = []string{"rare"}
			}
			nodes[i] = must(g.AddNode(graph.NodeSpec{Labels: labels}))
			check(nodes[i].Set("name", fmt.Sprint("n", i%50)))
			if n := random.IntN(6); random.IntN(8) > 0 {
				check(nodes[i].Set("k", []any{n, n, int32(n), float64(n), "text"}[random.IntN(5)]))
			}
			for range random.IntN(3) {
				must(nodes[i].AddProp(graph.PropSpec{Key: graph.String("many"), Value: graph.Int64(random.Int64N(4))}))
			}
		}
		for range 130 {
			spec := graph.EdgeSpec{Type: []string{"x", "x", "y", ""}[random.IntN(4)]}
			width := 2
			if seed%2 == 0 && random.IntN(6) == 0 {
				width, spec.Inverted = 2+random.IntN(3), random.IntN(2) == 0
			}
			for range width {
				spec.Nodes = append(spec.Nodes, nodes[random.IntN(1+random.IntN(len(nodes)))])
			}
			check(must(g.AddEdge(spec)).Set("w", random.IntN(4)))
		}
		check(nodes[20].Delete())
		if seed%3 > 0 {
			check(g.CreateIndex(graph.String("k")))
			check(g.CreateIndex(graph.String("many")))
		}
	}
}

// A queryMaker writes random Gremlin.
type queryMaker struct{ *rand.Rand }

func (m queryMaker) pick(choices ...string) string { return choices[m.IntN(len(choices))] }

func (m queryMaker) hop() string {
	form := m.pick("out(%s)", "out(%s)", "in(%s)", "both(%s)", "outE(%s).inV()", "inE(%s).outV()", "outE(%s).outV()",
		"inE(%s).has('w',gt(0)).outV()", "bothE(%s).bothV()")
	return fmt.Sprintf(form, m.pick("", "", "'x'", "'x','y'", "'edge'", "'none'", "''"))
}

func (m queryMaker) test() string {
	return m.pick("has('k',2)", "has('k',gt(1))", "has('k',within(1,3.0))", "has('k')", "hasNot('k')", "has('many',1)", "hasLabel('a')",
		"hasLabel('rare','vertex')", "hasLabel('rare')", "has('b','k',neq(0))", "hasId(3,1,9)", "has('name','n3')", "has('k','text')",
		"or(has('k',1),hasLabel('b'))", "not(has('many',2))", "and(has('k'),not(hasLabel('b')))")
}

func (m queryMaker) step(depth int) string {
	switch n := m.IntN(20); {
	case n < 7:
		return m.hop()
	case n < 11:
		return m.test()
	case n < 13:
		return "dedup()"
	case n < 15 || depth > 1:
		return m.pick("limit(5)", "range(2,9)", "skip(3)", "tail(4)", "as('m')", "simplePath()", "dedup().by('k')", "barrier()",
			"order().by('k',desc).limit(4)", "order().by(outE('x').count()).by('name').range(1,3)", "order().by('k')",
			"as('m').both().both().where(neq('m'))", "as('m').both().both().where(eq('m'))", "repeat(out().has('k')).times(2).dedup()",
			"out().or(simplePath(),has('k',1))", "repeat(both().dedup()).until(has('k',1)).emit(hasLabel('b'))")
	}
	child := m.steps(1+m.IntN(2), depth+1)
	return fmt.Sprintf(m.pick("filter(%s)", "not(%s)", "local(%s)", "optional(%s)", "union(%s,in('y'))", "coalesce(%s,identity())",
		"where(identity().%s.count().is(gt(1)))", "repeat(%s).times(2)", "emit().repeat(%s).times(2)", "flatMap(%s)",
		"repeat(%s).until(loops().is(2).or().has('k',1))", "repeat(%s.dedup()).emit()", "as('m').out().where(out('x').as('m')).filter(%s)",
		"repeat(out().simplePath()).until(has('k',3)).limit(1).filter(%s)"), child)
}

func (m queryMaker) steps(n, depth int) string {
	steps := make([]string, n)
	for i := range steps {
		steps[i] = m.step(depth)
	}
	return strings.Join(steps, ".")
}

func (m queryMaker) match() string {
	return fmt.Sprintf("g.V().match(as('a').%s%s, as('a').%s.as('%s')).select('a').", m.test(), m.pick("", ".count().as('n')"),
		m.hop(), m.pick("a", "b"))
}

func (m queryMaker) query() string {
	return m.pick("g.V().", "g.V().", "g.V(1,2,2,5).", "g.E().has('w',1).inV().", m.match(),
		"g.V()."+m.pick("outE('x')", "inE()", "inE('')", "bothE('y','edge')")+".has('w',lt(2)).inV().") + m.steps(1+m.IntN(4), 0) +
		m.pick("", ".count()", ".count()", ".path()", ".values('k')", ".groupCount().by('k')", ".dedup().count()", ".limit(3)",
			".select('m')", ".values('many').sum()", ".group().by(label).by(out().count())", ".fold()",
			".group().by('name').by('k')", ".group().by('k').by(values('many').sum())", ".group().by(label).by(values('many').max())")
}

func TestRowsAreTheSameWithEverySetting(t *testing.T) {
	graphs, queries := 6, 300
	if testing.Short() {
		graphs, queries = 2, 80
	}
	skipped := 0
	for seed := range uint64(graphs) {
		plain := build(t, tangle(seed), wend.NoRewrites(), wend.WithLimits(wend.Limits{BatchSize: 1}))
		others := map[string]*wend.DB{"no rewrites": build(t, tangle(seed), wend.NoRewrites())}
		for _, size := range []int{1, 2, 3, 7, 1024} {
			others[fmt.Sprint("batches of ", size)] = build(t, tangle(seed), wend.WithLimits(wend.Limits{BatchSize: size}))
		}
		maker := queryMaker{rand.New(rand.NewPCG(seed, 1))}
		for range queries {
			query := maker.query()
			want, err := fewRows(t, plain.G().Parse(query))
			if err != nil {
				skipped++
				continue
			}
			for name, db := range others {
				for range 2 { // the second run reuses the first one's stages
					require.Equal(t, want, rows(t, db.G().Parse(query)), "graph %d, %s: %s", seed, name, query)
				}
			}
		}
	}
	require.Less(t, skipped, graphs*queries/5)
}

// A patience is a context that ends once it has been polled so often, which bounds work without a clock.
type patience struct {
	context.Context
	polls  int
	cancel func()
}

func (p *patience) Err() error {
	if p.polls--; p.polls < 0 {
		p.cancel()
	}
	return p.Context.Err()
}

// fewRows is rows, but gives up with an error on a traversal that takes long.
func fewRows(t *testing.T, traversal wend.Traversal) ([]string, error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, err := range traversal.All(&patience{ctx, 400, cancel}) {
		if errors.Is(err, context.Canceled) || errors.Is(err, wend.ErrNoResult) {
			return nil, err
		}
	}
	return rows(t, traversal), nil
}

func TestShortCutsKeepTheAnswer(t *testing.T) {
	g := build(t, func(g *graph.Graph) {
		nodes := make([]graph.Node, 6)
		for i := range nodes {
			nodes[i] = must(g.AddNode(graph.NodeSpec{}))
			check(nodes[i].Set("k", i))
		}
		for i, w := range []float64{0.1, 0.2, 0.3} {
			check(must(g.Connect(nodes[2-i], "", nodes[3+i])).Set("w", w))
		}
	}).G()
	for _, c := range [][2]string{
		{"g.V(1,2,1).repeat(limit(2).dedup()).times(1).id().fold()", "[1]"},
		{"g.V().outE().has('w').values('w').sum()", "0.6"},
		{"g.V().group().by('k').by(sideEffect(V().property('k',9)).count())", "{0=1, 9=5}"},
	} {
		require.Equal(t, []string{c[1]}, rows(t, g.Parse(c[0])), c[0])
	}
	never := funcs.Func(func(graph.Value) bool { return false })
	require.Equal(t, []string{"v[1]"}, rows(t, g.V().HasID(funcs.Or(funcs.Eq("1"), never))))
	for _, query := range []string{
		"g.V(1).repeat(out()).times(8).dedup().where(without('x')).local(aggregate('x'))",
	} {
		require.Contains(t, must(g.Parse(query).Explain()), "repeat(", "only levels that merge keep this small: %s", query)
	}
}
