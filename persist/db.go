package persist

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/disk"
)

// Options say how to open a database. The zero value opens it for writing, and creates it if need be.
type Options struct {
	// ReadOnly reads the database as it is at that moment. It takes no lock and writes nothing.
	ReadOnly bool
	// MustExist creates nothing, and fails with an error that wraps fs.ErrNotExist instead. ReadOnly implies it.
	MustExist bool
	// NoSync lets a commit return before it is on disk. It survives the end of the process, but if the
	// machine goes down, the commits since the last checkpoint may be lost and the log left damaged.
	NoSync bool
	// WriteWait is as in [graph.StoreOptions].
	WriteWait time.Duration
}

// A DB is a [graph.Store] that is kept in files. It is safe for concurrent use.
type DB struct {
	path     string
	readOnly bool
	store    *graph.Store
	journal  *journal
	created  bool

	using  sync.RWMutex // Close waits for those who use the folder
	closed bool
}

// Open reads the database at path into memory. Where there is no file, or an empty one, it creates a database.
func Open(path string, options Options) (*DB, error) {
	dir, name, err := disk.Locate(path)
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	return openIn(files{dir, name}, path, options, minLogLimit)
}

func openIn(f files, path string, options Options, minLimit int64) (*DB, error) {
	j := &journal{files: f, noSync: options.NoSync, minLimit: minLimit}
	j.Recorder = codec.NewRecorder(j.recordLimit.Load)
	db := &DB{path: path, readOnly: options.ReadOnly, journal: j}
	var err error
	if options.ReadOnly {
		j.state, err = f.recoverUnlocked()
	} else {
		db.created, err = j.openForWriting(options.MustExist)
	}
	if err != nil {
		j.abandon()
		_ = f.dir.Close()
		return nil, db.wrap("open", err)
	}
	j.format.Store(max(j.openedFormat, firstFormat))
	db.store = graph.NewStore(graph.StoreOptions{
		Initial: j.version, CommitNumber: j.at.number, ReadOnly: options.ReadOnly, Journal: j, WriteWait: options.WriteWait,
	})
	j.version = db.store.Current()
	return db, nil
}

func (db *DB) wrap(action string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s %s: %w", action, db.path, err)
}

// use runs an action on the files, unless the database is closed.
func (db *DB) use(action string, run func() error) error {
	db.using.RLock()
	defer db.using.RUnlock()
	if db.closed {
		return db.wrap(action, graph.ErrClosed)
	}
	return db.wrap(action, run())
}

// Store returns the store. Each of its transactions is on disk before Update returns and before readers see it.
func (db *DB) Store() *graph.Store { return db.store }

// Checkpoint folds the log into the snapshot now, while readers and the writer go on.
// That also happens by itself, whenever the log outgrows the snapshot.
func (db *DB) Checkpoint() error {
	return db.use("checkpoint", func() error {
		if db.readOnly {
			return graph.ErrReadOnly
		}
		db.journal.rewriting.Lock()
		defer db.journal.rewriting.Unlock()
		db.journal.mu.Lock()
		defer db.journal.mu.Unlock()
		return db.journal.checkpoint()
	})
}

// Check reads the files again and verifies their checksums, that they have every commit,
// and the invariants of the graph in them and of the one in memory. It changes nothing.
func (db *DB) Check() error {
	return db.use("check", func() error {
		info := db.Info()
		s, err := db.journal.recoverUnlocked()
		if err != nil {
			return err
		}
		if !db.readOnly && s.database != info.ID {
			return fmt.Errorf("%w: another database has taken the place of its files", ErrDamaged)
		}
		if s.at.number < info.Transaction {
			return fmt.Errorf("%w: its files end with transaction %d of %d", ErrDamaged, s.at.number, info.Transaction)
		}
		return errors.Join(s.version.Snapshot().Check(), db.store.Current().Check())
	})
}

// Info describes a database.
type Info struct {
	Format      int       // the version of the file format
	ID          uuid.UUID // of the database; a backup has one of its own
	Transaction uint64    // the number of the last commit
	Created     bool      // the call that opened the database also created it

	SnapshotBytes int64
	LogBytes      int64
	// TornBytes is the size of the unfinished record that opening found at the end of the log, and ignored.
	TornBytes int64
	// CheckpointErr is the error of the last checkpoint. Commits are safe meanwhile, but the log grows.
	CheckpointErr error

	Nodes, Edges, Labels, Props int
}

// Info describes the database as of its last commit.
func (db *DB) Info() Info {
	j := db.journal
	j.mu.Lock()
	defer j.mu.Unlock()
	g := j.version
	return Info{
		Format: int(j.format.Load()), ID: j.database, Transaction: j.at.number, Created: db.created,
		SnapshotBytes: j.snapshotSize, LogBytes: j.logSize, TornBytes: j.tornSize, CheckpointErr: j.checkpointErr,
		Nodes: g.NodeCount(), Edges: g.EdgeCount(), Labels: g.LabelCount(), Props: g.PropCount(),
	}
}

// Close closes the store, as [graph.Store.Close] does, waits for a running checkpoint, and releases the files.
// If the last checkpoint failed, it tries once more; an error that wraps [ErrCheckpoint] then means that nothing
// is lost. A second Close does nothing.
func (db *DB) Close() error {
	if err := db.store.Close(); err != nil {
		return db.wrap("close", err)
	}
	db.using.Lock()
	defer db.using.Unlock()
	if db.closed {
		return nil
	}
	db.closed = true
	var err error
	if !db.readOnly {
		err = db.journal.close()
	}
	return db.wrap("close", errors.Join(err, db.journal.dir.Close()))
}
