package output_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/cockroachdb/apd/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/guide/sample"
)

var (
	text   = graph.String
	number = graph.Int64
)

func printed(t testing.TB, format output.Format, rows ...graph.Value) string {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, output.NewPrinter(&out, format).Print(t.Context(), output.Result{Rows: rows}))
	return out.String()
}

func mapOf(keysAndValues ...graph.Value) graph.Value {
	var pairs []graph.Pair
	for pair := range slices.Chunk(keysAndValues, 2) {
		pairs = append(pairs, graph.Pair{Key: pair[0], Value: pair[1]})
	}
	return graph.Map(pairs...)
}

// family returns a node with a repeated key and a prop named id, a plain edge and a wide one.
func family(t *testing.T) (node, plain, wide graph.Value) {
	g := graph.New()
	var nodes []graph.Node
	for _, id := range []graph.Value{number(1), text("b"), number(3)} {
		n, err := g.AddNode(graph.NodeSpec{ID: id, Labels: []string{"person"}, Props: []graph.Pair{{Key: text("id"), Value: text("own")}}})
		require.NoError(t, err)
		nodes = append(nodes, n)
	}
	for _, name := range []string{"Ada", "Al"} {
		_, err := nodes[0].AddProp(graph.PropSpec{Key: text("name"), Value: text(name)})
		require.NoError(t, err)
	}
	two, err := g.AddEdge(graph.EdgeSpec{ID: number(7), Type: "knows", Nodes: nodes[:2]})
	require.NoError(t, err)
	three, err := g.AddEdge(graph.EdgeSpec{ID: number(8), Type: "made", Nodes: nodes, Inverted: true})
	require.NoError(t, err)
	return nodes[0].Value(), two.Value(), three.Value()
}

func TestJSON(t *testing.T) {
	node, plain, wide := family(t)
	decimal, _, err := apd.NewFromString("0.10000000000000000000001")
	require.NoError(t, err)
	for want, value := range map[string]graph.Value{
		`null`:                             {},
		`-9223372036854775808`:             number(math.MinInt64),
		`18446744073709551615`:             graph.Uint64(math.MaxUint64),
		`1180591620717411303424`:           graph.BigInt(new(big.Int).Lsh(big.NewInt(1), 70)),
		`0.10000000000000000000001`:        graph.Decimal(decimal),
		`0.1`:                              graph.Float32(0.1),
		`[2.0,-0.0,1.0E300]`:               graph.List(graph.Float64(2), graph.Float64(math.Copysign(0, -1)), graph.Float64(1e300)),
		`["NaN","-Infinity"]`:              graph.Set(graph.Float64(math.NaN()), graph.Float32(float32(math.Inf(-1)))),
		`"\"\\\n\u001b\u009b\u202eé<>"`:    text("\"\\\n\x1b\u009b\u202eé<>"),
		"\"a\uFFFD\"":                      text("a\xff"),
		`"AQI="`:                           graph.Bytes([]byte{1, 2}),
		`"2024-05-06T07:08:09.5+02:00"`:    graph.Time(time.Date(2024, 5, 6, 7, 8, 9, 5e8, time.FixedZone("", 7200))),
		`{"k":1}`:                          graph.Entry(text("k"), number(1)),
		`{"a":{"b":{}}}`:                   graph.Tree(graph.Pair{Key: text("a"), Value: graph.Tree(graph.Pair{Key: text("b"), Value: graph.Tree()})}),
		`{"id#2":1,"id":2}`:                mapOf(text("id"), number(1), graph.Token("T.id"), number(2)),
		`{"1#3":1,"1":2,"1#2":3}`:          mapOf(number(1), number(1), text("1"), number(2), text("1#2"), number(3)),
		`{"v[1]":1,"null":2}`:              mapOf(node, number(1), graph.Value{}, number(2)),
		`[{"id":1,"label":"person"},true]`: graph.Path{Objects: []graph.Value{node, graph.Bool(true)}}.Value(),
		`{"key":"id","value":"own"}`:       slices.Collect(node.Node().Props())[0].Value(),

		`{"id":7,"label":"knows","from":1,"to":"b"}`:                                plain,
		`{"id":8,"label":"made","from":"b","to":1,"sources":["b",3],"targets":[1]}`: wide,
	} {
		got := printed(t, output.JSON, value)
		assert.Equal(t, "["+want+"]\n", got)
		assert.True(t, json.Valid([]byte(got)), got)
	}
	assert.Equal(t, "[]\n", printed(t, output.JSON))
}

func TestTable(t *testing.T) {
	node, plain, _ := family(t)
	for _, c := range []struct {
		name string
		rows []graph.Value
		want string
	}{
		{"no rows", nil, "\n"},
		{"plain values have no header", []graph.Value{number(1), text("a\tb"), {}}, "\n1\na\\tb\nnull\n"},
		{"wide characters and numbers align", []graph.Value{
			mapOf(text("city"), text("東京"), text("n"), number(5)),
			mapOf(text("n"), number(120), text("city"), text("Malmo\u0308"), text("\x1b"), graph.Value{}),
		}, `
city     n  \x1b
-----  ---  ----
東京     5
Malmo` + "\u0308" + `  120  null
`},
		{"elements show their props", []graph.Value{node, plain}, `
id  label   id#2  name       from  to
--  ------  ----  ---------  ----  --
 1  person  own   [Ada, Al]
 7  knows                       1  b
`},
		{"entries", []graph.Value{graph.Entry(text("a"), number(1))}, "\nkey  value\n---  -----\na        1\n"},
	} {
		assert.Equal(t, c.want[1:], printed(t, output.Table, c.rows...), c.name)
	}
}

func TestManyKeysMakeNoWideTable(t *testing.T) {
	var pairs, rows []graph.Value
	for i := range int64(2000) {
		pairs = append(pairs, number(i), text("x"))
		rows = append(rows, mapOf(number(i), text("x")))
	}
	assert.True(t, strings.HasPrefix(printed(t, output.Table, mapOf(pairs...)), " key  value\n----  -----\n   0  x\n"))
	assert.True(t, strings.HasPrefix(printed(t, output.Table, rows...), "{0=x}\n{1=x}\n"))
}

func TestCSVGuardsFormulasAndKeepsNumbers(t *testing.T) {
	for want, value := range map[string]graph.Value{
		`'=1+1`: text("=1+1"), `'+1`: text("+1"), `'-2+3`: text("-2+3"), `'@SUM(A1)`: text("@SUM(A1)"), `'  =1`: text("  =1"),
		"\"'\t=1\"": text("\t=1"), `"a;=1"`: text("a;=1"), `'-Infinity`: graph.Float64(math.Inf(-1)),
		`-5`: number(-5), `-1.5E-9`: graph.Float64(-1.5e-9), `-7`: text("-7"), `a-b`: text("a-b"),
		"\"a\"\"\r\nb\\x1b\"": text("a\"\r\nb\x1b"), `""`: {}, `"[""a"",1]"`: graph.List(text("a"), number(1)),
	} {
		assert.Equal(t, "value\n"+want+"\n", printed(t, output.CSV, value))
	}
	assert.Equal(t, "'=k,n\n1,\n,2\n", printed(t, output.CSV, mapOf(text("=k"), number(1)), mapOf(text("n"), number(2))))
}

func FuzzAnyTextIsHarmless(f *testing.F) {
	for _, seed := range []string{"", "a,\"b\"\r\n", "\x1b[2J\x07", "\u009b\u202e\u2028", "\xff", "\rx", "id", "=1"} {
		f.Add(seed, "\xfe")
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		row := mapOf(graph.Token("T.id"), number(1), text(a), text(b), text(b), graph.List(text(a)))
		obeyed := func(r rune) bool { return r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) }

		table := printed(t, output.Table, row)
		assert.Equal(t, 3, strings.Count(table, "\n"))
		line := printed(t, output.JSON, row)
		var objects []map[string]any
		require.NoError(t, json.Unmarshal([]byte(line), &objects))
		assert.Len(t, objects[0], row.Len())
		sheet := printed(t, output.CSV, row)
		records, err := csv.NewReader(strings.NewReader(sheet)).ReadAll()
		require.NoError(t, err)
		require.Len(t, records, 2)
		for _, field := range slices.Concat(records...) {
			assert.NotRegexp(t, `^ *[=+@]`, field)
		}
		for _, out := range []string{table, line, strings.NewReplacer("\r\n", "", "\t", "").Replace(sheet)} {
			assert.True(t, utf8.ValidString(out) && !strings.ContainsFunc(out, obeyed), "%q", out)
		}
	})
}

func TestCheckRefusesWhatCannotBePrinted(t *testing.T) {
	shared, deep := number(1), number(1)
	for range 60 {
		shared = graph.List(shared, shared)
	}
	for range 10_001 {
		deep = graph.List(deep)
	}
	require.ErrorIs(t, output.Check([]graph.Value{shared}, 1<<20), limit.ErrExceeded)
	require.ErrorContains(t, output.Check([]graph.Value{deep}, 1<<20), "nested")
	require.NoError(t, output.Check([]graph.Value{deep.At(0)}, 1<<20))
}

func TestTheEndOfTheContextStopsOnlyALongResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	printer := output.NewPrinter(io.Discard, output.Table)
	require.NoError(t, printer.Print(ctx, output.Result{Rows: []graph.Value{number(1)}}))
	require.ErrorIs(t, printer.Print(ctx, output.Result{Rows: make([]graph.Value, 100_000)}), output.ErrWrite)
}

func BenchmarkPrint(b *testing.B) {
	g := graph.New()
	require.NoError(b, sample.Norse(g))
	var rows []graph.Value
	for len(rows) < 100_000 {
		for node := range g.Nodes() {
			rows = append(rows, node.Value())
		}
	}
	for _, format := range []output.Format{output.Table, output.JSON, output.CSV} {
		b.Run(string(format), func(b *testing.B) {
			for b.Loop() {
				require.NoError(b, output.NewPrinter(io.Discard, format).Print(b.Context(), output.Result{Rows: rows}))
			}
		})
	}
}

func ExampleVisible() {
	fmt.Println(output.Visible("red\x1b[31m\n"))
	// Output: red\x1b[31m\n
}
