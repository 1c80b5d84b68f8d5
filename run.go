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

// version returns the graph that the traversal reads if it runs now.
func (t Traversal) version() (*graph.Graph, error) {
	switch {
	case t.tx == nil:
		return t.db.current()
	case t.isRemote():
		return nil, errNotLocal
	case t.tx.done:
		return nil, ErrTxDone
	}
	t.tx.settle()
	return t.tx.graph, t.tx.failure
}

// run calls use with the traversal's plan, that plan's input and the graph, in a transaction if it writes and has none.
func (t Traversal) run(ctx context.Context, use func(plan *pipe.Plan, input any, g *graph.Graph) error) error {
	planned, err := t.planned()
	if err != nil {
		return err
	}
	plan, input := planned.Parts()
	if plan.Writes() && t.tx == nil {
		return t.db.Update(ctx, func(tx *Tx) error { return use(plan, input, tx.graph) })
	}
	g, err := t.version()
	switch {
	case err != nil:
		return err
	case plan.Writes() && !g.Writable():
		return fmt.Errorf("%w: the traversal writes, so it needs Update and not View", graph.ErrReadOnly)
	case !g.Writable():
		return use(plan, input, g)
	}
	// A traversal without a writing step can still write, from a Go function.
	return t.tx.atomically(func() error { return use(plan, input, g) })
}

// Collect runs a traversal and returns all its results, each converted by [graph.Value.Decode]. T may be
// any, a graph.Value, a graph.Node, a scalar, a slice, a map, or a struct with tags such as `wend:"name"`.
// After an error there are no results, and nothing was written.
func Collect[T any](ctx context.Context, t Traversal) ([]T, error) {
	if t.isRemote() {
		return collectRemote[T](ctx, t)
	}
	var results []T
	err := t.run(ctx, func(plan *pipe.Plan, input any, g *graph.Graph) (err error) {
		cursor := plan.OpenWith(ctx, g, t.db.limits, input)
		defer cursor.Close()
		results, err = collect[T](&cursor)
		return err
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

func collect[T any](cursor *pipe.Cursor) (results []T, err error) {
	cursor.Expect(pipe.All)
	for batch := cursor.NextBatch(); batch != nil && cursor.HoldBatch(batch); batch = cursor.NextBatch() {
		results, err = appendDecoded(results, batch)
		if err != nil {
			return nil, err
		}
	}
	if err := cursor.Err(); err != nil {
		return nil, err
	}
	return results, nil
}

// appendDecoded converts each gremlin of a batch, as many times as its bulk.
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
	if t.isRemote() {
		return firstRemote[T](ctx, t)
	}
	var result T
	found := false // a missing result is no error inside the run, since that would undo the writes
	err := t.run(ctx, func(plan *pipe.Plan, input any, g *graph.Graph) (err error) {
		cursor := plan.OpenWith(ctx, g, t.db.limits, input)
		defer cursor.Close()
		found = cursor.Next()
		if found {
			result, err = decode[T](cursor.Value())
		}
		switch {
		case err != nil:
			return err
		case plan.Writes():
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

// decode is [graph.Value.Decode], whose target has to be on the heap. Most point queries give a count or a text,
// and would otherwise allocate nothing.
func decode[T any](v graph.Value) (result T, err error) {
	if number, ok := any(&result).(*int64); ok && v.Kind().IsInt() {
		*number = v.Int()
		return result, nil
	}
	if text, ok := any(&result).(*string); ok && v.Kind() == graph.KindString {
		*text = v.Text()
		return result, nil
	}
	target := new(T)
	err = v.Decode(target)
	return *target, err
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
	if t.isRemote() {
		_, err := collectRemote[any](ctx, t.Step("iterate"))
		return err
	}
	return t.run(ctx, func(plan *pipe.Plan, input any, g *graph.Graph) error {
		cursor := plan.OpenWith(ctx, g, t.db.limits, input)
		return drain(&cursor)
	})
}

// All yields the results lazily, each as [graph.Value.Any] gives it. An error comes last, with a nil result.
// Breaking out of the loop is safe, and so is writing inside it: the loop sees the graph as it was at its start.
func (t Traversal) All(ctx context.Context) iter.Seq2[any, error] { return Each[any](ctx, t) }

// Each is [Traversal.All] with each result converted as [Collect] does. An error comes last, with the zero T.
// A traversal that writes has committed before the first result, and has not if one of them does not fit.
func Each[T any](ctx context.Context, t Traversal) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		if err := yieldEach(ctx, t, yield); err != nil {
			yield(*new(T), err)
		}
	}
}

// yieldEach yields the results, and returns the error that ends them before the caller does.
func yieldEach[T any](ctx context.Context, t Traversal, yield func(T, error) bool) error {
	if t.writesHere() {
		results, err := Collect[T](ctx, t)
		for _, result := range results {
			if !yield(result, nil) {
				break
			}
		}
		return err
	}
	cursor := t.Cursor(ctx)
	defer cursor.Close()
	var zero, result T
	for n := 1; cursor.Next(); n++ {
		result = zero
		if err := cursor.Value().Decode(&result); err != nil {
			return fmt.Errorf("result %d: %w", n, err)
		}
		if !yield(result, nil) {
			return nil
		}
	}
	return cursor.Err()
}

// writesHere reports whether the traversal writes to a local database. A mistake in it shows when it runs.
func (t Traversal) writesHere() bool {
	if t.isRemote() {
		return false
	}
	planned, err := t.planned()
	return err == nil && planned.Writes()
}

// Explain describes how the traversal would run now, a pipe to a line.
func (t Traversal) Explain() (string, error) {
	if t.isRemote() {
		return explainRemote(t)
	}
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
	if t.isRemote() {
		return profileRemote(ctx, t)
	}
	plan, err := t.Plan()
	if err != nil {
		return nil, err
	}
	err = t.run(ctx, func(_ *pipe.Plan, _ any, g *graph.Graph) (err error) {
		profile, err = plan.Profile(ctx, g, t.db.limits)
		return err
	})
	return profile, err
}
