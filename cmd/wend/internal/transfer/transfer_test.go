package transfer_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/transfer"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/program"
)

// engine returns an empty database that does to the IDs it is given what some engine does. It drops one for
// which change returns null.
func engine(change func(graph.Value) graph.Value) *wend.DB {
	var rewrite func(gremlin.Program) gremlin.Program
	rewrite = func(p gremlin.Program) (changed gremlin.Program) {
		for _, step := range p.Steps {
			step = program.MapChildren(step, rewrite)
			if step.Name == "property" && program.IsToken(step.Args[0], gremlin.ID) {
				id := change(step.Args[1].Value())
				if id.IsNull() {
					continue
				}
				step.Args = []gremlin.Arg{step.Args[0], gremlin.ValueArg(id)}
			}
			changed.Steps = append(changed.Steps, step)
		}
		return changed
	}
	db := wend.OpenMemory()
	db.Compiler().AddRewrite(rewrite)
	return db
}

func sourceOf(t *testing.T, text string, options transfer.Options) (*wend.DB, *transfer.Source) {
	db := wend.OpenMemory()
	require.NoError(t, db.G().Parse(text).Iterate(t.Context()))
	source, err := transfer.Survey(t.Context(), database.Current(db), options)
	require.NoError(t, err)
	return db, source
}

const ring = `g.addV('a').property(id, 100).property('n', 1).property(list, 'tag', 'x', 'since', 1999).property(list, 'tag', 'y').as('a').
	addV('b').property(id, 'two').property('n', 2L).as('b').addV().property(id, 300).property('n', [3.5d]).as('c').
	addE('e').from('a').to('b').property('w', 1).addE('e').from('a').to('b').property('w', 1).
	addE('f').from('b').to('c').addE('f').from('c').to('c').addE('g').property(id, 900).from('c').to('a')`

// contents describes a graph without its IDs.
func contents(t *testing.T, db *wend.DB) (rows []string) {
	for _, text := range []string{
		"g.V().project('label', 'props', 'meta').by(label).by(valueMap('n', 'tag')).by(properties().properties().fold())",
		"g.E().project('label', 'props', 'from', 'to').by(label).by(valueMap('w')).by(outV().values('n')).by(inV().values('n'))",
	} {
		found, err := wend.Collect[graph.Value](t.Context(), db.G().Parse(text))
		require.NoError(t, err)
		for _, row := range found {
			rows = append(rows, row.String())
		}
	}
	slices.Sort(rows)
	return rows
}

func destination(t *testing.T) transfer.Destination {
	return transfer.Destination{
		Name: "target", StateFile: filepath.Join(t.TempDir(), "state"), Progress: func(int64, int64) {}, Note: func(string, ...any) {},
	}
}

// TestACopyGoesOnFromAnyBatch stops after each batch, with that batch recorded, and with its record cut short.
func TestACopyGoesOnFromAnyBatch(t *testing.T) {
	original, source := sourceOf(t, ring, transfer.Options{Batch: 2, IDKey: "old"})
	for first, change := range map[string]func(graph.Value) graph.Value{
		"g.V(100).id().is(100)":     func(id graph.Value) graph.Value { return id },
		"g.V('100').id().is('100')": func(id graph.Value) graph.Value { return graph.String(id.String()) },
		"g.V().has('old', '100')":   func(graph.Value) graph.Value { return graph.Value{} },
	} {
		for _, stop := range []int64{2, 3, 5, 7} {
			for _, cut := range []int64{0, 2} {
				name := fmt.Sprint(first, stop, cut)
				target, to := engine(change), destination(t)
				ctx, cancel := context.WithCancel(t.Context())
				to.Progress = func(done, _ int64) {
					if done == stop {
						cancel()
					}
				}
				require.ErrorIs(t, source.CopyTo(ctx, target, to), transfer.ErrUnfinished, name)
				info, err := os.Stat(to.StateFile)
				require.NoError(t, err)
				require.NoError(t, os.Truncate(to.StateFile, info.Size()-cut))

				require.NoError(t, source.CopyTo(t.Context(), target, to), name)
				assert.Equal(t, contents(t, original), contents(t, target), name)
				_, err = wend.First[any](t.Context(), target.G().Parse(first))
				assert.NoError(t, err, name)
				assert.NoFileExists(t, to.StateFile)
			}
		}
	}
}

func TestACopyTouchesNoGraphButItsOwn(t *testing.T) {
	options := transfer.Options{Batch: 1, IDKey: "old"}
	_, source := sourceOf(t, ring, options)
	foreign, other := sourceOf(t, "g.addV().property(id, 100)", options)
	to := destination(t)
	assert.ErrorContains(t, source.CopyTo(t.Context(), foreign, to), "not empty")
	assert.Equal(t, 1, foreign.Info().Nodes)

	target := wend.OpenMemory()
	ctx, cancel := context.WithCancel(t.Context())
	to.Progress = func(int64, int64) { cancel() }
	require.ErrorIs(t, source.CopyTo(ctx, target, to), transfer.ErrUnfinished)
	assert.ErrorContains(t, other.CopyTo(t.Context(), target, to), "has changed")
	to.Name = "another"
	assert.ErrorContains(t, source.CopyTo(t.Context(), foreign, to), "unfinished copy to target")

	require.NoError(t, os.WriteFile(to.StateFile, []byte("notes\n"), 0o600))
	assert.ErrorContains(t, source.CopyTo(t.Context(), wend.OpenMemory(), to), "not the record of a copy")
}

func TestFindings(t *testing.T) {
	_, rich := sourceOf(t, ring, transfer.Options{Batch: 5})
	assert.False(t, rich.Loses())
	for _, need := range []string{"several props with one key (1 element", "meta-properties", "lists"} {
		assert.Contains(t, strings.Join(rich.Findings(), "\n"), "must hold "+need)
	}

	_, plain := sourceOf(t, ring, transfer.Options{Batch: 5, Plain: true})
	assert.True(t, plain.Loses())
	target := wend.OpenMemory()
	require.NoError(t, plain.CopyTo(t.Context(), target, destination(t)))
	values, err := wend.Collect[string](t.Context(), target.G().V(100, 300).Values().AsString())
	require.NoError(t, err)
	assert.Equal(t, []string{"1", "x", "[3.5]"}, values)
}
