// Package disk is what a database needs of a file system: a folder, its files and their locks. They are
// interfaces, so that tests can put a faulty file system in their place.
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
	// SameFile reports whether two descriptions are of one file.
	SameFile(a, b fs.FileInfo) bool
	// Open opens a file that exists.
	Open(name string, writable bool) (File, error)
	// Create makes a file that does not exist, as [CreateLike] does.
	Create(name string, like fs.FileInfo) (File, error)
	// Rename replaces to atomically. Those who have the old file open go on reading it.
	Rename(from, to string) error
	Remove(name string) error
	// Sync makes the folder's names durable.
	Sync() error
	// Lock locks the file with a name, or fails with [ErrLocked]. It creates the file if need be, as Create does.
	Lock(name string, like fs.FileInfo) (Lock, error)
	Close() error
}

// A File is an open file.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
	Stat() (fs.FileInfo, error)
	// Unchanged is a quick test that the file has this size and, where the system can tell, still has a name.
	Unchanged(size int64) bool
	// Claim fails with [ErrLocked] if someone else has claimed the file and not closed it yet. Unlike a [Lock],
	// a claim cannot be removed without removing the data. On systems other than Linux it does nothing.
	Claim() error
}

// A Lock excludes other processes, and other holders in this one. It ends with its process.
type Lock interface {
	// Held reports whether the lock's file still has its name. If not, the lock excludes no one.
	Held() (bool, error)
	// Release ends the lock. It removes the lock's file if taking the lock made it, or if tidy is set.
	Release(tidy bool) error
}

var (
	// ErrLocked means that someone else holds a lock.
	ErrLocked = errors.New("locked")
	// ErrFolderGone means that an open folder is no longer at its path.
	ErrFolderGone = errors.New("the folder was moved or removed")
)

// folder goes through an os.Root, which a change of working directory does not affect. On Windows it also opens
// files so that they can be replaced while open, which os.OpenFile and os.Rename do not allow.
type folder struct{ *os.Root }

type file struct{ *os.File }

// Locate follows a path's symbolic links, even to a file that does not exist yet, and opens the folder that it ends in.
func Locate(path string) (dir Dir, name string, err error) {
	const maxLinks = 40
	for range maxLinks {
		parent, name := filepath.Split(path)
		if name == "" || name == "." || name == ".." {
			return nil, "", errors.New("the path does not name a file")
		}
		parent, err = realPath(parent)
		if err != nil {
			return nil, "", err
		}
		path, err = os.Readlink(filepath.Join(parent, name))
		if err != nil { // it is not a link
			root, err := os.OpenRoot(parent)
			return folder{root}, name, err
		}
		if !filepath.IsAbs(path) {
			path = parent + string(filepath.Separator) + path
		}
	}
	return nil, "", errors.New("too many levels of symbolic links")
}

// realPath returns a folder's absolute path without links. It avoids filepath.Abs where that would cancel a ".." against a symbolic link.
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

func (folder) SameFile(a, b fs.FileInfo) bool { return os.SameFile(a, b) }

func (d folder) Open(name string, writable bool) (File, error) {
	flag := os.O_RDONLY
	if writable {
		flag = os.O_RDWR
	}
	return asFile(d.OpenFile(name, flag, 0))
}

func (d folder) Create(name string, like fs.FileInfo) (File, error) {
	return asFile(CreateLike(d.OpenFile, name, like))
}

func (d folder) Sync() error { return syncFolder(d.Root.Open(".")) }

// SyncFolder makes the names in the folder at a path durable.
func SyncFolder(path string) error { return syncFolder(os.Open(path)) }

func asFile(f *os.File, err error) (File, error) {
	if err != nil {
		return nil, err
	}
	return file{f}, nil
}
