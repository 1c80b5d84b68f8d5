package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/gofrs/flock"
)

// A fileLock is the operating system's lock on an empty file. The holder removes the file before it unlocks,
// so someone who opened the file just before that can go on to lock a file that has no name. That excludes
// no one. Whoever gets the lock therefore checks that the file still has its name, and otherwise starts again.
type fileLock struct {
	dir  folder
	name string
	lock *flock.Flock
	file fs.FileInfo
	made bool // taking the lock created the file
}

func (d folder) Lock(name string, like fs.FileInfo) (Lock, error) {
	if err := d.checkInPlace(); err != nil {
		return nil, err
	}
	const attempts = 10
	for range attempts {
		l, err := d.tryLock(name, like)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		held, err := l.Held()
		if held {
			return l, nil
		}
		if err := errors.Join(err, l.lock.Unlock()); err != nil {
			return nil, err
		}
	}
	return nil, ErrLocked
}

// checkInPlace fails if the folder's path no longer leads to it. A lock taken by that path would guard other files.
func (d folder) checkInPlace() error {
	opened, err := d.Stat(".")
	if err != nil {
		return err
	}
	if named, err := os.Stat(d.Name()); err != nil || !os.SameFile(opened, named) {
		return fmt.Errorf("%s: %w", d.Name(), ErrFolderGone)
	}
	return nil
}

func (d folder) tryLock(name string, like fs.FileInfo) (*fileLock, error) {
	l := &fileLock{dir: d, name: name}
	// The file gets the database's owner, who can then lock it if this process is root's and is killed.
	switch f, err := d.Create(name, like); {
	case err == nil:
		l.made = true
		_ = f.Close()
	case !errors.Is(err, fs.ErrExist):
		return nil, err
	}
	// NFS locks only a file that is open for writing. Elsewhere reading is enough, which serves for another user's file.
	err := l.openAndLock(os.O_RDWR)
	if errors.Is(err, fs.ErrPermission) {
		err = l.openAndLock(os.O_RDONLY)
	}
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%w; it is another user's file, and can be removed if no writer is running", err)
	}
	return l, err
}

func (l *fileLock) openAndLock(flag int) error {
	l.lock = flock.New(filepath.Join(l.dir.Name(), l.name), flock.SetFlag(flag))
	locked, err := l.lock.TryLock()
	if err != nil {
		return err
	} else if !locked {
		return ErrLocked
	}
	l.file, err = l.lock.Stat()
	if err != nil {
		return errors.Join(err, l.lock.Unlock())
	}
	return nil
}

// Held goes by the whole path, so that it also notices a folder that was moved.
func (l *fileLock) Held() (bool, error) {
	named, err := os.Stat(l.lock.Path())
	if errors.Is(err, fs.ErrPermission) { // the process has given up its rights to a folder above
		named, err = l.dir.Stat(l.name)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil && os.SameFile(l.file, named), err
}

// Release ignores a failure to remove the file, since one that stays behind does no harm.
func (l *fileLock) Release(tidy bool) error {
	named, err := l.dir.Stat(l.name)
	if err == nil && os.SameFile(l.file, named) && named.Size() == 0 && (tidy || l.made) {
		if runtime.GOOS == "windows" {
			defer os.Remove(l.lock.Path()) // fails, as it must, if the next holder has the file open
		} else {
			_ = l.dir.Remove(l.name)
		}
	}
	return l.lock.Unlock()
}
