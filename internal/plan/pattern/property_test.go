package pattern_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan/pattern"
)

// tangle returns a small graph with a hub, cycles, parallel edges, self-loops, gaps and, for an even seed, wide edges
// of one type or of all.
func tangle(t *testing.T, seed uint64, options ...wend.Option) *wend.DB {
	random := rand.New(rand.NewPCG(seed, 0))
	db := wend.OpenMemory(options...)
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		g := tx.Graph()
		nodes := make([]graph.Node, 24)
		for i := range nodes {
			labels := [][]string{{"a"}, {"a"}, {"b"}, {"a", "b"}, nil}[random.IntN(5)]
			if i == 7 {
				labels = []string{"rare"}
			}
			nodes[i] = must(g.AddNode(graph.NodeSpec{Labels: labels}))
			require.NoError(t, nodes[i].Set("name", fmt.Sprint("n", i%20)))
			if n := random.IntN(4); random.IntN(8) > 0 {
				require.NoError(t, nodes[i].Set("k", []any{n, n, float64(n)}[random.IntN(3)]))
			}
		}
		for range 60 {
			spec := graph.EdgeSpec{Type: []string{"x", "x", "y", ""}[random.IntN(4)]}
			width := 2
			if seed%2 == 0 && random.IntN(6) == 0 && (seed%4 == 0 || spec.Type == "y") {
				width, spec.Inverted = 2+random.IntN(3), random.IntN(2) == 0
			}
			for range width {
				spec.Nodes = append(spec.Nodes, nodes[random.IntN(1+random.IntN(len(nodes)))])
			}
			require.NoError(t, must(g.AddEdge(spec)).Set("w", random.IntN(4)))
		}
		if seed%6 == 5 { // some nodes have two names
			for _, node := range nodes[:3] {
				must(node.AddProp(graph.PropSpec{Key: graph.String("name"), Value: graph.String("n1")}))
			}
		}
		if seed%3 > 0 {
			require.NoError(t, g.CreateIndex(graph.String("k")))
			require.NoError(t, g.CreateIndex(graph.String("name")))
		}
		return nodes[12].Delete()
	}))
	return db
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A writer writes random patterns. It keeps to the marks that are set, and to few enough moves for the plain plan to finish.
type writer struct {
	*rand.Rand
	marks []string
	moves int
}

func (w *writer) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w *writer) mark() string { return w.marks[w.IntN(len(w.marks))] }

func (w *writer) newMark() string {
	w.marks = append(w.marks, w.pick("a", "b", "c", "d"))
	return w.marks[len(w.marks)-1]
}

func (w *writer) move() string {
	w.moves++
	if w.moves > 4 {
		return "identity()"
	}
	form := w.pick("out(%s)", "out(%s)", "in(%s)", "both(%s)", "outE(%s).inV()", "inE(%s).has('w',gt(0)).outV()", "bothE(%s).has('w',1).bothV()",
		"outE(%s).where(inV().has('k',1)).outV()", "bothE(%s).otherV()", "inE(%s).has('w',lt(3)).otherV()", "outE(%s).otherV()", "union(out(%s),out('y'))",
		"union(in(%[1]s),out(%[1]s))", "bothE(%s).has('w',gt(0)).otherV()", "bothE(%s).has('w',neq(2)).not(has('w',0)).otherV()",
		"bothE(%s).order().by('w').otherV()", "bothE(%s).where(outV().has('k',1)).otherV()")
	return fmt.Sprintf(form, w.pick("", "", "'x'", "'x'", "'x','y'", "'edge'", "'y'"))
}

func (w *writer) test() string {
	return w.pick("has('k',2)", "has('k',gt(0))", "has('k',within(1,3.0))", "hasLabel('a')", "hasLabel('rare','b')", "hasId(3,1,9)", "hasId(1)",
		"has('name','n3')", "or(has('name','n2'),has('k',3))", "or(hasId(4),has('name','n1'))", "not(hasLabel('b'))", "where(values('k').is(lt(2)))",
		"has('name',eq('n2').or(eq('n4')))", "filter(id().is(2))", "has('k',1).has('name','n1')", "not(values('k'))",
		"where(properties('name').hasValue('n1'))", "not(properties('k').hasValue([1,2]))", "filter(properties('k'))")
}

func (w *writer) step(depth int) string {
	switch n := w.IntN(23); {
	case n >= 20:
		return w.branch(depth)
	case n < 7:
		return w.move()
	case n < 10:
		return w.test()
	case n < 12:
		return "as('" + w.newMark() + "')"
	case n < 16 && len(w.marks) > 0:
		form := w.pick("select('A')", "select('A')", "where(eq('A'))", "where(neq('A'))", "where('A',neq('B'))", "where('A',eq('B'))", "where(lt('A')).by(id)",
			"where(eq('A')).by('k')", "where(eq('A')).by(id)", "where('A',neq('B')).by(id)", "filter(M.limit(2))", "where(lte('A')).by('name')", "where('A',gte('B')).by('k').by(id)", "where(M.as('A'))", "where(as('A').M.as('B'))", "not(where(M.as('A')))",
			"where(not(as('A').M.as('B')))", "where(or(as('A').M,M.as('B')))", "optional(M).select('A')", "union(M,in('y').out()).select('A')",
			"where(without('A','B'))", "where('A',neq('B').and(neq('A')))", "select('A','B').where('A',neq('B')).select('B')",
			"select('A','B').by('k').by('name').where('A',neq('B')).V(2)", "select('A','B').by('k').by().where(as('B').M).select('B')", "coalesce(M,constant(0)).select('A')",
			"values('k').as('v').select('A')", "values('k').as('v').select('A').M.where(values('k').as('v'))",
			"values('k').is(gt(0)).as('v').select('A').M.filter(values('k').where(gte('v')))", "bothE().as('e').otherV().where(lt('e')).by('k').by('w')",
			"values('name').as('v').select('A').M.where(neq('v')).by('name').by()")
		return strings.NewReplacer("'A'", "'"+w.mark()+"'", "'B'", "'"+w.mark()+"'", "M", w.move()).Replace(form)
	case n < 17 || depth > 1:
		return w.pick("simplePath()", "cyclicPath()", "dedup()", "limit(9)", "barrier()", "map(identity())", "identity()", w.move())
	}
	inner := &writer{w.Rand, slices.Clone(w.marks), w.moves}
	child := "identity()." + inner.steps(1+w.IntN(3), depth+1)
	w.moves = inner.moves
	form := w.pick("filter(%s)", "not(%s)", "or(%s,in('y'))", "and(%s,out())", "filter(%s.count().is(gt(1)))", "filter(%s.count().is(0))", "local(%s)", "flatMap(%s)",
		"filter(map(%s.count()).is(gt(0)))", "union(%s.groupCount().by('k').count(local),identity()).filter(is(neq(1))).limit(0).V(1)")
	return fmt.Sprintf(form, child)
}

// branch returns a step with several ways through it. The marks of its arms are not used afterwards, though they may hide others.
func (w *writer) branch(depth int) string {
	arm := func() string {
		inner := &writer{w.Rand, slices.Clone(w.marks), w.moves + 2}
		if depth > 1 || w.IntN(3) > 0 {
			return w.pick(inner.move(), inner.test(), "out('x')", "in('y')")
		}
		if w.IntN(5) == 0 {
			return inner.match() + ".select('" + inner.mark() + "')"
		}
		return "identity()." + inner.steps(1+w.IntN(2), depth+1)
	}
	w.moves++
	form := w.pick("union(X,Y)", "union(X,Y,identity())", "optional(X)", "coalesce(X,Y)", "coalesce(X,Y,identity())", "choose(X,Y)", "choose(X,Y,in('y'))",
		"repeat(X).emit().times(2)", "emit().repeat(X).times(2)", "times(2).emit(Y).repeat(X)", "repeat(X).times(2).emit(Y)", "times(1).repeat(X).emit()",
		"repeat(X.simplePath()).emit().times(2)", "local(union(X,Y))", "filter(X)")
	return strings.NewReplacer("X", arm(), "Y", arm()).Replace(form)
}

// loose returns steps that branch, remember or reorder, and so are no part of a pattern.
func (w *writer) loose(depth int) string {
	part := func() string {
		if depth > 0 || w.IntN(3) > 0 {
			return w.pick(w.move(), w.test(), w.move()+"."+w.test())
		}
		return w.loose(depth + 1)
	}
	form := w.pick("union(X,Y)", "coalesce(X,Y)", "optional(X)", "choose(X,Y,in('y'))", "choose(X,Y,discard())", "map(X)", "local(X.limit(1))", "X.dedup().Y",
		"X.barrier().Y", "repeat(X).emit().times(2)", "emit().repeat(X).times(2)", "where(X.limit(2).Y)", "not(not(X))", "not(X.count().is(0))",
		"filter(X.count().is(lt(2)))", "or(X,Y)", "filter(X.fold())", "union(X.limit(3),Y)", "X.limit(20).Y")
	return strings.NewReplacer("X", part(), "Y", part()).Replace(form)
}

func (w *writer) steps(n, depth int) string {
	steps := make([]string, n)
	for i := range steps {
		steps[i] = w.step(depth)
	}
	return strings.Join(steps, ".")
}

func (w *writer) match() string {
	if len(w.marks) == 0 {
		w.marks = []string{"a"}
	}
	clauses := []string{fmt.Sprintf("as('%s').%s.as('%s')", w.mark(), w.move(), w.newMark())}
	for range w.IntN(4) {
		from, other := w.mark(), w.mark()
		switch w.IntN(11) {
		case 8:
			end := w.pick(other, "e", "e")
			clauses = append(clauses, fmt.Sprintf("or(as('%s').%s.as('%s'),%s)", from, w.move(), end,
				w.pick("as('"+other+"')."+w.test(), "as('"+from+"').in('y').as('"+end+"')", "and(as('"+from+"').out().as('e'),as('e').has('k',1))")))
		case 9:
			clauses = append(clauses, fmt.Sprintf("as('%s').%s.as('%s')", from, w.branch(1), w.pick(other, "f")))
		case 10:
			clauses = append(clauses, fmt.Sprintf("as('%s').%s", from, w.pick("out().count().is(gt(1))", "has('k',1).in().count().is(0)", "in('y').count().as('v')",
				"project('a','b').by(id).as('m')", "out().limit(1).as('f')", "out('x').as('g').in('y').as('f')", "where(out().as('"+other+"'))")))
		case 0:
			clauses = append(clauses, fmt.Sprintf("as('%s').%s", from, w.test()))
		case 1:
			clauses = append(clauses, fmt.Sprintf("not(as('%s').%s.as('%s'))", from, w.move(), other))
		case 2:
			clauses = append(clauses, fmt.Sprintf("where('%s',neq('%s'))", from, other))
		case 3:
			clauses = append(clauses, fmt.Sprintf("as('%s').%s.%s", from, w.test(), w.pick("values('k').as('v')", "values('k').as('v')", "out().count().as('n')", "out('y')",
				"values('k').is(lt(3)).as('u')", "values('name').as('u')", "select('b').limit(1)")))
		case 4:
			clauses = append(clauses, fmt.Sprintf("as('%s').values('k').as('v'),as('%s').values('k').as('u'),where('v',%s('u'))", from, other, w.pick("eq", "neq", "lt")))
		default:
			clauses = append(clauses, fmt.Sprintf("as('%s').%s.%s.as('%s')", from, w.move(), w.pick(w.test(), "identity()"), w.newMark()))
		}
	}
	w.Shuffle(len(clauses)-1, func(i, j int) { clauses[i+1], clauses[j+1] = clauses[j+1], clauses[i+1] })
	return "match(" + strings.Join(clauses, ",") + ")"
}

func (w *writer) query() string {
	start := w.pick("V()", "V()", "V()", "V(1,2,2,5)", "E().has('w',1).inV()", "V().limit(9)", "V(1,2).both().barrier()", "inject(1,2).V(1,3)")
	var body string
	switch w.IntN(14) {
	case 0, 1:
		body = w.match()
		if w.IntN(3) > 0 {
			body += ".select('" + w.mark() + "')." + w.step(0)
		} else {
			return "g." + start + "." + body + w.pick("", ".count()", ".limit(4)", ".select('a').dedup()", ".dedup('a').count()", ".groupCount().by(select('a'))")
		}
	case 2:
		body = "as('" + w.newMark() + "')." + w.pick(w.step(0), w.branch(0), "fold().unfold()") + "." + w.match() + ".select('" + w.mark() + "')"
	case 3:
		w.moves += 2
		body = "as('" + w.newMark() + "').repeat(" + w.move() + "." + w.pick(w.test(), "simplePath()", "identity()") + ")." + w.pick("times(2)", "until(loops().is(2))") + "." + w.step(0)
	case 4:
		w.moves += 2
		body = "as('" + w.newMark() + "')." + w.pick("V()", "V()", "V(1,3,3)") + "." + w.pick(w.step(0), "where(eq('"+w.mark()+"')).by('k')") + "." + w.step(0)
	case 5:
		body = w.test()
	case 6, 7:
		body = w.loose(0) + "." + w.test()
	default:
		body = w.steps(2+w.IntN(5), 0)
	}
	end := w.pick("", "", ".count()", ".count()", ".count()", ".path()", ".path().count()", ".limit(3)", ".dedup()", ".dedup().count()", ".dedup().by('k')",
		".values('name').dedup()", ".groupCount().by('name')", ".id().sum()", ".id().max()", ".fold()", ".repeat(in('y')).times(2)", ".order().by('k').limit(3)",
		".order().by('k',desc).tail(3)", ".values('k').sum()", ".values('k').mean()", ".group().by('k').by('name')", ".group().by(label).by(out().count())",
		".group().by('name').by('k')", ".group().by(label).by(groupCount().by('k'))", ".group().by('k').by(values('k').sum())", ".groupCount().by('k').count(local)",
		".project('n','d').by('name').by(out().count()).order().by(select('d')).limit(3)", ".values('k').min()",
		".values('k').math('_ / 4').sum()", ".group().by('name').by(values('k').math('_ / 8').mean())", ".group().by('k').by(out().dedup().count())",
		".group().by(project('l','k').by(label).by('k')).by(order().by('name').limit(2).id().fold())", ".dedup().values('k').math('_ / 4').mean()",
		".values('k').dedup().fold()", ".groupCount().by(project('n','k').by('name').by('k')).unfold().order().by(values,desc).limit(3)",
		".group().by('name').by(values('k').sum()).unfold().project('n','s').by(keys).by(values).order().by(select('s')).by(select('n'),desc).limit(2)",
		".path().dedup().count()", ".group().by(label).by(out().in().has('k',1).count())", ".group().by('name').by(out().values('k').max())", ".elementMap().order().by('name',desc).by(select('k')).limit(3)", ".elementMap('k').order().by('k').limit(2)", ".groupCount().order(local).by(values,desc).limit(local,2)", ".group().by(out().count()).select(values)",
		".order().by('k',desc).by(id).where(out('y')).limit(5)", ".order().by('k').dedup().out().limit(40)", ".order().by(label).skip(2).limit(3)", ".order().by('k').next(3)",
		".repeat(out('y')).until(has('k',1).or().loops().is(3)).count()", ".repeat(in('x')).emit().times(2).values('k').sum()", ".repeat(out()).emit().times(2).id().dedup().count()",
		".repeat(both()).times(2).skip(3).limit(8)", ".repeat(both()).times(2).local(out().count()).limit(8)", ".group().by(label).by(fold().count(local))",
		".local(out().count())", ".flatMap(in().out('x').count()).sum()", ".fold().count(local)", ".groupCount('s').by('k').cap('s')", ".group('s').by('k').by(values('k').sum()).cap('s')", ".aggregate('s').cap('s')", ".barrier()",
		".dedup().by(id)", ".dedup().by(out().count())", ".aggregate('s')", ".groupCount('s').by('k')",
		".values('k').is(1).count()", ".properties('name').hasValue('n1').value()", ".values('name').is(within('n1','n2'))", ".repeat(in('y')).emit().times(2).groupCount().by('name')")
	if len(w.marks) > 0 && w.IntN(4) == 0 {
		form := w.pick(".select('A')", ".dedup().select('A')", ".groupCount().by(select('A').id())", ".select('A','B').by('name')", ".select(all,'A')",
			".select('A').id().sum()", ".dedup('A','B')", ".math('A').by(id).sum()", ".select('A','B').count()", ".select('A','B').by('k').dedup()",
			".project('p','q').by(select('A').values('k')).by(select('B').out('x').values('name'))", ".groupCount().by(select('A','B').by('k').by(out().count()))",
			".group().by(select('A').in().label()).by(select('B').values('k').sum())", ".order().by(select('A').values('k')).limit(5).select('B')",
			".math('A - B / 4').by('k').sum()", ".select('A').by('k')", ".sack(assign).by('k').select('A').sack(sum).by(id).sack()", ".local(out().limit(2)).select('A')",
			".coalesce(out('y').as('A'),identity()).select('A')", ".select(first,'A')", ".dedup('A','B').count()", ".group().by(select('A').label()).by(select('B').out().count())",
			".groupCount().by(select('A').values('k'))", ".dedup('A').select('B')", ".dedup().by(select('A').in().count())", ".project('p').by(select('A').id()).groupCount()", ".select('A','B').by('k').count()", ".groupCount().by(select('A','B')).count(local)")
		end = strings.NewReplacer("'A'", "'"+w.mark()+"'", "'B'", "'"+w.mark()+"'").Replace(form)
	}
	return "g." + start + "." + body + end
}

func rowsOf(ctx context.Context, db *wend.DB, query string) ([]string, error) {
	values, err := wend.Collect[graph.Value](ctx, db.G().Parse(query))
	rows := make([]string, len(values))
	for i, v := range values {
		rows[i] = v.String()
	}
	return rows, err
}

// eagerly lowers the thresholds for one test, so that every method is used at once.
func eagerly(t *testing.T) {
	usual := pattern.Thresholds
	t.Cleanup(func() { pattern.Thresholds = usual })
	pattern.Thresholds.Reorder, pattern.Thresholds.Narrow, pattern.Thresholds.Memo, pattern.Thresholds.Merge = 0, 0, 0, 0
	pattern.Thresholds.Skew = 1
	dividing := fast.Dividing
	t.Cleanup(func() { fast.Dividing = dividing })
	fast.Dividing.Elements, fast.Dividing.Work = 0, 0
	firstRound := fast.FirstRound
	t.Cleanup(func() { fast.FirstRound = firstRound })
	fast.FirstRound = 1
	cores := runtime.GOMAXPROCS(4)
	t.Cleanup(func() { runtime.GOMAXPROCS(cores) })
}

var thorough = flag.Int("graphs", 0, "try the random patterns on so many graphs")

func TestPatternsGiveTheRowsOfThePlainPlan(t *testing.T) {
	graphs, queries := 6, 250
	if testing.Short() {
		graphs, queries = 2, 60
	}
	if *thorough > 0 {
		graphs = *thorough
	}
	for seed := range uint64(graphs) {
		t.Run(fmt.Sprint("graph ", seed), func(t *testing.T) {
			if seed%7 != 3 {
				eagerly(t)
			}
			if seed%7 == 1 {
				fast.Dividing.Work = 1 // so that divisions are also given up, some of them half way
			}
			plain := tangle(t, seed, wend.NoRewrites())
			planned := map[int]*wend.DB{}
			for size, cores := range map[int]int{1: 1, 3: 3, 1024: int(seed)%2 + 1} {
				planned[size] = tangle(t, seed, wend.WithLimits(wend.Limits{BatchSize: size, Cores: cores}))
			}
			random := rand.New(rand.NewPCG(seed, 1))
			patterns := 0
			for range queries {
				query := (&writer{Rand: random}).query()
				want, err := rowsOf(t.Context(), plain, query)
				if err != nil {
					continue
				}
				explained := must(planned[1024].G().Parse(query).Explain())
				patterns += strings.Count(explained, "pattern")
				for size, db := range planned {
					for range 2 { // the second run reuses the stages of the first
						got, err := rowsOf(t.Context(), db, query)
						require.NoError(t, err, "%s\n%s", query, explained)
						require.True(t, slices.Equal(want, got), "batches of %d: %s\n%s\nwant %.300s\ngot  %.300s", size, query, explained, fmt.Sprint(want), fmt.Sprint(got))
					}
				}
			}
			require.Greater(t, patterns, queries/2)
		})
	}
}

func TestFloatsRoundAlikeOnAnyNumberOfCores(t *testing.T) {
	eagerly(t)
	pattern.Thresholds.Merge = 16
	one := tangle(t, 1, wend.WithLimits(wend.Limits{Cores: 1}))
	several := tangle(t, 1, wend.WithLimits(wend.Limits{Cores: 3}))
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		w := &writer{Rand: random}
		total := w.pick("%s.sum()", "%s.mean()", "group().by(label).by(%s.sum())", "group().by('name').by(both().%s.mean())", "dedup().%s.sum()",
			"repeat(out('y')).emit().times(2).%s.sum()")
		between := w.pick("identity()", "identity()", "dedup()", "map(identity())")
		query := "g.V()." + w.move() + "." + between + "." + w.step(0) + "." + fmt.Sprintf(total, "values('k').math('(_ + 1) / 7')")
		want, err := rowsOf(t.Context(), one, query)
		require.NoError(t, err, query)
		got, err := rowsOf(t.Context(), several, query)
		require.NoError(t, err, query)
		require.Equal(t, want, got, query)
	}
}
