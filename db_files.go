package wend

import (
	"context"

	"github.com/wendgraph/wend/persist"
)

// Open reads the database at path into memory, and creates it if there is none. It is kept in that file
// and one beside it, named path + "-log". A commit that has returned survives a crash at any instant.
//
// One process at a time can have a database open for writing: the next fails with [persist.ErrInUse].
// Package persist has the other errors.
func Open(path string, options ...Option) (*DB, error) {
	c := configure(options)
	files, err := persist.Open(path, c.files)
	if err != nil {
		return nil, err
	}
	return newDB(c, files.Store(), files), nil
}

// ReadOnly opens a database as it is at that moment, even beside a writer or on read-only media.
// It writes and creates nothing, and a write fails with [graph.ErrReadOnly].
func ReadOnly() Option { return func(c *config) { c.files.ReadOnly = true } }

// MustExist makes [Open] create nothing, and fail with an error that wraps fs.ErrNotExist instead.
func MustExist() Option { return func(c *config) { c.files.MustExist = true } }

// NoSync lets a commit return before it is on disk. It survives the end of the process, but if the machine
// goes down, the commits since the last checkpoint may be lost and the log left damaged.
func NoSync() Option { return func(c *config) { c.files.NoSync = true } }

// Info describes a database. For one in memory it has only the counts.
type Info = persist.Info

// Info describes the database as of its last commit.
func (db *DB) Info() Info {
	if db.home != nil {
		return db.home.Info()
	}
	g := db.store.Current()
	return Info{Nodes: g.NodeCount(), Edges: g.EdgeCount(), Labels: g.LabelCount(), Props: g.PropCount()}
}

// Backup writes the latest commit to one file that [Open] accepts, while readers and the writer go on.
// It replaces an earlier backup. For any other file it fails with an error that wraps fs.ErrExist.
func (db *DB) Backup(path string) error {
	if db.home != nil {
		return db.home.Backup(path)
	}
	g, err := db.current()
	if err != nil {
		return err
	}
	return persist.SaveFile(path, g)
}

// Checkpoint folds the log into the snapshot now. That also happens by itself, whenever the log outgrows
// the snapshot. In memory it does nothing.
func (db *DB) Checkpoint() error {
	if db.home != nil {
		return db.home.Checkpoint()
	}
	_, err := db.current()
	return err
}

// Check verifies the invariants of the graph, reads the files again to verify them too, and computes each derived
// prop afresh. It changes nothing.
func (db *DB) Check() error {
	if err := db.checkStorage(); err != nil {
		return err
	}
	return db.derived.Check(context.Background(), db.store.Current())
}

func (db *DB) checkStorage() error {
	if db.home != nil {
		return db.home.Check()
	}
	g, err := db.current()
	if err != nil {
		return err
	}
	return g.Check()
}
