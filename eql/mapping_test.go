package eql_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/graph"
)

func TestAnyGraph(t *testing.T) {
	db := build(t, func(g *graph.Graph) {
		a, b := addNode(t, g, 1, "god smith", "name", "A"), addNode(t, g, "b", "god", "name", "B", "key", "bee")
		c := addNode(t, g, 3, "", "name", "C")
		addEdge(t, g, a, "likes", b, "since", 5)
		addEdge(t, g, b, "", c, "end2role", nil)
		addEdge(t, g, c, "loop", c)
		_, err := g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{a, b, c}, Type: "wide"})
		require.NoError(t, err)
		_, err = g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{a, b, c}, Type: "inverted", Inverted: true})
		require.NoError(t, err)
		_, err = a.AddProp(graph.PropSpec{Key: graph.String("name"), Value: graph.String("Z")})
		require.NoError(t, err)
	})
	expect(t, db, map[string]string{
		"get god show key, kind":             "1 god,bee god",
		"get smith show key, kind":           "1 smith",
		"get vertex":                         "3 C",
		`lookup god "b", "01", "3"`:          "",
		`lookup god "bee", "1" show key`:     "bee,1",
		"get god where name = A":             "",
		"get smith where Z in name show key": "1",
		"get god traverse from:likes:to: end show key, 2:n:key, 2:e:since":                                               "1 bee 5",
		"get god traverse :likes:from: end show 2:e:end1key, 2:e:end1role, 2:e:end2key, 2:e:end2kind, 2:e:end2cascading": "bee to 1 god false",
		"get god traverse :edge::vertex end show key, 2:e:kind, 2:e:end2role":                                            "bee edge to",
		"get vertex traverse :loop:: end show 2:e:end1role":                                                              "from,to",
		"get god traverse from:wide:: end show key, 2:n:key":                                                             "1 bee,1 3",
		"get vertex traverse :wide:: where eattr:end2key = 1 end show 2:n:key, 2:e:end1role":                             "1 to",
		"get smith traverse to:inverted:: end show 2:n:key":                                                              "bee,3",
		"get god traverse from::from: end":                                                                               "",
	})
}

// storedValues has a value of each kind, with its text.
var storedValues = map[string]any{
	"x": "x", "true": true, "-7": int8(-7), "0.1": float32(0.1), "2.5": 2.5, "1e+21": 1e21, "1000000": 1e6,
	"18446744073709551615": uint64(math.MaxUint64), "1180591620717411303424": new(big.Int).Lsh(big.NewInt(1), 70),
	"1.50": apd.New(150, -2), "aGk=": []byte("hi"), "2024-02-29T12:00:00Z": time.Date(2024, 2, 29, 12, 0, 0, 0, time.UTC),
	"00000000-0000-0000-0000-000000000000": uuid.Nil, "[a 2]": []any{"a", 2.0}, "+Inf": math.Inf(1),
}

func TestEveryKindOfValueIsFoundByItsText(t *testing.T) {
	db := build(t, func(g *graph.Graph) {
		for text, v := range storedValues {
			addNode(t, g, nil, "n", "v", v, "key", v, "text", text)
		}
	})
	for _, indexed := range []bool{false, true} {
		if indexed {
			indexAll(t, db)
		}
		for text := range storedValues {
			given := map[string]any{"t": text}
			assert.Equal(t, []string{text}, lines(t, db, "lookup n @t show text", given))
			assert.Equal(t, []string{text}, lines(t, db, "get n where v beginswith @t and @t beginswith v show text", given))
			if text != "+Inf" { // a number equals no word
				assert.Equal(t, []string{text}, lines(t, db, "get n where v = @t show text", given))
				assert.Equal(t, []string{text}, lines(t, db, "get n where key in [@t, other] show text", given))
			}
		}
	}
}

func TestNumbers(t *testing.T) {
	db := build(t, func(g *graph.Graph) {
		for i, v := range []any{7, "007", "7.0", 7.0, int64(1<<53 + 1), int64(1 << 53), "inf", math.NaN(), map[string]any{"a": 1}, "map[a:1]"} {
			addNode(t, g, i, "n", "v", v)
		}
		addNode(t, g, 20, "event", "at", time.Unix(86400, 0))
	})
	indexAll(t, db)
	expect(t, db, map[string]string{
		"get n where v = 7 show key":                      "0,1,2,3",
		"get n where v in [x, 7] show key":                "0,1,2,3",
		"get n where v = 9007199254740993 show key":       "4",
		"get n where v in [9007199254740993] show key":    "4",
		"get n where v = INF or v = 1 / 0 show key":       "",
		"get n where v != v show key":                     "7",
		`get n where v = "map[a:1]" show key`:             "9",
		"get event where @parseDate(at) = 86400 show key": "20",
	})
}

func TestPlansUseIndexesLabelsAndIDs(t *testing.T) {
	db := build(t, func(g *graph.Graph) {
		for i := range 100 {
			addNode(t, g, i, "many", "code", fmt.Sprint("c", i), "size", i)
		}
		addNode(t, g, "only", "few")
	})
	indexAll(t, db)
	first := func(query, pipe string) {
		t.Helper()
		assert.Regexp(t, `^\Q`+pipe, explain(t, db, query), query)
	}
	first("get few", "labelled(few)")
	first("get many where size > 3 and c7 = code", "index(nodes, code)")
	first("get many where code in [c1, c2]", "index(nodes, code)")
	first("get many where size = 7", "scan(nodes)")
	first("get many where code = c1 or size = 7", "scan(nodes)")
	first("get many where 1 // size and code = c1", "scan(nodes)") // so that node 0 fails with or without the index
	first(`lookup many "7"`, "nodes(7")
	first("get few where key = only", "nodes(only")

	change(t, db, func(g *graph.Graph) {
		addNode(t, g, 200, "many", "key", "7")
		require.NoError(t, g.CreateIndex(graph.String("key")))
	})
	first(`lookup many "7"`, "indexOrID")
	expect(t, db, map[string]string{`lookup many "7", "200" show size`: "7,null"})
}

func TestNamesFollowTheVersion(t *testing.T) {
	db := build(t, func(g *graph.Graph) { addNode(t, g, 1, "n", "a", "b") })
	expect(t, db, map[string]string{"get n where a = b": "1 b"})
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		assert.Len(t, lines(t, tx, "get n where a = b"), 1)
		addNode(t, tx.Graph(), 2, "n", "b", 5)
		assert.Equal(t, []string{"2 null 5"}, lines(t, tx, "get n where b = 5"))
		return nil
	}))
	expect(t, db, map[string]string{"get n where a = b": "", "get n": "1 b null,2 null 5"})
	_, err := eql.Run(t.Context(), db, "get vertex")
	require.ErrorContains(t, err, "no node is of the kind")
}

// A graph without roles runs on plain moves and bounds, and one that spells out the default roles on other pipes.
func TestDefaultRolesAreAsIfWritten(t *testing.T) {
	generate := func(roles ...any) *wend.DB {
		random := rand.New(rand.NewPCG(1, 2))
		return build(t, func(g *graph.Graph) {
			var nodes []graph.Node
			for i := range 12 {
				nodes = append(nodes, addNode(t, g, i, []string{"a", "b", "a b"}[i%3], "v", random.IntN(4)))
			}
			for range 40 {
				addEdge(t, g, nodes[random.IntN(12)], []string{"x", "y"}[random.IntN(2)], nodes[random.IntN(12)], roles...)
			}
		})
	}
	plain, written := generate(), generate("end1role", "from", "end2role", "to")
	random, rows := rand.New(rand.NewPCG(3, 4)), 0
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	spec := func() string {
		return pick("", "", "from", "to") + ":" + pick("", "x", "y") + ":" + pick("", "", "from", "to") + ":" + pick("", "a", "b")
	}
	for range 300 {
		count, test := "@count("+spec()+pick("", ", 'v > 1'")+")", pick(" = ", " != ", " < ", " >= ", " contains ")+pick("0", "2", "4")
		rest := " traverse " + spec() + pick("", " where v < 3") + pick(" end traverse "+spec(), " traverse "+spec()+" end") +
			" end show key, 2:n:key, 3:n:key" + pick("", ", 3:e:end1role") + pick("", " with nulltraversal(true)")
		want := lines(t, written, "get a where "+count+" + 0"+test+rest)
		require.Equal(t, want, lines(t, plain, "get a where "+count+test+rest), count+test+rest)
		rows += len(want)
	}
	assert.Greater(t, rows, 1000)
}

func TestAHubIsFollowedToItsLastEdge(t *testing.T) {
	const spokes = 5000
	db := build(t, func(g *graph.Graph) {
		hub := addNode(t, g, nil, "hub")
		for i := range spokes {
			addEdge(t, g, hub, "e", addNode(t, g, nil, "rim"), "end1role", []string{"odd", "even"}[i%2])
		}
	})
	expect(t, db, map[string]string{"get hub show @count(1, :::), @count(1, odd:::)": "5000 2500"})
}
