package wend_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

// awkwardValues returns values of each kind, that lie at and beside each other and at the ends of their kinds.
func awkwardValues() (byKind [][]graph.Value) {
	var ints, floats, shortFloats, times, texts []graph.Value
	for _, n := range []int64{math.MinInt64, -1, 0, 1, 2, 1 << 24, 1<<24 + 1, 1 << 53, 1<<53 + 1, math.MaxInt64} {
		ints = append(ints, graph.Int64(n))
	}
	for _, f := range []float64{math.Inf(-1), -1, math.Copysign(0, -1), 0, 5e-324, 0.1, 0.5, 1, 1.5, 1 << 24, 1 << 53, 1 << 63, 1e300, math.Inf(1), math.NaN()} {
		floats = append(floats, graph.Float64(f), graph.Float64(math.Nextafter(f, 2)))
		shortFloats = append(shortFloats, graph.Float32(float32(f)), graph.Float32(math.Nextafter32(float32(f), 2)))
	}
	for _, nanoseconds := range []int64{-1e18, -1, 0, 1, 999_999_999, 1e9, 25e8, 1e18} {
		at := time.Unix(0, nanoseconds)
		times = append(times, graph.Time(at.UTC()), graph.Time(at.In(time.FixedZone("", 3600))))
	}
	for _, text := range []string{"", "a", "ab", "ba", "abab", "é", "aé"} {
		texts = append(texts, graph.String(text))
	}
	others := []graph.Value{graph.Int8(1), graph.Int32(2), graph.Uint64(1 << 63), graph.Bool(true), must(graph.ValueOf(apd.New(1, -1)))}
	return [][]graph.Value{ints, floats, slices.Concat(ints, floats), shortFloats, times, texts, others}
}

func TestLoopsOverColumnsAgreeWithThePredicate(t *testing.T) {
	const nodes = 1300
	random, byKind := rand.New(rand.NewPCG(7, 8)), awkwardValues()
	all := slices.Concat(byKind...)
	pick := func(values []graph.Value) graph.Value { return values[random.IntN(len(values))] }

	// Each key has one kind in its first nodes, and further on gaps, other kinds and several values.
	stored := make([][nodes][]graph.Value, len(byKind))
	db := build(t, func(g *graph.Graph) {
		for n := range nodes {
			node := must(g.AddNode(graph.NodeSpec{ID: graph.Int64(int64(n))}))
			for key, values := range byKind {
				own := []graph.Value{pick(values)}
				if n > 700 && random.IntN(4) == 0 {
					own = []graph.Value{pick(all), pick(values)}[:random.IntN(3)]
				}
				for _, v := range own {
					must(node.AddProp(graph.PropSpec{Key: graph.String(fmt.Sprint(key)), Value: v}))
				}
				stored[key][n] = own
			}
		}
	})
	bound := func(values []graph.Value) funcs.Predicate {
		if values[0].Kind() == graph.KindString {
			return funcs.New([]funcs.Op{funcs.OpStartingWith, funcs.OpEndingWith, funcs.OpContaining}[random.IntN(3)], pick(values))
		}
		if random.IntN(3) == 0 {
			return funcs.New([]funcs.Op{funcs.OpBetween, funcs.OpInside}[random.IntN(2)], pick(values), pick(values))
		}
		return funcs.New([]funcs.Op{funcs.OpEq, funcs.OpLt, funcs.OpLte, funcs.OpGt, funcs.OpGte, funcs.OpNeq}[random.IntN(6)], pick(values))
	}
	rounds := 600
	if testing.Short() {
		rounds = 60
	}
	for range rounds {
		key := random.IntN(len(byKind))
		p := bound(byKind[[]int{key, random.IntN(len(byKind))}[random.IntN(2)]])
		if random.IntN(4) == 0 {
			p = p.And(bound(byKind[key]))
		}
		var want []int
		for n, values := range stored[key] {
			if slices.ContainsFunc(values, p.Test) {
				want = append(want, n)
			}
		}
		for _, start := range []wend.Traversal{db.G().V(), db.G().V().Barrier()} {
			for range 2 { // the second run begins with the kind that the first has found
				got := must(wend.Collect[int](t.Context(), start.Has(fmt.Sprint(key), p).ID()))
				require.True(t, slices.Equal(want, got), "key %d, %s: %d nodes for %d", key, p, len(got), len(want))
			}
		}
	}
}
