package workload

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/bench/internal/flat"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/graph"
)

// An inserter adds new people to a database, a transaction for each, and can check that it has the latest batch.
type inserter struct {
	db     *wend.DB
	batch  []flat.Person
	made   int // people in all batches so far
	before int // nodes before this batch
}

// task returns the task that commits a batch in each run, to the database that open gives for that run.
func (in *inserter) task(size int, open func(context.Context) (*wend.DB, error)) measure.Task {
	return measure.Task{
		Name: "wend",
		Before: func(ctx context.Context) (err error) {
			if in.db, err = open(ctx); err == nil {
				in.nextBatch(size)
			}
			return err
		},
		Run:    in.commit,
		Answer: in.found,
		Want:   measure.Number(int64(size)),
	}
}

func (in *inserter) nextBatch(size int) {
	in.batch, in.before = in.batch[:0], in.db.Info().Nodes
	for range size {
		in.made++
		in.batch = append(in.batch, flat.Person{Name: fmt.Sprint("new", in.made), Age: int64(18 + in.made%60), City: fmt.Sprint("c", in.made%1000)})
	}
}

func (in *inserter) commit(ctx context.Context) error { return in.insert(ctx, in.batch) }

// commitFrom shares the batch out among a number of writers.
func (in *inserter) commitFrom(ctx context.Context, writers int) error {
	shares := slices.Collect(slices.Chunk(in.batch, len(in.batch)/writers))
	errs := make([]error, len(shares))
	var all sync.WaitGroup
	for i, share := range shares {
		all.Go(func() { errs[i] = in.insert(ctx, share) })
	}
	all.Wait()
	return errors.Join(errs...)
}

func (in *inserter) insert(ctx context.Context, people []flat.Person) error {
	queries := agdb.New(in.db)
	for _, p := range people {
		values := []agdb.KeyValue{agdb.KV("name", p.Name), agdb.KV("age", p.Age), agdb.KV("city", p.City)}
		if _, err := queries.ExecMut(ctx, agdb.Insert().Nodes().Values(values).Query()); err != nil {
			return err
		}
	}
	return nil
}

// found counts the people of the batch that the index finds with all their values.
func (in *inserter) found() (measure.Answer, error) {
	var count int64
	err := in.db.View(func(tx *wend.Tx) error {
		for _, p := range in.batch {
			for n := range tx.Graph().WithProp(graph.KindNode, graph.String("name"), graph.String(p.Name)) {
				if n.Get("age").Int() == p.Age && n.Get("city").Text() == p.City {
					count++
				}
			}
		}
		if added := tx.Graph().NodeCount() - in.before; added != len(in.batch) {
			return fmt.Errorf("%w: %d commits added %d nodes", measure.ErrWrong, len(in.batch), added)
		}
		return nil
	})
	return measure.Number(count), err
}

// inserts makes a workload of which every run starts from a fresh copy of the graph.
func inserts(size int, makeCopy copier) func(*Bench, *dataset) measure.Task {
	return func(b *Bench, d *dataset) measure.Task {
		return new(inserter).task(size, func(ctx context.Context) (*wend.DB, error) {
			if err := b.Release(); err != nil {
				return nil, err
			}
			return b.copyOf(ctx, d, makeCopy)
		})
	}
}

// commits returns the task that gives the time of a one-node commit, over at most 10,000 of them on one database.
func commits(db *wend.DB, perRun int) measure.Task {
	task := new(inserter).task(perRun, func(context.Context) (*wend.DB, error) { return db, nil })
	task.Units, task.MaxRuns = perRun, 10_000/perRun
	return task
}
