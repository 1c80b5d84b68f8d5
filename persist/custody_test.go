package persist

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/storage/disk/disktest"
)

// withNodes opens a new database, and makes a commit for each node.
func withNodes(t *testing.T, path string, options Options, nodes int) *DB {
	db := mustOpen(t, path, options)
	for range nodes {
		require.NoError(t, addNode(t, db, 1))
	}
	return db
}

func replaceFile(path string, content []byte) error {
	return errors.Join(os.WriteFile(path+".new", content, 0o600), os.Rename(path+".new", path))
}

func TestAWriterRestoresItsFiles(t *testing.T) {
	needUnix(t)
	twin := tempPath(t) // another database whose files have the same sizes
	withNodes(t, twin, Options{NoSync: true}, 2)
	theirs := func(file string) []byte {
		return must(os.ReadFile(filepath.Join(filepath.Dir(twin), filepath.Base(file))))
	}
	harms := map[string]func(file string) error{
		"removed":    os.Remove,
		"moved":      func(file string) error { return os.Rename(file, file+".old") },
		"emptied":    func(file string) error { return os.Truncate(file, 0) },
		"by a copy":  func(file string) error { return replaceFile(file, must(os.ReadFile(file))) },
		"by another": func(file string) error { return replaceFile(file, theirs(file)) },
		"by another, in place": func(file string) error {
			old := must(os.Stat(file)).ModTime() // the clock of a file system is coarse
			return errors.Join(os.WriteFile(file, theirs(file), 0o600), os.Chtimes(file, old, old.Add(1e9)))
		},
		"with the lock": func(file string) error {
			return errors.Join(os.Remove(file), os.Remove(strings.TrimSuffix(file, logSuffix)+lockSuffix))
		},
	}
	nextSteps := map[string]func(*DB) error{
		"commit": func(db *DB) error { return addNode(t, db, 1) }, "checkpoint": (*DB).Checkpoint, "close": (*DB).Close,
	}
	for harmName, harm := range harms {
		for stepName, next := range nextSteps {
			for _, name := range []string{dbName, logName} {
				t.Run(name+" "+harmName+" before a "+stepName, func(t *testing.T) {
					path := tempPath(t)
					file := filepath.Join(filepath.Dir(path), name)
					db := withNodes(t, path, Options{}, 2)
					require.NoError(t, errors.Join(harm(file), next(db)))
					assert.Equal(t, db.Info().Nodes, nodesAt(t, path))

					var displaced [][]byte
					for _, aside := range must(filepath.Glob(path + "*.displaced-*")) {
						displaced = append(displaced, must(os.ReadFile(aside)))
					}
					if strings.HasPrefix(harmName, "by another") {
						assert.Equal(t, [][]byte{theirs(file)}, displaced)
					} else {
						assert.Empty(t, displaced)
					}
				})
			}
		}
	}
}

func TestAnUnsyncedWriterRestoresItsFiles(t *testing.T) {
	needUnix(t)
	path := tempPath(t)
	db := withNodes(t, path, Options{NoSync: true}, 2)
	require.NoError(t, os.Remove(path+logSuffix))
	if runtime.GOOS != "linux" {
		time.Sleep(unsyncedCheckInterval)
	}
	require.NoError(t, addNode(t, db, 1))
	assert.Equal(t, 3, nodesAt(t, path))
	require.NoError(t, errors.Join(os.Remove(path), addNode(t, db, 1), db.Close()))
	assert.Equal(t, 4, nodesAt(t, path))
}

func TestRestoredFilesKeepTheirPermissions(t *testing.T) {
	needUnix(t)
	path := tempPath(t)
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	db := withNodes(t, path, Options{}, 1)
	require.NoError(t, errors.Join(os.Remove(path), os.Remove(path+logSuffix), db.Close()))
	assert.Equal(t, fs.FileMode(0o600), must(os.Stat(path)).Mode())
}

func TestRemovingTheLockAdmitsNoWriter(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has claims")
	}
	path := tempPath(t)
	db := withNodes(t, path, Options{}, 1)
	for range 2 {
		require.NoError(t, os.Remove(path+lockSuffix))
		require.ErrorIs(t, errOf(Open(path, Options{})), ErrInUse)
		require.NoError(t, errors.Join(addNode(t, db, 1), db.Checkpoint()))
		assert.FileExists(t, path+lockSuffix)
	}
	assert.Equal(t, 3, nodesAt(t, path))
}

// A writer of the first release heeds only the lock file, as every writer does in a disktest.Dir.
func TestASecondWriterThatGotIn(t *testing.T) {
	for name, intrude := range map[string]func(*DB) error{
		"reads":       func(*DB) error { return nil },
		"commits":     func(db *DB) error { return addNode(t, db, 1) },
		"checkpoints": func(db *DB) error { return errors.Join(addNode(t, db, 1), db.Checkpoint()) },
	} {
		t.Run(name, func(t *testing.T) {
			dir := disktest.New(nil)
			first := must(openDir(dir, Options{}, noLimit))
			require.NoError(t, addNode(t, first, 1))
			dir.BreakLock(dbName + lockSuffix)
			second := must(openDir(dir, Options{}, noLimit))
			require.NoError(t, intrude(second))
			require.ErrorIs(t, addNode(t, first, 1), ErrInUse)
			require.ErrorIs(t, first.Checkpoint(), ErrInUse)
			require.NoError(t, second.Close())

			if name == "reads" {
				require.NoError(t, errors.Join(addNode(t, first, 1), first.Close()))
			} else {
				require.ErrorIs(t, addNode(t, first, 1), ErrInUse)
				require.NoError(t, must(openDir(dir, Options{}, noLimit)).Close(), "the first no longer holds the lock")
				require.NoError(t, first.Backup(tempPath(t)))
				require.ErrorIs(t, first.Close(), ErrInUse)
			}
			assert.Equal(t, 2, must(openDir(dir, Options{}, noLimit)).Info().Nodes)
		})
	}
}

func TestAFileRemovedAtEachStepOfACheckpoint(t *testing.T) {
	for _, name := range []string{dbName, logName, dbName + tempSuffix} {
		for turn, ops := 1, 1; turn <= ops; turn++ {
			dir := disktest.New(nil)
			db := must(openDir(dir, Options{}, noLimit))
			require.NoError(t, addNode(t, db, 1))
			ops = 0
			dir.Before = func(string) error {
				ops++
				if ops == turn {
					_ = dir.Remove(name) // it may not be there yet
				}
				return nil
			}
			_ = db.Checkpoint() // it fails without its temporary file
			dir.Before = nil
			require.NoError(t, addNode(t, db, 1))
			require.Equal(t, 2, must(openDir(dir.Crashed(nil), Options{}, noLimit)).Info().Nodes, "%s at operation %d", name, turn)
		}
	}
}

func TestALostLogThatCannotBeRestoredIsNoMereWarning(t *testing.T) {
	dir := disktest.New(nil)
	db := must(openDir(dir, Options{}, noLimit))
	require.NoError(t, errors.Join(addNode(t, db, 1), dir.Remove(logName)))
	creations := 0
	dir.Before = func(op string) error {
		if strings.HasPrefix(op, "create") {
			creations++
		}
		if creations > 1 && op == "write" { // there is room for one snapshot
			return syscall.ENOSPC
		}
		return nil
	}
	require.ErrorIs(t, addNode(t, db, 1), syscall.ENOSPC)
	err := db.Close()
	assert.ErrorIs(t, err, ErrMissingFile)
	assert.NotErrorIs(t, err, ErrCheckpoint)
}

func TestAMovedOrRemovedFolder(t *testing.T) {
	needUnix(t)
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("here", 0o700))
	db := withNodes(t, "here/db", Options{}, 1)
	require.NoError(t, errors.Join(os.Rename("here", "there"), os.Mkdir("here", 0o700)))
	require.ErrorIs(t, addNode(t, db, 1), ErrMissingFile)
	assert.Empty(t, beside("here/db"))
	require.NoError(t, db.Close(), "the files have every commit, where they are now")
	assert.Equal(t, []string{dbName, logName}, beside("there/db"))

	db = withNodes(t, "there/db", Options{}, 1)
	require.NoError(t, os.RemoveAll("there"))
	require.ErrorIs(t, addNode(t, db, 1), ErrMissingFile)
	require.NoError(t, db.Backup("rescued"))
	require.ErrorIs(t, db.Close(), ErrMissingFile)
	assert.Equal(t, 2, nodesAt(t, "rescued"))
}

func TestADatabaseIsNotCreatedOverTheFilesOfAnother(t *testing.T) {
	path := tempPath(t)
	assert.True(t, withNodes(t, path, Options{}, 1).Info().Created)
	for _, suffix := range []string{lockSuffix, tempSuffix} {
		assert.ErrorIs(t, errOf(Open(path+suffix, Options{})), fs.ErrExist)
	}
}
