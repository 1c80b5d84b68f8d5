// Package database opens a command's database as late, and with as few rights, as its statements allow.
package database

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk"
)

// ErrMissing means that nothing is at the path of a database that was only to be read.
var ErrMissing = errors.New("there is no database")

// A Handle stands for the database at a path or a URL, or for one in memory.
type Handle struct {
	path    string
	options []wend.Option

	declarations []graph.Declaration // to make before the first write

	db       *wend.DB
	writable bool
	unwanted bool   // this handle created the database, and no write has succeeded yet
	baseline uint64 // the last commit before this handle's first write

	logger    *slog.Logger // for a replica
	unreached error        // why a replica could not be opened, until a caller is told
}

// New opens nothing yet. An empty path stands for a database in memory.
func New(path string, options ...wend.Option) *Handle {
	h := &Handle{path: path, options: options}
	if path == "" {
		h.db, h.writable = wend.OpenMemory(options...), true
	}
	return h
}

// Missing returns an error that wraps [ErrMissing] if the database is neither open nor there to be opened.
func (h *Handle) Missing() error {
	if Scheme(h.path) != "" {
		return h.missingReplica()
	}
	if h.db == nil && absent(h.path) && absent(h.path+disk.LogSuffix) {
		return fmt.Errorf("%w at %s: it does not exist, and only a write creates one", ErrMissing, h.path)
	}
	return nil
}

func absent(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// Reader returns the database, which it opens read-only unless it is open already.
func (h *Handle) Reader() (*wend.DB, error) {
	if h.db != nil {
		return h.db, nil
	}
	if err := h.Missing(); err != nil {
		return nil, err
	}
	if Scheme(h.path) != "" {
		err := h.openReplica()
		return h.db, err
	}
	db, err := wend.Open(h.path, append([]wend.Option{wend.ReadOnly()}, h.options...)...)
	h.db = db
	return db, err
}

// Current returns the latest version of an open database.
func Current(db *wend.DB) (g *graph.Graph) {
	_ = db.View(func(tx *wend.Tx) error { // fails only once it is closed
		g = tx.Graph()
		return nil
	})
	return g
}

// Write calls write with the database open for writing, as it then stays. It creates one if need be.
func (h *Handle) Write(write func(*wend.DB) error) error {
	if !h.writable {
		if err := h.openForWriting(h.Missing() != nil); err != nil {
			return err
		}
	}
	if err := write(h.db); err != nil {
		return err
	}
	h.unwanted = false
	return nil
}

// openForWriting is told whether the path looked free just now. Another process may have used it since.
func (h *Handle) openForWriting(lookedFree bool) error {
	if Scheme(h.path) != "" {
		if err := h.openReplica(); err != nil {
			return err
		}
		h.writable = true
		return h.addDeclarations()
	}
	db, err := wend.Open(h.path, h.options...)
	if err != nil {
		return err
	}
	if h.db != nil {
		_ = h.db.Close() // it was read-only, so nothing can be lost
	}
	h.db, h.writable, h.unwanted = db, true, lookedFree && db.Info().Created
	if err := h.addDeclarations(); err != nil {
		return err
	}
	h.baseline = db.Info().Transaction
	return nil
}

// Close closes the database. One that was created for writes which all failed is removed.
func (h *Handle) Close() error {
	if h.db == nil {
		return nil
	}
	if err := h.db.Close(); err != nil {
		return err
	}
	if info := h.db.Info(); h.unwanted && info.Transaction == h.baseline {
		return removeIfUnchanged(h.path, info)
	}
	return nil
}

// removeIfUnchanged removes a closed database, unless another process is writing to it or has done so.
// It looks and removes under the writer's lock.
func removeIfUnchanged(path string, closed wend.Info) (err error) {
	dir, name, err := disk.Locate(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	lock, err := dir.Lock(name+disk.LockSuffix, nil)
	if errors.Is(err, disk.ErrLocked) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Release(true)) }()

	db, err := wend.Open(path, wend.ReadOnly())
	if err != nil {
		return err
	}
	now := db.Info()
	if err := db.Close(); err != nil || now.ID != closed.ID || now.Transaction != closed.Transaction {
		return err
	}
	return errors.Join(dir.Remove(name), dir.Remove(name+disk.LogSuffix))
}
