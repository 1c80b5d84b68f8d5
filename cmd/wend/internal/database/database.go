// Package database opens a command's database as late, and with as few rights, as its statements allow.
package database

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
)

// ErrMissing means that nothing is at the path of a database that was only to be read.
var ErrMissing = errors.New("there is no database")

// A Handle stands for the database at a path, or for one in memory.
type Handle struct {
	path    string
	options []wend.Option
	indexes []string

	db       *wend.DB
	writable bool
	created  bool   // by this handle, and no write has succeeded yet
	opened   uint64 // the last commit before this handle's first write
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
	if h.db == nil && absent(h.path) && absent(h.path+logSuffix) {
		return fmt.Errorf("%w at %s: it does not exist, and only a write creates one", ErrMissing, h.path)
	}
	return nil
}

const logSuffix = "-log"

func absent(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// Reader returns the database, which it opens read-only unless it is open already.
func (h *Handle) Reader() (db *wend.DB, err error) {
	if err = h.Missing(); err == nil && h.db == nil {
		h.db, err = wend.Open(h.path, append([]wend.Option{wend.ReadOnly()}, h.options...)...)
	}
	return h.db, err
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
		missing := h.Missing() != nil
		db, err := wend.Open(h.path, h.options...)
		if err != nil {
			return err
		}
		if h.db != nil {
			_ = h.db.Close() // it was read-only, so nothing can be lost
		}
		h.db, h.writable, h.created = db, true, missing
		if err := h.addIndexes(); err != nil {
			return err
		}
		h.opened = db.Info().Transaction
	}
	if err := write(h.db); err != nil {
		return err
	}
	h.created = false
	return nil
}

// Close closes the database. One that was created for writes which all failed is removed.
func (h *Handle) Close() error {
	if h.db == nil {
		return nil
	}
	// Removing the files before the lock is released keeps other writers out. Windows allows it only after.
	unwanted := h.created && h.db.Info().Transaction == h.opened
	if unwanted && h.remove() != nil {
		return errors.Join(h.db.Close(), h.remove())
	}
	return h.db.Close()
}

func (h *Handle) remove() error {
	for _, path := range []string{h.path + logSuffix, h.path} {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
