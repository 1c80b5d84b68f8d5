package derive_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
)

type definition struct {
	kind             graph.Kind // 0 for both
	label, key, text string
}

func onNodes(label, key, text string) definition { return definition{graph.KindNode, label, key, text} }
func onEdges(label, key, text string) definition { return definition{graph.KindEdge, label, key, text} }

// definitions use each sort of step that the analysis tells apart. Nodes have the labels a, b and c, edges the
// types r and s, and both the keys x and y. The key z repeats.
var definitions = []definition{
	onNodes("a", "degree", "both('r').count()"),
	onNodes("b", "degree", "inE().count()"),
	onNodes("vertex", "degree", "outE('edge').count()"),
	onNodes("a", "second", "out().values('degree').sum()"),
	onNodes("c", "third", "in('s').has('second', gt(0)).count()"),
	onEdges("r", "ends", "bothV().values('degree').fold()"),
	onNodes("b", "fourth", "outE('r').values('ends').fold()"),
	onEdges("s", "affair", "as('e').where(inV().both('r').not(inE('s').where(eq('e')))).constant(true)"),
	onEdges("r", "gap", "project('f', 't').by(outV().values('x')).by(inV().values('x')).where(select('f')).where(select('t')).math('f - t')"),
	onEdges("s", "picture", "outV().label()"),
	{0, "a", "twice", "values('x').math('_ * 2')"},
	onNodes("a", "far", "repeat(out()).times(3).dedup().values('x').sum()"),
	onNodes("a", "near", "emit().repeat(both('s')).times(2).hasLabel('b').count()"),
	onNodes("b", "emitted", "repeat(out('r')).emit(has('y', gt(1))).times(2).id().fold()"),
	onNodes("a", "best", "out().order().by('x', desc).by(T.id).limit(1).values('y')"),
	onNodes("b", "kinds", "both().groupCount().by(T.label)"),
	onNodes("b", "grouped", "out().group().by('x').by(out('s').count())"),
	onNodes("c", "marked", "out('r').as('m').out('s').select('m').in().values('y').fold()"),
	onNodes("c", "older", "as('me').both().where(gt('me')).by('x').count()"),
	onNodes("c", "mutual", "as('me').out().as('o').where(__.as('o').out().as('me')).count()"),
	onNodes("a", "paths", "outE().inV().path().by('x').unfold().sum()"),
	onNodes("a", "simple", "both().both().simplePath().by('y').count()"),
	onNodes("b", "unfolded", "out().fold().unfold().out().has('b', 'x', lt(2)).count()"),
	onNodes("b", "boxed", "project('n').by(out().fold()).select('n').unfold().values('y').max()"),
	onNodes("c", "either", "coalesce(out('r').values('x'), in('s').values('y'), constant(-1))"),
	onNodes("c", "chosen", "choose(has('x', gt(1)), out(), in()).hasNot('y').count()"),
	onNodes("a", "options", "out().choose(T.label).option('a', values('x')).option(none, out().count()).fold()"),
	onNodes("a", "joined", "union(out('r'), optional(in('s')).in('r')).values('x').fold()"),
	onNodes("b", "kept", "out().aggregate('seen').out().where(without('seen')).cap('seen').unfold().values('x').sum()"),
	onNodes("b", "other", "bothE().has('x', gt(0)).otherV().values('y').fold()"),
	onNodes("c", "fellows", "adjacent('s').values('x').fold()"),
	onNodes("c", "crossed", "inWhere(has('y'), has('x', gt(0))).id().fold()"),
	onNodes("a", "text", "out().format('%{x} %{_}').by('y').fold()"),
	onNodes("a", "maps", "outE().elementMap('x').asString().fold()"),
	onNodes("b", "valueMaps", "in().valueMap(true, 'y', 'z').asString().fold()"),
	onNodes("c", "metas", "out().properties('x').values('y').fold()"),
	onNodes("c", "owners", "out().properties('x').element().out().count()"),
	onNodes("a", "matched", "match(__.as('q').has('x', gt(0)), __.as('p').out('r').as('q'), __.as('q').in().as('z')).select('z').values('y').sum()"),
	onNodes("b", "infix", "where(has('x', 1).or().out().has('y', 1)).constant('yes')"),
}

func (d definition) covers(e graph.Element) bool {
	if d.kind != 0 && d.kind != e.Kind() {
		return false
	}
	if e.Kind() == graph.KindEdge {
		return graph.Edge{Element: e}.Label() == d.label
	}
	return graph.Node{Element: e}.HasLabel(d.label) || graph.Node{Element: e}.Label() == d.label
}

func elementsOf(g *graph.Graph) (all []graph.Element) {
	for node := range g.Nodes() {
		all = append(all, node.Element)
	}
	for edge := range g.Edges() {
		all = append(all, edge.Element)
	}
	return all
}

// requireTrue runs each definition as an ordinary query from each element, and compares.
func requireTrue(t *testing.T, tx *wend.Tx, declared []definition) {
	t.Helper()
	for _, e := range elementsOf(tx.Graph()) {
		want := map[string]graph.Value{}
		for _, d := range declared {
			if _, taken := want[d.key]; taken || !d.covers(e) {
				continue
			}
			start := tx.G().V(e.ID())
			if e.Kind() == graph.KindEdge {
				start = tx.G().E(e.ID())
			}
			value, err := wend.First[graph.Value](t.Context(), start.Parse("__."+d.text))
			if !errors.Is(err, wend.ErrNoResult) {
				require.NoError(t, err, d.text)
			}
			want[d.key] = value
		}
		for _, d := range definitions {
			if held := e.Get(d.key); !held.Equal(want[d.key]) {
				t.Fatalf("%s of %s is %s, and should be %s", d.key, e, held, want[d.key])
			}
		}
	}
}

type writer struct{ *rand.Rand }

func pick[T any](w writer, items ...T) (item T) {
	if len(items) > 0 {
		item = items[w.IntN(len(items))]
	}
	return item
}

// write makes one write of any kind. It may be to the zero element, which fails with graph.ErrNotFound.
func (w writer) write(g *graph.Graph) (err error) {
	nodes := slices.Collect(g.Nodes())
	node, edge := pick(w, nodes...), pick(w, slices.Collect(g.Edges())...)
	element, label := pick(w, node.Element, node.Element, edge.Element), pick(w, slices.Collect(g.Labels())...)
	name, edgeType := pick(w, "a", "b", "c"), pick(w, "r", "r", "s", "s", "", "a")
	key, value := graph.String(pick(w, "x", "y")), graph.Int64(w.Int64N(4))
	props := []graph.Pair{{Key: graph.String("x"), Value: value}, {Key: key, Value: graph.Int64(w.Int64N(4))}}
	isDerived := func(p graph.Prop) bool { return len(p.Key().Text()) > 1 }
	prop := pick(w, slices.DeleteFunc(slices.Collect(element.Props()), isDerived)...)

	switch op := w.IntN(24); {
	case len(nodes) < 5 || op == 0 && len(nodes) < 9:
		_, err = g.AddNode(graph.NodeSpec{Labels: []string{name, pick(w, "a", "b", "c")}[:w.IntN(3)], Props: props})
	case op < 7 && g.EdgeCount() < 12:
		ends := []graph.Node{node, pick(w, nodes...), pick(w, nodes...)}[:pick(w, 2, 2, 2, 3)]
		_, err = g.AddEdge(graph.EdgeSpec{Type: edgeType, Nodes: ends, Inverted: w.IntN(5) == 0, Props: props})
	case op < 8:
		err = edge.Delete()
	case op < 11:
		err = element.Put(key, value)
	case op == 11:
		_, err = element.Remove(key)
	case op == 12:
		_, err = node.AddProp(graph.PropSpec{Key: graph.String("z"), Value: value})
	case op == 13:
		err = pick(w, prop.Delete, func() error { return prop.SetData(value) }, func() error { return prop.Put(key, value) })()
	case op == 14:
		err = pick(w, node.Delete, node.Withdraw)()
	case op == 15:
		err = edge.SetType(edgeType)
	case op == 16:
		err = edge.SetInverted(!edge.Inverted())
	case op == 17 && edge.Len() < 4:
		err = edge.AttachAt(node, w.IntN(edge.Len()+1))
	case op < 21:
		label, _ = g.FindOrAddLabel(graph.String(name))
		err = label.Attach(node)
	case op < 23:
		err = label.Detach(node)
	default:
		err = pick(w, label.Delete, func() error { return label.SetData(graph.String(pick(w, name, "d"))) })()
	}
	return err
}

var errRollback = errors.New("rolled back")

func TestRandomWritesAgreeWithRecomputingEverything(t *testing.T) {
	seeds := uint64(6)
	if testing.Short() {
		seeds = 2
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "db")
			db, err := wend.Open(path, wend.NoSync())
			require.NoError(t, err)
			w := writer{rand.New(rand.NewPCG(seed, 1))}
			declared := slices.Clone(definitions)
			w.Shuffle(len(declared), func(i, j int) { declared[i], declared[j] = declared[j], declared[i] })
			require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
				for _, d := range declared {
					require.NoError(t, tx.Graph().Declare(d.declaration()))
				}
				return nil
			}))
			verify := func(tx *wend.Tx) error {
				requireTrue(t, tx, declared)
				return nil
			}
			for range 100 {
				after := slices.Clone(declared)
				err := db.Update(t.Context(), func(tx *wend.Tx) error { return w.transact(t, tx, &after) })
				if !errors.Is(err, errRollback) {
					require.NoError(t, err)
					declared = after
				}
				require.NoError(t, db.View(verify))
			}
			require.NoError(t, db.Close())

			db, err = wend.Open(path, wend.ReadOnly())
			require.NoError(t, err)
			require.NoError(t, db.View(verify))
			require.NoError(t, db.Check())
			require.NoError(t, db.Close())
		})
	}
}

func (d definition) declaration() graph.Declaration {
	return graph.Declaration{Kind: graph.Derived, Label: d.label, Key: d.key, Text: "__." + d.text}
}

// transact makes a few writes, among which a definition may come or go.
func (w writer) transact(t *testing.T, tx *wend.Tx, declared *[]definition) error {
	for range pick(w, 1, 1, 1, 2, 3, 8) {
		err := w.write(tx.Graph())
		if !slices.ContainsFunc([]error{graph.ErrNotFound, graph.ErrExists, graph.ErrInvalid}, func(e error) bool { return errors.Is(err, e) }) {
			require.NoError(t, err)
		}
		switch d := pick(w, definitions[:pick(w, 7, len(definitions))]...); w.IntN(16) {
		case 0:
			require.NoError(t, tx.Refresh())
			requireTrue(t, tx, *declared)
		case 1:
			if i := slices.Index(*declared, d); i >= 0 {
				require.NoError(t, tx.Graph().Undeclare(d.declaration()))
				*declared = slices.Delete(*declared, i, i+1)
			} else {
				require.NoError(t, tx.Graph().Declare(d.declaration()))
				*declared = append(*declared, d)
			}
		}
	}
	if w.IntN(8) == 0 {
		return errors.Join(tx.Refresh(), errRollback)
	}
	return nil
}
