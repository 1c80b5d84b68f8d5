package database

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
)

var errRefused = errors.New("refused")

func refuse(*wend.DB) error { return errRefused }

func addNodeAt(t *testing.T, path string) {
	db, err := wend.Open(path)
	require.NoError(t, err)
	require.NoError(t, errors.Join(db.G().AddV("person").Iterate(t.Context()), db.Close()))
}

func nodesAt(t *testing.T, path string) int {
	db, err := wend.Open(path, wend.ReadOnly())
	require.NoError(t, err)
	defer db.Close()
	return db.Info().Nodes
}

func TestAFailedFirstWriteLeavesNothing(t *testing.T) {
	folder := t.TempDir()
	h := New(filepath.Join(folder, "db"))
	h.DeclareOnCreation([]graph.Declaration{{Kind: Index, Key: "name"}})
	require.ErrorIs(t, h.Write(refuse), errRefused)
	require.NoError(t, h.Close())
	left, err := filepath.Glob(filepath.Join(folder, "*"))
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestADatabaseThatAnotherCreatedFirstStays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	h := New(path)
	lookedFree := h.Missing() != nil
	addNodeAt(t, path)
	require.NoError(t, h.openForWriting(lookedFree))
	require.ErrorIs(t, h.Write(refuse), errRefused)
	require.NoError(t, h.Close())
	assert.Equal(t, 1, nodesAt(t, path))
}

func TestADatabaseThatAnotherUsesNextStays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	db, err := wend.Open(path)
	require.NoError(t, err)
	created := db.Info()
	require.NoError(t, removeIfUnchanged(path, created))
	require.FileExists(t, path, "it is locked")
	require.NoError(t, db.Close())
	addNodeAt(t, path)
	require.NoError(t, removeIfUnchanged(path, created))
	assert.Equal(t, 1, nodesAt(t, path))
}
