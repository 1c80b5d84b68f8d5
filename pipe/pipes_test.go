package pipe_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// diamond is 1 → 2, 1 → 3, 2 → 4, 3 → 4. The nodes have a size of 20, 10, 20 and none.
func diamond(t *testing.T) *graph.Graph {
	g := graph.New()
	var nodes []graph.Node
	for _, size := range []int{20, 10, 20, 0} {
		node, err := g.AddNode(graph.NodeSpec{})
		require.NoError(t, err)
		if size > 0 {
			require.NoError(t, node.Set("size", size))
		}
		nodes = append(nodes, node)
	}
	for _, ends := range [][2]int{{0, 1}, {0, 2}, {1, 3}, {2, 3}} {
		_, err := g.Connect(nodes[ends[0]], "to", nodes[ends[1]])
		require.NoError(t, err)
	}
	return g
}

type pipes = []pipe.Pipe

var (
	out, in = pipe.Move(pipe.Hop{Out: true}), pipe.Move(pipe.Hop{In: true})
	size    = pipe.Prop(graph.String("size"))
	count   = pipe.Reduce(pipe.Count())
	isLast  = pipe.Not(pipe.Exists(pipes{out}))
)

// requireRows runs pipes on all nodes of the diamond, twice at each of several batch sizes.
func requireRows(t *testing.T, want string, after ...pipe.Pipe) {
	t.Helper()
	g, plan := diamond(t), pipe.NewPlan(append(pipes{&pipe.Scan{Kind: graph.KindNode}}, after...), pipe.Options{})
	for _, batchSize := range []int{1, 1, 3, 3, 0, 0} {
		got, err := results(t, plan, g, pipe.Limits{BatchSize: batchSize})
		require.NoError(t, err)
		assert.Equal(t, want, got, "%v in batches of %d", after, batchSize)
	}
}

func TestMovesAndFilters(t *testing.T) {
	requireRows(t, "v[2] v[3] v[4] v[4]", out)
	requireRows(t, "v[2] v[3] v[4] v[4]", pipe.Move(pipe.Hop{Out: true, ToEdges: true}), pipe.Ends(false, true))
	requireRows(t, "", pipe.Move(pipe.Hop{Out: true, Types: []string{"none"}}))
	requireRows(t, "v[1] v[3]", pipe.Filter(pipe.Has(graph.String("size"), funcs.Gt(10))))
	requireRows(t, "v[2] v[4]", pipe.Filter(pipe.Or(isLast, pipe.Has(graph.String("size"), funcs.Eq(10)))))
	requireRows(t, "20 10 20", pipe.Map(size))
}

func TestBulksCountAsResults(t *testing.T) {
	merged := func(rest ...pipe.Pipe) pipes { return append(pipes{in, pipe.Merge()}, rest...) }
	requireRows(t, "v[1] v[1] v[2] v[3]", merged()...)
	requireRows(t, "v[1] v[2]", merged(pipe.Range(1, 3))...)
	requireRows(t, "v[1] v[2] v[3]", merged(pipe.Tail(3))...)
	requireRows(t, "v[1] v[2] v[3]", merged(pipe.Dedup(pipe.Expr{}))...)
	requireRows(t, "[20, 20, 10, 20]", merged(pipe.Reduce(pipe.Fold(size)))...)
	requireRows(t, "{20=3, 10=1}", merged(pipe.Reduce(pipe.GroupCount(size)))...)
	requireRows(t, "2 2 1 1", merged(pipe.Local(pipes{out, count}))...)
}

func TestSortsKeepTheOrderOfEquals(t *testing.T) {
	largest := pipe.SortKey{By: size, Descending: true}
	requireRows(t, "v[1] v[3] v[2]", pipe.Sort(largest))
	requireRows(t, "v[1] v[3]", pipe.Top(2, largest), pipe.Range(0, 2))
}

func TestChildren(t *testing.T) {
	requireRows(t, "v[2] v[4] v[4]", pipe.Local(pipes{out, pipe.Range(0, 1)}))
	requireRows(t, "v[2] v[3] v[4] v[4] v[4]", pipe.Optional(pipes{out}))
	requireRows(t, "v[2] v[3] v[1] v[1] v[2] v[3]", pipe.Coalesce(pipes{in}, pipes{out}))
	requireRows(t, "v[2] v[4] v[4]", pipe.Map(pipe.First(pipes{out})))
	requireRows(t, "v[2] v[3] v[4] v[1] v[4] v[1] v[2] v[3]", &pipe.Branch{Arms: []pipes{{out}, {in}}})
	requireRows(t, "4 3", &pipe.Branch{Arms: []pipes{{count}, {pipe.Map(size), count}}, Together: true})
}

func TestRepeatGoesALevelAtATime(t *testing.T) {
	first := pipe.Range(0, 1)
	requireRows(t, "v[4] v[4]", first, &pipe.Repeat{Body: pipes{out}, Times: 2})
	requireRows(t, "v[2] v[3] v[4] v[4]", first, &pipe.Repeat{Body: pipes{out}, Times: -1, Emit: new(pipe.Test)})
	requireRows(t, "v[1] v[2] v[3] v[4]", first, &pipe.Repeat{Body: pipes{out, pipe.Dedup(pipe.Expr{})}, Times: -1, Emit: new(pipe.Test), EmitFirst: true})
	requireRows(t, "5", &pipe.Repeat{Body: pipes{out}, Times: -1, Until: &isLast, UntilFirst: true}, count)
}

func TestDeprecatedRoutesHoldNoLevels(t *testing.T) {
	hop, goal := pipe.Hop{Out: true, In: true}, pipe.Has(graph.String("goal"), funcs.Eq(true))
	g := graph.New()
	previous, err := g.AddNode(graph.NodeSpec{})
	require.NoError(t, err)
	for range 20 { // two edges between neighbours make a million routes
		node, err := g.AddNode(graph.NodeSpec{})
		require.NoError(t, err)
		for range 2 {
			_, err = g.Connect(previous, "to", node)
			require.NoError(t, err)
		}
		previous = node
	}
	require.NoError(t, previous.Set("goal", true))
	repeat := &pipe.Repeat{Body: pipes{pipe.Move(hop), pipe.Filter(pipe.SimplePath())}, Times: -1, Until: &goal}
	routes := &pipe.Routes{Repeat: repeat, Hop: hop, Simple: true, Goals: pipe.Scan{Kind: graph.KindNode}}
	plan := pipe.NewPlan(pipes{pipe.ByID(graph.KindNode, graph.Int64(1)), routes, pipe.Range(0, 2)}, pipe.Options{Paths: true})
	got, err := results(t, plan, g, pipe.Limits{Memory: 1 << 20})
	require.NoError(t, err)
	assert.Equal(t, previous.String()+" "+previous.String(), got)
}

func TestDeprecatedPipesStillWork(t *testing.T) {
	hop := pipe.Hop{Out: true}
	requireRows(t, "v[1] v[1] v[2] v[3]", pipe.Weigh(hop))
	requireRows(t, "v[2] v[3] v[4]", pipe.MoveDistinct(hop))
	repeat := &pipe.Repeat{Body: pipes{out}, Times: -1, Until: &isLast, VisitOnce: true}
	requireRows(t, "v[4] v[4] v[4]", &pipe.Routes{Repeat: repeat, Hop: hop, Goals: pipe.Scan{Kind: graph.KindNode}})
	requireRows(t, "v[2]", pipe.Transform("small", func(run *pipe.Run) func(*pipe.Batch) {
		numbering := pipe.NewMarkExpr("size", size.Start).StartNumbering(run)
		return func(in *pipe.Batch) {
			var kept []int32
			for row, number := range numbering.Numbers(in, func(v graph.Value) int32 { return int32(v.Int()) }) {
				if number == 10 {
					kept = append(kept, int32(row))
				}
			}
			in.Keep(kept)
		}
	}))
}
