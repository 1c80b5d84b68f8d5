package exchange_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

var edgeListCases = []readCase{
	{name: "Matrix Market, with a node that no entry names", texts: list("%%MatrixMarket matrix coordinate real general\n% c\n3 3 1\n1 2 1.234\n"),
		want: list(`1`, `2`, `3`, `4: 1>2 weight=1.234`)},
	{name: "a matrix that is not square, with its size in a comment", texts: list("%MatrixMarket matrix coordinate pattern general\n%1 2 1\n1 1\n"),
		want: list(`"row:1"`, `"column:1"`, `"column:2"`, `1: "row:1">"column:1"`)},
	{name: "KONECT's two sides", texts: list("% bip positive\n% 1 1 1\n1 1 5\n"), want: list(`"left:1"`, `"right:1"`, `1: "left:1">"right:1" weight=5`)},
	{name: "names in a comment", texts: list("# SRC DST time\n1 2 1700\n"), want: list(`1`, `2`, `3: 1>2 time=1700`)},
	{name: "a size line", texts: list("3 3\n1 2 1\n2 3 1\n3 1 1\n"),
		want: list(`1`, `2`, `3`, `3: 1>2 weight=1`, `4: 2>3 weight=1`, `5: 3>1 weight=1`)},
	{name: "nodes that look like the names of columns", texts: list("host1 host2\nhost3 host4\n", "u v\nv w\n"),
		want: list(`"host1"`, `"host2"`, `"host3"`, `"host4"`, `"u"`, `"v"`, `"w"`, `1: "host1">"host2"`, `2: "host3">"host4"`, `3: "u">"v"`, `4: "v">"w"`)},
	{name: "names between commas", texts: list("a,b\nb,c\n"), want: list(`"a"`, `"b"`, `"c"`, `1: "a">"b"`, `2: "b">"c"`)},
	{name: "NetworkX's adjacency list", texts: list("#a.py\n# GMT Mon\n# \na b c\nd\n"), want: list(`"a"`, `"b"`, `"c"`, `"d"`, `1: "a">"b"`, `2: "a">"c"`)},
}

func withDTD(declarations, body string) string {
	return `<?xml version="1.0"?><!DOCTYPE graphml [` + declarations + `]><graphml><key id="n"/><graph>` + body + `</graph></graphml>`
}

var graphMLCases = []readCase{
	{name: "entities", texts: list(withDTD(`<!ENTITY lab '&firm; &#76;abs &amp; "Co"'> <!-- <!ENTITY firm "no"> --> <!ENTITY firm "A>me">
		<!ENTITY firm "second"> <!ENTITY unused SYSTEM "absent.txt">`, `<node id="&firm;"><data key="n">&lab;&nbsp;</data></node>`)),
		want: list(`"A>me" n="A>me Labs & \"Co\"\u00a0"`)},
	{name: "Neo4j", texts: graphML(`<key id="l" for="node" attr.name="l" attr.type="string" attr.list="string"/>`,
		`<node id="n0" labels=":A:B"><data key="labels">:A:B</data><data key="l">["x,y","1"]</data></node>
		<edge id="e0" source="n0" target="n0" label="K"><data key="label">K</data></edge>`),
		want: list(`"n0":A:B l=list("x,y" "1")`, `"e0":K "n0">"n0"`)},
	{name: "NetworkX's floats have 64 bits", texts: graphML(`<key id="d0" for="node" attr.name="w" attr.type="float"/>`,
		`<node id="1"><data key="d0">0.1</data></node>`), want: list(`1 w=0.1`)},
	{name: "keys after the graph", texts: list(`<graphml><graph><node id="1"><data key="d0">4</data></node><node id="2"/></graph>
		<key id="d0" for="node" attr.name="n" attr.type="long"><default>7</default></key></graphml>`), want: list(`1 n=4`, `2 n=7`)},
}

var gexfCases = []readCase{
	{name: "Gephi", texts: list(`<gexf xmlns:viz="v"><meta><creator>x</creator></meta><graph defaultedgetype="directed">
		<attributes class="node"><attribute id="0" title="n" type="integer"><default>7</default></attribute>
		<attribute id="1" title="tags" type="liststring"/><attribute id="2" title="f" type="float"/></attributes>
		<nodes><node id="1" label="Ada"><attvalues><attvalue for="1" value="[a, 'b, c']"/><attvalue for="2" value="0.1"/></attvalues>
		<viz:position x="1" y="2"/><viz:color r="255" g="0" b="16"/><nodes><node id="b"><attvalues><attvalue for="1" value="a|b"/>
		<attvalue for="0" value="1" end="3"/><attvalue for="0" value="2" start="3"/></attvalues></node></nodes></node></nodes>
		<edges><edge id="0" source="1" target="b" weight="2"/></edges></graph></gexf>`),
		want: list(`"b" n=int32(2) tags=list("a" "b")`, `1 color="#ff0010" f=0.1 label="Ada" n=int32(7) tags=list("a" "b, c") x=1.0 y=2.0`, `0: 1>"b" weight=2.0`)},
}

var gmlCases = []readCase{
	{name: "GML", texts: list("# c\nCreator \"a\"\ngraph[ directed 1 edge [ source 1 target \"b\" w -1.5E1 ]\n" +
		`node [ id 1 label "Zo&#235; &amp co" graphics [ x 1 ] t "_networkx_list_start" t 5 u 1 u 2 ] node [ id "b" ] ]`),
		want: list(`1 graphics=map("x":1) label="Zoë &amp co" t=list(5) u=list(1 2)`, `"b"`, `2: 1>"b" w=-15.0`)},
}

var nodeLinkCases = []readCase{
	{name: "NetworkX, with links first", texts: list(`{"directed":true,"multigraph":true,"graph":{"name":"g"},
		"edges":[{"source":[0,1],"target":"1","key":0,"w":null}],"nodes":[{"id":[0,1],"m":{"a":1.5}},{"id":"1","labelV":["p","q"]}]}`),
		want: list(`"[0, 1]" m=map("a":1.5)`, `"1":p:q`, `1: "[0, 1]">"1"`)},
	{name: "D3 without IDs", texts: list(`{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0},{"source":"a","target":"b"}]}`),
		want: list(`0 name="a"`, `1 name="b"`, `2: 1>0`, `3: 0>1`)},
	{name: "links by position", texts: list(`{"nodes":[{"id":7},{"id":1}],"links":[{"source":1,"target":1},{"source":1,"target":0}]}`),
		want: list(`7`, `1`, `8: 1>1`, `9: 1>7`)},
	{name: "links by ID that could be positions", texts: list(`{"nodes":[{"id":1},{"id":0}],"links":[{"source":1,"target":0}]}`), want: list(`1`, `0`, `2: 1>0`)},
	{name: "numbers for IDs that are strings", texts: list(`{"nodes":[{"id":"5"}],"links":[{"source":5,"target":5}]}`), want: list(`"5"`, `1: "5">"5"`)},
	{name: "Cytoscape", texts: list(`{"elements":[{"data":{"id":"e","source":"a","target":"a"}},{"data":{"id":"a"},"position":{"x":1},"selected":false}]}`),
		want: list(`"a" x=1`, `"e": "a">"a"`)},
	{name: "graphology", texts: list(`{"nodes":[{"key":"a","attributes":{"id":3}}],"edges":[{"source":"a","target":"a","attributes":{"w":1}}]}`),
		want: list(`"a" id=3`, `1: "a">"a" w=1`)},
	{name: "APOC", texts: list(`{"type":"node","id":"0","labels":["U"],"properties":{"n":1}}
		{"type":"relationship","id":"0","label":"K","start":{"id":"0"},"end":{"id":"0"}}`), want: list(`"0":U n=1`, `"0":K "0">"0"`)},
	{name: "JSON Lines, edges first", texts: list(`{"src":"a","dst":"b"}`+"\n"+`{"id":1,"src":"b","dst":"a"}`, `{"id":"a","links":[1],"graph":{"g":2}}`),
		want: list(`"a" graph=map("g":2) links=list(1)`, `"b"`, `2: "a">"b"`, `1: "b">"a"`)},
	{name: "pairs", texts: list(`[[1,2.0,0.5]]`), want: list(`1`, `2`, `3: 1>2 weight=0.5`)},
	{name: "named members", options: exchange.Options{Tables: []format.Table{{ID: "code", LabelColumn: "sort", IDSpace: "s", Missing: list("-")}}},
		texts: list(`[{"code":1,"sort":"p","a":"-"}]`), want: list(`"s:1":p code=1`)},
}

func TestFormats(t *testing.T) {
	for _, cases := range [][]readCase{edgeListCases, graphMLCases, gexfCases, gmlCases, nodeLinkCases} {
		runReadCases(t, cases)
	}
}

func TestEntitiesAreBoundedAndStayInTheFile(t *testing.T) {
	outside := filepath.Join(t.TempDir(), "outside.txt")
	require.NoError(t, os.WriteFile(outside, []byte("text"), 0o600))
	doubling := `<!ENTITY e0 "xx">`
	for i := range 30 {
		doubling += fmt.Sprintf(`<!ENTITY e%d "&e%d;&e%[2]d;">`, i+1, i)
	}
	const use = `<node id="1"><data key="n">&a;</data></node>`
	long := `<!ENTITY a "` + strings.Repeat("x", 500_000) + `">`
	for text, want := range map[string]string{
		withDTD(`<!ENTITY a SYSTEM "`+outside+`">`, use):                  "&a; is external",
		withDTD(`<!ENTITY a "&b;"><!ENTITY b SYSTEM "`+outside+`">`, use): "&a; is external",
		withDTD(`<!ENTITY a "&b;"><!ENTITY b "&a;">`, use):                "&a; uses itself",
		withDTD(`<!ENTITY a "<node id='2'/>">`, use):                      "&a; holds markup",
		withDTD(`<!ENTITY a "&b;">`, use):                                 "uses &b;, which is not declared",
		withDTD(doubling+`<!ENTITY a "&e30;">`, use):                      "&a; expands beyond the bound",
		withDTD(long, strings.Repeat(use, 100)):                           "beyond the bound on their expansion",
	} {
		_, err := exchange.Read(t.Context(), graph.New(), files(text), exchange.Options{})
		assert.ErrorContains(t, err, want)
	}
	text := withDTD(`<!ENTITY a "`+strings.Repeat("x", 400)+`">`, `<node id="&a;&a;&a;"/>`)
	_, err := exchange.Read(t.Context(), graph.New(), files(text), exchange.Options{MaxRecord: 1000})
	assert.ErrorIs(t, err, format.ErrTooLarge)
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"version https://git-lfs.github.com/spec/v1\nsize 1\n": "Git LFS", "% c\n*Vertices 2\n": "Pajek", "<a:b> <a:c> \"x\" .\n": "RDF",
		"@prefix a: <b> .": "RDF", `<rdf:RDF xmlns:rdf="r"/>`: "RDF", `{"@context":{}}`: "JSON-LD", `{"@class":"x"}`: "GraphSON 1",
		"// c\n{\"id\":1}": "JSON allows no text around it", "1 a\n2 b\n#\n1 2\n": "TGF", "c x\np sp 2 1\na 1 2 3\n": "DIMACS", "nodedef>name\n": "GDF", "DL n=2\n": "UCINET",
		"<!DOCTYPE html><html>": "a web page", "// c\ngraph {\na -- b }": "DOT", "CREATE (a)": "Cypher", "PAR1\x15\x00": "Parquet",
		",a,b\na,0,1\nb,1,0\n": "adjacency matrix", "1 2 3\n2 3\n3\n": "adjacency list", "3 2\n2\n1 3\n2\n1 2 3\n": "METIS",
	} {
		_, err := exchange.Read(t.Context(), graph.New(), files(text), exchange.Options{})
		assert.ErrorContains(t, err, want)
	}
}

func TestAKeyWithWholeAndDecimalNumbersIsDeclaredOnce(t *testing.T) {
	g := read(t, exchange.Options{}, `{"id":1,"w":1}{"id":2,"w":2.5}`)
	for f, declaration := range map[format.Format]string{format.GraphML: `attr.name="w" attr.type="double"`, format.GEXF: `title="w" type="double"`} {
		var text strings.Builder
		require.NoError(t, exchange.Write(t.Context(), g, f, &text, exchange.Options{}))
		assert.Contains(t, text.String(), declaration)
		assert.Equal(t, 1, strings.Count(text.String(), `"w"`))
		assert.Equal(t, list(`1 w=1`, `2 w=2.5`), lines(read(t, exchange.Options{}, text.String())))
	}
}

func TestNodeLinkIsAMultigraphOnlyWithParallelEdges(t *testing.T) {
	for edges, want := range map[string]string{"1 2\n2 1\n3 2\n": `"multigraph": false`, "1 2\n1 3\n1 2\n": `"multigraph": true`} {
		var text strings.Builder
		require.NoError(t, exchange.Write(t.Context(), read(t, exchange.Options{}, edges), format.NodeLink, &text, exchange.Options{}))
		assert.Contains(t, text.String(), want)
	}
}
