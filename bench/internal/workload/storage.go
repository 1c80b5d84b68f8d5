package workload

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/peer"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/bench/internal/social"
)

const maxHeap = 250 << 20 // for the standard graph S

// onS makes a workload of a measurement on graph S.
func onS(section report.Section, name, what string, run func(context.Context, *Bench, *dataset, *report.Row) error) Workload {
	return Workload{Name: name, Section: section, what: what, measure: func(ctx context.Context, b *Bench, row *report.Row) error {
		d, err := b.dataset(ctx, graphS)
		if err != nil {
			return err
		}
		return run(ctx, b, d, row)
	}}
}

func loadWorkloads() []Workload {
	load := onS(report.Storage, peer.Load, "import S from CSV and index it", measureLoad)
	load.Tasks = func(ctx context.Context, b *Bench) ([]measure.Task, error) {
		d, err := b.dataset(ctx, graphS)
		if err != nil {
			return nil, err
		}
		return []measure.Task{d.opening(d.load)}, nil
	}
	return []Workload{load, onS(report.Storage, "heap", "live heap of S once it is loaded", measureHeap)}
}

func storageWorkloads() []Workload {
	return []Workload{
		onS(report.Storage, "open", "open S from its snapshot", measureOpen),
		onS(report.Storage, "snapshot", "size of the snapshot of S", measureSnapshot),
		onS(report.Storage, "commit", "a synced commit of one node to S", measureCommit),
		onS(report.Storage, "group-commit", "a synced commit of one node to S, from 16 writers at once", measureGroupCommit),
		sparseKeys(),
	}
}

func elements(nodes, edges int) measure.Answer {
	return measure.Ordered([]string{fmt.Sprint(nodes), fmt.Sprint(edges)})
}

// opening returns the task that makes a database of the graph, each time from a collected heap.
func (d *dataset) opening(open func(context.Context) (*wend.DB, error)) measure.Task {
	var db *wend.DB
	return measure.Task{
		Name:   "wend",
		Before: func(context.Context) error { runtime.GC(); return nil },
		Run:    func(ctx context.Context) (err error) { db, err = open(ctx); return err },
		Answer: func() (measure.Answer, error) {
			defer func() { db = nil }()
			info := db.Info()
			return elements(info.Nodes, info.Edges), errors.Join(d.verify(db), db.Close())
		},
		Want: elements(d.flat.Nodes.Len(), d.flat.Edges.Len()),
	}
}

// verify checks that a database answers as graph S does, by queries that read its edges, props and index.
func (d *dataset) verify(db *wend.DB) error {
	ctx := context.Background()
	for _, name := range []string{"S2", "S6", "S7"} {
		task, err := named(name).on(ctx, d, db)
		if err == nil {
			err = task.Run(ctx)
		}
		if err == nil {
			err = task.Check()
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func measureLoad(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
	if b.Recorded && d.standard {
		row.Recorded = "TinkerGraph 19,000 ms"
	}
	task := d.opening(d.load)
	if err := b.race(ctx, row, task); err != nil {
		return err
	}
	return b.askPeers(ctx, d, row, question{want: task.Want, kuzuRatio: 1})
}

// heap returns the bytes that one more copy of the graph takes.
func (d *dataset) heap(ctx context.Context) (int64, error) {
	before := measure.LiveHeap()
	db, err := d.load(ctx)
	if err != nil {
		return 0, err
	}
	return measure.LiveHeap() - before, errors.Join(d.verify(db), db.Close())
}

func measureHeap(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
	if b.Recorded && d.standard {
		row.Recorded = "TinkerGraph 1,214 MiB"
	}
	heap, err := d.heap(ctx)
	if err == nil {
		sizes(row, heap, "bound", maxHeap*int64(b.People)/social.Standard, 1)
	}
	return err
}

func measureOpen(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
	path, err := b.save(d)
	if err != nil {
		return err
	}
	open := d.opening(func(context.Context) (*wend.DB, error) { return wend.Open(path, wend.MustExist()) })
	return b.race(ctx, row, open, rival{"load", d.opening(d.load), 1.0 / 3})
}

func measureSnapshot(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
	db, err := b.copyOf(ctx, d, onFile())
	if err != nil {
		return err
	}
	var csv int64
	for _, path := range d.files() {
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		csv += info.Size()
	}
	sizes(row, db.Info().SnapshotBytes, "CSV", csv, 1)
	return d.verify(db)
}

func measureCommit(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
	const perRun = 4
	db, err := b.copyOf(ctx, d, onFile())
	if err != nil {
		return err
	}
	task := commits(db, perRun)
	// The bare append gets a record as long as a commit's. The first run also starts the log, so the second is the one to go by.
	var logged int64
	for range 2 {
		logged = db.Info().LogBytes
		if err := errors.Join(task.Before(ctx), task.Run(ctx)); err != nil {
			return err
		}
	}
	file, err := os.OpenFile(filepath.Join(b.Scratch, "bare-log"), os.O_CREATE|os.O_TRUNC|os.O_WRONLY|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	defer file.Close()
	bare := appends(file, make([]byte, (db.Info().LogBytes-logged)/perRun), perRun)
	bare.MaxRuns = task.MaxRuns
	return b.race(ctx, row, task, rival{"append and fsync", bare, 1.5})
}

// measureGroupCommit gives the time of a run over its number of commits, so the ratio is that of the throughputs.
func measureGroupCommit(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
	const perRun = 160
	db, err := b.copyOf(ctx, d, onFile())
	if err != nil {
		return err
	}
	in := new(inserter)
	lone := in.task(perRun, func(context.Context) (*wend.DB, error) { return db, nil })
	lone.Units, lone.MaxRuns = perRun, 10_000/perRun
	together := lone
	together.Run = func(ctx context.Context) error { return in.commitFrom(ctx, 16) }
	return b.race(ctx, row, together, rival{"one writer", lone, 300.0 / 800})
}

// appends returns the task that writes a record and syncs, and whose answer is how much the file grew.
func appends(file *os.File, record []byte, perRun int) measure.Task {
	var size int64
	return measure.Task{
		Units: perRun,
		Run: func(context.Context) error {
			for range perRun {
				if _, err := file.Write(record); err != nil {
					return err
				}
				if err := file.Sync(); err != nil {
					return err
				}
			}
			return nil
		},
		Answer: func() (measure.Answer, error) {
			info, err := file.Stat()
			if err != nil {
				return measure.Answer{}, err
			}
			grown := info.Size() - size
			size = info.Size()
			return measure.Number(grown), nil
		},
		Want: measure.Number(int64(perRun * len(record))),
	}
}
