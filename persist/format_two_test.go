package persist

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

const formatTwo = "testdata/format2.wend"

var (
	uniqueEmail = graph.Declaration{Kind: graph.Unique, Label: "user", Key: "email"}
	uniqueRank  = graph.Declaration{Kind: graph.Unique, Label: "likes", Key: "rank"}
	orderedAge  = graph.Declaration{Kind: graph.Ordered, Key: "age"}
	orderedName = graph.Declaration{Kind: graph.Ordered, Key: "name"}
)

func addUser(email string, age int) func(*graph.Graph) error {
	return func(g *graph.Graph) error {
		user := must(g.AddNode(graph.NodeSpec{Labels: []string{"user"}}))
		return errors.Join(user.Set("email", email), user.Set("age", age))
	}
}

// The snapshot has three declarations. The log adds one and removes one.
func TestFormatTwo(t *testing.T) {
	if *writeFormat {
		require.NoFileExists(t, formatTwo)
		db := mustOpen(t, formatTwo, Options{})
		for _, write := range []func(*graph.Graph) error{
			addUser("ada@example.com", 36),
			func(g *graph.Graph) error {
				return errors.Join(g.Declare(uniqueEmail), g.Declare(orderedName), g.Declare(orderedAge))
			},
			addUser("bo@example.com", 7),
			func(g *graph.Graph) error { return errors.Join(g.Declare(uniqueRank), g.Undeclare(orderedName)) },
		} {
			require.NoError(t, db.Store().Update(t.Context(), write))
		}
		require.NoError(t, db.Close())
	}
	copies := t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(copies, "testdata"), os.DirFS("testdata")))
	db := mustOpen(t, filepath.Join(copies, formatTwo), Options{MustExist: true})
	require.NoError(t, db.Check())
	assert.Equal(t, []int{2, 4, 2}, []int{db.Info().Format, int(db.Info().Transaction), db.Info().Nodes})
	assert.Equal(t, []graph.Declaration{uniqueEmail, orderedAge, uniqueRank}, slices.Collect(db.Store().Current().Declarations()))
	require.ErrorIs(t, db.Store().Update(t.Context(), addUser("bo@example.com", 8)), graph.ErrExists)
}

func TestTheFormatRisesWithTheFirstDeclaration(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	db := mustOpen(t, path, Options{})
	update := func(write func(*graph.Graph) error) error { return db.Store().Update(t.Context(), write) }
	formatOf := func(snapshot []byte) int {
		h, _, err := readHeader(bytes.NewReader(snapshot), snapshotMagic)
		require.NoError(t, err)
		return int(h.format)
	}
	wantFormat := func(want int) {
		t.Helper()
		assert.Equal(t, []int{want, want}, []int{formatOf(must(os.ReadFile(path))), db.Info().Format})
		require.NoError(t, db.Check())
	}

	require.NoError(t, errors.Join(update(addUser("a", 1)), db.Checkpoint()))
	require.Error(t, update(func(g *graph.Graph) error { return errors.Join(g.Declare(uniqueEmail), addUser("a", 2)(g)) }))
	require.NoError(t, update(addUser("b", 2)))
	wantFormat(1)

	// No record of this reaches the log, where the first release would take it for damage.
	emptyLog := must(os.ReadFile(path + logSuffix))[:len(db.journal.logHeader)]
	require.NoError(t, update(func(g *graph.Graph) error { return errors.Join(g.Declare(orderedAge), g.Undeclare(orderedAge)) }))
	assert.EqualValues(t, len(emptyLog), db.Info().LogBytes)
	wantFormat(1)

	require.NoError(t, update(func(g *graph.Graph) error { return g.Declare(orderedAge) }))
	wantFormat(2)
	require.NoError(t, errors.Join(update(func(g *graph.Graph) error { return g.Undeclare(orderedAge) }), db.Close()))
	db = mustOpen(t, path, Options{})
	require.NoError(t, db.Checkpoint())
	wantFormat(2)

	var backup bytes.Buffer
	require.NoError(t, Save(&backup, db.Store().Current()))
	assert.Equal(t, 1, formatOf(backup.Bytes()))
}
