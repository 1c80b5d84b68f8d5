package wend

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

// ErrNoResult means that [First] found nothing.
var ErrNoResult = gremlin.ErrNoResult

var errAnonymous = errors.New("a traversal that starts from Anon can only be a child: start from DB.G or Tx.G to run one")

// Plan returns the traversal's plan, which is compiled once, for running it with package pipe.
func (t Traversal) Plan() (*pipe.Plan, error) {
	if t.db == nil {
		return nil, errAnonymous
	}
	compiler, revision := t.db.compiler, t.db.compiler.Revision()
	if t.last != nil {
		if c := t.last.compiled.Load(); c != nil && c.compiler == compiler && c.revision == revision {
			return c.plan, nil
		}
	}
	program, err := t.Program()
	if err != nil {
		return nil, err
	}
	plan, err := compiler.Compile(program)
	if err == nil && t.last != nil {
		t.last.compiled.Store(&compiled{plan, compiler, revision})
	}
	return plan, err
}

// version returns the graph that the traversal reads if it runs now.
func (t Traversal) version() (*graph.Graph, error) {
	switch {
	case t.tx == nil:
		return t.db.current()
	case t.tx.done:
		return nil, ErrTxDone
	}
	return t.tx.graph, t.tx.failure
}

// run calls use with the traversal's plan and the graph for it, in a transaction if it writes and has none.
func (t Traversal) run(ctx context.Context, use func(*pipe.Plan, *graph.Graph) error) error {
	plan, err := t.Plan()
	if err != nil {
		return err
	}
	if plan.Writes() && t.tx == nil {
		return t.db.Update(ctx, func(tx *Tx) error { return use(plan, tx.graph) })
	}
	g, err := t.version()
	switch {
	case err != nil:
		return err
	case !plan.Writes():
		return use(plan, g)
	case !g.Writable():
		return fmt.Errorf("%w: the traversal writes, so it needs Update and not View", graph.ErrReadOnly)
	}
	before := g.Tables().Writes()
	if err = use(plan, g); err != nil && g.Tables().Writes() != before {
		t.tx.failure = fmt.Errorf("the transaction cannot go on after a traversal that failed half way: %w", err)
	}
	return err
}

// Collect runs a traversal and returns all its results, each converted by [graph.Value.Decode]. T may be
// any, a graph.Value, a graph.Node, a scalar, a slice, a map, or a struct with tags such as `wend:"name"`.
// After an error there are no results, and nothing was written.
func Collect[T any](ctx context.Context, t Traversal) ([]T, error) {
	var results []T
	err := t.run(ctx, func(plan *pipe.Plan, g *graph.Graph) error {
		cursor := plan.Open(ctx, g, t.db.limits)
		defer cursor.Close()
		cursor.Expect(pipe.All)
		for batch := cursor.NextBatch(); batch != nil && cursor.HoldBatch(batch); batch = cursor.NextBatch() {
			var err error
			if results, err = appendDecoded(results, batch); err != nil {
				return err
			}
		}
		return cursor.Err()
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

func appendDecoded[T any](results []T, batch *pipe.Batch) ([]T, error) {
	n := len(results)
	results = append(results, make([]T, batch.Count())...)
	plain, isPlain := any(&results).(*[]graph.Value)
	for i := range batch.Len() {
		for v, end := batch.Value(i), n+int(batch.Bulk(i)); n < end; n++ {
			if isPlain {
				(*plain)[n] = v
			} else if err := v.Decode(&results[n]); err != nil {
				return nil, fmt.Errorf("result %d: %w", n+1, err)
			}
		}
	}
	return results, nil
}

// First runs a traversal as far as its first result, and converts that as [Collect] does.
// If there is none, it returns [ErrNoResult]. A traversal that writes makes all its writes either way.
func First[T any](ctx context.Context, t Traversal) (T, error) {
	var result T
	found := false
	err := t.run(ctx, func(plan *pipe.Plan, g *graph.Graph) error {
		cursor := plan.Open(ctx, g, t.db.limits)
		defer cursor.Close()
		if found = cursor.Next(); found {
			if err := cursor.Value().Decode(&result); err != nil {
				return err
			}
		}
		if plan.Writes() {
			return drain(&cursor)
		}
		return cursor.Err()
	})
	if err == nil && !found {
		err = ErrNoResult
	}
	if err != nil {
		return *new(T), err
	}
	return result, nil
}

func drain(cursor *pipe.Cursor) error {
	cursor.Expect(pipe.All)
	for cursor.NextBatch() != nil {
		continue
	}
	return cursor.Err()
}

// Iterate runs the traversal for its writes and side effects, and drops its results.
func (t Traversal) Iterate(ctx context.Context) error {
	return t.run(ctx, func(plan *pipe.Plan, g *graph.Graph) error {
		cursor := plan.Open(ctx, g, t.db.limits)
		return drain(&cursor)
	})
}

// All yields the results lazily, each as [graph.Value.Any] gives it. An error comes last, with a nil result.
// Breaking out of the loop is safe, and so is writing inside it: the loop sees the graph as it was at its start.
func (t Traversal) All(ctx context.Context) iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		cursor := t.Cursor(ctx)
		defer cursor.Close()
		for cursor.Next() {
			if !yield(cursor.Value().Any(), nil) {
				return
			}
		}
		if err := cursor.Err(); err != nil {
			yield(nil, err)
		}
	}
}

// Explain describes how the traversal would run now, a pipe to a line.
func (t Traversal) Explain() (string, error) {
	plan, err := t.Plan()
	if err != nil {
		return "", err
	}
	g, err := t.version()
	if err != nil {
		return "", err
	}
	return plan.Explain(g), nil
}

// Profile runs the traversal, with its writes, and returns the rows and the time of each pipe.
func (t Traversal) Profile(ctx context.Context) (profile pipe.Profile, err error) {
	err = t.run(ctx, func(plan *pipe.Plan, g *graph.Graph) (err error) {
		profile, err = plan.Profile(ctx, g, t.db.limits)
		return err
	})
	return profile, err
}
