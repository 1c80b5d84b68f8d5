package wend

import (
	"context"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/hooks/backend"
	"github.com/wendgraph/wend/persist"
)

// Package replica opens databases whose home is shared. It needs parts of DB that are not public, and gets them here.
func init() {
	backend.Wend = backend.Bridge[*DB, Option]{
		Option:   func(setting any) Option { return func(c *config) { c.shared = append(c.shared, setting) } },
		Open:     openShared,
		SharedOf: func(db *DB) backend.Shared { return db.shared },
		Current:  (*DB).current,
	}
}

func openShared(options []Option, open func(persist.Options, backend.Settings) (backend.Shared, error)) (*DB, error) {
	c := configure(options)
	home, err := open(c.files, c.shared)
	if err != nil {
		return nil, err
	}
	db := newDB(c, home.Store(), home)
	db.shared = home
	return db, nil
}

// update runs every write to the store. In a shared database a run is lost if another instance commits first,
// and is then made again on the newer version.
func (db *DB) update(ctx context.Context, write func(*graph.Graph) error) error {
	if db.shared == nil {
		return db.store.Update(ctx, write)
	}
	for lostRuns := 0; ; lostRuns++ {
		if lost, err := db.runShared(ctx, lostRuns, write); !lost {
			return err
		}
	}
}

func (db *DB) runShared(ctx context.Context, lostRuns int, write func(*graph.Graph) error) (lost bool, err error) {
	g, end, err := db.shared.Begin(ctx, lostRuns)
	if err != nil {
		return false, err
	}
	defer func() { lost, err = end(err) }()
	err = backend.ErrNoReturn // unless write returns
	return false, write(g)
}
