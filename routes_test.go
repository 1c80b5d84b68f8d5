package wend_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

func (m queryMaker) search() string {
	types := m.pick("", "", "'x'", "'x','y'")
	hop := fmt.Sprintf(m.pick("out(%s)", "in(%s)", "both(%s)", "outE(%s).inV()", "inE(%s).has('w',gt(0)).outV()", "bothE(%s).otherV()"), types)
	body := "repeat(" + hop + m.pick("", ".has('k')", ".hasLabel('a')") + m.pick(".simplePath()", ".simplePath()", "") + ")"
	until := "until(" + m.pick(m.test(), fmt.Sprintf("hasId(%d)", m.IntN(60)), "has('name','n9')", "has('k',3)") + ")"
	start := fmt.Sprintf(m.pick("g.V(%d)", "g.V(%d,2,2).barrier()", "g.V(%d).both()", "g.V(%d).bothE().outV()", "g.V(%d).both().both()"), 1+m.IntN(15))
	return start + "." + m.pick(body+"."+until, until+"."+body) + m.pick(".limit(1).path()", ".limit(12).path()", ".path().by('k').limit(3)", ".path().next()")
}

func TestRoutesAreThoseOfAPlainRepeat(t *testing.T) {
	graphs, queries, compared := 4, 250, 0
	if testing.Short() {
		graphs, queries = 2, 60
	}
	for seed := range uint64(graphs) {
		fill := tangle(1 + seed + seed/2*seed) // few with wide edges, where the repeat takes over
		plain, quick := build(t, fill, wend.NoRewrites()), build(t, fill)
		maker := queryMaker{rand.New(rand.NewPCG(seed, 2))}
		for range queries {
			query := maker.search()
			require.Contains(t, must(quick.G().Parse(query).Explain()), "routes(", query)
			if want, err := fewRows(t, plain.G().Parse(query)); err == nil {
				require.Equal(t, want, rows(t, quick.G().Parse(query)), "graph %d: %s", seed, query)
				compared++
			}
		}
	}
	require.Greater(t, compared, graphs*queries/2)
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
