package ordered

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
)

var snbPath = flag.String("snb", "", "a database with the SNB graph, for BenchmarkSNB, which works on a copy")

// posts returns a graph of n posts and comments, which were created at the times 0 to n-1 in a random order.
func posts(tb testing.TB, n int, indexed bool) *wend.DB {
	db, random := wend.OpenMemory(), rand.New(rand.NewPCG(1, 1))
	require.NoError(tb, db.Update(tb.Context(), func(tx *wend.Tx) error {
		g := tx.Graph()
		for _, created := range random.Perm(n) {
			_, err := g.AddNode(graph.NodeSpec{Labels: []string{pick(random, "post", "comment")}, Props: []graph.Pair{
				{Key: graph.String("created"), Value: graph.Int64(int64(created))},
				{Key: graph.String("content"), Value: graph.String(fmt.Sprintf("%x", random.Uint64()))},
			}})
			if err != nil {
				return err
			}
		}
		if !indexed {
			return nil
		}
		return errors.Join(declareOrdered(g, "created"), declareOrdered(g, "content"))
	}))
	return db
}

func timeQuery(b *testing.B, name string, t wend.Traversal) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			require.NoError(b, t.Iterate(b.Context()))
		}
	})
}

func BenchmarkPage(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		for _, indexed := range []bool{false, true} {
			page := posts(b, n, indexed).G().Parse("g.V().has('post', 'created', gt(after)).order().by('created').limit(20)", map[string]any{"after": n / 2})
			timeQuery(b, fmt.Sprintf("nodes=%d/indexed=%t", n, indexed), page)
		}
	}
}

func BenchmarkCommit(b *testing.B) {
	for _, indexed := range []bool{false, true} {
		add, random := posts(b, 100_000, indexed).G(), rand.New(rand.NewPCG(2, 2))
		b.Run(fmt.Sprintf("indexed=%t", indexed), func(b *testing.B) {
			for b.Loop() {
				require.NoError(b, add.AddV("post").Property("created", random.Int64N(100_000)).Iterate(b.Context()))
			}
		})
	}
}

func BenchmarkSNB(b *testing.B) {
	if *snbPath == "" {
		b.Skip("needs -snb PATH")
	}
	original, err := wend.Open(*snbPath, wend.ReadOnly())
	require.NoError(b, err)
	path := filepath.Join(b.TempDir(), filepath.Base(*snbPath))
	require.NoError(b, errors.Join(original.Backup(path), original.Close()))
	db, err := wend.Open(path)
	require.NoError(b, err)
	defer func() { require.NoError(b, errors.Join(db.Close(), os.Remove(path))) }()

	dates, err := wend.Collect[graph.Value](b.Context(), db.G().Parse("g.V().values('creationDate').order()"))
	require.NoError(b, err)
	params := map[string]any{"after": dates[len(dates)/2]}
	answers := map[string][]string{}
	for _, way := range []string{"scan", "index"} {
		for _, q := range [][2]string{
			{"page", "g.V().has('creationDate', gt(after)).order().by('creationDate').limit(20)"},
			{"page of posts", "g.V().has('Post', 'creationDate', gt(after)).order().by('creationDate').limit(20)"},
			{"newest", "g.V().order().by('creationDate', desc).limit(20)"},
			{"max", "g.V().values('creationDate').max()"},
			{"count by prefix", "g.V().has('content', startingWith('About A')).count()"},
			{"count by common prefix", "g.V().has('content', startingWith('About')).count()"},
			{"count of posts by prefix", "g.V().has('Post', 'content', startingWith('About A')).count()"},
		} {
			name, t := q[0], db.G().Parse(q[1], params)
			if way == "scan" {
				answers[name] = rows(b.Context(), t)
			}
			require.Equal(b, answers[name], rows(b.Context(), t))
			timeQuery(b, name+"/"+way, t)
		}
		require.NoError(b, db.Update(b.Context(), func(tx *wend.Tx) error {
			return errors.Join(declareOrdered(tx.Graph(), "creationDate"), declareOrdered(tx.Graph(), "content"))
		}))
	}
}
