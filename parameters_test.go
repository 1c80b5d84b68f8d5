package wend_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

// valueQueries have a value in each kind of place that can take one. A question mark is any value.
var valueQueries = strings.Split(strings.TrimSpace(`
g.V(?)
g.V(?, ?).id()
g.E(?).values('w')
g.V().has('k', ?)
g.V().has('a', 'k', ?).has('many', ?)
g.V().hasLabel('a').has('k', gt(?))
g.V().hasLabel('b').has('k', between(?, ?)).count()
g.V().has('k', within(?))
g.V().has('k', within(?, ?).or(lt(?)))
g.V().has('k', eq(?))
g.V().has('k', not(eq(?)))
g.V().has('name', startingWith(?))
g.V().has('name', regex(?))
g.V().has(?, ?)
g.V().has(label, ?)
g.V().has(id, ?)
g.V().hasLabel(?)
g.V().hasId(?)
g.V().hasId(within(?))
g.V().hasId(neq(?)).limit(3)
g.V().properties().hasValue(?)
g.V().values('k').is(?)
g.V().values('k').has('k', ?)
g.V().values('k').hasId(?)
g.V().where(values('k').is(lte(?))).count()
g.V().where(out().count().is(?))
g.V().out().has('k', ?).count()
g.V().outE().has('w', ?).count()
g.V(1).repeat(both().simplePath()).until(has('k', ?)).limit(1).path()
g.V(1).repeat(out()).times(?).limit(9)
g.V().match(as('a').has('k', ?), as('a').out().as('b')).count()
g.V().match(as('a').out().as('b'), as('c').has('k', ?).as('d'))
g.V().limit(?)
g.call('distances').with('source', ?).select('value')
g.V(?).shortestPath().with(ShortestPath.target, has('k', ?)).count()
g.V().order().by('k').range(?, ?)
g.V(1, 2).choose(values('k')).option(?, constant(?)).option(none, constant(?))
g.V(1, 2, 3).coalesce(has('k', ?), constant(?))
g.V(1, 2).group('x').by(label).by(fold().constant(?)).group('x').by(label).by(fold().constant(?)).cap('x')
g.V(1).outWhere(null, eq(?))
g.V(1).breadthFirst(has('k', ?)).limit(3)
g.V(1).cheapestPath(hasId(?))
g.inject(?, ?).is(neq(?))
g.inject(1).constant(?).asNumber()
g.withSack(?).inject(1).sack()
g.withSideEffect('x', ?).inject(1).select('x')
g.withStrategies(new SubgraphStrategy(vertices: has('k', ?))).V().out().count()
g.withStrategies(new PartitionStrategy(partitionKey: 'k', readPartitions: [?])).V().count()
g.V().has('k', ?).explain()
g.addV('c').property('k', ?).property('j', ?).valueMap()
g.addV(?).property(id, ?).property(label, ?)
g.addV().property(id, ?).id()
g.addV().property(?, ?).valueMap()
g.addV().property(?).valueMap()
g.V(?).property(list, 'many', ?, 'meta', ?).values('many')
g.V(1).addE('z').to(V(?)).property('w', ?).values('w')
g.V(1).addE('z').to(?).inV()
g.V(1).property('j', V(?).id()).values('j')
g.mergeV(?).limit(3).valueMap()
g.mergeV([k: ?]).option(onCreate, [k: ?]).option(onMatch, ?).valueMap()
g.V().has('k', ?).drop()
g.V().withK(?).id()
g.V().twice(?).id()
g.V(1).say(?)
g.V().limit(2).map(say(?)).is(?)
`), "\n")

var someValues = []string{
	"0", "1", "2", "3", "5", "-1", "2L", "9223372036854775807L", "2.0", "2.5", "1f", "2m", "NaN", "null", "true",
	"'1'", "'n3'", "'n4'", "'text'", "'a'", "'b'", "'k'", "''", "'('", "[]", "[1, 2]", "[3, 'n3']", "{2, 3}", "[[1, 2]]",
	"[k: 2]", "[name: 'x']", "[(T.label): '']", "T.id", "UUID('41d2e28a-20a4-4ab0-b379-d810dede3786')",
}

// extend gives a database an alias, a step and a rewrite, each of which reads an argument.
func extend(db *wend.DB) *wend.DB {
	check(db.Compiler().DefineAlias("withK", func(args []gremlin.Arg) (gremlin.Program, error) {
		return __.Has("k", args[0]).Program()
	}))
	check(db.Compiler().DefineStep("say", gremlin.CustomStep{Pipe: func(args []gremlin.Arg) (pipe.Pipe, error) {
		return pipe.Map(pipe.NewExpr("say", func(*pipe.Run) pipe.Eval {
			return func(pipe.Gremlin) (graph.Value, bool) { return graph.String(args[0].String()), true }
		})), nil
	}}))
	db.Compiler().AddRewrite(func(p gremlin.Program) gremlin.Program {
		steps := slices.Clone(p.Steps)
		for i, step := range steps {
			if step.Name == "twice" {
				steps[i] = must(__.Has("k", 2*step.Args[0].Value().Int()).Program()).Steps[0]
			}
		}
		return gremlin.Program{Steps: steps}
	})
	return db
}

// outcome describes all that shows of a plan: its pipes, its rows or its error, and the size of the graph after it.
func outcome(t *testing.T, g *graph.Graph, plan *pipe.Plan, err error) []string {
	if err != nil {
		return []string{err.Error()}
	}
	if plan.Writes() {
		g = g.Clone()
	}
	var shown []string
	for line := range strings.Lines(plan.Explain(g)) {
		const beforeAnyCut = 150
		shown = append(shown, line[:min(len(line), beforeAnyCut)])
	}
	cursor := plan.Open(t.Context(), g, pipe.Limits{})
	defer cursor.Close()
	for len(shown) < 200 && cursor.Next() {
		shown = append(shown, cursor.Value().Kind().String()+" "+cursor.Value().String())
	}
	return append(shown, fmt.Sprint(cursor.Err(), g.NodeCount(), g.EdgeCount()))
}

// requireSameAsAlone compares the plan that a text gets from the cache with one compiled for that text alone.
func requireSameAsAlone(t *testing.T, db *wend.DB, text string, params ...map[string]any) {
	t.Helper()
	traversal := db.G().Parse(text, params...)
	text += fmt.Sprint(params)
	program, err := traversal.Program()
	require.NoError(t, err, text)
	check(db.View(func(tx *wend.Tx) error {
		alone, aloneErr := db.Compiler().Compile(program)
		shared, sharedErr := traversal.Plan()
		require.Equal(t, outcome(t, tx.Graph(), alone, aloneErr), outcome(t, tx.Graph(), shared, sharedErr), text)
		return nil
	}))
}

func TestASharedPlanGivesWhatTheQueryAloneWould(t *testing.T) {
	rounds := 40
	if testing.Short() {
		rounds = 10
	}
	maker := queryMaker{rand.New(rand.NewPCG(3, 4))}
	for _, db := range []*wend.DB{build(t, tangle(1)), extend(build(t, tangle(3)))} {
		for _, query := range valueQueries {
			for range rounds {
				// Values that stand together are alike, which makes hits in the cache, and short, which makes valid queries.
				from := maker.IntN(len(someValues)-2) * maker.IntN(2)
				literal, general, params := query, query, map[string]any{}
				for strings.Contains(literal, "?") {
					name, value := fmt.Sprint("x", len(params)), maker.pick(someValues[from:from+3]...)
					literal, general = strings.Replace(literal, "?", value, 1), strings.Replace(general, "?", name, 1)
					params[name] = must(gremlin.Parse("g.inject(" + value + ")")).Steps[0].Args[0]
				}
				requireSameAsAlone(t, db, literal)
				requireSameAsAlone(t, db, general, params)
				require.True(t, must(db.G().Parse(literal).Program()).Equal(must(db.G().Parse(general, params).Program())), literal)
			}
		}
	}
}

func TestRandomQueriesCanSharePlans(t *testing.T) {
	queries := 150
	if testing.Short() {
		queries = 20
	}
	db, maker, digit := build(t, tangle(2)), queryMaker{rand.New(rand.NewPCG(5, 6))}, regexp.MustCompile(`(times\(|loops\(\)\.is\()?\b\d\b`)
	for range queries {
		query := maker.query()
		if _, err := fewRows(t, db.G().Parse(query)); err != nil {
			continue
		}
		for range 3 {
			requireSameAsAlone(t, db, digit.ReplaceAllStringFunc(query, func(old string) string {
				if len(old) > 1 || maker.IntN(2) == 0 { // more passes of a loop might take long
					return old
				}
				return maker.pick("0", "1", "2", "3")
			}))
		}
	}
}

func TestRunsOfOnePlanKeepTheirOwnValues(t *testing.T) {
	db := build(t, crowd(200))
	byNumber := must(db.Prepare("g.V().has('n', gte(n)).limit(2).values('n')", "n"))
	var group sync.WaitGroup
	for worker := range 4 {
		group.Go(func() {
			for n := worker; n < 190; n += 4 {
				paused := byNumber.With(n).Cursor(t.Context())
				paused.Next()
				got, err := wend.Collect[int](t.Context(), db.G().V().Has("n", funcs.Gte(n+5)).Limit(2).Values("n"))
				assert.NoError(t, err)
				assert.Equal(t, []int{n + 5, n + 6}, got)
				assert.True(t, paused.Next())
				assert.EqualValues(t, n+1, paused.Value().Int())
				paused.Close()
			}
		})
	}
	group.Wait()
}

func TestANewValueIsNotPlannedAgain(t *testing.T) {
	db := build(t, crowd(10))
	for _, query := range []string{
		"g.V(x).out('knows').has('age', gt(x)).limit(3)",
		"g.V().has('person', 'n', x).order().by('age').values('age')",
		"g.V().hasId(within([x, 1])).where(out().count().is(x))",
		"g.V(1).repeat(out().simplePath()).until(has('n', x)).limit(1).path()",
		"g.V().match(as('a').has('n', x), as('a').out().as('b'))",
		"g.addV('person').property('n', x).addE('knows').to(V(x))",
		"g.mergeV([n: x]).option(onMatch, [age: x])",
	} {
		x := 1000
		anew := func() wend.Traversal {
			x++
			return db.G().Parse(query, map[string]any{"x": x})
		}
		alone := testing.AllocsPerRun(20, func() { must(db.Compiler().Compile(must(anew().Program()))) })
		shared := testing.AllocsPerRun(20, func() { must(anew().Plan()) })
		assert.Less(t, shared, alone*2/3, query)
	}
}

func TestAnAliasIsAskedForEachNewTraversal(t *testing.T) {
	db, calls := wend.OpenMemory(), 0
	check(db.Compiler().DefineAlias("ticket", func([]gremlin.Arg) (gremlin.Program, error) {
		calls++
		return __.Constant(calls).Program()
	}))
	for _, want := range []string{"1", "2", "3"} {
		assert.Equal(t, []string{want}, rows(t, db.G().Inject(0).Step("ticket")))
	}
}

func TestPrepare(t *testing.T) {
	db := build(t, crowd(10))
	g, id := db.G(), wend.Param("id")
	between := must(g.V().Has("n", funcs.Between(wend.Param("low"), wend.Param("high"))).Step("limit", wend.Param("n")).Values("n").Prepare("n", "low", "high"))
	assert.Equal(t, "g.V().has('n', P.between(low, high)).limit(n).values('n')", between.String())
	assert.Equal(t, []string{"2", "3"}, rows(t, between.With(2, 2, 9)))
	assert.Equal(t, []string{"3"}, rows(t, between.With(9, 5, 8).Count()))

	upsert := must(g.MergeV(map[string]any{"n": id}).Values("n").Prepare("id"))
	rollBack := errors.New("roll back")
	assert.Equal(t, rollBack, db.Update(t.Context(), func(tx *wend.Tx) error {
		assert.Equal(t, []string{"50"}, rows(t, upsert.In(tx).With(50)))
		assert.Equal(t, []string{"50"}, rows(t, between.In(tx).With(1, 10, 99)))
		return rollBack
	}))
	assert.Empty(t, rows(t, between.With(1, 10, 99)))

	ordered := must(db.Prepare("g.V().has('n', test).order().by('n', desc).values('n')", "test"))
	assert.Equal(t, []string{"1", "0"}, rows(t, ordered.With(funcs.Lt(2))))
	fresh := must(db.Prepare("g.inject(UUID())"))
	assert.NotEqual(t, rows(t, fresh.With()), rows(t, fresh.With()))

	errOf := func(_ *wend.Prepared, err error) error { return err }
	for message, err := range map[string]error{
		"line 1, column 5: the variable x is not among": errOf(db.Prepare("g.V(x)")),
		"the variable id is not among":                  errOf(g.V(id).Prepare()),
		"no variable named y":                           errOf(db.Prepare("g.V(x)", "x", "y")),
		"named twice":                                   errOf(db.Prepare("g.V(x)", "x", "x")),
		"did you mean out()":                            errOf(db.Prepare("g.V(x).where(otu())", "x")),
		"never closed":                                  errOf(db.Prepare("g.V(x", "x")),
		"a value for each of [id], and was given 2":     upsert.With(1, 2).Iterate(t.Context()),
		"parameter id":                                  upsert.With(make(chan int)).Iterate(t.Context()),
		"P.gt(id) has a variable that is not bound":     g.V().Has("n", funcs.Gt(id)).Iterate(t.Context()),
	} {
		assert.ErrorContains(t, err, message)
	}
}
