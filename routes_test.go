package wend_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

func (m queryMaker) search() string {
	types := m.pick("", "", "'x'", "'x','y'")
	hop := fmt.Sprintf(m.pick("out(%s)", "in(%s)", "both(%s)", "outE(%s).inV()", "inE(%s).has('w',gt(0)).outV()", "bothE(%s).otherV()",
		"outE(%s).sack(sum).by('w').has('w',lt(3)).as('e').inV()"), types)
	body := "repeat(" + hop + m.pick("", ".has('k')", ".hasLabel('a')", "", ".as('t')", ".sack(assign).by('k').sack(assign).by(id)", ".sack(sum).by(loops())") + m.pick(".simplePath()", ".simplePath()", "") + ")"
	goal := func() string {
		return m.pick(m.test(), fmt.Sprintf("hasId(%d)", m.IntN(60)), "has('name','n9')", "has('k',3)",
			"where(eq('t'))", "where(values('k').is(2))")
	}
	bound := 1 + m.IntN(4)
	until := m.pick(
		fmt.Sprintf("until(%s)", goal()),
		fmt.Sprintf("until(%s.or().loops().is(%d))", goal(), bound),
		fmt.Sprintf("until(or(loops().is(gt(%d)),%s,%s))", bound, goal(), goal()))
	emit, times := fmt.Sprintf("emit(%s)", goal()), fmt.Sprintf("times(%d)", bound)
	loop := m.pick(
		body+"."+until, until+"."+body, body+"."+until+"."+goal(), body+"."+emit, body+"."+emit+"."+times,
		emit+"."+body+"."+until, emit+"."+times+"."+body+"."+goal(), body+".emit()."+times+"."+goal(),
		"emit()."+body+"."+goal(), body+"."+times+"."+goal(), body+".emit().as('t')."+m.test(), body+"."+until+".as('t')."+goal())
	start := fmt.Sprintf("g.withSack(0).V(%d,9).as('t').", 1+m.IntN(30)) + fmt.Sprintf(m.pick("V(%d)", "V(%d,2,2).barrier()", "V(%d).both()", "V(%d).bothE().outV()", "V(%d).both().both()"), 1+m.IntN(15))
	return start + "." + loop + m.pick(".limit(1).path()", ".limit(12).path()", ".path().by('k').limit(3)", ".path().next()", ".limit(1).id()",
		".limit(1).sack()", ".limit(3).project('s','t','p').by(sack()).by(select(all,'t')).by(path())")
}

// plainRows is fewRows for a loop that may be endless without the planner.
func plainRows(t *testing.T, traversal wend.Traversal) ([]string, error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, err := range traversal.All(&patience{ctx, 400, cancel}) {
		if err != nil {
			return nil, err
		}
	}
	return rows(t, traversal), nil
}

func TestRoutesAreThoseOfAPlainRepeat(t *testing.T) {
	graphs, queries, compared, searched := 4, 120, 0, 0
	if testing.Short() {
		graphs, queries = 2, 60
	}
	for seed := range uint64(graphs) {
		fill := tangle(seed)
		plain, quick := build(t, fill, wend.NoRewrites()), build(t, fill)
		maker := queryMaker{rand.New(rand.NewPCG(seed, 2))}
		for range queries {
			query := maker.search()
			if strings.Contains(must(quick.G().Parse(query).Explain()), "routes(") {
				searched++
			}
			if want, err := plainRows(t, plain.G().Parse(query)); err == nil {
				require.Equal(t, want, rows(t, quick.G().Parse(query)), "graph %d: %s", seed, query)
				compared++
			}
		}
	}
	require.Greater(t, compared, graphs*queries/2)
	require.Greater(t, searched, graphs*queries*3/4)
}

// requireSameWithoutPlanner compares random queries on random graphs, where the plain plan has an answer.
func requireSameWithoutPlanner(t *testing.T, queries int, query func(queryMaker) string) {
	t.Helper()
	graphs, compared := 4, 0
	if testing.Short() {
		graphs, queries = 2, queries/4
	}
	for seed := range uint64(graphs) {
		plain := build(t, tangle(seed), wend.NoRewrites())
		planned := []*wend.DB{build(t, tangle(seed)), build(t, tangle(seed), wend.WithLimits(wend.Limits{BatchSize: 5}))}
		maker := queryMaker{rand.New(rand.NewPCG(seed, 3))}
		for range queries {
			text := query(maker)
			want, err := plainRows(t, plain.G().Parse(text))
			if err != nil {
				continue
			}
			for _, db := range planned {
				require.Equal(t, want, rows(t, db.G().Parse(text)), "graph %d: %s", seed, text)
			}
			compared++
		}
	}
	require.Greater(t, compared, graphs*queries/2)
}

func TestCheapestPathsAreThoseOfASearchFromOneEnd(t *testing.T) {
	requireSameWithoutPlanner(t, 100, func(m queryMaker) string {
		return fmt.Sprintf("g.V(%d,%d).cheapestPath(%s%s)%s", 1+m.IntN(15), 1+m.IntN(15),
			m.pick(fmt.Sprintf("hasId(%d)", m.IntN(30)), "has('name','n9')", "has('k',3).hasLabel('a')"),
			m.pick("", ",'x'", ",IN", ",BOTH,'x','y'"), m.pick("", ".by('w')", ".by(values('w').math('_ / 10 + 0.1'))", ".by(constant(0))"))
	})
}

func TestAChildThatWantsOneRoute(t *testing.T) {
	requireSameWithoutPlanner(t, 20, func(m queryMaker) string {
		search := "repeat(" + m.pick("out()", "both('x')") + ".simplePath()).until(" + m.pick(m.test(), "where(eq('t'))") + ".or().loops().is(4))"
		return "g.V(3,9).as('t').V(1,2,4,5)." + m.pick("where("+search+".has('k'))", "map("+search+".path())", "not("+search+")")
	})
}

func TestShortSearchesGiveEveryRoute(t *testing.T) {
	requireSameWithoutPlanner(t, 60, func(m queryMaker) string {
		return fmt.Sprintf("g.V(%d,2).repeat(%s%s).%s.%s.path()", 1+m.IntN(15), m.pick("out()", "both('x')", "bothE('y').otherV()"),
			m.pick("", ".simplePath()"), m.pick("emit().times(3)", "until(has('k',1).or().loops().is(2))"), m.test())
	})
}

func TestARepeatBeforeADedupVisitsEachNodeOnce(t *testing.T) {
	requireSameWithoutPlanner(t, 100, func(m queryMaker) string {
		body := "repeat(" + m.pick("out()", "both('x')", "in().has('k')") + m.pick("", ".simplePath()") + ")"
		loop := m.pick(body+".emit().times(3)", "emit()."+body+".times(2)", body+".emit(has('k',1)).times(3)", body+".emit().until(has('k',2).or().loops().is(3))")
		start := m.pick("g.V(1).as('a').", "g.V(3,2,1).as('a').", "g.V(2).out().as('a').")
		return start + loop + m.pick("", ".has('k')", ".where(neq('a'))") + ".dedup()" + m.pick("", ".count()", ".path()", ".select('a')")
	})
}

// cliqueBehindADoor has two routes from node 1 to node 3: through node 2, and one of 14 edges. Beyond node 2
// lies a clique, from which the only way on is back through node 2.
func cliqueBehindADoor(size int) func(*graph.Graph) {
	return func(g *graph.Graph) {
		nodes := make([]graph.Node, 16+size)
		for i := range nodes {
			nodes[i] = must(g.AddNode(graph.NodeSpec{}))
		}
		join := func(from, to int) { must(g.Connect(nodes[from], "", nodes[to])) }
		join(0, 1)
		join(1, 2)
		join(0, 3)
		for i := 3; i < 15; i++ {
			join(i, i+1)
		}
		join(15, 2)
		for i := 16; i < len(nodes); i++ {
			join(1, i)
			join(i, 1)
			for j := 16; j < len(nodes); j++ {
				join(i, j)
			}
		}
	}
}

func TestDeadEndsAreLeftToTheRepeat(t *testing.T) {
	const query = "g.V(1).repeat(out().simplePath()).until(hasId(3)).limit(5).path().count(local)"
	require.Equal(t, []string{"3", "15"}, rows(t, build(t, cliqueBehindADoor(6)).G().Parse(query)))

	db := build(t, cliqueBehindADoor(30), wend.WithLimits(wend.Limits{Memory: 8 << 20}))
	require.ErrorIs(t, db.G().Parse(query).Iterate(t.Context()), wend.ErrLimit)
}

func TestAGoFunctionSeesOnlyWhatASearchReaches(t *testing.T) {
	var asked []int64
	isThree := funcs.Func(func(id graph.Value) bool {
		asked = append(asked, id.Int())
		return id.Int() == 3
	})
	search := build(t, cliqueBehindADoor(0)).G().V(1).Repeat(wend.Anon.Out().SimplePath()).Until(wend.Anon.HasID(isThree)).Limit(1).Path()
	require.Len(t, rows(t, search), 1)
	require.Subset(t, []int64{2, 3, 4, 5}, asked)
}

func TestAnExitIsNotTestedBeforeItsTurn(t *testing.T) {
	g := build(t, cliqueBehindADoor(0)).G()
	require.Equal(t, []string{"2"}, rows(t, g.Parse("g.V(1).outE().limit(1).repeat(inV()).until(out().count().is(1)).id()")))
	require.Equal(t, []string{"2"}, rows(t, g.Parse("g.V(1).repeat(as('a').out()).emit(where(neq('a'))).times(1).limit(1).id()")))
}

func TestAGoalOutOfReachEndsTheSearch(t *testing.T) {
	db := build(t, cliqueBehindADoor(30))
	require.Empty(t, rows(t, db.G().Parse("g.V(2).repeat(out().simplePath()).until(hasId(9)).limit(5).path()")))
}
