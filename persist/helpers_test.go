package persist

import (
	"bytes"
	"fmt"
	"iter"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk"
)

const (
	dbName  = "db"
	logName = dbName + logSuffix
	// noLimit leaves checkpoints to the test.
	noLimit = 1 << 40
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func openDir(dir disk.Dir, options Options, minLimit int64) (*DB, error) {
	return openIn(files{dir, dbName}, dbName, options, minLimit)
}

func mustOpen(t testing.TB, path string, options Options) *DB {
	t.Helper()
	db, err := Open(path, options)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

// addNode commits a node with a text of some length.
func addNode(t testing.TB, db *DB, length int) error {
	return db.Store().Update(t.Context(), func(g *graph.Graph) error {
		_, err := g.AddNode(graph.NodeSpec{Props: []graph.Pair{{Key: graph.String("text"), Value: graph.String(strings.Repeat("x", length))}}})
		return err
	})
}

func saved(g *graph.Graph) []byte {
	var b bytes.Buffer
	must(0, writeSnapshot(&b, header{}, g))
	return b.Bytes()
}

func decimal(s string) graph.Value {
	d, _, err := apd.NewFromString(s)
	return graph.Decimal(must(d, err))
}

// everyValue has each kind that can be stored, and its awkward cases. The files in testdata hold them, so only append.
var everyValue = []graph.Value{
	{}, graph.Bool(true), graph.Bool(false),
	graph.Int8(math.MinInt8), graph.Int16(math.MaxInt16), graph.Int32(math.MinInt32), graph.Int32(1),
	graph.Int64(0), graph.Int64(1), graph.Int64(-33), graph.Int64(1 << 32), graph.Int64(math.MinInt64), graph.Int64(math.MaxInt64),
	graph.Uint64(1), graph.Uint64(math.MaxUint64),
	graph.BigInt(big.NewInt(0)), graph.BigInt(new(big.Int).Lsh(big.NewInt(-3), 100)),
	graph.Float32(0.1), graph.Float32(float32(math.NaN())), graph.Float64(1), graph.Float64(math.Copysign(0, -1)),
	graph.Float64(math.Inf(-1)), graph.Float64(math.Float64frombits(0xfff8000000000123)),
	decimal("1.50"), decimal("-0"), decimal("123456789012345678901234567890123456789012345E-900"), decimal("-Infinity"), decimal("NaN"),
	graph.String(""), graph.String("héllo\x00"), graph.String("\xff\xfe bad"), graph.String(strings.Repeat("long", 70)),
	graph.Bytes(nil), graph.Bytes([]byte{0, 0xff}),
	graph.Time(time.Time{}), graph.Time(time.Date(1969, 7, 20, 20, 17, 40, 999999999, time.FixedZone("", -(4*3600+30*60+7)))),
	graph.UUID(uuid.MustParse("0f8fad5b-d9cb-469f-a165-70867728950e")),
	graph.List(), graph.Vector(graph.KindFloat64), graph.List(graph.Int64(1)), graph.Vector(graph.KindInt64, graph.Int64(1)),
	graph.Set(graph.Int64(2), graph.Int32(2), graph.Value{}),
	graph.Map(), graph.Map(graph.Pair{Key: graph.String("z"), Value: graph.List(graph.Set())}, graph.Pair{Key: graph.List(graph.Bool(true))}),
}

// exact shows all of a value, with what Equal and String overlook.
func exact(v graph.Value) string {
	switch kind := v.Kind(); {
	case kind.IsFloat():
		return fmt.Sprintf("%s(%#x)", kind, math.Float64bits(v.Float()))
	case kind < graph.KindList:
		return fmt.Sprintf("%s(%+q)", kind, v)
	}
	var parts []string
	for item := range v.Items() {
		parts = append(parts, exact(item))
	}
	for key, value := range v.Pairs() {
		parts = append(parts, exact(key)+"="+exact(value))
	}
	return fmt.Sprintf("%s<%s>%s", v.Kind(), v.ItemKind(), parts)
}

var layers = []graph.Layer[graph.Value]{graph.NewLayer[graph.Value]("weight"), graph.NewLayer[graph.Value]("colour")}

func ids[E interface{ ID() graph.Value }](elements iter.Seq[E]) (all []string) {
	for e := range elements {
		all = append(all, e.ID().String())
	}
	return all
}

// describe gives every answer that a graph has, by its public methods alone.
func describe(g *graph.Graph) string {
	b := new(strings.Builder)
	fmt.Fprintln(b, "counts", g.NodeCount(), g.EdgeCount(), g.LabelCount(), g.PropCount(), "slots", g.SlotBound())
	for n := range g.Nodes() {
		describeElement(b, n.Element)
		found, _ := g.Node(n.ID())
		aliased, _ := g.Aliased(n.Alias())
		fmt.Fprintf(b, "  found %d alias %q of %d labels %q out %q in %q\n",
			found.Handle(), n.Alias(), aliased.Handle(), ids(n.Labels()), ids(n.OutEdges()), ids(n.InEdges()))
	}
	for e := range g.Edges() {
		describeElement(b, e.Element)
		found, _ := g.Edge(e.ID())
		fmt.Fprintf(b, "  found %d nodes %q inverted %t\n", found.Handle(), ids(e.Nodes()), e.Inverted())
	}
	for l := range g.Labels() {
		describeElement(b, l.Element)
		fmt.Fprintf(b, "  holds %d %q\n", l.Len(), ids(l.Nodes()))
	}
	for key, count := range g.Indexes() {
		one := graph.Int64(1)
		fmt.Fprintf(b, "index %s %d %q %q\n", exact(key), count, ids(g.WithProp(graph.KindNode, key, one)), ids(g.WithProp(graph.KindEdge, key, one)))
	}
	return b.String()
}

func describeElement(b *strings.Builder, e graph.Element) {
	fmt.Fprintf(b, "%s %d slot %d id %s type %q data %s\n", e.Kind(), e.Handle(), e.Slot(), exact(e.ID()), e.Type(), exact(e.Data()))
	for i, layer := range layers {
		if v, ok, _ := layer.Get(e); ok {
			fmt.Fprintf(b, "  layer %d %s\n", i, exact(v))
		}
	}
	for p := range e.Props() {
		fmt.Fprintf(b, "  prop %s=%s type %q id %s\n", exact(p.Key()), exact(p.Data()), p.Type(), exact(p.ID()))
		for key, value := range p.Pairs() {
			fmt.Fprintf(b, "    meta %s=%s\n", exact(key), exact(value))
		}
	}
}

// A scribbler makes random writes of every sort. Many are refused, which must leave no trace either.
type scribbler struct {
	*rand.Rand
	g *graph.Graph
}

func scribble(g *graph.Graph, seed uint64, writes int) {
	s := scribbler{rand.New(rand.NewPCG(seed, 1)), g}
	for range writes {
		_ = oneOf(s, scribbles)(s)
	}
}

func oneOf[T any](s scribbler, items []T) (item T) {
	if len(items) == 0 {
		return item
	}
	return items[s.IntN(len(items))]
}

func (s scribbler) value() graph.Value {
	return oneOf(s, []graph.Value{graph.Int64(1), oneOf(s, everyValue), oneOf(s, everyValue)})
}
func (s scribbler) name() string { return oneOf(s, []string{"", "a", "b", "c", "\xffd"}) }
func (s scribbler) key() graph.Value {
	return oneOf(s, []graph.Value{graph.String(s.name()), graph.String(s.name()), graph.Int32(7), {}})
}
func (s scribbler) id() graph.Value {
	return oneOf(s, []graph.Value{{}, {}, {}, {}, graph.String(s.name()), graph.Int16(int16(s.IntN(60) - 5)), graph.Int64(1<<62 + s.Int64N(3)), s.value()})
}
func (s scribbler) node() graph.Node   { return oneOf(s, slices.Collect(s.g.Nodes())) }
func (s scribbler) edge() graph.Edge   { return oneOf(s, slices.Collect(s.g.Edges())) }
func (s scribbler) label() graph.Label { return oneOf(s, slices.Collect(s.g.Labels())) }
func (s scribbler) prop() graph.Prop   { return oneOf(s, slices.Collect(s.g.Props())) }
func (s scribbler) owner() graph.Element {
	return oneOf(s, []graph.Element{s.node().Element, s.edge().Element})
}
func (s scribbler) element() graph.Element {
	p := s.prop()
	return oneOf(s, []graph.Element{s.owner(), s.owner(), s.label().Element, p.Element, oneOf(s, slices.Collect(p.Props())).Element})
}

func errOf[T any](_ T, err error) error { return err }

var scribbles = []func(s scribbler) error{
	func(s scribbler) error { return errOf(s.g.AddNode(graph.NodeSpec{ID: s.id()})) },
	func(s scribbler) error {
		return errOf(s.g.AddNode(graph.NodeSpec{Labels: []string{s.name(), s.name()}, Props: []graph.Pair{{Key: s.key(), Value: s.value()}}}))
	},
	func(s scribbler) error { return errOf(s.g.Connect(s.node(), s.name(), s.node())) },
	func(s scribbler) error { return errOf(s.g.Connect(s.node(), s.name(), s.node())) },
	func(s scribbler) error {
		nodes := []graph.Node{s.node(), s.node(), s.node(), s.node()}[s.IntN(3):]
		return errOf(s.g.AddEdge(graph.EdgeSpec{ID: s.id(), Nodes: nodes, Inverted: s.IntN(2) == 0, Data: s.value()}))
	},
	func(s scribbler) error { return s.edge().AttachAt(s.node(), s.IntN(3)) },
	func(s scribbler) error { return s.edge().SetInverted(s.IntN(2) == 0) },
	func(s scribbler) error { return errOf(s.g.AddLabel(s.key())) },
	func(s scribbler) error { return s.label().Attach(s.node()) },
	func(s scribbler) error { return s.label().Detach(s.node()) },
	func(s scribbler) error { return s.owner().Put(s.key(), s.value()) },
	func(s scribbler) error { return s.element().Put(s.key(), s.value()) },
	func(s scribbler) error {
		return errOf(s.owner().AddProp(graph.PropSpec{Key: s.key(), Value: s.value()}))
	},
	func(s scribbler) error {
		return errOf(s.owner().AddProp(graph.PropSpec{Key: s.key(), Value: s.value(), Type: s.name(), ID: s.id()}))
	},
	func(s scribbler) error { return errOf(s.element().Remove(s.key())) },
	func(s scribbler) error { return s.element().SetData(s.value()) },
	func(s scribbler) error { return s.element().SetType(s.name()) },
	func(s scribbler) error { return s.node().SetAlias(s.name()) },
	func(s scribbler) error { return oneOf(s, layers).Set(s.element(), s.value()) },
	func(s scribbler) error { return s.element().Delete() },
	func(s scribbler) error { return s.edge().Delete() },
	func(s scribbler) error {
		if s.IntN(2) == 0 {
			return s.g.DropIndex(s.key())
		}
		return s.node().Withdraw()
	},
	func(s scribbler) error { return s.g.CreateIndex(s.key()) },
}

func scribbled(seed uint64, writes int) *graph.Graph {
	g := graph.New()
	scribble(g, seed, writes)
	return g
}

func commitScribbles(t testing.TB, store *graph.Store, seed uint64, writes int) error {
	return store.Update(t.Context(), func(g *graph.Graph) error {
		scribble(g, seed, writes)
		return nil
	})
}

// seeds is how many cases a seeded test runs.
func seeds(n uint64) uint64 {
	if testing.Short() {
		return max(1, n/8)
	}
	return n
}
