package exchange_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

// inFolder moves the test to a new folder with files, given as alternating paths and contents.
func inFolder(t *testing.T, files ...string) {
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		require.NoError(t, os.MkdirAll(filepath.Dir(files[i]), 0o700))
		require.NoError(t, os.WriteFile(files[i], []byte(files[i+1]), 0o600))
	}
}

func TestFilesByTheirNames(t *testing.T) {
	for _, c := range []struct {
		name         string
		files, paths []string
		tables       []format.Table
		want         []string
	}{
		{name: "an export's folders", files: list("x/nodes/a.csv", "id\n1\n", "x/edges/b.tsv", "from\tto\n1\t1\n", "x/config.json", "{}"),
			paths: list("x"), want: list(`1`, `2: 1>1`)},
		{name: "an old copy beside tables", files: list("x/a.csv", "id\n1\n", "x/old/a.csv", "id\n2\n"), paths: list("x"), want: list(`1`)},
		{name: "a header file and its parts, in any order",
			files: list("p-part1.csv", "1,x\n", "p-part2.csv", "2,y\n3,ID\n", "p-part3.csv", "", "p_header.csv", ":ID,a\n"),
			paths: list("."), want: list(`1 a="x"`, `2 a="y"`, `3 a="ID"`)},
		{name: "a header file by its place", files: list("h.csv", ":ID,n:int\n", "rows.csv", "1,2\n"), paths: list("h.csv,rows.csv"), want: list(`1 n=int32(2)`)},
		{name: "a part that has the header and rows", files: list("p1.csv", "id,n\n1,2\n", "p2.csv", "3,4\n"), paths: list("."), want: list(`1 n=2`, `3 n=4`)},
		{name: "edges do not continue nodes", files: list("g.nodes", "id,n\n1,2\n", "g.edges", "1,1\n"), paths: list("g.nodes", "g.edges"), want: list(`1 n=2`, `2: 1>1`)},
		{name: "LDBC", files: list("person_0_0.csv", "id|a\n1|x\n", "post_0_0.csv", "id|a\n1|y\n",
			"person_likes_post_0_0.csv", "Person.id|Post.id\n1|1\n", "person_speaks_language_0_0.csv", "Person.id|language\n1|de\n1|en\n"),
			paths: list("."), want: list(`"person:1":person a="x" id=1 language="de" language="en"`, `"post:1":post a="y" id=1`, `1:likes "person:1">"post:1"`)},
		{name: "LDBC's newer generator", files: list("Person/part-0.csv", "id|a\n1|x\n", "Place/part-0.csv", "id|a\n1|y\n",
			"Person_isLocatedIn_City/part-0.csv", "n|PersonId|CityId\n5|1|1\n"),
			paths: list("."), want: list(`"person:1":Person a="x" id=1`, `"place:1":Place a="y" id=1`, `1:isLocatedIn "person:1">"place:1" n=5`)},
		{name: "LDBC's columns between plain nodes", files: list("people.csv", "id\n1\n", "k.csv", "Person.id|Person.id\n1|1\n"), paths: list("."), want: list(`1`, `2: 1>1`)},
		{name: "tables without headers", files: list("ports.dat", "1,\"A\",\\N,x\n2,\"ID\",7,x\n", "routes.dat", "Z,1,2\nZ,\\N,2\n"),
			tables: []format.Table{{Missing: list(`\N`)}, {File: "ports.dat", Columns: list("id", "name", "n:int", "-"), Label: "port"},
				{File: "./routes.dat", Columns: list("line", "a", "b"), Source: "a", Target: "b", LabelColumn: "line"}},
			want: list(`1:port name="A"`, `2:port n=int32(7) name="ID"`, `3:Z 1>2`)},
		{name: "a foreign key", files: list("firms.csv", "firmID,name\n1,A\n", "orders.csv", "orderID,firmID\n1,1\n2,\n"), paths: list("."),
			tables: []format.Table{{File: "orders.csv", Source: "firmID", Target: "orderID", SourceSpace: "f", TargetSpace: "o", Label: "placed"},
				{File: "firms.csv", ID: "firmID", IDSpace: "f"}, {File: "orders.csv", ID: "orderid", IDSpace: "o"}},
			want: list(`"f:1" firmID=1 name="A"`, `"o:1" firmID=1 orderID=1`, `"o:2" orderID=2`, `1:placed "f:1">"o:1"`)},
		{name: "defaults go to the files that have such columns", files: list("n.csv", "code\nx\n", "e.csv", "a,b\nx,x\n"), paths: list("."),
			tables: []format.Table{{ID: "code", Source: "a", Target: "b"}}, want: list(`"x" code="x"`, `1: "x">"x"`)},
		{name: "a title and a delimiter after the last field", files: list("n.csv", "Report,,\n1,x,\n"),
			tables: []format.Table{{File: "n.csv", Columns: list("id", "a")}}, want: list(`1 a="x"`)},
		{name: "tables that each number their edges from 1", files: list("a.csv", "id,x,y\n7,1,2\n", "b.csv", "id,from,to\n7,2,1\n"),
			tables: []format.Table{{File: "a.csv", Source: "x", Target: "y"}, {File: "b.csv", ID: "-"}}, want: list(`1`, `2`, `7: 1>2`, `8: 2>1 id=7`)},
		{name: "names in place of a header", files: list("e.csv", "who,whom\n1,2\n"),
			tables: []format.Table{{File: "e.csv", Columns: list("source", "target")}}, want: list(`1`, `2`, `3: 1>2`)},
	} {
		t.Run(c.name, func(t *testing.T) {
			inFolder(t, c.files...)
			g := graph.New()
			_, err := exchange.Import(t.Context(), g, c.paths, exchange.Options{Tables: c.tables})
			require.NoError(t, err)
			assert.Equal(t, c.want, lines(g))
		})
	}
}

func TestWhatAFolderLeavesOutIsNoted(t *testing.T) {
	inFolder(t, "a.csv", "id\n1\n", "b.txt", "1 1\n", "README.md", "")
	report, err := exchange.Import(t.Context(), graph.New(), list("."), exchange.Options{})
	require.NoError(t, err)
	assert.Equal(t, list(`.: passed over "b.txt"; name what you want of it`), report.Notes)
}

func TestBadTables(t *testing.T) {
	for want, tables := range map[string][]format.Table{
		`--id x: there is no such column among "id", "n"`: {{File: "a", ID: "x"}},
		`--label-column x: there is no such column`:       {{LabelColumn: "x"}},
		"--source and --target go together":               {{Source: "n"}},
		`both name the column "n"`:                        {{File: "a", Source: "n", Target: "n"}},
		"the row has 2 fields, and --columns names 3":     {{File: "a", Columns: list("id", "b", "c")}},
		`--columns: none of "b", "c" says`:                {{File: "a", Columns: list("b", "c")}},
		"--table z: ":                                     {{File: "z"}},
		"has 2 Tables":                                    {{File: "a"}, {File: "a"}},
	} {
		_, err := exchange.Read(t.Context(), graph.New(), files("id,n\n1,2\n"), exchange.Options{Tables: tables})
		assert.ErrorContains(t, err, want)
	}
}
