package pattern_test

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

// ring returns a graph of n nodes, indexed on name, in which each has an edge to each of the next few.
func ring(t *testing.T, n, degree int, options ...wend.Option) *wend.DB {
	db := wend.OpenMemory(options...)
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		g := tx.Graph()
		nodes := make([]graph.Node, n)
		for i := range nodes {
			nodes[i] = must(g.AddNode(graph.NodeSpec{}))
			require.NoError(t, nodes[i].Set("name", fmt.Sprint("n", i)))
		}
		for i, node := range nodes {
			for step := 1; step <= degree; step++ {
				must(g.Connect(node, "next", nodes[(i+step)%n]))
			}
		}
		return g.CreateIndex(graph.String("name"))
	}))
	return db
}

func count(t *testing.T, db *wend.DB, query string) int64 {
	n, err := wend.First[int64](t.Context(), db.G().Parse(query))
	require.NoError(t, err, query)
	return n
}

// rowsHandled adds up the rows of the levels in a query's profile.
func rowsHandled(t *testing.T, db *wend.DB, query string) (rows int) {
	profile, err := db.G().Parse(query).Profile(t.Context())
	require.NoError(t, err)
	levels := regexp.MustCompile(`\[(\d+) rows\]`).FindAllStringSubmatch(profile.String(), -1)
	require.NotEmpty(t, levels, profile.String())
	for _, level := range levels {
		var n int
		must(fmt.Sscan(level[1], &n))
		rows += n
	}
	return rows
}

func TestARareEndSparesTheScan(t *testing.T) {
	db := ring(t, 5000, 3)
	for _, query := range []string{
		"g.V().out().out().has('name','n70').count()",
		"g.V().out().out().has('name','n70').path()",
		"g.V().repeat(out()).times(2).has('name','n70').values('name')",
		"g.V().union(out(),in()).bothE().otherV().has('name','n70').count()",
		"g.V().where(out().out().has('name','n70')).values('name')",
		"g.V().repeat(out()).times(2).values('name').is('n70').groupCount()",
		"g.V().match(as('a').out().as('b'), as('b').out().as('c'), as('c').has('name','n70')).select('a')",
		"g.V().match(as('a').values('name').as('n'), as('a').out().as('b'), as('b').has('name','n70')).count()",
	} {
		assert.Less(t, rowsHandled(t, db, query), 80, query)
	}
}

func TestALimitStopsAPatternEarly(t *testing.T) {
	assert.Less(t, rowsHandled(t, ring(t, 5000, 3), "g.V().as('a').out().out().where(neq('a')).limit(2)"), 50)
}

func TestAChildKeepsTheLimitThatSparesALoop(t *testing.T) {
	db := ring(t, 2000, 20, wend.WithLimits(wend.Limits{Memory: 8 << 20}))
	require.EqualValues(t, 1, count(t, db, "g.V(1).map(repeat(out().as('x')).times(6).limit(1)).count()"))
}

func TestAClauseThatDropsRowsKeepsItsTurn(t *testing.T) {
	db := ring(t, 2000, 20, wend.WithLimits(wend.Limits{Memory: 8 << 20}))
	require.Zero(t, count(t, db, `g.V().match(as('a').out('none').limit(1).as('v'), as('a').out().as('b'), as('b').out().as('c'),
		as('c').out().as('d'), as('d').out().out().out().as('e')).dedup('b','c','d','e').count()`))
}

func TestAPatternGoesOnFromAMarkAfterAValue(t *testing.T) {
	const query = "g.V().match(as('a').out().count().as('n'), as('n').is(3), as('a').out().out().out().out().out().out().as('b')).count()"
	db := ring(t, 2000, 3)
	require.EqualValues(t, 2000*729, count(t, db, query))
	require.Less(t, rowsHandled(t, db, query), 2000*100)
}

func TestNestedAlternativesArePlannedOnce(t *testing.T) {
	nested := "out()"
	for depth := range 40 {
		nested = fmt.Sprintf("match(or(as('a%[1]d').%[2]s.as('b%[1]d'), as('a%[1]d').out().as('c%[1]d')))", depth, nested)
	}
	_, err := ring(t, 3, 1).G().Parse("g.V()." + nested).Explain()
	require.NoError(t, err)
}

func TestWalksAreCountedWithoutListing(t *testing.T) {
	db := ring(t, 100, 2)
	assert.EqualValues(t, 100<<40, count(t, db, "g.V()"+strings.Repeat(".out()", 40)+".count()"))

	tooMany := "g.V()" + strings.Repeat(".out()", 60)
	_, err := wend.First[int64](t.Context(), db.G().Parse(tooMany+".count()"))
	require.ErrorContains(t, err, "64 bits")
	assert.Zero(t, count(t, db, "g.V().as('a')"+strings.Repeat(".out()", 60)+".select('a').out('none').count()"))
}

func TestAMatchOfAThousandPatterns(t *testing.T) {
	db := ring(t, 3, 1)
	chain, star := make([]string, 1000), make([]string, 1000)
	for i := range chain {
		chain[i] = fmt.Sprintf("as('v%d').out().as('v%d')", i, i+1)
		star[i] = fmt.Sprintf("as('a').out().as('v%d')", i%30)
	}
	for _, clauses := range [][]string{chain, star} {
		assert.EqualValues(t, 3, count(t, db, "g.V().match("+strings.Join(clauses, ",")+").count()"))
	}
}

// A patience is a context that ends once it has been polled so often, which bounds work without a clock.
type patience struct {
	context.Context
	cancel func()
	mutex  sync.Mutex
	polls  int
}

func (p *patience) Err() error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.polls--
	if p.polls < 0 {
		p.cancel()
	}
	return p.Context.Err()
}

func TestAnEndlessPatternCanBeCancelled(t *testing.T) {
	eagerly(t)
	cycle := "g.V().as('a')" + strings.Repeat(".both()", 20) + ".where(eq('a')).count()"
	for _, cores := range []int{1, 3} {
		db := ring(t, 200, 5, wend.WithLimits(wend.Limits{Cores: cores}))
		ctx, cancel := context.WithCancel(t.Context())
		_, err := wend.First[int64](&patience{Context: ctx, cancel: cancel, polls: 200}, db.G().Parse("g.with('evaluationTimeout', 200)"+cycle[1:]))
		cancel()
		require.Error(t, err)
		assert.Regexp(t, "canceled|timeout", err.Error())
	}
}

func TestWorkersKeepToTheBudgetAndMeetTheSameErrors(t *testing.T) {
	eagerly(t)
	for query, want := range map[string]string{
		"g.V().out().out().path().fold()":             "memory budget",
		"g.V().values('name').asNumber().sum()":       "n0",
		"g.V().out().groupCount().by(fail('no way'))": "no way",
	} {
		var errors []string
		for _, cores := range []int{1, 4} {
			db := ring(t, 2000, 5, wend.WithLimits(wend.Limits{Cores: cores, Memory: 1 << 20}))
			err := db.G().Parse(query).Iterate(t.Context())
			require.ErrorContains(t, err, want, query)
			errors = append(errors, err.Error())
		}
		assert.Equal(t, errors[0], errors[1])
	}
}

func TestAGoFunctionIsCalledInOrderFromOneGoroutine(t *testing.T) {
	eagerly(t)
	g := ring(t, 500, 1).G()
	var seen []string // the race detector guards it
	note := func(v graph.Value) bool {
		seen = append(seen, v.Text())
		return true
	}
	for _, traversal := range []wend.Traversal{
		g.V().Has("name", funcs.Func(note)).Out().Count(),
		g.V().Where(wend.Anon.Values("name").Filter(note)).Count(),
		g.V().Group().By("name").By(wend.Anon.Values("name").Is(funcs.Func(note)).Count()),
	} {
		seen = nil
		require.NoError(t, traversal.Iterate(t.Context()))
		require.Len(t, seen, 500)
		for i, name := range seen {
			require.Equal(t, fmt.Sprint("n", i), name)
		}
	}
}

func TestAPlanFollowsTheGraph(t *testing.T) {
	db := ring(t, 3000, 3)
	const cycles = "g.V().as('a').out('next').out('next').in('next').where(eq('a')).count()"
	for range 3 { // enough for the hops to get compact lists
		require.EqualValues(t, 3*3000, count(t, db, cycles))
	}
	require.NoError(t, db.G().AddV().Property("name", "new").Iterate(t.Context()))
	assert.EqualValues(t, 3*3000, count(t, db, cycles), "with a node that the lists do not know")
	require.NoError(t, db.G().Parse("g.V().has('name','new').as('n').addE('next').to('n')").Iterate(t.Context()))
	assert.EqualValues(t, 3*3000+1, count(t, db, cycles))
}
