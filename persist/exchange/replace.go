package exchange

import (
	"cmp"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/wendgraph/wend/internal/storage/disk"
)

// replace lets write fill new files, and moves them to their paths once all are on the disk.
func replace(paths []string, write func([]io.Writer) error) error {
	var drafts []*draft
	var out []io.Writer
	for _, path := range paths {
		d, err := newDraft(path)
		if err != nil {
			return atPath(path, err)
		}
		defer d.discard()
		drafts, out = append(drafts, d), append(out, d)
	}
	if err := write(out); err != nil {
		return err
	}
	for _, step := range []func(*draft) error{(*draft).close, (*draft).publish} {
		for _, d := range drafts {
			if err := step(d); err != nil {
				return atPath(d.path, err)
			}
		}
	}
	return nil
}

// spareDatabases fails for a path that a database or a backup uses.
func spareDatabases(path string) error {
	if disk.BelongsToDatabase(path) {
		return fmt.Errorf("%s: %w: it belongs to a wend database, which an export does not replace", path, fs.ErrExist)
	}
	return nil
}

// syncParent makes a new name durable. A folder that the process may write to but not read cannot be synced.
func syncParent(path string) error {
	parent, _ := filepath.Split(path)
	if err := disk.SyncFolder(parent + "."); !errors.Is(err, fs.ErrPermission) {
		return err
	}
	return nil
}

// atPath keeps the name of a draft, which the user has never seen, out of an error.
func atPath(path string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: failure.Op, Path: path, Err: failure.Err}
	}
	return err
}

// A draft is a file beside the one that it will replace. A pipe, a device or standard output is written directly.
type draft struct {
	path   string
	file   *os.File
	packer *gzip.Writer
	direct bool
}

func newDraft(path string) (*draft, error) {
	if err := spareDatabases(path); err != nil {
		return nil, err
	}
	old, err := os.Stat(path)
	d := &draft{path: path, direct: err == nil && (!old.Mode().IsRegular() || isStandardOutput(old))}
	if d.direct {
		d.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	} else {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			d.path = target
		}
		parent, _ := filepath.Split(d.path) // filepath.Dir would cancel a ".." against a symbolic link
		d.file, err = disk.CreateLike(os.OpenFile, parent+".wend-"+rand.Text(), old)
	}
	if err != nil {
		return nil, err
	}
	if gzipped(path) {
		d.packer = gzip.NewWriter(d.file)
	}
	return d, nil
}

func isStandardOutput(file fs.FileInfo) bool {
	out, err := os.Stdout.Stat()
	return err == nil && os.SameFile(file, out)
}

func (d *draft) Write(p []byte) (n int, err error) {
	if d.packer != nil {
		n, err = d.packer.Write(p)
	} else {
		n, err = d.file.Write(p)
	}
	return n, atPath(d.path, err)
}

func (d *draft) close() (err error) {
	if d.packer != nil {
		err = d.packer.Close()
	}
	if err == nil && !d.direct {
		err = d.file.Sync()
	}
	return cmp.Or(err, d.file.Close())
}

func (d *draft) publish() error {
	if d.direct {
		return nil
	}
	if err := os.Rename(d.file.Name(), d.path); err != nil {
		return err
	}
	return syncParent(d.path)
}

// discard does nothing to a draft that has been published.
func (d *draft) discard() {
	_ = d.file.Close()
	if !d.direct {
		_ = os.Remove(d.file.Name())
	}
}
