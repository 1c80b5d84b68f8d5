// Package disk is the little that a database needs of a file system, so that tests can put a faulty one in its place.
package disk

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A Dir is the folder that holds a database's files.
type Dir interface {
	// Stat describes a file without opening it.
	Stat(name string) (fs.FileInfo, error)
	// Open opens a file that exists.
	Open(name string, writable bool) (File, error)
	// Create makes a file that does not exist, with the permissions and owner of like, if that is not nil.
	Create(name string, like fs.FileInfo) (File, error)
	// Rename replaces to atomically. Those who have the old file open go on reading it.
	Rename(from, to string) error
	Remove(name string) error
	// Sync makes the folder's names durable.
	Sync() error
	// Lock takes the lock of a name, or fails with [ErrLocked].
	Lock(name string) (Lock, error)
	Close() error
}

// A File is an open file.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
}

// A Lock excludes other processes, and other holders in this one. It ends with its process.
type Lock interface {
	// Release ends the lock. It removes the lock's file if taking the lock made it, or if tidy is set.
	Release(tidy bool) error
}

// ErrLocked means that someone else holds a lock.
var ErrLocked = errors.New("locked")

// folder goes through an os.Root, which a change of working directory does not affect. On Windows it also opens
// files so that they can be replaced while open, which os.OpenFile and os.Rename do not allow.
type folder struct{ *os.Root }

// Locate follows a path's symbolic links, even to a file that does not exist yet, and opens the folder that it ends in.
func Locate(path string) (dir Dir, name string, err error) {
	const maxLinks = 40
	for range maxLinks {
		parent, name := filepath.Split(path)
		if name == "" || name == "." || name == ".." {
			return nil, "", errors.New("the path does not name a file")
		}
		if parent, err = realPath(parent); err != nil {
			return nil, "", err
		}
		if path, err = os.Readlink(filepath.Join(parent, name)); err != nil {
			root, err := os.OpenRoot(parent)
			return folder{root}, name, err
		}
		if !filepath.IsAbs(path) {
			path = parent + string(filepath.Separator) + path
		}
	}
	return nil, "", errors.New("too many levels of symbolic links")
}

// realPath does not use filepath.Abs, which would cancel a ".." against a symbolic link.
func realPath(dir string) (string, error) {
	dir, err := filepath.EvalSymlinks(dir + ".")
	if err != nil || filepath.IsAbs(dir) {
		return dir, err
	}
	if !strings.HasPrefix(dir, "..") {
		return filepath.Abs(dir)
	}
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(here + string(filepath.Separator) + dir)
}

func (d folder) Open(name string, writable bool) (File, error) {
	if writable {
		return d.OpenFile(name, os.O_RDWR, 0)
	}
	return d.Root.Open(name)
}

func (d folder) Create(name string, like fs.FileInfo) (File, error) {
	const flags = os.O_RDWR | os.O_CREATE | os.O_EXCL
	if like == nil {
		return d.OpenFile(name, flags, 0o666)
	}
	f, err := d.OpenFile(name, flags, like.Mode().Perm())
	if err == nil {
		// Only root can give a file away, and some file systems have no modes. The file is then no more open than like.
		copyOwner(f, like)
		_ = f.Chmod(like.Mode().Perm()) // undoes the umask
	}
	return f, err
}
