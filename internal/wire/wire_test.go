package wire

import (
	"bytes"
	"encoding/hex"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/pipe"
)

var testID = uuid.MustParse("41d2e28a-20a4-4ab0-b379-d810dede3786")

var programs = []string{
	`g.inject(null, true, -1b, -300s, -70000, 1L, -129n, 128n, -1.50m, 1e-7f, NaN, -Infinity, '', 'å"\\\n\u0001😀', Binary('AAE='))`,
	`g.inject(datetime('1969-12-31T23:59:59.000000001-05:30'), UUID('41d2e28a-20a4-4ab0-b379-d810dede3786'), {1, 2}, [[], [:]], [(T.id): 1, 2: 3])`,
	`g.V().has('a', between(1, 2).or(within([1], [2])).and(not(regex('x')))).is(eq([1, 2])).is(within()).is(typeOf(GType.INT))`,
	`g.withSack(1, Operator.sum).withStrategies(ReadOnlyStrategy, new SubgraphStrategy(vertices: __.has('a'))).withoutStrategies(CountStrategy).V()`,
	`g.mergeV([:]).option(Merge.onMatch, ['a': Cardinality.list(1)]).repeat(__.out()).with('k', 1).by(Order.desc).dateAdd(DT.day, 1)`,
}

func bytecode(t testing.TB, text string) *Request {
	program, err := gremlin.Parse(text)
	require.NoError(t, err)
	return &Request{ID: testID, Op: OpBytecode, Gremlin: gremlin.ProgramArg(program)}
}

func TestProgramsSurviveTheWire(t *testing.T) {
	for _, format := range []Format{GraphBinary, GraphSON3} {
		for _, text := range programs {
			sent := bytecode(t, text)
			message, err := format.AppendRequest(nil, sent)
			require.NoError(t, err)
			got, err := format.DecodeRequest(message, Limits{})
			require.NoError(t, err)
			assert.True(t, sent.Gremlin.Equal(got.Gremlin), "%s\nsent %s\n got %s", format, sent.Gremlin, got.Gremlin)
		}
	}
}

func TestArgumentsSurviveTheWire(t *testing.T) {
	sent := &Request{
		ID: testID, Op: OpEval, Processor: ProcessorSession, Gremlin: gremlin.ValueArg(graph.String("g.V(x)")), Language: "gremlin-lang",
		Bindings: []Binding{{"x", gremlin.ValueArg(graph.Int32(1))}}, Aliases: graph.Map(entry("g", graph.String("h"))),
		Session: "s", ManageTransaction: true, SASL: "AAA=", Options: Options{BatchSize: 3, Timeout: time.Second, TokensOnly: true},
	}
	for format := range Format(len(mediaTypes)) {
		frame, err := format.AppendRequest(format.AppendPrefix(nil), sent)
		require.NoError(t, err)
		named, message, found := CutPrefix(frame)
		require.True(t, found)
		require.Equal(t, format, named)
		got, err := format.DecodeRequest(message, Limits{})
		require.NoError(t, err)
		again, err := format.AppendRequest(nil, got)
		require.NoError(t, err)
		assert.Equal(t, message, again)
		assert.Equal(t, sent.Options, got.Options)
		assert.Equal(t, "s AAA= x {g=h}", strings.Join([]string{got.Session, got.SASL, got.Bindings[0].Name, got.Aliases.String()}, " "))
	}
}

// richRows has a value of each kind that only results have.
func richRows(t testing.TB) []graph.Value {
	g := graph.New()
	ada, err := g.AddNode(graph.NodeSpec{Labels: []string{"person"}, Props: []graph.Pair{entry("name", graph.String("Ada"))}})
	require.NoError(t, err)
	bo, err := g.AddNode(graph.NodeSpec{ID: graph.String("bo")})
	require.NoError(t, err)
	knows, err := g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{ada, bo}, Type: "knows", Props: []graph.Pair{entry("since", graph.Int32(3))}})
	require.NoError(t, err)
	rows := []graph.Value{
		knows.Value(), ada.Value(), g.Value(), graph.Path{Objects: []graph.Value{ada.Value(), graph.Int32(1)}, Marks: [][]string{{"a", "b"}}}.Value(),
		graph.Tree(graph.Pair{Key: ada.Value(), Value: graph.Tree(graph.Pair{Key: bo.Value(), Value: graph.Tree()})}),
	}
	for prop := range g.Props() {
		rows = append(rows, prop.Value())
	}
	return rows
}

func respond(t testing.TB, format Format, style Style, rows ...graph.Value) []byte {
	var batch Batch
	batch.Reset(format, style)
	for _, row := range rows {
		require.NoError(t, batch.Add(row, 2))
	}
	return batch.AppendResponse(nil, Header{ID: testID, Status: StatusPartial})
}

func TestRowsSurviveTheWire(t *testing.T) {
	rows := richRows(t)
	for _, format := range []Format{GraphBinary, GraphSON3, GraphSON2} {
		response, err := format.DecodeResponse(respond(t, format, Style{Traversers: true}, rows...), Limits{})
		require.NoError(t, err)
		require.Len(t, response.Rows, len(rows))
		for i, row := range response.Rows {
			assert.Equal(t, int64(2), row.Bulk)
			assert.Equal(t, rows[i].String(), row.Value.String())
			assert.True(t, rows[i].Kind() == graph.KindGraph || rows[i].Equal(row.Value), "%s in %s", rows[i], format)
		}
		from := response.Rows[0].Value.Edge().From()
		assert.Equal(t, "person Ada", from.Label()+" "+from.Get("name").Text(), "the end of an edge gains what a later copy has")
		assert.False(t, from.Graph().Writable())
		assert.Equal(t, []string{"a", "b"}, response.Rows[3].Value.Path().Marks[0])
	}
}

func TestStyles(t *testing.T) {
	ada, when := richRows(t)[1], graph.Time(time.UnixMilli(1500).UTC())
	for _, test := range []struct {
		format Format
		style  Style
		row    graph.Value
		want   string
	}{
		{GraphSON3Untyped, Style{TokensOnly: true, Traversers: true}, ada, `"label":"person"}]`},
		{GraphSON2, Style{Dates: true}, when, `{"@type":"g:Date","@value":1500}`},
		{GraphSON2, Style{}, graph.Entry(gremlin.ID.Value(), graph.Uint64(1<<63)), `{"id":{"@type":"gx:BigInteger","@value":9223372036854775808}}`},
		{GraphSON3, Style{}, graph.String("a\xffb"), "\"a\uFFFDb\""},
		{GraphBinaryStrings, Style{}, graph.List(ada, graph.Value{}), ", null]"},
	} {
		assert.Contains(t, string(respond(t, test.format, test.style, test.row)), test.want)
	}
}

func TestProfile(t *testing.T) {
	for _, format := range []Format{GraphBinary, GraphSON3, GraphSON2} {
		batch := Batch{format: format}
		require.NoError(t, batch.AddProfile(pipe.Profile{{Pipe: "V", Rows: 3, Gremlins: 2, Time: time.Millisecond}}))
		response, err := format.DecodeResponse(batch.AppendResponse(nil, Header{Status: StatusOK}), Limits{})
		require.NoError(t, err)
		assert.Equal(t, "{dur=1.0, metrics=[{dur=1.0, counts={traverserCount=2, elementCount=3}, name=V, annotations={percentDur=100.0}, id=0.0.0()}]}",
			response.Rows[0].Value.String())
	}
}

func unhex(t testing.TB, text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	require.NoError(t, err)
	return data
}

func TestJanusGraphEdgeID(t *testing.T) {
	head := "00 0000001d" + hex.EncodeToString([]byte("janusgraph.RelationIdentifier")) + "00001001 00"
	for data, want := range map[string]string{
		head + "00 0000000000001000 0000000000000025 0000000000000048 00 0000000000000024": "20-35s-11-10",
		head + "01 61e2 0000000000000025 0000000000000048 00 0000000000000000":             "20-Sab-11",
	} {
		arg, err := decodeArg(GraphBinary, unhex(t, data))
		require.NoError(t, err)
		assert.Equal(t, want, arg.Value().Text())
	}
	arg, err := decodeArg(GraphSON3, []byte(`{"@type":"janusgraph:RelationIdentifier","@value":{"relationId":"20-35s-11-10"}}`))
	require.NoError(t, err)
	assert.Equal(t, "20-35s-11-10", arg.Value().Text())
}

func TestDriversDifferences(t *testing.T) {
	arg, err := decodeArg(GraphSON3, []byte(`{"@value":{"step":[["V"],["is",{"@type":"g:P","@value":{"predicate":"typeOf",
		"value":{"@type":"g:Class","@value":"java.lang.String"}}}],["none"]],"source":[["withStrategies",
		{"@type":"g:PartitionStrategy","@value":{"strategy":"org.x.PartitionStrategy","partitionKey":"p","writePartition":null}},
		{"@type":"g:EdgeLabelVerificationStrategy","@value":{"logWarnings":true}}]]},"@type":"g:Bytecode"}`))
	require.NoError(t, err)
	assert.Equal(t, "g.withStrategies(new PartitionStrategy(partitionKey: 'p'), new EdgeLabelVerificationStrategy(logWarning: true)).V().is(P.typeOf('String')).discard()",
		arg.Program().String())
}

func TestLengthsDoNotDecideAllocations(t *testing.T) {
	for name, data := range map[string]string{
		"list": "0900 7fffffff", "map": "0a00 7fffffff", "string": "0300 7fffffff 61", "bytes": "2500 7fffffff", "negative": "0900 ffffffff",
		"steps": "1500 7fffffff", "integer": "2300 7fffffff", "bulk": "2a00 00000001 fe01 7fffffffffffffff", "scale": "2200 80000000 00000001 01",
		"nested lengths": strings.Repeat("0900 00001000", 900) + strings.Repeat("00", 0x1000),
	} {
		message := unhex(t, data)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := decodeArg(GraphBinary, message)
		runtime.ReadMemStats(&after)
		require.Error(t, err, name)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20), name)
	}
}

func TestLimits(t *testing.T) {
	deep := bytecode(t, "g.inject("+strings.Repeat("[", 20)+strings.Repeat("]", 20)+")")
	children := bytecode(t, "g.V()"+strings.Repeat(".map(__", 20)+strings.Repeat(")", 20))
	wide := bytecode(t, "g.inject(1..10000)")
	for _, format := range []Format{GraphBinary, GraphSON3} {
		for q, limits := range map[*Request]Limits{deep: {Depth: 20}, children: {Depth: 20}, wide: {Share: limit.NewPool(1 << 17).NewShare()}} {
			message, err := format.AppendRequest(nil, q)
			require.NoError(t, err)
			got, err := format.DecodeRequest(message, limits)
			require.ErrorIs(t, err, limit.ErrExceeded)
			assert.Equal(t, testID, got.ID)
			_, err = format.DecodeRequest(message, Limits{Depth: 21})
			require.NoError(t, err)
		}
		var batch Batch
		batch.Reset(format, Style{MaxBytes: 1000})
		require.ErrorIs(t, batch.Add(wide.Gremlin.Program().Steps[0].Args[0].Value(), 1), limit.ErrExceeded)
		assert.Less(t, batch.Size(), 1100)
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	for _, format := range []Format{GraphBinary, GraphSON3} {
		response := respond(t, format, Style{Traversers: true}, richRows(t)...)
		for n := range len(response) {
			_, err := format.DecodeResponse(response[:n], Limits{})
			require.ErrorIs(t, err, ErrMalformed, "%d bytes of %s", n, format)
		}
	}
}

// fuzz checks that a decoder never panics, and that what it accepts can be written and read again.
func fuzz(f *testing.F, format Format) {
	for _, text := range programs {
		message, err := format.AppendRequest(nil, bytecode(f, text))
		require.NoError(f, err)
		f.Add(message)
	}
	for _, row := range richRows(f) {
		f.Add(respond(f, format, Style{Traversers: true}, row))
	}
	limits := Limits{Memory: 4 << 20}
	f.Fuzz(func(t *testing.T, message []byte) {
		if q, err := format.DecodeRequest(bytes.Clone(message), limits); err == nil {
			if again, err := format.AppendRequest(nil, q); err == nil {
				_, err = format.DecodeRequest(again, Limits{})
				require.NotErrorIs(t, err, ErrMalformed)
			}
		}
		if response, err := format.DecodeResponse(message, limits); err == nil {
			for _, row := range response.Rows {
				_, err = GraphBinary.DecodeResponse(respond(t, GraphBinary, Style{}, row.Value), Limits{})
				require.NotErrorIs(t, err, ErrMalformed)
			}
		}
	})
}

func FuzzGraphBinary(f *testing.F) { fuzz(f, GraphBinary) }
func FuzzGraphSON(f *testing.F)    { fuzz(f, GraphSON3) }
