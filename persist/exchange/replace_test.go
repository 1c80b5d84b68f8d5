package exchange_test

import (
	"errors"
	"io/fs"
	"os"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

func TestExportSparesTheFilesOfADatabase(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links")
	}
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("real/deep", 0o700))
	db, err := persist.Open("real/db", persist.Options{})
	require.NoError(t, err)
	defer db.Close()
	require.NoError(t, errors.Join(
		db.Backup("backup"), os.Link("real/db-log", "hard"), os.Symlink("real/db-log", "soft"), os.Symlink("real/deep", "deep"),
		os.Symlink("real/db-tmp~", "dangling"), os.Mkdir("tables", 0o700), os.Symlink("../real/db", "tables/edges.csv"),
	))

	g := graph.New()
	for _, path := range []string{
		"real/db", "real/db-log", "real/db-lock", "real/db-tmp~", "real/db-LOG", "./real//db-log", "deep/../db-log",
		"hard", "soft", "dangling", "backup", "backup-log",
	} {
		assert.ErrorIs(t, exchange.Export(t.Context(), g, format.DOT, path, exchange.Options{}), fs.ErrExist, path)
		assert.ErrorIs(t, exchange.Export(t.Context(), g, format.CSV, path+"/", exchange.Options{}), fs.ErrExist, path)
	}
	assert.ErrorContains(t, exchange.Export(t.Context(), g, format.CSV, "tables", exchange.Options{}), "tables/edges.csv")
	assert.NoError(t, errors.Join(db.Check(), db.Checkpoint()))

	for _, path := range []string{"real/db.dot", "real/other-log", "deep/../beside"} {
		assert.NoError(t, exchange.Export(t.Context(), g, format.DOT, path, exchange.Options{}))
		assert.NoError(t, exchange.Export(t.Context(), g, format.CSV, path+".d", exchange.Options{}))
	}
	assert.FileExists(t, "real/beside.d/nodes.csv")
}
