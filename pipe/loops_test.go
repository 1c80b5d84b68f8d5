package pipe_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// These tests hold the loops over whole batches to the answers that one gremlin at a time gets.

const patchworkNodes = 2600

// patchwork has long stretches of each sort of value, gaps, hubs, and more edge types than a node can count.
func patchwork(t *testing.T) *graph.Graph {
	g, random := graph.New(), rand.New(rand.NewPCG(1, 2))
	nodes := make([]graph.Node, patchworkNodes)
	for i := range nodes {
		var err error
		nodes[i], err = g.AddNode(graph.NodeSpec{Labels: [][]string{{"a"}, {"b", "a"}, nil}[random.IntN(3)]})
		require.NoError(t, err)
		n := random.IntN(9) - 3
		sorts := []any{n, int32(n), nil, fmt.Sprint("t", n), float64(n) / 2, n << 55, "", math.NaN(), []int{n}, true}
		v := sorts[min(i/300, len(sorts)-1)]
		if i >= 1800 {
			v = sorts[random.IntN(len(sorts))]
		}
		if v != nil {
			require.NoError(t, nodes[i].Set("k", v))
		}
		require.NoError(t, nodes[i].Set("text", fmt.Sprint("a long prefix "[:random.IntN(14)], random.IntN(900))))
		require.NoError(t, nodes[i].Set("number", []any{n, int32(n), float64(n) / 2, math.Copysign(0, -1), math.NaN(), 1<<60 + n}[random.IntN(6)]))
		for range random.IntN(3) {
			_, err = nodes[i].AddProp(graph.PropSpec{Key: graph.String("many"), Value: graph.Int64(random.Int64N(4))})
			require.NoError(t, err)
		}
	}
	for i := range 9000 {
		from, name := nodes[random.IntN(1+random.IntN(len(nodes)))], []string{"x", "x", "y", "", fmt.Sprint("r", i%300)}[random.IntN(3+i/3000)]
		if i%5 == 0 {
			from = nodes[i%2]
		}
		_, err := g.Connect(from, name, nodes[random.IntN(len(nodes))])
		require.NoError(t, err)
	}
	for i := 2000; i < len(nodes); i += 37 {
		require.NoError(t, nodes[i].Delete())
	}
	require.NoError(t, g.Check())
	return g.Snapshot()
}

// requireSame runs two pipelines on all nodes in their order, and on nodes from all over the graph.
func requireSame(t *testing.T, g *graph.Graph, want, got []pipe.Pipe) {
	t.Helper()
	all := []pipe.Pipe{&pipe.Scan{Kind: graph.KindNode}}
	for _, source := range [][]pipe.Pipe{all, {pipe.ByID(graph.KindNode, graph.Int64(1), graph.Int64(2)), pipe.Move(pipe.Hop{Out: true})}} {
		results := func(pipes []pipe.Pipe) (rows []string) {
			cursor := pipe.NewPlan(append(source[:len(source):len(source)], pipes...), pipe.Options{}).Open(t.Context(), g, pipe.Limits{})
			for cursor.Expect(pipe.All); cursor.Next(); {
				rows = append(rows, cursor.Value().Kind().String()+" "+cursor.Value().String())
			}
			require.NoError(t, cursor.Err())
			return rows
		}
		require.Equal(t, results(want), results(got), "%v", got)
	}
}

func oneByOne(e pipe.Expr) pipe.Expr { return pipe.NewExpr("oneByOne", e.Start) }

var someHops = []pipe.Hop{
	{Out: true}, {Out: true, Types: []string{"x"}}, {In: true, Types: []string{"y"}}, {Out: true, Types: []string{"r299"}},
	{Out: true, In: true, Types: []string{"x", "edge", "x"}, ToEdges: true}, {Out: true, Types: []string{"r4", "r9", "r299", "x", "y"}},
	{Out: true, Types: []string{"none"}},
}

func TestTestsAgreeWithTheirChecks(t *testing.T) {
	g := patchwork(t)
	var tests []pipe.Test
	for _, p := range []funcs.Predicate{
		funcs.Eq(2), funcs.Gt(-1), funcs.Lte(0.5), funcs.Neq(0), funcs.Between(-1, 1<<56), funcs.Within(1, 3, "t2"), funcs.Eq("t-1"),
		funcs.Eq(""), funcs.StartingWith("a l"), funcs.Const(true),
	} {
		for _, key := range []string{"k", "many", "text", "none"} {
			tests = append(tests, pipe.Has(graph.String(key), p))
		}
		tests = append(tests, pipe.Is(pipe.Prop(graph.String("k")), "", p.Test))
	}
	small, labelled := pipe.Has(graph.String("k"), funcs.Lt(1)), pipe.HasLabel(funcs.Eq("b"))
	tests = append(tests, labelled, pipe.Not(small), pipe.Or(small, labelled, tests[1]), pipe.And(pipe.Not(labelled), pipe.Or(small, tests[1])))
	for _, test := range tests {
		requireSame(t, g, []pipe.Pipe{pipe.Filter(pipe.NewTest("oneByOne", test.Start))}, []pipe.Pipe{pipe.Filter(test)})
	}
}

func TestDegreesAndNeighboursAgreeWithChildPipelines(t *testing.T) {
	g := patchwork(t)
	for _, hop := range someHops {
		move, rare := pipe.Move(hop), pipe.Filter(pipe.Has(graph.String("k"), funcs.Eq(2)))
		counted := pipe.First([]pipe.Pipe{move, pipe.Reduce(pipe.Count())})
		requireSame(t, g, []pipe.Pipe{pipe.Map(counted)}, []pipe.Pipe{pipe.Map(pipe.Degree(hop))})
		requireSame(t, g, []pipe.Pipe{move, pipe.Dedup(pipe.Expr{})}, []pipe.Pipe{fast.Engine.DistinctMove(hop)})
		for _, child := range [][]pipe.Pipe{{move}, {move, rare}} {
			requireSame(t, g, []pipe.Pipe{pipe.Filter(pipe.Exists(child))}, []pipe.Pipe{pipe.Filter(fast.Exists(child))})
		}
	}
}

// A hop gets flat lists once it has been read often enough, but only in a graph that cannot change.
func TestFlatListsAgreeWithLinks(t *testing.T) {
	g := patchwork(t)
	writable := g.Clone()
	for _, hop := range someHops {
		for _, after := range [][]pipe.Pipe{
			{pipe.Move(hop)},
			{fast.Engine.DistinctMove(hop)},
			{pipe.Map(pipe.Degree(hop))},
			{pipe.Mark("from"), pipe.Move(hop), pipe.Map(pipe.NewExpr("from", func(*pipe.Run) pipe.Eval {
				return func(g pipe.Gremlin) (graph.Value, bool) { return g.Marked("from") }
			}))},
		} {
			plan := pipe.NewPlan(append([]pipe.Pipe{&pipe.Scan{Kind: graph.KindNode}}, after...), pipe.Options{})
			want, err := results(t, plan, writable, pipe.Limits{})
			require.NoError(t, err)
			for _, size := range []int{7, 1024} {
				got, err := results(t, plan, g, pipe.Limits{BatchSize: size})
				require.NoError(t, err)
				require.Equal(t, want, got, "%v", after)
			}
		}
	}
}

func TestReadingOnePropAgreesWithAChildPipeline(t *testing.T) {
	g := patchwork(t)
	kind := pipe.Map(pipe.NewExpr("kind", func(*pipe.Run) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) {
			return graph.String(g.Value.Kind().String()), g.Value.Int() != 1
		}
	}))
	for _, key := range []string{"k", "many", "none"} {
		values, large := pipe.Values(graph.String(key)), pipe.Filter(pipe.Is(pipe.Expr{}, "large", funcs.Gt(1).Test))
		for _, child := range [][]pipe.Pipe{{values}, {values, kind, kind}, {values, large}} {
			plain := append([]pipe.Pipe{pipe.Identity()}, child...)
			for _, use := range []func([]pipe.Pipe) pipe.Pipe{
				func(child []pipe.Pipe) pipe.Pipe { return pipe.Map(pipe.First(child)) },
				func(child []pipe.Pipe) pipe.Pipe { return pipe.Dedup(pipe.First(child)) },
				func(child []pipe.Pipe) pipe.Pipe {
					return pipe.Top(7, pipe.SortKey{By: pipe.First(child), Descending: true})
				},
				func(child []pipe.Pipe) pipe.Pipe { return pipe.Filter(pipe.Exists(child)) },
			} {
				requireSame(t, g, []pipe.Pipe{use(plain)}, []pipe.Pipe{use(child)})
			}
		}
	}
}

func TestGroupsAgreeWithOneKeyAtATime(t *testing.T) {
	g := patchwork(t)
	for _, by := range []pipe.Expr{pipe.Prop(graph.String("k")), pipe.Prop(graph.String("text")), pipe.Prop(graph.String("none")), pipe.Label()} {
		for _, barrier := range []func(pipe.Expr) pipe.Pipe{pipe.Dedup, func(by pipe.Expr) pipe.Pipe { return pipe.Reduce(pipe.GroupCount(by)) }} {
			alone := pipe.New("alone", func(run *pipe.Run) pipe.Stage { return singly{pipe.Coalesce([]pipe.Pipe{pipe.Identity()}).Start(run)} })
			requireSame(t, g, []pipe.Pipe{alone, barrier(oneByOne(by))}, []pipe.Pipe{barrier(by)})
			requireSame(t, g, []pipe.Pipe{alone, pipe.Map(oneByOne(by)), barrier(pipe.Expr{})}, []pipe.Pipe{pipe.Map(by), barrier(pipe.Expr{})})
		}
	}
}

// singly asks a stage for one gremlin at a time.
type singly struct{ pipe.Stage }

func (s singly) Next(int) (*pipe.Batch, pipe.Demand) { return s.Stage.Next(1) }

func TestRanksAgreeWithComparisons(t *testing.T) {
	g := patchwork(t)
	for _, key := range []string{"k", "text", "number"} {
		for _, descending := range []bool{false, true} {
			ranked := []pipe.SortKey{{By: pipe.Prop(graph.String(key)), Descending: descending}, {By: pipe.Label()}}
			compared := []pipe.SortKey{{By: oneByOne(ranked[0].By), Descending: descending, Compare: funcs.Order}, ranked[1]}
			for keys := 1; keys <= 2; keys++ {
				requireSame(t, g, []pipe.Pipe{pipe.Sort(compared[:keys]...)}, []pipe.Pipe{pipe.Sort(ranked[:keys]...)})
				requireSame(t, g, []pipe.Pipe{pipe.Sort(compared[:keys]...), pipe.Range(0, 9)}, []pipe.Pipe{pipe.Top(9, ranked[:keys]...), pipe.Range(0, 9)})
			}
		}
	}
}

// toll is a guide to one node, whose costs and stops depend on the element and on the distance.
type toll struct{ goal graph.Handle }

func (toll) Begin(pipe.Gremlin) bool          { return false }
func (t toll) Arrived(node graph.Handle) bool { return node == t.goal }

func (toll) Visit(_ graph.Kind, h graph.Handle, distance int) pipe.Verdict {
	return pipe.Verdict{Match: true, Stop: (int(h)+distance)%11 == 0, Cost: float64(1 + h%7/5)}
}

type aimedToll struct{ toll }

func (t aimedToll) Goal() (graph.Handle, float64) { return t.goal, 2 }

func TestAGoalDoesNotChangeTheCheapestPath(t *testing.T) {
	g := patchwork(t)
	for i, hop := range someHops[:5] {
		path := func(guide pipe.Guide) []pipe.Pipe {
			return []pipe.Pipe{pipe.Range(0, 25), pipe.CheapestPath(pipe.Search{Hop: hop, NewestFirst: i%2 == 0, Guide: func(*pipe.Run) pipe.Guide { return guide }})}
		}
		requireSame(t, g, path(toll{graph.Handle(90 * (i + 1))}), path(aimedToll{toll{graph.Handle(90 * (i + 1))}}))
	}
}
