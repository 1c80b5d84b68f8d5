package raw_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/raw"
)

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func addNodes(g *graph.Graph, n int) (nodes []graph.Node) {
	for range n {
		nodes = append(nodes, must(g.AddNode(graph.NodeSpec{})))
	}
	return nodes
}

// layout describes where a type has what, without the names.
func layout(t reflect.Type) string {
	text := fmt.Sprint(t.Kind(), t.Size())
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		text += fmt.Sprintf("(%d %s)", t.Field(i).Offset, layout(t.Field(i).Type))
	}
	return text
}

func TestStorageAndModelAgreeOnLayouts(t *testing.T) {
	assert.Equal(t, layout(reflect.TypeFor[graph.Value]()), layout(reflect.TypeFor[storage.Value]()))
	assert.Equal(t, layout(reflect.TypeFor[graph.Element]()), layout(raw.ElementTwin))
	assert.Equal(t, reflect.TypeFor[storage.Version](), reflect.TypeFor[graph.Graph]().Field(0).Type)
	for kind, name := range map[storage.Kind]string{
		storage.KindInt8: "int8", storage.KindInt64: "int64", storage.KindBigInt: "bigint", storage.KindDecimal: "decimal", storage.KindString: "string",
		storage.KindTime: "time", storage.KindUUID: "uuid", storage.KindMap: "map", storage.KindNode: "node", storage.KindEdge: "edge", storage.KindLabel: "label",
	} {
		assert.Equal(t, name, graph.Kind(kind).String())
	}
	g := graph.New()
	n := addNodes(g, 1)[0]
	assert.True(t, n.Element == raw.Of(g).Element(graph.KindNode, n.Handle()))
	assert.True(t, n == raw.Of(g).Value(graph.KindNode, n.Handle()).Node())
}

var (
	floats = []float64{math.Inf(-1), -2.5, -1e-300, math.Copysign(0, -1), 0, 1e-300, 2.5, 7, math.Inf(1), math.NaN(), -math.NaN()}
	makers = []func(*rand.Rand) graph.Value{
		func(r *rand.Rand) graph.Value { return graph.Int64(r.Int64N(9) - 4) },
		func(r *rand.Rand) graph.Value { return graph.Float64(floats[r.IntN(len(floats))]) },
		func(r *rand.Rand) graph.Value { return graph.Time(randomTime(r)) },
		func(r *rand.Rand) graph.Value { return graph.Time(time.Unix(r.Int64N(9)-4, 0).UTC()) },
		func(r *rand.Rand) graph.Value { return graph.Float32(float32(floats[r.IntN(len(floats))])) },
		func(r *rand.Rand) graph.Value { return graph.String(fmt.Sprint(r.IntN(3))) },
	}
)

func randomTime(r *rand.Rand) time.Time {
	return time.Unix(r.Int64N(9)-4, r.Int64N(3)).In(time.FixedZone("", 3600*r.IntN(2)))
}

// randomRanges returns ranges of each sort, each with the test that it describes.
func randomRanges(r *rand.Rand) map[raw.Range]func(graph.Value) bool {
	low, high, from, to := r.Int64N(5)-4, r.Int64N(6)-1, randomTime(r), randomTime(r)
	least, most := floats[r.IntN(len(floats))], floats[r.IntN(len(floats))]
	inFloats := func(v graph.Value) bool { return v.Kind().IsNumber() && least <= v.Float() && v.Float() <= most }
	return map[raw.Range]func(graph.Value) bool{
		raw.IntRange(low, high): func(v graph.Value) bool {
			return v.Kind().IsNumber() && float64(low) <= v.Float() && v.Float() <= float64(high)
		},
		raw.FloatRange(graph.KindFloat64, least, most): inFloats,
		raw.FloatRange(graph.KindFloat32, least, most): inFloats,
		raw.TimeRange(from, to): func(v graph.Value) bool {
			return v.Kind() == graph.KindTime && !v.Time().Before(from) && v.Time().Before(to)
		},
	}
}

// Stretches of nodes get values at several densities and lose them again, so that pages come and go.
func TestColumnsReadWhatWasWritten(t *testing.T) {
	const nodes = 2500
	name := graph.String("k")
	for seed := range uint64(len(makers)) {
		random, g := rand.New(rand.NewPCG(seed, 0)), graph.New()
		all, want := addNodes(g, nodes), make([][]graph.Value, nodes+1)
		versions := map[*graph.Graph][][]graph.Value{}
		for round := range 14 {
			from, step, maker := random.IntN(nodes), []int{1, 1, 3, 9, 200}[random.IntN(5)], makers[seed]
			if round%5 == 4 {
				maker = makers[random.IntN(len(makers))]
			}
			for i, end := from, min(nodes, from+random.IntN(nodes)); i < end; i += step {
				switch v, h := maker(random), all[i].Handle(); {
				case round%3 == 2 && i%20 != 0:
					must(all[i].Remove(name))
					want[h] = nil
				case random.IntN(300) == 0:
					must(all[i].AddProp(graph.PropSpec{Key: name, Value: v}))
					want[h] = append(slices.Clip(want[h]), v)
				default:
					check(all[i].Put(name, v))
					want[h] = []graph.Value{v}
				}
			}
			versions[g.Snapshot()] = slices.Clone(want)
		}
		for version, want := range versions {
			require.NoError(t, version.Check())
			compareColumn(t, raw.Of(version).Column(graph.KindNode, new(raw.NewKey(name))), want, rand.New(rand.NewPCG(seed, uint64(version.PropCount()))))
		}
	}
}

func compareColumn(t *testing.T, column raw.Column, want [][]graph.Value, random *rand.Rand) {
	var inOrder, single []graph.Handle
	var values []graph.Value
	for h := graph.Handle(1); int(h) < len(want); h++ {
		inOrder = append(inOrder, h)
		if len(want[h]) == 1 {
			single, values = append(single, h), append(values, want[h][0])
		}
		if first, count := column.Get(h); count != min(len(want[h]), 2) || count > 0 && !first.Equal(want[h][0]) {
			t.Fatalf("handle %d has %s and a count of %d, not %s", h, first, count, want[h])
		}
	}
	require.True(t, slices.EqualFunc(values, column.AppendEach(nil, single), graph.Value.Equal))
	shuffled := slices.Clone(inOrder)
	random.Shuffle(len(shuffled), reflect.Swapper(shuffled))
	passing := func(handles []graph.Handle, test func(graph.Value) bool) (positions []int32) {
		for i, h := range handles {
			if slices.ContainsFunc(want[h], test) {
				positions = append(positions, int32(i))
			}
		}
		return positions
	}
	for _, handles := range [][]graph.Handle{inOrder, shuffled} {
		require.True(t, slices.Equal(passing(handles, graph.String("1").Equal), column.SelectText(nil, handles, "1")))
		require.True(t, slices.Equal(passing(handles, graph.String("1").Equal), column.SelectTexts(nil, handles, 1, func(s string) bool { return s == "1" })))
		for r, test := range randomRanges(random) {
			require.True(t, slices.Equal(passing(handles, test), column.Select(nil, handles, test)))
			require.True(t, slices.Equal(passing(handles, test), column.SelectRange(nil, handles, r, test)), "%+v", r)
			wanted := slices.DeleteFunc(slices.Clone(inOrder[99:2000]), func(h graph.Handle) bool { return !slices.ContainsFunc(want[h], test) })
			require.True(t, slices.Equal(wanted, column.ScanRange(nil, 100, 2001, r, test)), "%+v", r)
		}
	}
}

// Degrees are asked for often enough to be counted for all nodes at once, between writes of every sort.
func TestCountsFollowWrites(t *testing.T) {
	types := []string{"", "a", "b", "c", "d"}
	random, g := rand.New(rand.NewPCG(1, 2)), graph.New()
	nodes := addNodes(g, 150)
	var edges []graph.Edge
	var versions []*graph.Graph
	pick := func() graph.Node { return nodes[random.IntN(len(nodes))] }
	for range 12 {
		for range []int{1, 30, 1500}[random.IntN(3)] {
			spec := graph.EdgeSpec{Type: types[random.IntN(len(types))], Nodes: []graph.Node{pick(), pick()}}
			edges = append(edges, must(g.AddEdge(spec)))
		}
		for range random.IntN(8) {
			edge, label := edges[random.IntN(len(edges))], must(g.FindOrAddLabel(graph.String(types[random.IntN(2)])))
			if edge.Exists() {
				writes := []func() error{
					edge.Delete,
					func() error { return edge.SetType(types[random.IntN(len(types))]) },
					func() error { return edge.Attach(pick()) },
					func() error { return label.Attach(pick()) },
				}
				check(writes[random.IntN(len(writes))]())
			}
		}
		compareCounts(t, g, types)
		if random.IntN(2) == 0 {
			versions = append(versions, g.Snapshot())
		}
	}
	for _, version := range versions {
		compareCounts(t, version, types)
	}
}

func compareCounts(t *testing.T, g *graph.Graph, types []string) {
	require.NoError(t, g.Check())
	tables := raw.Of(g)
	nodes := tables.AppendLive(nil, graph.KindNode, 1, tables.Bound(graph.KindNode))
	for _, name := range types {
		id, known := tables.TypeID(name)
		if !known {
			continue
		}
		size, degrees := 0, [2][]int64{make([]int64, len(nodes)), make([]int64, len(nodes))}
		for e := range g.WithType(graph.KindEdge, name) {
			edge := graph.Edge{Element: e}
			size++
			for target := range edge.Targets() {
				degrees[graph.Out][edge.From().Handle()-1]++
				degrees[graph.In][target.Handle()-1]++
			}
		}
		require.Equal(t, size, tables.TypeSize(id))
		for range 3 {
			for dir, want := range degrees {
				require.Equal(t, want, tables.Adjacency(graph.Direction(dir)).AppendTypeDegrees(nil, nodes, id))
			}
		}
	}
	for label := range g.Labels() {
		want := slices.DeleteFunc(slices.Clone(nodes), func(h graph.Handle) bool {
			return !tables.Value(graph.KindNode, h).Node().HasLabel(label.Data().Text())
		})
		require.True(t, slices.Equal(want, tables.Members(nil, label.Handle())))
		require.Equal(t, len(want), tables.LabelSize(label.Handle()))
	}
}

func TestEdgesMemoLastsAsLongAsTheAdjacency(t *testing.T) {
	g := graph.New()
	nodes := addNodes(g, 2)
	edge := must(g.Connect(nodes[0], "a", nodes[1]))
	assert.Nil(t, raw.Of(g).EdgesMemo())
	memo := raw.Of(g.Snapshot()).EdgesMemo()
	require.NotNil(t, memo)

	addNodes(g, 1)
	check(edge.Set("weight", 1))
	assert.Same(t, memo, raw.Of(g.Snapshot()).EdgesMemo())

	for i, write := range []func() error{
		func() error { return edge.SetType("b") },
		func() error { return edge.SetInverted(true) },
		func() error { _, err := g.Connect(nodes[0], "a", nodes[0]); return err },
		edge.Delete,
		nodes[0].Delete,
	} {
		check(write())
		next := raw.Of(g.Snapshot()).EdgesMemo()
		assert.NotSame(t, memo, next, "after write %d", i)
		memo = next
	}
}

func ExampleColumn_Estimate() {
	g, colour := graph.New(), graph.String("colour")
	check(g.CreateIndex(colour))
	for i, n := range addNodes(g, 100) {
		check(n.Set("colour", []string{"red", "blue", "blue", "blue"}[i%4]))
	}
	column := raw.Of(g).Column(graph.KindNode, new(raw.NewKey(colour)))
	fmt.Println(column.Estimate(graph.String("red"), 50))
	fmt.Println(column.Estimate(graph.String("blue"), 50))
	// Output:
	// 25 true
	// 50 true
}
