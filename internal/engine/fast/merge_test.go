package fast

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// scattered has nodes with some of the props a, b and c, which have few values each.
func scattered(t *testing.T) *graph.Graph {
	g, random := graph.New(), rand.New(rand.NewPCG(1, 2))
	for range 400 {
		node, err := g.AddNode(graph.NodeSpec{})
		require.NoError(t, err)
		for _, key := range []string{"a", "b", "c"} {
			if n := random.IntN(6); n > 0 {
				require.NoError(t, node.Set(key, []any{n, fmt.Sprint("t", n)}[random.IntN(2)]))
			}
		}
	}
	return g
}

// keyOf is the list of some props, with null for each that is missing unless all are needed.
func keyOf(needsAll bool, names ...string) Key {
	key := Key{NeedsAll: needsAll}
	for _, name := range names {
		key.Parts = append(key.Parts, KeyPart{Expr: pipe.Prop(graph.String(name))})
	}
	key.Whole = pipe.NewExpr("list", func(*pipe.Run) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) {
			var values []graph.Value
			for _, name := range names {
				v, found := g.Value.Element().Lookup(graph.String(name))
				if !found && needsAll {
					return v, false
				}
				values = append(values, v)
			}
			return graph.List(values...), true
		}
	})
	return key
}

// A dealing hands each batch to a random one of three accumulators, as if it were a share, and merges them at the end.
type dealing struct {
	run      *pipe.Run
	reducer  pipe.Reducer
	random   *rand.Rand
	workers  [3]*worker
	position int
}

func (d *dealing) Add(in *pipe.Batch) {
	w := d.workers[d.random.IntN(len(d.workers))]
	w.accumulator.Add(in)
	w.noteShare(&part{from: d.position})
	d.position++
}

func (d *dealing) Result() (graph.Value, bool) {
	t, total := &team{run: d.run}, d.reducer.Start(d.run).(Mergeable)
	for _, w := range d.workers {
		w.handIn(t)
	}
	if t.worst != finished {
		return graph.Value{}, false
	}
	t.merge(total)
	return total.Result()
}

func (d *dealing) Reset() {}

func dealt(total pipe.Pipe) pipe.Pipe {
	reducer := total.(divisible).reducer
	return pipe.Reduce(pipe.NewReducer("dealt", func(run *pipe.Run) pipe.Accumulator {
		d := &dealing{run: run, reducer: reducer, random: rand.New(rand.NewPCG(3, 4))}
		for i := range d.workers {
			d.workers[i] = &worker{run: run, accumulator: reducer.Start(run).(Mergeable)}
		}
		return d
	}))
}

func TestMergedGroupsAreThoseOfOneAccumulator(t *testing.T) {
	g := scattered(t)
	result := func(total pipe.Pipe) string {
		cursor := pipe.NewPlan([]pipe.Pipe{&pipe.Scan{Kind: graph.KindNode}, total}, pipe.Options{}).Open(t.Context(), g, pipe.Limits{BatchSize: 9})
		defer cursor.Close()
		require.True(t, cursor.Next(), cursor.Err())
		return cursor.Value().String()
	}
	values := []pipe.Pipe{pipe.Values(graph.String("a"), graph.String("b"), graph.String("c"))}
	list := Key{Whole: pipe.First(append(values, pipe.Reduce(pipe.Fold(pipe.Expr{})))), Parts: []KeyPart{{Items: Spread{values}}}}
	simple := Key{Whole: pipe.Prop(graph.String("c"))}
	for _, key := range []Key{simple, keyOf(false, "a"), keyOf(true, "a", "b"), keyOf(false, "a", "b", "c"), list} {
		require.Equal(t, result(pipe.Reduce(pipe.GroupCount(key.Whole))), result(GroupCount(key)))
		unread := key
		unread.Unread = true
		for _, total := range []pipe.Pipe{
			GroupCount(key), GroupCount(unread), NestedGroupCount("outer", key, simple), NestedGroupCount("inner", simple, key),
		} {
			require.Equal(t, result(total), result(dealt(total)), "%s by %d parts", total, len(key.Parts))
		}
	}
}
