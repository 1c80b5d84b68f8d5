package pattern_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// TestCornersGiveTheOutcomeOfThePlainPlan has the queries that the random ones are too unlikely to meet.
func TestCornersGiveTheOutcomeOfThePlainPlan(t *testing.T) {
	eagerly(t)
	queries := []string{
		// The edge that otherV() passes over is still part of the path.
		"g.V().bothE().otherV().inE().simplePath().count()",
		"g.E().outV().bothE().otherV().simplePath().count()",
		"g.V().bothE().simplePath().otherV().simplePath().count()",
		// A match inside another step has a clause that no pattern can express.
		"g.V().match(as('a').match(as('a').out().count().is(1), as('a').out().as('b')).select('b').as('c')).count()",
		"g.V().repeat(match(as('a').out().as('b'), as('b').out().count().is(1)).select('b')).times(1).count()",
		// A mark is on something that a later step cannot read, which is an error only if that step is reached.
		"g.V().values('k').as('x').V().out().where(out()).select('x').id().count()",
		"g.V().values('k').as('a').V().has('nope').where(eq('a')).by('k').count()",
		"g.V().values('k').as('a').V().where(eq('a')).by('nope').by(id).count()",
		"g.V().values('k').as('a').V().where(eq('a')).by('k').count()",
		"g.V().as('a').V().has('nope').where(eq('a')).by('several').count()",
		"g.V().as('a').V().where(eq('a')).by('k').by('several').count()",
		// A V() in the middle keeps its IDs.
		"g.V(2).as('b').V(1).out().where(eq('b')).count()",
		"g.V().as('b').V(1,1).both().both().where(neq('b')).count()",
		// A name is selected twice.
		"g.V().as('c').groupCount().by(select('c','c').by('k').by(out().count()))",
		// A value comes twice, or is a map whose key hides a mark.
		"g.V().match(as('a').values('several').as('x'), as('a').both().as('b')).count()",
		"g.V().match(as('a').values('several').as('x'), as('a').both().as('b'), as('b').out().limit(2).as('c')).count()",
		"g.V().as('a').values('map').as('x').select('a').out().out().count()",
		// A child has a result although its rare test has none.
		"g.V().where(out().has('name','n3').inject(1)).count()",
		"g.V().where(out().has('name','n3').count()).count()",
		// Paths keep these gremlins from merging, which would show.
		"g.V(1,2).bothE().otherV().barrier().id()",
		"g.V(1,2).repeat(bothE().otherV()).times(2).id()",
		// A clause reads a mark that it does not wait for.
		"g.V().match(as('a').out().as('b'), as('a').format('%{b}')).count()",
		"g.V().match(as('a').out().as('b'), as('a').select('b').limit(1)).count()",
		"g.V().match(as('a').out().as('b'), not(as('a').select('b').limit(1))).count()",
		// The second part of a key would fail, but no gremlin has the first.
		"g.V().as('a','b').select('a','b').by('nope').by('several').dedup()",
		"g.V().as('a','b').groupCount().by(select('a','b').by(hasId(1,3).id()).by('several'))",
		// An elementMap lacks the key, so the sort goes by the mark.
		"g.withStrategies(ProductiveByStrategy).V().as('a').elementMap().order().by(select('a'),desc).limit(3)",
		// A step that fills a side effect merges gremlins as a barrier does.
		"g.V(1,2).bothE().otherV().aggregate('x').id()",
		"g.V(1,2,2,5).as('a').both().groupCount('x').id()",
		"g.V(1,2,2,5).as('a').both().has('k').union(group('x').by(label)).id()",
		// A group looks at the first step of its summary.
		"g.V().group().by(label).by(fold().count(local))",
		"g.V().group('x').by(label).by(fold().count(local).is(gt(3))).cap('x')",
		// The steps after a repeat, as they are written, decide the order of its results.
		"g.V(1).repeat(both()).times(2).skip(3).limit(8).id()",
		"g.V(1).repeat(both()).times(2).local(out().count()).limit(8)",
		"g.V(1).match(as('a').repeat(both()).times(2).as('b')).select('b').limit(8)",
		"g.V(1).local(repeat(both()).times(2).match(as('a').id().as('b')).select('b').limit(8))",
		"g.V().repeat(out()).emit().times(2).groupCount('x').cap('x')",
		// An emit() or a times() belongs to the repeat of its own clause.
		"g.V(1).local(match(as('a').repeat(out()).times(1).as('b'), as('b').emit().repeat(out()).times(1).as('c'))).count()",
		"g.V(1).match(or(and(as('a').repeat(out()).emit(hasId(0)).times(1).as('b'), as('b').times(1).repeat(out()).as('c')))).count()",
		// The by() of a where() sees no marks.
		"g.V().as('a').out().where(eq('a')).by(match(as('a').out().as('b')).count()).count()",
		// A clause guards the next, or leaves a map that would hide a mark from a later one.
		"g.V().match(as('a').union(out(),values('name')).as('b'), as('b').asString().is(startingWith('v[')), as('b').out().as('c')).count()",
		"g.V().match(as('a').project('b').by(id).as('m'), as('a').out().as('b'), not(as('b').out().as('m'))).count()",
		// The keys of a sort change while its rows are read.
		"g.V().property('rank',id()).limit(1).union(V().order().by('rank').property('rank',99).limit(9)).id().fold()",
	}
	for moves := 59; moves <= 63; moves++ { // a child takes about all the variables that a pattern has
		queries = append(queries, "g.V().map(identity()).or(V().has('name','n3'), out('none')"+strings.Repeat(".out()", moves)+").count()",
			"g.V().map(identity()).or(V().has('name','n3'), V().out('none')"+strings.Repeat(".out()", moves)+").count()")
	}
	plain, planned := tangle(t, 1, wend.NoRewrites()), tangle(t, 1)
	for _, db := range []*wend.DB{plain, planned} {
		require.NoError(t, db.G().Parse("g.V(2).property(list,'several',1).property(list,'several',2).property('map',[a:1])").Iterate(t.Context()))
	}
	for _, query := range queries {
		want, wantErr := rowsOf(t.Context(), plain, query)
		got, err := rowsOf(t.Context(), planned, query)
		assert.Equal(t, want, got, query)
		assert.Equal(t, reason(wantErr), reason(err), query)
	}
}

func TestADedupByAChildKeepsANodeThatComesTwiceInABatch(t *testing.T) {
	for _, by := range []string{"id", "values('name').toUpper()", "valueMap('name')", "select('a').values('name')"} {
		assert.EqualValues(t, 3, count(t, tangle(t, 1), "g.V(1,2,1,2,5,1).as('a').dedup().by("+by+").count()"), by)
	}
}

// reason returns the text of an error without the pipe that it names first, which depends on the plan.
func reason(err error) string {
	if err == nil {
		return ""
	}
	_, text, _ := strings.Cut(err.Error(), ": ")
	return text
}

func TestALongChainOfExclusionsIsPlanned(t *testing.T) {
	query := "g.V().as('v0').both().as('v1')"
	for i := range 40 {
		query += fmt.Sprintf(".both().where(neq('v%d')).as('v%d')", i, i+2)
	}
	assert.EqualValues(t, 2*5, count(t, ring(t, 5, 1), query+".count()"), "a walk that never turns back goes round one way or the other")
}

func TestTheFilterOnAScanDoesNotMultiplyWithNestedBranches(t *testing.T) {
	steps := "has('name','n3')"
	for range 5 {
		steps = "union(has('k',0),has('k',1),has('k',2),has('k',3),hasId(1),hasId(4)).where(" + steps + ")"
	}
	query := "g.V()." + steps
	db := tangle(t, 1)
	assert.Less(t, len(must(db.G().Parse(query).Explain())), 10*len(query))
	assert.Equal(t, must(rowsOf(t.Context(), tangle(t, 1, wend.NoRewrites()), query)), must(rowsOf(t.Context(), db, query)))
}

func TestAGoFunctionInAMatchOrAStrategyKeepsTheQueryOnOneCore(t *testing.T) {
	eagerly(t)
	g, anon := ring(t, 500, 1).G(), wend.Anon
	var mutex sync.Mutex
	var seen []string
	note := funcs.Func(func(v graph.Value) bool {
		mutex.Lock()
		defer mutex.Unlock()
		seen = append(seen, v.Text())
		return true
	})
	visible := gremlin.ProgramArg(must(anon.HasValue(note).Program()))
	subgraph := gremlin.Strategy{Name: "SubgraphStrategy", Settings: []gremlin.Setting{{Name: "vertexProperties", Arg: visible}}}
	inOrder := must(wend.Collect[string](t.Context(), g.V().Values("name")))
	for _, traversal := range []wend.Traversal{
		g.WithStrategies(subgraph).V().Values("name").Count(),
		g.V().Match(anon.As("a").Out().As("b"), anon.As("b").In().Has("name", note)).Count(),
	} {
		for range 5 {
			seen = nil
			require.NoError(t, traversal.Iterate(t.Context()))
			require.Equal(t, inOrder, seen)
		}
	}
}
