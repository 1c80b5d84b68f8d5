package exchange_test

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

// badRows have one bad record each, beside the good node 1.
var badRows = map[string]string{
	"~id,n:int\n1,\"1\n\"\n\n2,x\n":                                      `a: line 5, column 2: n:int: "x" is not of the type Int`,
	"~id,n:byte\n2,128\n1,1\n":                                           `a: line 2, column 2: n:byte: "128" is out of range`,
	"~id,n:float\n2,1e39\n1,1\n":                                         `line 2, column 2: n:float: "1e39" is out of range`,
	"~id,n:int\n2,1.500\n1,1\n":                                          `line 2, column 2: n:int: "1.500" is not of the type Int`,
	"~id,n:date\r2,2020-13-01\r1,\r":                                     `line 2, column 2: n:date: "2020-13-01" is not of the type Date`,
	"Title\n~id,n\n,2\n1,1\n":                                            `line 3, column 1: ~id: the ID is empty`,
	"id,a,b\n2,x\n1,x,y\n":                                               `line 2, column 3: the row ends after 2 of 3 fields`,
	"id,a\n2,x,y\n1,x\n":                                                 `line 2, column 3: the row has 3 fields`,
	"id,a\n2,\"x\"y\n1,x\n":                                              `line 2, column 2: "y" follows the closing quote`,
	"~id,~from,~to\n5,1,9\n|~id\n1\n":                                    `a: line 2, column 3: the edge's node "9" was not found`,
	"id\n1\n\\N\n":                                                       `line 3, column 1: id: the ID is missing`,
	"graph [ node [ id 1 ]\n node [ a 2 ] ]":                             `a: line 2, column 2: the node has no id`,
	`{"nodes":[{"id":1}],"links":[{"source":1,"target":9}]}`:             `a: line 1, column 30: the edge's node "9" was not found`,
	"%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 2\n":     `a: line 3, column 2: the edge's node "2" was not found`,
	"<gexf><graph><nodes><node id='1'/>\n<node/></nodes></graph></gexf>": `a: line 2, column 1: <node> has no id`,

	"{\"id\":1}\n{\"id\":{\"@type\":\"g:Int32\",\"@value\":2147483648}}": `a: line 2, column 35: "2147483648" is out of range`,
	"{\"id\":1}\n{\"id\":1.5}":                                          `a: line 2, column 1: invalid value: an ID is`,
	`{"id":1,"outE":{"k":[{"id":2,"inV":9}]}}`:                          `a: line 1, column 22: the edge's node "9" was not found`,
	"{\"nodes\":[{\"key\":\"1\",\"kind\":\"A\"},\r\n {\"key\":\"2\"}]}": `a: line 2, column 2: an item of EliasDB's JSON needs`,

	"<graphml><graph><node id='1'/>\r<edge source='1' target='9'/></graph></graphml>":                                            `a: line 2, column 1: the edge's node "9"`,
	"<graphml><key id='n' attr.type='long'/><graph><node id='1'/>\n<node id='2'><data key='n'>x</data></node></graph></graphml>": `a: line 2, column 14: n: "x" is not of the type int64`,
}

func TestBadRowsAreNamedAndCanBeSkipped(t *testing.T) {
	for text, want := range badRows {
		texts := strings.Split(text, "|")
		_, err := exchange.Read(t.Context(), graph.New(), files(texts...), exchange.Options{})
		require.ErrorContains(t, err, want)

		var skipped []error
		g := graph.New()
		report, skipErr := exchange.Read(t.Context(), g, files(texts...), exchange.Options{SkipBad: func(e *format.Error) { skipped = append(skipped, e) }})
		require.NoError(t, skipErr)
		assert.Equal(t, []error{err}, skipped)
		assert.Equal(t, []int{1, 1, 1, 0}, []int{report.Skipped, report.Nodes, g.NodeCount(), g.EdgeCount()}, text)
	}
}

var badFiles = map[string]string{
	"":                          "a: the file is empty",
	"name,age\nAda Byron,36\n":  "no header was found",
	"name\tage\nAda\t36\n":      "no header was found",
	"Dear all, this is prose.":  "not the rows of a table or of an edge list",
	"~id,a:nope\n":              `line 1, column 2: "a:nope": the type "nope"`,
	"~id,~lable\n":              `line 1, column 2: "~lable" is none of`,
	"id,a,a\n":                  `line 1, column 3: "a" repeats column 2`,
	"~id,~from\n":               "needs both ends",
	"id,a\n1,\"open\n2,b\n":     "line 2, column 2: a quote is opened and never closed",
	"id;a\n1;1.234\n":           "--decimal",
	"digraph G { a -> b }":      "this is DOT",
	`{"directed": true}`:        `no member is an ID, or a source and a target, among "directed"`,
	`{"nodes":[{"key":"1"`:      "line 1, column 21: the JSON ends too soon",
	`{"nodes":[]} x`:            "text follows the end",
	`{"id":"\ud800"}`:           "half of a character",
	`{"id":01}`:                 `line 1, column 7: expected a JSON value, found "01"`,
	"<?xml version='1.0'?><a/>": "not <graphml>",
	"<graphml>\n<graph>":        "line 2, column 8: the XML is not well formed",

	`{"id":` + strings.Repeat("[", 5000):      "nested more than",
	"<graphml>" + strings.Repeat("<a>", 5000): "nested more than",
	"graph [" + strings.Repeat("a [", 5000):   "nested more than",

	"graph [ node [ id 1 ]":                                                        "line 1, column 22: the GML ends too soon",
	"graph [\n node [ id ] ]":                                                      `line 2, column 9: the key "id" has no value`,
	"graph [ label \"x ]":                                                          "line 1, column 15: a quote is opened and never closed",
	`{"nodes":[{"id":1}],"adjacency":[[]]}`:                                        "NetworkX's adjacency JSON",
	":ID,t:datetime{timezone:Nowhere}\n":                                           `line 1, column 2: the time zone "Nowhere" is unknown`,
	"%%MatrixMarket matrix array real general\n1 1\n1\n":                           `only a "matrix coordinate"`,
	"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n":               "has 1 entries, and its size line says 2",
	"%%MatrixMarket matrix coordinate pattern general\n99999999999999999999 2 0\n": "--max-record",
	"\x00\x00\xfe\x02\x01\x03\x04\x05\x06":                                         "not text but binary data",
}

func TestBadFilesStopEvenIfRowsAreSkipped(t *testing.T) {
	for text, want := range badFiles {
		_, err := exchange.Read(t.Context(), graph.New(), files(text), exchange.Options{SkipBad: func(*format.Error) {}})
		assert.ErrorContains(t, err, want)
	}
}

func TestBadOptions(t *testing.T) {
	for flag, options := range map[string]exchange.Options{
		"--input-format": {Format: format.DOT}, "--encoding": {Encoding: "x"}, "--delimiter": {Delimiter: '"'}, "--decimal": {Decimal: 'x'},
		"--dates": {Dates: "x"}, "--max-record": {MaxRecord: -1},
		"--type a": {Types: map[string]string{"a": "x"}}, "--type b": {Types: map[string]string{"b": "int"}},
	} {
		_, err := exchange.Read(t.Context(), graph.New(), files("id,a\n1,2\n"), options)
		assert.ErrorContains(t, err, flag)
	}
	_, err := exchange.Read(t.Context(), graph.New().Snapshot(), files("id\n1\n"), exchange.Options{})
	assert.ErrorIs(t, err, graph.ErrReadOnly)
}

type endless byte

func (b endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(b)
	}
	return len(p), nil
}

func TestAnEndlessRecordMeetsTheLimit(t *testing.T) {
	for _, start := range []string{"id,a\n1,", "id,a\n1,2\n2,\"", `{"id":"`, `{"id":`, `{"nodes":[{"key":"`, "<graphml><graph><node id='1'><data>", "<graphml><!--",
		`{"links":[{"source":"`, "<gexf><graph><nodes><node id='", "graph [ node [ label \"", "graph [ node [ "} {
		file := format.File{Reader: io.MultiReader(strings.NewReader(start), endless('x'))}
		_, err := exchange.Read(t.Context(), graph.New(), []format.File{file}, exchange.Options{MaxRecord: 1000})
		assert.ErrorIs(t, err, format.ErrTooLarge, start)
	}
}

func TestManyTinyValuesMeetTheLimit(t *testing.T) {
	for _, text := range []string{"id\n1" + strings.Repeat(",", 200), `{"id":[` + strings.Repeat("0,", 200)} {
		_, err := exchange.Read(t.Context(), graph.New(), files(text), exchange.Options{MaxRecord: 1000})
		assert.ErrorIs(t, err, format.ErrTooLarge)
	}
}

func TestANameWithASpaceIsNotTakenForTwoNodes(t *testing.T) {
	_, err := exchange.Read(t.Context(), graph.New(), files("Oslo Rome\nNew York Oslo\n"), exchange.Options{})
	assert.ErrorContains(t, err, `line 2, column 3: "Oslo" is not a weight`)
}

// large returns a file of each format with many small nodes.
func large(nodes int) (texts []string) {
	for _, parts := range [][3]string{
		{"id,a\n", "%d,1\n", ""}, {"", `{"id":%d}` + "\n", ""}, {"<graphml><graph>", `<node id="%d"/>`, "</graph></graphml>"},
		{`{"nodes":[`, `{"kind":"A","key":"%d"},`, "]}"},
		{`{"links":[],"nodes":[`, `{"id":%d},`, "]}"}, {"<gexf><graph><nodes>", `<node id="%d"/>`, "</nodes></graph></gexf>"}, {"graph [", "node [ id %d ]", "]"},
	} {
		text := []byte(parts[0])
		for i := range nodes {
			text = fmt.Appendf(text, parts[1], i)
		}
		texts = append(texts, string(text)+parts[2])
	}
	return texts
}

func TestLargeFiles(t *testing.T) {
	const nodes = 12_000
	for _, text := range large(nodes) {
		assert.Equal(t, nodes, read(t, exchange.Options{MaxRecord: 60}, text).NodeCount(), "the limit is for each record")

		broken := format.File{Reader: io.MultiReader(strings.NewReader(text[:len(text)-100]), iotest.ErrReader(assert.AnError))}
		_, err := exchange.Read(t.Context(), graph.New(), []format.File{broken}, exchange.Options{})
		require.ErrorIs(t, err, assert.AnError)

		ctx, cancel := context.WithCancel(t.Context())
		report, err := exchange.Read(ctx, graph.New(), files(text), exchange.Options{Progress: func(_, _ int64) { cancel() }})
		require.ErrorIs(t, err, context.Canceled)
		assert.Less(t, report.Nodes, nodes/2)
		cancel()
	}
}

func TestProgressCoversAllFiles(t *testing.T) {
	texts := large(3000)
	size := int64(len(strings.Join(texts, "")))
	var steps []int64
	read(t, exchange.Options{Progress: func(done, total int64) {
		assert.Equal(t, size, total)
		steps = append(steps, done)
	}}, texts...)
	assert.True(t, slices.IsSorted(steps))
	assert.Equal(t, size, steps[len(steps)-1])
}

func TestImportingAgainUpdates(t *testing.T) {
	g := read(t, exchange.Options{}, "~id,~label,a,b,c:long[]\n1,x,1,1,1;2\n2,x,,,\n", "~id,~from,~to,~label,w\n3,1,2,k,1\n4,1,2,k,1\n")
	report, err := exchange.Read(t.Context(), g, files("~id,~label,a,c:long[]\n1,y,2,3\n", "~id,~from,~to,~label\n3,1,2,m\n4,2,1,\n"), exchange.Options{})
	require.NoError(t, err)
	assert.Equal(t, exchange.Report{Updated: 3, Notes: list("edges whose ID the graph had between other nodes were moved: 1")}, report)
	assert.Equal(t, list("1:y a=2 b=1 c=3", "2:x", "3:m 1>2 w=1", "4:k 2>1 w=1"), lines(g))

	_, err = exchange.Read(t.Context(), g, files("~id,~from,~to\n5,1,2\n5,2,1\n"), exchange.Options{})
	assert.ErrorContains(t, err, `line 3, column 1: the ID "5" is that of an earlier edge`)
}

// fuzz checks that any input leaves a sound graph, which every writer can take.
func fuzz(f *testing.F, cases []readCase, matches func(string) bool) {
	for _, c := range cases {
		for _, text := range c.texts {
			if matches(text) {
				f.Add(text)
			}
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		g := graph.New()
		report, _ := exchange.Read(t.Context(), g, files(text), exchange.Options{MaxRecord: 1 << 16, SkipBad: func(*format.Error) {}})
		require.NoError(t, g.Check())
		require.Equal(t, [2]int{g.NodeCount(), g.EdgeCount()}, [2]int{report.Nodes, report.Edges})
		for _, to := range []format.Format{format.GraphML, format.GraphSON, format.Elias, format.NodeLink, format.GEXF, format.DOT} {
			if err := exchange.Write(t.Context(), g, to, io.Discard, exchange.Options{Lossy: true}); err != nil {
				require.ErrorContains(t, err, "would have")
			}
		}
	})
}

func containing(part string) func(string) bool {
	return func(text string) bool { return strings.Contains(text, part) }
}

func FuzzTables(f *testing.F) {
	f.Add("id;a;b;c:date\n1;1.234,5;13/01/2020 1:02 PM +01;14 Mar 88\n")
	fuzz(f, tableCases, containing(""))
}
func FuzzEdgeLists(f *testing.F) { fuzz(f, edgeListCases, containing("")) }
func FuzzGraphML(f *testing.F) {
	fuzz(f, append(documentCases, graphMLCases...), containing("<graphml"))
}
func FuzzGEXF(f *testing.F)     { fuzz(f, gexfCases, containing("")) }
func FuzzGML(f *testing.F)      { fuzz(f, gmlCases, containing("")) }
func FuzzNodeLink(f *testing.F) { fuzz(f, nodeLinkCases, containing("")) }
func FuzzGraphSON(f *testing.F) { fuzz(f, documentCases, containing(`"id"`)) }
func FuzzElias(f *testing.F)    { fuzz(f, documentCases, containing(`"kind"`)) }

func BenchmarkImportCSV(b *testing.B) {
	const nodes, edges = 20_000, 200_000
	nodeRows, edgeRows := []byte("~id,~label,name:string,age:long\n"), []byte("~id,~from,~to,~label,since:long\n")
	for i := range nodes {
		nodeRows = fmt.Appendf(nodeRows, "%d,person,p%d,%d\n", i, i, i%80)
	}
	for i := range edges {
		edgeRows = fmt.Appendf(edgeRows, "%d,%d,%d,knows,%d\n", nodes+i, i*7919%nodes, i*i%nodes, 2000+i%25)
	}
	texts := list(string(nodeRows), string(edgeRows))
	b.SetBytes(int64(len(nodeRows) + len(edgeRows)))
	b.ReportAllocs()
	for b.Loop() {
		_, err := exchange.Read(b.Context(), graph.New(), files(texts...), exchange.Options{})
		require.NoError(b, err)
	}
}
