//go:build unix

package disk

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// syncFolder syncs and closes a folder, given the results of opening it.
func syncFolder(dir *os.File, err error) error {
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := dir.Sync(); !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil // this file system has no way to sync a folder
}

// copyOwner gives f the owner and group of like, as far as the process may. Only root can give a file away,
// and others can choose only among their own groups.
func copyOwner(f *os.File, like fs.FileInfo) (groupKept bool) {
	want, ok := like.Sys().(*syscall.Stat_t)
	if !ok || f.Chown(int(want.Uid), int(want.Gid)) == nil || f.Chown(-1, int(want.Gid)) == nil {
		return true
	}
	info, err := f.Stat()
	if err != nil {
		return false
	}
	got, ok := info.Sys().(*syscall.Stat_t)
	return ok && got.Gid == want.Gid
}
