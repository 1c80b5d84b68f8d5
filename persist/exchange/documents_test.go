package exchange_test

import (
	"testing"
)

func graphML(keys, body string) []string {
	return list(`<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">` + keys + `<graph>` + body + `</graph></graphml>`)
}

var documentCases = []readCase{
	{name: "GraphML of TinkerPop, with an edge before its node", texts: graphML(
		`<key id="w" for="node" attr.name="w" attr.type="long"/><key id="w" for="edge" attr.name="w" attr.type="float"/>`,
		`<edge id="7" source="1" target="b"><data key="labelE">k</data><data key="w">0.5</data></edge>
		<node id="1"><data key="labelV">p</data><data key="w"> 9007199254740993 </data></node><node id="b"/><edge id="8" source="b" target="1"/>`),
		want: list(`1:p w=9007199254740993`, `"b"`, `7:k 1>"b" w=float32(0.5)`, `8: "b">1`)},
	{name: "GraphML of NetworkX, with the keys of a multigraph as IDs", texts: graphML(
		`<key id="d0" for="node" attr.name="ok" attr.type="boolean"><default>False</default></key><key id="d1" for="graph" attr.name="g"/>`,
		`<data key="d1">x</data><node id="a"><data key="d0">True</data></node><node id="b"/>
		<edge source="b" target="b"/><edge source="a" target="b" id="0"/><edge source="a" target="b" id="1"/><edge source="b" target="a" id="0"/>`),
		want: list(`"a" ok=true`, `"b" ok=false`, `0: "a">"b"`, `1: "a">"b"`, `"b-a-0": "b">"a"`, `2: "b">"b"`)},
	{name: "GraphML of Gephi", texts: graphML(
		`<key id="label" for="node" attr.name="label" attr.type="string"/><key id="r" for="node" attr.name="r" attr.type="integer"/>`,
		`<node id="0"><data key="label">A &amp; <![CDATA[<B>]]></data><data key="r">153</data></node>`),
		want: list(`0 label="A & <B>" r=int32(153)`)},
	{name: "GraphML of yEd, with a group", texts: graphML(`<key for="node" id="d6" yfiles.type="nodegraphics"/><key for="edge" id="d9" yfiles.type="edgegraphics"/>`,
		`<node id="n0"><data key="d6"><y:ShapeNode><y:Other>no</y:Other><y:NodeLabel>Team<y:LabelModel><y:Smart/></y:LabelModel></y:NodeLabel></y:ShapeNode></data>
		<graph id="n0:"><node id="n0::n0"><data key="d6"><y:ShapeNode><y:NodeLabel hasText="false"/></y:ShapeNode></data></node></graph></node>
		<edge id="e0" source="n0" target="n0::n0"><data key="d9"><y:Line><y:EdgeLabel>has</y:EdgeLabel></y:Line></data></edge>`),
		want: list(`"n0::n0"`, `"n0" label="Team"`, `"e0": "n0">"n0::n0" label="has"`)},
	{name: "hyperedges", texts: graphML("", `<node id="1"/><node id="2"/><node id="3"/>
		<hyperedge><endpoint node="1"/><endpoint node="2"/><endpoint node="3"/></hyperedge>
		<hyperedge><endpoint node="1" type="in"/><endpoint node="2" type="out"/><endpoint node="3" type="in"/></hyperedge>
		<hyperedge><endpoint node="1" type="out"/><endpoint node="2" type="out"/><endpoint node="3" type="in"/></hyperedge>`),
		want: list(`1`, `2`, `3`, `4: 1>2,3`, `5: 2>1,3`, `6: 3<1,2`)},

	{name: "GraphSON values", texts: list(`{"id":{"@type":"g:Int32","@value":1},"label":"p","properties":{
		"a":[{"value":{"@type":"g:Int64","@value":9223372036854775807}},{"value":{"@value":"-Infinity","@type":"g:Double"}}],
		"b":[{"value":{"@type":"g:Date","@value":1500},"properties":{"m":{"@type":"gx:BigDecimal","@value":0.10}}}],
		"c":[{"value":{"@type":"g:Map","@value":[{"@type":"gx:Byte","@value":1},{"@type":"g:Set","@value":["x"]}]}}],
		"d":[{"value":{"@type":"gx:OffsetDateTime","@value":"2020-01-02T03:04+01:00"}}]}}`),
		want: list(`int32(1):p a=9223372036854775807 a=-Infinity b=time(1970-01-01T00:00:01.5Z){m=decimal(0.10)} c=map(int8(1):set("x")) d=time(2020-01-02T03:04:00+01:00)`)},
	{name: "wrapped GraphSON without types", texts: list(`{"vertices":[{"id":1,"outE":{"k":[{"id":5,"inV":2,"properties":{"w":1.0}}]}},
		{"id":2,"inE":{"k":[{"id":5,"outV":1}]}}]}`), want: list(`1`, `2`, `5:k 1>2 w=1.0`)},
	{name: "GraphSON with incoming edges only", texts: list(`{"id":2,"inE":{"k":[{"id":5,"outV":1}]}}` + "\n" + `{"id":1}`), want: list(`2`, `1`, `5:k 1>2`)},
	{name: "a tinker:graph", texts: list(`{"@type":"tinker:graph","@value":{"vertices":[{"@type":"g:Vertex","@value":{"id":"a","label":"p",
		"properties":{"n":[{"@type":"g:VertexProperty","@value":{"id":0,"value":"x","label":"n"}}]}}}],"edges":[{"@type":"g:Edge","@value":
		{"id":1,"label":"k","inV":"a","outV":"a","properties":{"w":{"@type":"g:Property","@value":{"key":"w","value":true}}}}}]}}`),
		want: list(`"a":p n="x"`, `1:k "a">"a" w=true`)},

	{name: "JanusGraph", texts: list(`{"id":1,"outE":{"k":[{"id":{"@type":"janusgraph:RelationIdentifier","@value":{"relationId":"a-b"}},"inV":1}]},
		"properties":{"at":[{"value":{"@type":"janusgraph:Geoshape","@value":{"coordinates":[{"@type":"g:Double","@value":8.5},46.25]}}}]}}`),
		want: list(`1 at=map("coordinates":list(8.5 46.25))`, `"a-b":k 1>1`)},
	{name: "GraphSON 4's labels", texts: list(`{"id":1,"label":["a","b"]}`), want: list(`1:a:b`)},

	{name: "EliasDB, with edges first and a key in two kinds", texts: list(`{"edges":[{"key":"1","kind":"E","end1key":"1","end1kind":"B","end1role":"r",
		"end1cascading":true,"end2key":"1","end2kind":"A"}],"nodes":[{"key":"1","kind":"A","old":1},{"key":"1","kind":"B"},
		{"key":"1","kind":"A","n":[9007199254740993,18446744073709551615,1e2,null],"m":{"z":1,"a":2}}]}`),
		want: list(`1:A key="1" m=map("z":1 "a":2) n=list(9007199254740993 uint64(18446744073709551615) 100.0 null)`, `"B:1":B key="1"`,
			`1:E "B:1">1 end1cascading=true end1role="r" key="1"`)},
	{name: "several formats at once", texts: list("~id,~from,~to\n5,1,2\n", `{"id":1}`, graphML("", `<node id="2"/>`)[0]), want: list(`1`, `2`, `5: 1>2`)},
}

func TestDocuments(t *testing.T) { runReadCases(t, documentCases) }
