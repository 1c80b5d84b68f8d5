package persist

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk"
)

// SaveFile writes g to one file that [Open] and [Load] accept, atomically and durably.
// It replaces an empty file or one that it wrote earlier. For any other file, and for a
// database that has been written to, it fails with an error that wraps fs.ErrExist.
func SaveFile(path string, g *graph.Graph) error {
	if err := saveAt(path, g, position{}, nil); err != nil {
		return fmt.Errorf("save %s: %w", path, err)
	}
	return nil
}

// Backup is [SaveFile] for the latest commit. Readers and the writer go on meanwhile.
// A new file gets the permissions of the database.
func (db *DB) Backup(path string) error {
	return db.use("back up", func() error {
		j := db.journal
		j.mu.Lock()
		version, at, source := j.version, j.at, j.model()
		j.mu.Unlock()
		if err := saveAt(path, version, at, source); err != nil {
			return fmt.Errorf("to %s: %w", path, err)
		}
		return nil
	})
}

func saveAt(path string, g *graph.Graph, at position, source fs.FileInfo) error {
	dir, name, err := disk.Locate(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	return files{dir, name}.save(g, at, source)
}

// save gives the copy an ID of its own, so that the source's log is never applied to it.
func (f files) save(g *graph.Graph, at position, source fs.FileInfo) (err error) {
	if err := f.checkReplaceable(source); err != nil {
		return err
	}
	like := f.stat("")
	if like == nil {
		like = source
	}
	lock, err := f.takeLock(like)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Release(true)) }()
	if err := f.checkReplaceable(source); err != nil { // again, now that no writer can come
		return err
	}
	d, err := f.draft(like, func(w io.Writer) error { return writeSnapshot(w, header{database: uuid.New(), at: at}, g) })
	if err != nil {
		return err
	}
	return d.installSnapshot()
}

// checkReplaceable fails unless the name is free, or that of an empty file or an earlier backup.
func (f files) checkReplaceable(source fs.FileInfo) error {
	if target := f.stat(""); target != nil && source != nil && f.dir.SameFile(target, source) {
		return fmt.Errorf("%w: it is the database itself", fs.ErrExist)
	}
	if err := f.checkUnreserved(); err != nil {
		return err
	}
	h, err := f.peek("", snapshotMagic)
	switch {
	case errors.Is(err, ErrNotDatabase):
		return fmt.Errorf("%w, and is not an earlier backup", fs.ErrExist)
	case err != nil:
		return err
	case h != nil && h.logged || f.stat(logSuffix) != nil:
		return fmt.Errorf("%w: a database is there, which a backup does not replace", fs.ErrExist)
	}
	return nil
}
