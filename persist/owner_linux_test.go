package persist

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const userID, otherGroupID = 54321, 54322

// usersDatabase returns the path of a closed database that belongs to an ordinary user.
func usersDatabase(t *testing.T, group int, mode fs.FileMode) string {
	if os.Geteuid() != 0 {
		t.Skip("only root can act as two users")
	}
	path := tempPath(t)
	folder := filepath.Dir(path)
	require.NoError(t, withNodes(t, path, Options{}, 1).Close())
	require.NoError(t, errors.Join(os.Chmod(filepath.Dir(folder), 0o755), os.Chown(folder, userID, userID)))
	for _, file := range []string{path, path + logSuffix} {
		require.NoError(t, errors.Join(os.Chown(file, userID, group), os.Chmod(file, mode)))
	}
	return path
}

// asUser runs a function with the ordinary user's rights to files, on a thread that ends with it.
func asUser(run func() error) error {
	result := make(chan error)
	go func() {
		runtime.LockOSThread()
		err := errors.Join(syscall.Setfsgid(userID), syscall.Setfsuid(userID))
		if err == nil {
			err = run()
		}
		result <- err
	}()
	return <-result
}

func checkpointAsUser(path string) error {
	return asUser(func() error {
		db, err := Open(path, Options{})
		if err != nil {
			return err
		}
		return errors.Join(db.Checkpoint(), db.Close())
	})
}

func TestALockFileOfRootKeepsNoOwnerOut(t *testing.T) {
	path := usersDatabase(t, userID, 0o600)
	root := mustOpen(t, path, Options{})
	require.ErrorIs(t, checkpointAsUser(path), ErrInUse)
	// A second name saves the file from Close, so that it stays as if root had been killed.
	require.NoError(t, errors.Join(os.Link(path+lockSuffix, path+".kept"), root.Close(), os.Rename(path+".kept", path+lockSuffix)))
	require.NoError(t, checkpointAsUser(path))

	// The first release leaves the file as root's own.
	require.NoError(t, errors.Join(os.WriteFile(path+lockSuffix, nil, 0o600), os.Chmod(path+lockSuffix, 0o644)))
	require.NoError(t, checkpointAsUser(path))
	require.NoError(t, os.WriteFile(path+lockSuffix, nil, 0o600))
	assert.ErrorContains(t, checkpointAsUser(path), "can be removed if no writer is running")
}

func TestAGroupThatCannotBeKeptGivesNoOneAccess(t *testing.T) {
	for before, after := range map[fs.FileMode]fs.FileMode{0o640: 0o600, 0o664: 0o644, 0o604: 0o600} {
		path := usersDatabase(t, otherGroupID, before)
		require.NoError(t, checkpointAsUser(path))
		for _, file := range []string{path, path + logSuffix} {
			assert.Equal(t, after, must(os.Stat(file)).Mode(), "%s of mode %s", file, before)
		}
	}
	path := usersDatabase(t, userID, 0o640)
	require.NoError(t, checkpointAsUser(path))
	assert.Equal(t, fs.FileMode(0o640), must(os.Stat(path)).Mode())
}
