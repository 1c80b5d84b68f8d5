package agdb_test

import (
	"context"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/graph"
)

const people = 200_000

// social has ten edges for each node, more of them at the low ids, and an index on name.
var social = sync.OnceValues(func() (*agdb.DB, error) {
	db, random := wend.OpenMemory(), rand.New(rand.NewPCG(1, 2))
	return agdb.New(db), db.Update(context.Background(), func(tx *wend.Tx) (err error) {
		g, nodes := tx.Graph(), make([]graph.Node, people)
		for i := 0; i < people && err == nil; i++ {
			nodes[i], err = g.AddNode(graph.NodeSpec{Props: []graph.Pair{
				{Key: graph.String("name"), Value: graph.String("p" + strconv.Itoa(i+1))},
				{Key: graph.String("age"), Value: graph.Int64(18 + random.Int64N(60))},
				{Key: graph.String("city"), Value: graph.String("c" + strconv.Itoa(random.IntN(1000)))},
			}})
		}
		pick := func() graph.Node { f := random.Float64(); return nodes[int(f*f*people)] }
		for i := 0; i < 10*people && err == nil; i++ {
			_, err = g.Connect(pick(), "knows", pick())
		}
		if err != nil {
			return err
		}
		return g.CreateIndex(graph.String("name"))
	})
})

// BenchmarkQueries builds each query as well as running it.
func BenchmarkQueries(b *testing.B) {
	db, err := social()
	require.NoError(b, err)
	names := make([]string, 10_000)
	for i := range names {
		names[i] = "p" + strconv.Itoa(1+i*17)
	}
	for _, workload := range []struct {
		name  string
		query func(i int) agdb.ReadQuery
	}{
		{"breadthFirst", func(int) agdb.ReadQuery { return agdb.Search().From(1).Query() }},
		{"depthFirst", func(int) agdb.ReadQuery { return agdb.Search().DepthFirst().From(1).Query() }},
		{"distance", func(int) agdb.ReadQuery {
			return agdb.Search().From(1000).Where().Distance(agdb.LessThanOrEqual(4)).And().Node().Query()
		}},
		{"limit", func(int) agdb.ReadQuery { return agdb.Search().From(1).Limit(10).Query() }},
		{"path", func(int) agdb.ReadQuery { return agdb.Search().From(150_000).To(199_999).Query() }},
		{"elements", func(int) agdb.ReadQuery { return agdb.Search().Elements().Where().Key("age").Value(30).Query() }},
		{"top", func(int) agdb.ReadQuery {
			return agdb.Search().From(1).OrderBy(agdb.Desc("age"), agdb.Asc("name")).Limit(10).Where().Node().Query()
		}},
		{"index", func(i int) agdb.ReadQuery { return agdb.Search().Index("name").Value(names[i%len(names)]).Query() }},
		{"select", func(i int) agdb.ReadQuery { return agdb.Select().IDs(1 + i%people).Query() }},
	} {
		b.Run(workload.name, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if result, err := db.Exec(b.Context(), workload.query(i)); err != nil || result.Result == 0 {
					b.Fatal("no result: ", err)
				}
			}
		})
	}
	b.Run("insert", func(b *testing.B) {
		b.ReportAllocs()
		for i := 0; b.Loop(); i++ {
			values := []agdb.KeyValue{agdb.KV("name", "new"+strconv.Itoa(i)), agdb.KV("age", 30), agdb.KV("city", "c1")}
			if _, err := db.ExecMut(b.Context(), agdb.Insert().Nodes().Values(values).Query()); err != nil {
				b.Fatal(err)
			}
		}
	})
}
