package exchange_test

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

func pair(t *testing.T) (*graph.Graph, graph.Node, graph.Edge) {
	g := read(t, exchange.Options{}, "~id,~label,a:int\n1,p,1\n2,p,\n", "~id,~from,~to,~label\n3,1,2,k\n")
	n, _ := g.Node(graph.Int64(1))
	e, _ := g.Edge(graph.Int64(3))
	return g, n, e
}

func entries(t *testing.T, dir string) (names []string) {
	all, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, entry := range all {
		names = append(names, entry.Name())
	}
	return names
}

func addProp(n graph.Node, spec graph.PropSpec) error {
	_, err := n.AddProp(spec)
	return err
}

func TestLossesAreErrorsUnlessAskedFor(t *testing.T) {
	a, one := graph.String("a"), graph.Int32(2)
	for _, c := range []struct {
		want   string
		change func(graph.Node, graph.Edge) error
		heldBy []format.Format
	}{
		{"a wide edge", func(n graph.Node, e graph.Edge) error { return e.Attach(n) }, []format.Format{format.GraphML}},
		{"an inverted edge", func(_ graph.Node, e graph.Edge) error { return e.SetInverted(true) }, []format.Format{format.GraphML}},
		{"several labels", func(n graph.Node, _ graph.Edge) error {
			label, _ := n.Graph().AddLabel(a)
			return label.Attach(n)
		}, []format.Format{format.CSV, format.NodeLink}},
		{"its data", func(_ graph.Node, e graph.Edge) error { return e.SetData(a) }, nil},
		{"the type of a node", func(n graph.Node, _ graph.Edge) error { return n.SetType("t") }, nil},
		{"its alias", func(n graph.Node, _ graph.Edge) error { return n.SetAlias("x") }, nil},
		{`the layer "rank"`, func(n graph.Node, _ graph.Edge) error { return graph.NewLayer[int]("rank").Set(n.Element, 1) }, nil},
		{`the int32 "2" as a key`, func(n graph.Node, _ graph.Edge) error { return n.Put(one, a) }, nil},
		{"without a key", func(n graph.Node, _ graph.Edge) error { return addProp(n, graph.PropSpec{Value: a}) }, nil},
		{"values under the one key", func(n graph.Node, _ graph.Edge) error { return addProp(n, graph.PropSpec{Key: a, Value: one}) },
			[]format.Format{format.CSV, format.GraphSON}},
		{"meta-properties", func(n graph.Node, _ graph.Edge) (err error) {
			for p := range n.Props() {
				err = p.Put(a, one)
			}
			return err
		}, []format.Format{format.GraphSON}},
		{`the set "[2]"`, func(n graph.Node, _ graph.Edge) error { return n.Put(a, graph.Set(one)) }, []format.Format{format.GraphSON}},
	} {
		g, n, e := pair(t)
		require.NoError(t, c.change(n, e))
		var heldBy []format.Format
		for f := range recipes {
			dir := t.TempDir()
			path := filepath.Join(dir, "out")
			if err := exchange.Export(t.Context(), g, f, path, exchange.Options{}); err == nil {
				heldBy = append(heldBy, f)
			} else {
				require.ErrorIs(t, err, format.ErrLossy)
				require.ErrorContains(t, err, c.want)
				require.Empty(t, entries(t, dir))
				require.NoError(t, exchange.Export(t.Context(), g, f, path, exchange.Options{Lossy: true}))
			}
			assert.Equal(t, 2, imported(t, path).NodeCount())
		}
		assert.ElementsMatch(t, c.heldBy, heldBy, c.want)
	}
}

func TestALossyWideEdgeBecomesOneForEachTarget(t *testing.T) {
	g, n, e := pair(t)
	require.NoError(t, e.Attach(n))
	dir := t.TempDir()
	require.NoError(t, exchange.Export(t.Context(), g, format.CSV, dir, exchange.Options{Lossy: true}))
	for name, want := range map[string]string{"nodes.csv": "~id,~label,a:Int\n1,p,1\n2,p,\n", "edges.csv": "~id,~from,~to,~label\n3,1,2,k\n3#2,1,1,k\n"} {
		got, err := os.ReadFile(filepath.Join(dir, name))
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
	}
}

func TestExportReplacesAFileOnlyWhenComplete(t *testing.T) {
	g, _, _ := pair(t)
	dir := t.TempDir()
	path := filepath.Join(dir, "out.xml")
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, exchange.Export(ctx, g, format.GraphML, path, exchange.Options{}), context.Canceled)
	kept, _ := os.ReadFile(path)
	assert.Equal(t, "old", string(kept))

	require.NoError(t, exchange.Export(t.Context(), g, format.GraphML, path, exchange.Options{}))
	assert.Equal(t, lines(g), lines(imported(t, path)))
	assert.Equal(t, list("out.xml"), entries(t, dir))
	if info, _ := os.Stat(path); runtime.GOOS != "windows" {
		assert.Equal(t, os.FileMode(0o600), info.Mode())
	}
	missing := filepath.Join(dir, "no", "out")
	assert.ErrorContains(t, exchange.Export(t.Context(), g, format.DOT, missing, exchange.Options{}), missing)
}

func TestGzippedExport(t *testing.T) {
	g, _, _ := pair(t)
	for f, file := range map[format.Format]string{format.CSV: "nodes.csv.gz", format.GraphSON: ""} {
		path := filepath.Join(t.TempDir(), "out.gz")
		var last [2]int64
		require.NoError(t, exchange.Export(t.Context(), g, f, path, exchange.Options{Progress: func(done, total int64) { last = [2]int64{done, total} }}))
		assert.Equal(t, [2]int64{3, 3}, last)
		packed, err := os.ReadFile(filepath.Join(path, file))
		require.NoError(t, err)
		assert.Equal(t, "\x1f\x8b", string(packed[:2]))
		assert.Equal(t, lines(g), lines(imported(t, path)))
	}
}

func TestGraphSONKeepsTheIDsOfProps(t *testing.T) {
	g, n, _ := pair(t)
	require.NoError(t, addProp(n, graph.PropSpec{Key: graph.String("b"), Value: graph.Bool(true), ID: graph.Int64(1 << 50)}))
	path := filepath.Join(t.TempDir(), "out")
	require.NoError(t, exchange.Export(t.Context(), g, format.GraphSON, path, exchange.Options{}))
	ids := func(g *graph.Graph) (all []string) {
		for p := range g.Props() {
			all = append(all, show(p.ID()))
		}
		return all
	}
	assert.Equal(t, ids(g), ids(imported(t, path)))
}
