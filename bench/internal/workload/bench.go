package workload

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/flat"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/peer"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/bench/internal/social"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
)

// A Bench holds the settings and the graphs of a run. It makes each graph when a workload first needs it.
type Bench struct {
	People    int    // in graph S
	AirRoutes string // the folder of graph A
	Scratch   string // a folder for files, which the caller removes
	Clock     measure.Clock
	Peers     []Peer
	LDBCPeers []Peer
	IGraph    []string // the command of the peer for the algorithms, if it takes part
	Recorded  bool     // whether rows show the times recorded elsewhere

	graphs    map[graphName]*dataset
	ldbcTimes map[[2]string]report.Comparison // by peer and query
	churn     churnState
	closers   []func() error
}

// A Peer is another database, and the command that runs it.
type Peer struct {
	Name    string
	Command []string
}

type graphName int

const (
	graphS graphName = iota
	graphA
	graphTenS
	graphSNB
	graphLSQB
)

// A dataset is a graph in all its forms. No workload writes to db: those that write make a copy.
type dataset struct {
	name, folder, key string
	standard          bool // whether the published answers and times apply
	db                *wend.DB
	flat              *flat.Graph
	sessions          map[string]*peer.Session
}

func (b *Bench) dataset(ctx context.Context, name graphName) (d *dataset, err error) {
	d = b.graphs[name]
	if d != nil {
		return d, nil
	}
	switch name {
	case graphA:
		d = &dataset{name: "A", folder: b.AirRoutes, key: "code", standard: true}
	case graphS:
		d, err = b.writeSocial(b.People)
	case graphTenS:
		d, err = b.writeSocial(10 * b.People)
	}
	if err != nil {
		return nil, err
	}
	d.flat, err = flat.Read(d.folder, d.key)
	if err != nil {
		return nil, err
	}
	d.db, err = d.load(ctx)
	if err != nil {
		return nil, err
	}
	b.keep(name, d)
	return d, nil
}

func (b *Bench) keep(name graphName, d *dataset) {
	if b.graphs == nil {
		b.graphs = map[graphName]*dataset{}
	}
	b.graphs[name], d.sessions = d, map[string]*peer.Session{}
	runtime.GC() // so that no workload pays for the garbage of loading
}

func (b *Bench) writeSocial(people int) (*dataset, error) {
	folder := filepath.Join(b.Scratch, fmt.Sprint("social-", people))
	return &dataset{name: "S", folder: folder, key: "name", standard: people == social.Standard}, social.Write(folder, people)
}

func (d *dataset) files() []string {
	return []string{filepath.Join(d.folder, "nodes.csv"), filepath.Join(d.folder, "edges.csv")}
}

// load imports the CSV files into a new database in memory, and indexes it.
func (d *dataset) load(ctx context.Context) (*wend.DB, error) {
	db := wend.OpenMemory()
	return db, db.Update(ctx, func(tx *wend.Tx) error {
		if _, err := exchange.Import(ctx, tx.Graph(), d.files(), exchange.Options{}); err != nil {
			return err
		}
		return tx.Graph().CreateIndex(graph.String(d.key))
	})
}

// save writes the graph to a new database file.
func (b *Bench) save(d *dataset) (path string, err error) {
	folder, err := os.MkdirTemp(b.Scratch, "db-")
	if err != nil {
		return "", err
	}
	path = filepath.Join(folder, "graph.wend")
	return path, d.db.Backup(path)
}

// A copier makes a database with the same graph for a workload to write to, and the function that disposes of it.
type copier func(context.Context, *Bench, *dataset) (db *wend.DB, dispose func() error, err error)

func inMemory(ctx context.Context, _ *Bench, d *dataset) (*wend.DB, func() error, error) {
	db, err := d.load(ctx)
	return db, db.Close, err
}

func onFile(options ...wend.Option) copier {
	return func(ctx context.Context, b *Bench, d *dataset) (*wend.DB, func() error, error) {
		path, err := b.save(d)
		if err != nil {
			return nil, nil, err
		}
		db, err := wend.Open(path, options...)
		if err == nil {
			// The first commit to a backup writes it anew, with a log, which a database in use has long had.
			err = db.G().AddV().Drop().Iterate(ctx)
		}
		return db, func() error { return errors.Join(db.Close(), os.RemoveAll(filepath.Dir(path))) }, err
	}
}

// copyOf makes a copy that lasts until the next call of [Bench.Release].
func (b *Bench) copyOf(ctx context.Context, d *dataset, makeCopy copier) (*wend.DB, error) {
	db, dispose, err := makeCopy(ctx, b, d)
	if err == nil {
		b.closers = append(b.closers, dispose)
	}
	runtime.GC()
	return db, err
}

// Release disposes of the copies that workloads have written to.
func (b *Bench) Release() (err error) {
	for _, dispose := range b.closers {
		err = errors.Join(err, dispose())
	}
	b.closers = nil
	return err
}

// Close releases the copies and ends the peers' processes.
func (b *Bench) Close() error {
	for _, d := range b.graphs {
		for _, session := range d.sessions {
			session.Close()
		}
	}
	return b.Release()
}
