package wend_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist"
)

func ExampleOpen() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "wend")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "app.wend")

	db, err := wend.Open(path)
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	err = db.Update(ctx, func(tx *wend.Tx) error {
		ada, err := tx.Graph().AddNode(graph.NodeSpec{Labels: []string{"person"}})
		if err != nil {
			return err
		}
		return ada.Set("name", "Ada")
	})
	if err != nil {
		log.Fatal(err)
	}

	reader, err := wend.Open(path, wend.ReadOnly())
	if err != nil {
		log.Fatal(err)
	}
	defer reader.Close()
	fmt.Println(wend.Collect[string](ctx, reader.G().V().Values("name")))
	// Output: [Ada] <nil>
}

func addLonePerson(tx *wend.Tx) error {
	_, err := tx.Graph().AddNode(graph.NodeSpec{Labels: []string{"person"}})
	return err
}

func TestOpenOptions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.wend")
	for _, option := range []wend.Option{wend.ReadOnly(), wend.MustExist()} {
		_, err := wend.Open(path, option)
		require.ErrorIs(t, err, fs.ErrNotExist)
	}
	db, err := wend.Open(path, wend.NoSync())
	require.NoError(t, err)
	_, err = wend.Open(path)
	require.ErrorIs(t, err, persist.ErrInUse)
	require.NoError(t, db.Close())

	db, err = wend.Open(path, wend.ReadOnly())
	require.NoError(t, err)
	assert.ErrorIs(t, db.Update(t.Context(), addLonePerson), graph.ErrReadOnly)
	assert.NoError(t, db.Close())
}

func TestUpkeepInMemoryAndOnDisk(t *testing.T) {
	onDisk, err := wend.Open(filepath.Join(t.TempDir(), "app.wend"))
	require.NoError(t, err)
	for _, db := range []*wend.DB{wend.OpenMemory(), onDisk} {
		backup := filepath.Join(t.TempDir(), "backup.wend")
		require.NoError(t, db.Update(t.Context(), addLonePerson))
		require.NoError(t, db.Checkpoint())
		require.NoError(t, db.Check())
		require.NoError(t, db.Backup(backup))

		restored, err := wend.Open(backup, wend.MustExist())
		require.NoError(t, err)
		for _, info := range []wend.Info{db.Info(), restored.Info()} {
			assert.Equal(t, []int{1, 0, 1, 0}, []int{info.Nodes, info.Edges, info.Labels, info.Props})
		}
		require.NoError(t, restored.Close())

		require.NoError(t, db.Close())
		require.NoError(t, db.Close())
		for _, err := range []error{
			db.Update(t.Context(), addLonePerson), db.G().V().Iterate(t.Context()), db.Checkpoint(), db.Check(), db.Backup(backup),
		} {
			assert.ErrorIs(t, err, wend.ErrClosed)
		}
	}
}
