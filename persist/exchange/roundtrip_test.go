package exchange_test

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/csv"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

type values = *rapid.Generator[graph.Value]

func joined(pieces ...string) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 4), func(parts []string) string { return strings.Join(parts, "") })
}

var (
	printable = []string{"a", "B", "7", "0", " ", "\t", "\n", "\r", "\r\n", ",", ";", ":", `"`, "'", "<", "&", "]]>", "é", "語", "😀", "\u00a0", "=", "#", `\n`}
	texts     = joined(printable...)
	names     = rapid.Map(texts, func(s string) string { return "n" + s + "n" })
	anyTexts  = joined(append(printable, `\`, "~id", "\x00", "\x1a", "\xff", "\ufeff", "\uffff", "kind", "key", "labelV", "@type", "end1key", "id", "source", "data", "type")...)

	strs   = rapid.Map(texts, graph.String)
	bools  = rapid.Map(rapid.Bool(), graph.Bool)
	longs  = rapid.Map(rapid.Int64(), graph.Int64)
	finite = rapid.Map(rapid.Float64(), graph.Float64)
	uuids  = rapid.Map(rapid.Byte(), func(b byte) graph.Value { return graph.UUID(uuid.UUID{3: b}) })
	times  = rapid.Custom(func(t *rapid.T) graph.Value {
		instant := time.Unix(rapid.Int64Range(-6e10, 2e11).Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanoseconds"))
		return graph.Time(instant.In(time.FixedZone("", 900*rapid.IntRange(-48, 56).Draw(t, "zone"))))
	})
	tabular = rapid.OneOf(strs, bools, longs, finite, times,
		rapid.Map(rapid.Int8(), graph.Int8), rapid.Map(rapid.Int16(), graph.Int16), rapid.Map(rapid.Int32(), graph.Int32),
		rapid.Map(rapid.Float32(), graph.Float32),
		rapid.Map(rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 1.234}), graph.Float64))
	scalars = rapid.OneOf(tabular, uuids, rapid.Map(rapid.SliceOfN(rapid.Byte(), 0, 5), graph.Bytes),
		rapid.Map(rapid.Int64(), func(n int64) graph.Value { return graph.BigInt(new(big.Int).Lsh(big.NewInt(n), 70)) }),
		rapid.Map(rapid.Int32(), func(n int32) graph.Value { return graph.Decimal(apd.New(int64(n), n%9)) }))
	unsigned = rapid.Map(rapid.Uint64(), graph.Uint64)
	null     = rapid.Just(graph.Value{})
	nameIDs  = rapid.OneOf(longs, rapid.Map(names, graph.String))
	typedIDs = rapid.OneOf(nameIDs, uuids, rapid.Map(rapid.Int32(), graph.Int32))
)

// nested adds lists and maps, and sets if keys need not be strings.
func nested(leaves, keys values, depth int) values {
	if depth == 0 {
		return leaves
	}
	return rapid.OneOf(leaves, rapid.Custom(func(t *rapid.T) graph.Value {
		items := rapid.SliceOfN(nested(leaves, keys, depth-1), 0, 3).Draw(t, "items")
		switch shape := rapid.IntRange(0, 2).Draw(t, "shape"); {
		case shape == 0 && keys != strs:
			return graph.Set(items...)
		case shape == 1:
			return graph.List(items...)
		}
		var pairs []graph.Pair
		for _, item := range items {
			pairs = append(pairs, graph.Pair{Key: keys.Draw(t, "key"), Value: item})
		}
		return graph.Map(pairs...)
	}))
}

// A recipe tells what a random graph may have.
type recipe struct {
	ids, values values
	names       *rapid.Generator[string]
	labels      int
	several     values // of one key
	meta, wide  bool
}

func (r recipe) props(t *rapid.T) (props []graph.Pair) {
	for _, key := range rapid.SliceOfN(rapid.OneOf(rapid.Just("shared"), r.names), 0, 3).Draw(t, "keys") {
		props = append(props, graph.Pair{Key: graph.String(key), Value: r.values.Draw(t, "value")})
	}
	return props
}

func (r recipe) draw(t *rapid.T) *graph.Graph {
	g := graph.New()
	ids := rapid.SliceOfNDistinct(r.ids, 0, 5, graph.Value.String)
	for _, id := range ids.Draw(t, "nodes") {
		n, err := g.AddNode(graph.NodeSpec{ID: id, Labels: rapid.SliceOfN(r.names, 0, r.labels).Draw(t, "labels"), Props: r.props(t)})
		require.NoError(t, err)
		if r.several == nil {
			continue
		}
		for _, v := range rapid.SliceOfNDistinct(r.several, 0, 3, graph.Value.String).Draw(t, "several") {
			p, err := n.AddProp(graph.PropSpec{Key: graph.String("several"), Value: v})
			require.NoError(t, err)
			if r.meta && rapid.Bool().Draw(t, "meta") {
				require.NoError(t, p.Put(graph.String(r.names.Draw(t, "key")), r.values.Draw(t, "value")))
			}
		}
	}
	nodes := slices.Collect(g.Nodes())
	for _, id := range ids.Draw(t, "edges") {
		if len(nodes) == 0 {
			break
		}
		spec := graph.EdgeSpec{ID: id, Type: rapid.OneOf(rapid.Just(""), r.names).Draw(t, "type"), Props: r.props(t)}
		most := 2
		if r.wide && rapid.Bool().Draw(t, "wide") {
			most, spec.Inverted = 4, rapid.Bool().Draw(t, "inverted")
		}
		spec.Nodes = rapid.SliceOfN(rapid.SampledFrom(nodes), 2, most).Draw(t, "ends")
		_, err := g.AddEdge(spec)
		require.NoError(t, err)
	}
	return g
}

var recipes = map[format.Format]recipe{
	format.CSV:      {ids: nameIDs, values: tabular, names: names, labels: 3, several: strs},
	format.GraphML:  {ids: rapid.OneOf(typedIDs, strs), values: rapid.OneOf(scalars, unsigned), names: names, labels: 1, wide: true},
	format.GraphSON: {ids: rapid.OneOf(typedIDs, strs), values: nested(rapid.OneOf(scalars, null), scalars, 2), names: names, labels: 1, several: scalars, meta: true},
	format.GEXF:     {ids: rapid.OneOf(typedIDs, strs), values: rapid.OneOf(scalars, unsigned), names: rapid.OneOf(names, rapid.SampledFrom(list("label", "weight", "x"))), labels: 1},
	format.NodeLink: {ids: rapid.OneOf(longs, strs), values: nested(rapid.OneOf(strs, bools, longs, finite), strs, 2), names: names, labels: 3},
	format.Elias:    {ids: nameIDs, values: nested(rapid.OneOf(strs, bools, longs, finite, null), strs, 2), names: names, labels: 1},
}

// through exports a graph and imports it twice, which must come to the same as once.
func through(t *rapid.T, g *graph.Graph, f format.Format, options exchange.Options) (*graph.Graph, error) {
	var first, second strings.Builder
	var err error
	if f == format.CSV {
		err = csv.Write(t.Context(), g, &first, &second, options)
	} else {
		err = exchange.Write(t.Context(), g, f, &first, options)
	}
	if err != nil {
		return nil, err
	}
	back := graph.New()
	readBack := func() []string {
		saved := []format.File{{Name: "out." + string(f), Reader: strings.NewReader(first.String())}}
		if f == format.CSV {
			saved = append(saved, files(second.String())...)
		}
		_, err := exchange.Read(t.Context(), back, saved, exchange.Options{})
		require.NoError(t, err)
		return lines(back)
	}
	once := readBack()
	require.Equal(t, once, readBack())
	require.NoError(t, back.Check())
	return back, nil
}

// withEliasProps adds what EliasDB requires of every element.
func withEliasProps(t *rapid.T, g *graph.Graph) {
	for n := range g.Nodes() {
		require.NoError(t, n.Set("key", n.ID().String()))
	}
	for e := range g.Edges() {
		for key, v := range map[string]any{"key": e.ID().String(), "end1role": "from", "end2role": "to", "end1cascading": false, "end2cascading": false} {
			require.NoError(t, e.Set(key, v))
		}
	}
}

func TestRoundTrips(t *testing.T) {
	for f, r := range recipes {
		t.Run(string(f), func(t *testing.T) {
			rapid.Check(t, func(t *rapid.T) {
				g := r.draw(t)
				back, err := through(t, g, f, exchange.Options{})
				require.NoError(t, err)
				if f == format.Elias {
					withEliasProps(t, g)
				}
				require.ElementsMatch(t, lines(g), lines(back))
			})
		})
	}
}

// A graph of any sort comes back whole, or is refused. Its lossy form can always be read.
func TestNothingIsLostInSilence(t *testing.T) {
	odd := rapid.Map(anyTexts, graph.String)
	anything := nested(rapid.OneOf(odd, odd, scalars, unsigned, null), scalars, 1)
	for f, r := range recipes {
		t.Run(string(f), func(t *testing.T) {
			rapid.Check(t, func(t *rapid.T) {
				r := r
				oddity := rapid.IntRange(0, 3).Draw(t, "oddity")
				hasWidths := oddity == 3 // of numbers, which JSON does not keep
				[]func(){
					func() { r.names = anyTexts },
					func() { r.values, r.several = odd, odd },
					func() { r.ids = odd },
					func() { r.values, r.several, r.labels, r.meta, r.wide = anything, anything, 2, true, true },
				}[oddity]()
				g := r.draw(t)
				back, err := through(t, g, f, exchange.Options{})
				if err == nil && f != format.Elias && (f != format.NodeLink || !hasWidths) {
					require.ElementsMatch(t, lines(g), lines(back))
				} else if err != nil && !strings.Contains(err.Error(), "would have") {
					require.ErrorIs(t, err, format.ErrLossy)
				}
				if back, err = through(t, g, f, exchange.Options{Lossy: true}); err != nil {
					require.ErrorContains(t, err, "would have")
					return
				}
				require.Equal(t, g.NodeCount(), back.NodeCount())
				require.GreaterOrEqual(t, back.EdgeCount(), g.EdgeCount())
			})
		})
	}
}
