package explorer_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/guide/sample"
	"github.com/wendgraph/wend/server"
	"github.com/wendgraph/wend/server/internal/explorer"
)

// lines returns a table with a line for its head and for each row.
func lines(table *explorer.Table) []string {
	all := []string{strings.Join(table.Columns, "|")}
	for _, row := range table.Rows {
		texts := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			if cell != nil {
				texts[i] = cell.Text
			}
		}
		all = append(all, strings.Join(texts, "|"))
	}
	return all
}

func captions(p *explorer.Picture) (all []string) {
	for _, node := range p.Nodes {
		all = append(all, node.Caption)
	}
	return all
}

func TestRowsBecomeColumns(t *testing.T) {
	s := norse(t)
	for _, c := range []struct {
		language, text string
		want           []string
	}{
		{"gremlin", "g.V().has('name', within('Bor', 'Mjolnir'))", []string{"id|label|name|gender|generation|form", "2|god|Bor|male|1", "23|artifact|Mjolnir|||hammer"}},
		{"gremlin", "g.V(9).outE('parents')", []string{"id|label|from|to|married", "29|parents|Thor|Odin, Jord|false"}},
		{"gremlin", "g.inject(9007199254740993, [a: 1, b: [2]])", []string{"value|a|b", "9007199254740993", "|1|[2]"}},
		{"gremlin", "thor = g.V(9).next()\ng.V(thor).values('hall')", []string{"value", "Bilskirnir"}},
		{"gremlin", "g.inject(1, 1).barrier()", []string{"value", "1", "1"}},
		{"eql", "get dwarf show name, name", []string{"Dwarf Name|Dwarf Name", "Brokkr|Brokkr", "Eitri|Eitri"}},
		{"agdb", `{"SelectValues": {"keys": [{"String": "name"}], "ids": {"Ids": [{"Id": 23}]}}}`, []string{"id|from|to|name", "23|0|-45|Mjolnir"}},
	} {
		assert.Equal(t, c.want, lines(s.perform("run", c.language, c.text).Table), c.text)
	}
}

func TestAPictureHasTheElementsAnywhereInTheRows(t *testing.T) {
	s := norse(t)
	for _, text := range []string{
		"g.V(9).outE('parents')",
		"g.V(9).out('parents').path()",
		"g.V(9).out('parents').tree()",
		"g.V(9).group().by().by(out('parents').fold())",
		"g.V(9).outE('parents').subgraph('s').cap('s')",
	} {
		p := s.run(text).Picture
		require.Equal(t, []string{"Thor", "Odin", "Jord"}, captions(p), text)
		require.Len(t, p.Edges, 1, text)
		assert.Equal(t, []explorer.Ref{p.Nodes[0].Ref}, p.Edges[0].Sources, text)
		assert.Equal(t, []explorer.Ref{p.Nodes[1].Ref, p.Nodes[2].Ref}, p.Edges[0].Targets, text)
	}

	inverted := s.run("g.V().has('name', within('Brokkr', 'Mjolnir'))").Picture
	brokkr, mjolnir := inverted.Nodes[0].Ref, inverted.Nodes[1].Ref
	want := explorer.Edge{Ref: inverted.Edges[0].Ref, Label: "made", Sources: []explorer.Ref{brokkr}, Targets: []explorer.Ref{mjolnir}, Slots: 3}
	assert.Equal(t, []explorer.Edge{want}, inverted.Edges, "Eitri is not drawn, and still counts")

	assert.Equal(t, []string{"Mjolnir"}, captions(s.perform("run", "agdb", `{"SelectKeys": {"Ids": [{"Id": 23}]}}`).Picture))
	assert.Empty(t, s.run("g.V(9).sideEffect(drop())").Picture.Nodes)
}

func TestAMistakeHasItsPlace(t *testing.T) {
	s := norse(t)
	for _, c := range []struct {
		language, text string
		line, column   int
	}{
		{"gremlin", "// all\n  g.V().outt()", 2, 9},
		{"eql", "get god\nwhere name == 1", 2, 12},
		{"agdb", "{\"SelectNodeCount\": {}}\n{\"Search\": nope}", 2, 12},
	} {
		for _, action := range []string{"run", "plan", "profile"} {
			_, content := s.post("query", explorer.Query{Language: c.language, Action: action, Text: c.text})
			var got struct{ Line, Column int }
			require.NoError(t, json.Unmarshal([]byte(content), &got))
			assert.Equal(t, []int{c.line, c.column}, []int{got.Line, got.Column}, "%s: %s", action, content)
		}
	}
}

var writes = map[string]string{"gremlin": "g.addV('new')", "agdb": `{"InsertNodes": {"count": 1}}`}

func TestOnlyRunKeepsAWrite(t *testing.T) {
	for language, text := range writes {
		s := norse(t)
		before := ask[explorer.Schema](s, "schema", struct{}{})
		assert.NotEmpty(t, s.perform("plan", language, text).Plan)
		profiled := s.perform("profile", language, text)
		assert.EqualValues(t, 1, profiled.Profile[len(profiled.Profile)-1].Rows)
		assert.Equal(t, before.NodeCount, s.nodeCount())
		assert.Equal(t, before.Commit, profiled.Commit)

		assert.NotEqual(t, before.Commit, s.perform("run", language, text).Commit)
		assert.Equal(t, before.NodeCount+1, s.nodeCount())
	}
}

func TestAReadOnlyServerRefusesWrites(t *testing.T) {
	s := serve(t, sample.Norse, server.Options{ReadOnly: true})
	for language, text := range writes {
		for _, action := range []string{"run", "profile"} {
			status, content := s.post("query", explorer.Query{Language: language, Action: action, Text: text})
			assert.Equal(t, http.StatusForbidden, status)
			assert.Contains(t, content, "read-only")
		}
	}
	schema := ask[explorer.Schema](s, "schema", struct{}{})
	assert.True(t, schema.ReadOnly)
	assert.Equal(t, 24, schema.NodeCount)
}

func TestEveryRouteIsBehindTheGuards(t *testing.T) {
	const ada = "Basic YWRhOmV4YW1wbGU=" // ada:example
	s := serve(t, sample.Norse, server.Options{Authenticate: func(user, password string) bool { return user == "ada" && password == "example" }})
	for _, route := range []string{"GET ", "GET explorer/main.js", "POST explorer/query", "POST explorer/schema", "POST explorer/words", "POST explorer/details", "POST explorer/neighbours"} {
		method, path, _ := strings.Cut(route, " ")
		status, _, _ := s.fetch(method, path, "{}")
		assert.Equal(t, http.StatusUnauthorized, status, route)
		for _, foreign := range [][2]string{{"Origin", "http://other.example"}, {"Host", "other.example"}} {
			status, _, _ = s.fetch(method, path, "{}", "Authorization", ada, foreign[0], foreign[1])
			assert.Equal(t, http.StatusForbidden, status, route)
		}
	}
	status, header, _ := s.fetch("GET", "", "", "Authorization", ada)
	assert.Equal(t, http.StatusOK, status)
	assert.Equal(t, explorer.Policy, header.Get("Content-Security-Policy"))
}

func TestABadRequestIsExplained(t *testing.T) {
	s := serve(t, sample.Norse, server.Options{Limits: server.Limits{Timeout: time.Second, ResponseSize: 4000}})
	query := func(action, text string) explorer.Query {
		return explorer.Query{Language: "gremlin", Action: action, Text: text}
	}
	file := "g.io('" + strings.ReplaceAll(t.TempDir(), `\`, "/") + "/out.json').write()"
	for _, c := range []struct {
		route    string
		question any
		want     string
	}{
		{"query", []int{1}, "not the JSON"},
		{"query", explorer.Query{Language: "sql"}, "gremlin, eql or agdb"},
		{"query", query("walk", "g.V()"), "run, plan or profile"},
		{"query", query("run", " "), "empty"},
		{"query", query("run", strings.Repeat("x", 300<<10)), "256 KiB"},
		{"query", query("plan", "g.V(); g.E()"), "2 statements"},
		{"query", query("run", file), "io() is off"},
		{"query", query("profile", file), "io() cannot"},
		{"query", query("run", "g.V()"), "longer than 4000 bytes"},
		{"query", query("run", "g.inject(1).repeat(constant(1)).until(is(2))"), "timeout"},
		{"details", explorer.Selection{Ref: "x"}, "names no node"},
		{"details", explorer.Selection{Ref: "-1:0"}, "no longer"},
		{"neighbours", explorer.Expansion{Ref: "99999999999:0"}, "no longer"},
	} {
		status, content := s.post(c.route, c.question)
		assert.NotEqual(t, http.StatusOK, status, c.want)
		assert.Contains(t, content, c.want)
	}
}

func TestAPartSaysThatItIsOne(t *testing.T) {
	s := serve(t, crowd(2100), server.Options{})
	all := s.run("g.V()")
	assert.Empty(t, all.Table.Notes)
	assert.Len(t, all.Picture.Nodes, 2000)
	assert.Equal(t, []string{"Only the first 2,000 nodes are drawn."}, all.Picture.Notes)

	assert.Empty(t, s.run("g.V().V().limit(5000).id()").Table.Notes)
	endless := s.run("g.inject(1).repeat(constant(1)).emit()").Table
	assert.Len(t, endless.Rows, 5000)
	assert.Equal(t, []string{"The query has more rows than these first 5,000."}, endless.Notes)

	// Its parts are shared, so this value is small in memory and would take megabytes as text.
	huge := s.run("g.V(1).repeat(project('a', 'b')).times(18)")
	assert.Contains(t, huge.Table.Notes[0], "4 MiB")
	assert.Equal(t, []string{"n0"}, captions(huge.Picture))

	assert.Len(t, s.run("g.addV('kept').iterate(); g.V().V().limit(6000).id()").Table.Rows, 5000)
	assert.Equal(t, 2101, s.nodeCount(), "a write is kept when its rows are cut short")
}

func TestNeighboursComeInPortions(t *testing.T) {
	s := serve(t, crowd(151), server.Options{})
	centre := s.run("g.V().has('name', 'n0')").Picture.Nodes[0].Ref
	question := explorer.Expansion{Ref: centre, Shown: []explorer.Ref{centre}}
	edges := map[explorer.Ref]bool{}
	for _, want := range []struct{ nodes, notes int }{{100, 1}, {50, 0}, {0, 0}} {
		p := ask[explorer.Picture](s, "neighbours", question)
		assert.Len(t, p.Nodes, want.nodes)
		assert.Len(t, p.Notes, want.notes)
		for _, node := range p.Nodes {
			question.Shown = append(question.Shown, node.Ref)
		}
		for _, edge := range p.Edges {
			edges[edge.Ref] = true
		}
	}
	assert.Len(t, edges, 300, "the edges among the neighbours come too")

	known := ask[explorer.Picture](s, "neighbours", explorer.Expansion{Ref: centre, Hop: &explorer.Hop{Direction: "in", Type: "knows"}})
	assert.Equal(t, []string{"n0", "n1"}, captions(&known))
}

func TestDetails(t *testing.T) {
	s := norse(t)
	p := s.run("g.V().has('name', 'Mjolnir').inE('made')").Picture
	hammer := explorer.Selection{Ref: p.Nodes[0].Ref}
	node := ask[explorer.Details](s, "details", hammer)
	assert.Equal(t, []explorer.Prop{{Key: "name", Value: "Mjolnir", Kind: "string"}, {Key: "form", Value: "hammer", Kind: "string"}}, node.Props)
	assert.ElementsMatch(t, []explorer.Degree{
		{Hop: explorer.Hop{Direction: "in", Type: "made"}, Count: 1},
		{Hop: explorer.Hop{Direction: "in", Type: "wields"}, Count: 1},
	}, node.Hops)

	edge := ask[explorer.Details](s, "details", explorer.Selection{Ref: p.Edges[0].Ref})
	assert.Equal(t, []explorer.End{{Node: p.Nodes[0]}, {Node: p.Nodes[1], IsSource: true}, {Node: p.Nodes[2], IsSource: true}}, edge.Ends)

	s.run("g.V().has('name', 'Mjolnir').drop()")
	s.run("g.inject(1, 2, 3, 4).addV('heir')")
	status, _ := s.post("details", hammer)
	assert.Equal(t, http.StatusNotFound, status, "a ref does not pass to the node that takes its slot")
}
