package wire

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/test/corpus"
)

// decodeArg reads a lone value, which is what TinkerPop's samples are.
func decodeArg(format Format, data []byte) (arg gremlin.Arg, err error) {
	r, d := format.newReader(data, Limits{})
	d.run(func() {
		if binary, ok := r.(*binaryReader); ok {
			binary.at = 0
			defer binary.end()
		}
		arg = r.(argReader).arg()
	})
	return arg, d.err
}

func encodeArg(format Format, arg gremlin.Arg, style Style) ([]byte, error) {
	out := output{style: style}
	if format.IsJSON() {
		(&jsonWriter{&out, format}).arg(arg)
	} else {
		binaryWriter{&out}.arg(arg)
	}
	return out.buf, out.err
}

var sampleFiles = map[Format]string{
	GraphBinary: "graphbinary/%-v1.gbin", GraphSON3: "graphson/%-v3.json", GraphSON2: "graphson/%-v2.json",
	GraphSON1Untyped: "graphson/%-v3-no-types.json", // despite their names, these files are laid out as version 1 is
}

// sample returns a sample in a format, or nil if TinkerPop has none.
func sample(t testing.TB, format Format, name string) []byte {
	data, err := os.ReadFile(filepath.Join(corpus.Path(t, "conformance", "protocol", "io"), strings.Replace(sampleFiles[format], "%", name, 1)))
	if !os.IsNotExist(err) {
		require.NoError(t, err)
	}
	return data
}

// samples has what each sample stands for, as Gremlin text if it has any and otherwise as it prints.
var samples = map[string]string{
	"barrier": "Barrier.normSack", "cardinality": "Cardinality.list", "column": "Column.keys", "direction": "Direction.OUT",
	"operator": "Operator.sum", "order": "Order.shuffle", "pick": "Pick.any", "pop": "Pop.all", "scope": "Scope.local", "t": "T.label",
	"byte": "1b", "short": "100s", "integer": "100", "long": "100L", "float": "100.0f", "double": "100.0d",
	"biginteger": "123456789987654321123456789987654321n", "bigdecimal": "123456789987654321123456789987654321m",
	"char": "'x'", "class": "'java.io.File'", "bytebuffer": "Binary('c29tZSBieXRlcyBmb3IgeW91')",
	"uuid": "UUID('41d2e28a-20a4-4ab0-b379-d810dede3786')",
	"date": "datetime('2016-12-14T21:14:36.295Z')", "timestamp": "datetime('2016-12-14T21:14:36.295Z')",
	"instant": "datetime('2016-12-14T16:39:19.349Z')", "localdate": "datetime('2016-01-01')", "localdatetime": "datetime('2016-01-01T12:30:00Z')",
	"offsetdatetime": "datetime('2007-12-03T10:15:30+01:00')", "zoneddatetime": "datetime('2016-12-23T12:12:24.000000036+02:00')",
	"list": "[1, 'person', true]", "set": "{1, 'person', true}", "bulkset": "['marko', 'josh', 'josh']",
	"map":     "[(datetime('2016-12-14T21:14:36.295Z')): 'red', ([1, 2, 3]): datetime('2016-12-14T21:14:36.295Z'), 'test': 123]",
	"binding": "1", "bytecode": "__.V().hasLabel('person').out().in().tree()",
	"p": "gt(0)", "pand": "gt(0).and(lt(10))", "por": "gt(0).or(within(-1, -10, -100))", "pwithin": "within(1)", "pwithout": "without(1, 2)",
	"textp": "containing('ark')",

	"vertex": "v[1]", "traverser": "v[1]", "edge": "e[13][1-develops->10]", "vertexproperty": "vp[name->marko]", "property": "p[since->2009]",
	"path": "path[v[1], v[10], v[11]]", "tinkergraph": "graph[vertices:6 edges:14]",
}

// converted lists the samples that wend reads as a value of another type, and so does not write back.
var converted = strings.Fields("char class date timestamp instant localdate localdatetime zoneddatetime bulkset binding traverser map")

func TestSamplesAreReadAndWrittenBack(t *testing.T) {
	for name, want := range samples {
		for _, format := range []Format{GraphBinary, GraphSON3, GraphSON2} {
			data := sample(t, format, name)
			if data == nil {
				continue
			}
			t.Run(name+"/"+format.String(), func(t *testing.T) {
				arg, err := decodeArg(format, data)
				require.NoError(t, err)
				if literal, err := gremlin.Parse("g.inject(" + want + ")"); err == nil {
					assert.True(t, literal.Steps[0].Args[0].Equal(arg), "got %s", arg)
				} else {
					assert.Equal(t, want, arg.Value().String())
				}
				if slices.Contains(converted, name) {
					return
				}
				isReference := name == "path" || name == "vertexproperty"
				written, err := encodeArg(format, arg, Style{TokensOnly: isReference})
				require.NoError(t, err)
				if format.IsJSON() {
					assertSameJSON(t, data, written)
				} else {
					assert.Equal(t, data, written)
				}
			})
		}
	}
}

// assertSameJSON ignores the order of keys, and whether a predicate's operands are a g:List or an array.
func assertSameJSON(t *testing.T, want, got []byte) {
	t.Helper()
	var plain func(x any) any
	plain = func(x any) any {
		switch x := x.(type) {
		case []any:
			for i := range x {
				x[i] = plain(x[i])
			}
		case map[string]any:
			if list, ok := x["value"].(map[string]any); ok && x["predicate"] != nil && list["@type"] == "g:List" {
				x["value"] = list["@value"]
			}
			for key := range x {
				x[key] = plain(x[key])
			}
		}
		return x
	}
	var wanted, written any
	require.NoError(t, json.Unmarshal(want, &wanted))
	require.NoError(t, json.Unmarshal(got, &written))
	assert.Equal(t, plain(wanted), plain(written))
}

func TestElementsWithoutTypes(t *testing.T) {
	for _, name := range []string{"vertex", "edge", "vertexproperty", "property", "path"} {
		arg, err := decodeArg(GraphBinary, sample(t, GraphBinary, name))
		require.NoError(t, err)
		written, err := encodeArg(GraphSON1Untyped, arg, Style{})
		require.NoError(t, err)
		assertSameJSON(t, sample(t, GraphSON1Untyped, name), written)
	}
}

func TestBulkSet(t *testing.T) {
	for _, format := range []Format{GraphBinary, GraphSON3, GraphSON2} {
		batch, want := Batch{format: format}, sample(t, format, "bulkset")
		require.NoError(t, batch.AddBulkSet(graph.List(graph.String("marko"), graph.String("josh"), graph.String("josh")), 1))
		if format.IsJSON() {
			assertSameJSON(t, want, batch.out.buf)
		} else {
			assert.Equal(t, want, batch.out.buf)
		}
	}
}

func TestMetricsAreReadAsMaps(t *testing.T) {
	for _, format := range []Format{GraphBinary, GraphSON3, GraphSON2} {
		arg, err := decodeArg(format, sample(t, format, "traversalmetrics"))
		require.NoError(t, err)
		steps, _ := arg.Value().Lookup(graph.String("metrics"))
		require.Equal(t, 4, steps.Len())
		assert.Equal(t, "{dur=100.0, counts={traverserCount=4, elementCount=4}, name=TinkerGraphStep(vertex,[~label.eq(person)]), "+
			"annotations={percentDur=25.0}, id=7.0.0()}", steps.At(0).String())
	}
}

func TestOtherSamplesAreRefusedByName(t *testing.T) {
	for _, name := range strings.Fields("lambda Duration InetAddress LocalTime MonthDay OffsetTime Period Year YearMonth ZoneOffset") {
		for _, format := range []Format{GraphBinary, GraphSON3, GraphSON2} {
			_, err := decodeArg(format, sample(t, format, strings.ToLower(name)))
			require.ErrorIs(t, err, ErrUnsupported, name)
			assert.ErrorContains(t, err, name)
		}
	}
}

func TestSampleMessages(t *testing.T) {
	for _, format := range []Format{GraphSON3, GraphSON2, GraphSON1Untyped} {
		q, err := format.DecodeRequest(sample(t, format, "sessionevalaliased"), Limits{})
		require.NoError(t, err)
		assert.Equal(t, "cb682578-9d92-4499-9ebc-5c6aa73c5397 eval session social.V(x) unique-session-identifier {g=social} x 1",
			strings.Join([]string{q.ID.String(), q.Op, q.Processor, q.Gremlin.Value().Text(), q.Session, q.Aliases.String(),
				q.Bindings[0].Name, q.Bindings[0].Value.String()}, " "))

		challenge, err := format.DecodeResponse(sample(t, format, "authenticationchallenge"), Limits{})
		require.NoError(t, err)
		batch := Batch{format: format}
		assertSameJSON(t, sample(t, format, "authenticationchallenge"), batch.AppendResponse(nil, challenge.Header))

		result, err := GraphSON3.DecodeResponse(sample(t, GraphSON3, "standardresult"), Limits{})
		require.NoError(t, err)
		require.NoError(t, batch.Add(result.Rows[0].Value, 1))
		assertSameJSON(t, sample(t, format, "standardresult"), batch.AppendResponse(nil, result.Header))
	}
}
