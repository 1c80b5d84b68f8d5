package exchange

import (
	"cmp"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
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
	d := &draft{path: path}
	old, err := os.Stat(path)
	exists := err == nil
	if d.direct = exists && (!old.Mode().IsRegular() || isStandardOutput(old)); d.direct {
		d.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	} else {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			d.path = target
		}
		d.file, err = os.OpenFile(filepath.Join(filepath.Dir(d.path), ".wend-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if err != nil {
		return nil, err
	}
	if exists && !d.direct {
		_ = d.file.Chmod(old.Mode().Perm()) // some file systems have no modes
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
	return os.Rename(d.file.Name(), d.path)
}

// discard does nothing to a draft that has been published.
func (d *draft) discard() {
	if _ = d.file.Close(); !d.direct {
		_ = os.Remove(d.file.Name())
	}
}
