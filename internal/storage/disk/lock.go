package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/gofrs/flock"
)

type fileLock struct {
	lock *flock.Flock
	made bool
}

// Lock tries again if the last holder removed the file after it was opened: a lock on that file excludes no one.
func (d folder) Lock(name string) (Lock, error) {
	const attempts = 10
	path := filepath.Join(d.Name(), name)
	for range attempts {
		_, err := os.Lstat(path)
		// NFS grants an exclusive lock only on a file that is open for writing.
		l := fileLock{flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666)), errors.Is(err, fs.ErrNotExist)}
		locked, err := l.lock.TryLock()
		switch {
		case err != nil:
			return nil, err
		case !locked:
			return nil, ErrLocked
		case l.current() != nil:
			return l, nil
		}
		if err := l.lock.Unlock(); err != nil {
			return nil, err
		}
	}
	return nil, ErrLocked
}

// current describes the locked file, if it still has its name.
func (l fileLock) current() fs.FileInfo {
	held, heldErr := l.lock.Stat()
	named, namedErr := os.Stat(l.lock.Path())
	if heldErr != nil || namedErr != nil || !os.SameFile(held, named) {
		return nil
	}
	return held
}

func (l fileLock) Release(tidy bool) error {
	if file := l.current(); file != nil && file.Size() == 0 && (tidy || l.made) {
		// A file that stays behind does no harm.
		if runtime.GOOS == "windows" {
			defer os.Remove(l.lock.Path()) // fails, as it must, if the next holder has the file open
		} else {
			_ = os.Remove(l.lock.Path())
		}
	}
	return l.lock.Unlock()
}
