package wend_test

import (
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

func TestTraversalIsAnImmutableValue(t *testing.T) {
	db := build(t, crowd(200))
	young := db.G().V().Has("age", funcs.Lt(30))
	count, limited := young.Count(), young.Limit(2)
	want := rows(t, count)
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			for range 50 {
				assert.Equal(t, want[0], fmt.Sprint(must(wend.First[int64](t.Context(), count))))
				assert.Len(t, must(wend.Collect[graph.Node](t.Context(), limited)), 2)
			}
		})
	}
	readers.Wait()
	assert.Equal(t, "g.V().has('age', P.lt(30L)).limit(2)", limited.String())

	require.NoError(t, young.Drop().Iterate(t.Context()))
	assert.Equal(t, []string{"0"}, rows(t, count), "each run sees the current version")
}

func TestMistakesNameTheStep(t *testing.T) {
	g := build(t, crowd(3)).G()
	for message, traversal := range map[string]wend.Traversal{
		"has(): argument 2":                    g.V().Has("age", make(chan int)).Out(),
		"is(): argument 1":                     g.V().Not(__.Is(make(chan int))),
		"has(): takes 1 to 3 arguments":        g.V().Has(),
		"limit(): not a legal range":           g.V().Limit(-5),
		"by(): must follow a step":             g.V().By("age"),
		"unknown step otu(); did you mean out": g.V().Step("otu"),
		"filter(): argument 1":                 g.V().Filter((func(graph.Value) bool)(nil)),
		"filter(): expected a func":            g.V().Filter(func() {}),
		"out(): needs a vertex, not the int64": g.V().Values("age").Out(),
		"line 1, column 7":                     g.Parse("g.V().otu()"),
		"can only be a child":                  __.V(),
		"has no steps":                         g,
	} {
		_, err := wend.Collect[any](t.Context(), traversal)
		assert.ErrorContains(t, err, message)
	}
}

func TestFirstAndCollectConvert(t *testing.T) {
	g := build(t, crowd(3)).G()
	type person struct {
		ID     int
		Number int `wend:"n"`
	}
	assert.Equal(t, []person{{1, 0}, {2, 1}}, must(wend.Collect[person](t.Context(), g.V().Limit(2))))
	assert.Equal(t, person{3, 2}, must(wend.First[person](t.Context(), g.V(3).ElementMap())))

	_, err := wend.First[any](t.Context(), g.V(99))
	require.ErrorIs(t, err, wend.ErrNoResult)
	_, err = wend.Collect[string](t.Context(), g.AddV().ID())
	require.ErrorContains(t, err, "does not fit a Go string")
	assert.Equal(t, []string{"3"}, rows(t, g.V().Count()), "a write whose results do not convert is rolled back")
}

func TestParametersStayValues(t *testing.T) {
	g := wend.OpenMemory().G()
	for _, who := range []string{"Ada", "').drop().V().has('x"} {
		assert.Equal(t, []string{who}, rows(t, g.Parse("g.addV().property('name', who).values('name')", map[string]any{"who": who})))
	}
	require.ErrorContains(t, g.Parse("g.V().has('name', who)").Iterate(t.Context()), "who")
	for i := range 3000 { // more than the cache holds
		assert.Equal(t, i%1500, must(wend.First[int](t.Context(), g.Parse(fmt.Sprintf("g.inject(%d)", i%1500)))))
	}
}

func TestWritingWhileIterating(t *testing.T) {
	double := func(g wend.Traversal) error {
		for _, err := range g.V().All(t.Context()) {
			if err := errors.Join(err, g.AddV().Iterate(t.Context())); err != nil {
				return err
			}
		}
		return nil
	}
	db := build(t, crowd(600))
	require.NoError(t, double(db.G()))
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error { return double(tx.G()) }))
	require.NoError(t, db.G().V().AddV().Iterate(t.Context()))
	assert.Equal(t, []string{"4800"}, rows(t, db.G().V().Count()))

	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		for v, err := range tx.G().V(1, 2).All(t.Context()) {
			if err := errors.Join(err, v.(graph.Node).Set("seen", true)); err != nil {
				return err
			}
		}
		return tx.Graph().Check()
	}))
	assert.Equal(t, []string{"v[1]", "v[2]"}, rows(t, db.G().V().Has("seen")))
}

func TestTransactionRules(t *testing.T) {
	db, ctx := build(t, crowd(2), wend.WithWriteWait(20*time.Millisecond)), t.Context()

	err := db.Update(ctx, func(*wend.Tx) error { return db.G().AddV().Iterate(ctx) })
	require.ErrorIs(t, err, graph.ErrBusy)
	require.ErrorContains(t, err, "nested")

	require.ErrorIs(t, db.View(func(tx *wend.Tx) error { return tx.G().AddV().Iterate(ctx) }), graph.ErrReadOnly)

	err = db.Update(ctx, func(tx *wend.Tx) error {
		assert.Error(t, tx.G().AddV().Fail().Iterate(ctx))
		return nil
	})
	require.ErrorContains(t, err, "failed half way")

	assert.Panics(t, func() {
		check(db.Update(ctx, func(tx *wend.Tx) error {
			check(tx.G().AddV().Iterate(ctx))
			panic("after a write")
		}))
	})
	assert.Equal(t, []string{"2"}, rows(t, db.G().V().Count()))

	var escaped wend.Traversal
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error {
		escaped = tx.G().V()
		assert.ErrorIs(t, tx.G().AddV().Property(gremlin.ID, 1).Iterate(ctx), graph.ErrExists)
		return tx.G().AddV().Iterate(ctx) // the failure had written nothing
	}))
	require.ErrorIs(t, escaped.Iterate(ctx), wend.ErrTxDone)

	cursor := db.G().V().Cursor(ctx)
	require.NoError(t, db.Close())
	assert.Len(t, must(cursor.Take(10)), 3)
	require.ErrorIs(t, db.G().V().Iterate(ctx), wend.ErrClosed)
}

func TestOwnStepsWorkFromGoAndText(t *testing.T) {
	db := build(t, crowd(5))
	g, compiler := db.G(), db.Compiler()
	early := g.Parse("g.V(2).number().scale(3)")
	require.ErrorContains(t, early.Iterate(t.Context()), "unknown step number")

	require.NoError(t, compiler.DefineAlias("number", func([]gremlin.Arg) (gremlin.Program, error) { return __.Values("n").Program() }))
	require.NoError(t, compiler.DefineStep("scale", gremlin.CustomStep{Pipe: func(args []gremlin.Arg) (pipe.Pipe, error) {
		if len(args) != 1 {
			return nil, errors.New("takes a factor")
		}
		return pipe.Map(pipe.NewExpr("scale", func(*pipe.Run) pipe.Eval {
			return func(g pipe.Gremlin) (graph.Value, bool) {
				return graph.Int64(g.Value.Int() * args[0].Value().Int()), true
			}
		})), nil
	}}))
	assert.Equal(t, []string{"3"}, rows(t, early))
	assert.Equal(t, []string{"8"}, rows(t, g.V(3).Map(__.Step("number").Step("scale", 4))))
	require.ErrorContains(t, g.V().Step("scale").Iterate(t.Context()), "scale(): takes a factor")

	compiler.AddRewrite(func(p gremlin.Program) gremlin.Program {
		var kept gremlin.Program
		for _, step := range p.Steps {
			if step.Name != "scale" {
				kept.Steps = append(kept.Steps, step)
			}
		}
		return kept
	})
	assert.Equal(t, []string{"1"}, rows(t, early), "a plan made before the rewrite is not reused")

	itself := func([]gremlin.Arg) (gremlin.Program, error) { return __.Not(__.Step("itself")).Program() }
	require.NoError(t, compiler.DefineAlias("itself", itself))
	require.ErrorIs(t, g.V().Step("itself").Iterate(t.Context()), pipe.ErrLimit)
	require.ErrorContains(t, compiler.DefineAlias("out", itself), "already")
	require.ErrorContains(t, compiler.DefineAlias("no name", itself), "cannot name a step")
}
