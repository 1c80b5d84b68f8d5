package remote_test

import (
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/remote"
	"github.com/wendgraph/wend/server"
)

func TestWhatIsSentFitsJavasMethods(t *testing.T) {
	m := newMock(t, false, noContent)
	g := dial(t, m.url).G()
	for written, want := range map[string]string{
		"g.V().repeat(out()).times(2L).sample(3L).barrier(4L)": "g.V().repeat(out()).times(2).sample(3).barrier(4)",
		"g.V().coin(0.5m).limit(5L)":                           "g.V().coin(0.5d).limit(5L)",
		"g.V().valueMap().with(WithOptions.tokens, 1L)":        "g.V().valueMap().with(WithOptions.tokens, 1)",
		"g.V([]).drop().iterate()":                             "g.V().limit(0).drop().discard()",
		"g.V([1, 2]).toSet()":                                  "g.V(1, 2).dedup()",
		"g.V().tryNext()":                                      "g.V().limit(1L)",
		"g.V().addV().tryNext()":                               "g.V().addV()",
		"g.V().store('x').by('a').none()":                      "g.V().local(aggregate('x').by('a')).discard()",
		"g.V().where(has('a', is(1)))":                         "g.V().where(filter(values('a').filter(is(1))))",
		"g.inject(1).filter(gt(0))":                            "g.inject(1).filter(is(gt(0)))",
		"g.V(1).addE('a').to(2)":                               "g.V(1).addE('a').to(V(2))",
		"g.io('a.json').read().iterate()":                      "g.io('a.json').read()",
		"g.call('tinker.search').has('a', regex('(?=x)'))":     "g.call('tinker.search').has('a', regex('(?=x)'))",
	} {
		collect[any](t, g.Parse(written))
		assert.Equal(t, g.Parse(want).String(), m.received()[0].Gremlin.Program().String(), written)
	}

	collect[any](t, g.V().Is(funcs.Not(funcs.Or(funcs.Eq(1), funcs.Eq(2), funcs.Eq(3)))))
	either := m.received()[0].Gremlin.Program().Steps[1].Args[0].Predicate().Parts()[0]
	assert.Len(t, either.Parts(), 2)
	assert.True(t, either.Test(graph.Int64(3)))

	collect[any](t, g.With("batchSize", 7).With("evaluationTimeout", 50).With("materializeProperties", "tokens").V())
	assert.Equal(t, wire.Options{BatchSize: 7, Timeout: 50 * time.Millisecond, TokensOnly: true}, m.received()[0].Options)

	collect[any](t, dial(t, m.url+"?source=h").G().V())
	assert.Equal(t, "h", m.received()[0].Aliases.PairAt(0).Value.Text())
}

func TestWhatOnlyWendHasIsRefusedByName(t *testing.T) {
	m := newMock(t, false, noContent)
	other := dial(t, m.url).G()
	url, _ := serve(t, wend.OpenMemory(), server.Options{}, false)
	own := dial(t, url).G()
	isEven := func(v graph.Value) bool { return v.Int()%2 == 0 }
	for name, c := range map[string]struct {
		steps  wend.Traversal
		onWend bool
	}{
		"breadthFirst": {wend.Anon.V().BreadthFirst(), true},
		"take":         {wend.Anon.V().Union(wend.Anon.Local(wend.Anon.Take(1))), true},
		"components":   {wend.Anon.Call("components"), true},
		"adjacent":     {wend.Anon.Parse("g.withStrategies(new SubgraphStrategy(vertices: __.adjacent())).inject(1)"), true},
		"filter":       {wend.Anon.V().Filter(isEven), false},
		"has":          {wend.Anon.V().Not(wend.Anon.Has("a", funcs.Gt(1).And(funcs.Func(isEven)))), false},
		"hasData":      {wend.Anon.Parse("g.V().is(P.hasData(1))"), false},
	} {
		p, err := c.steps.Program()
		require.NoError(t, err)
		err = other.Append(p).Iterate(t.Context())
		assert.ErrorIs(t, err, errors.ErrUnsupported, name)
		assert.ErrorContains(t, err, name)
		err = own.Append(p).Iterate(t.Context())
		assert.Equal(t, !c.onWend, errors.Is(err, errors.ErrUnsupported), "%s: %v", name, err)
	}
	assert.Empty(t, m.received())
}

// TestEveryStepIsPlaced fails when wend gains a step that reads, which would otherwise be taken for a write.
func TestEveryStepIsPlaced(t *testing.T) {
	m := newMock(t, false, noContent)
	g := dial(t, m.url).G()
	for _, name := range gremlin.StepNames() {
		_, err := wend.Collect[any](t.Context(), g.V().Step(name))
		if err != nil && name != "pipe" {
			assert.NotContains(t, err.Error(), "no such step", name)
		}
	}
}

func TestAnOlderServer(t *testing.T) {
	m := newMock(t, true, noContent)
	g := dial(t, m.url).G()
	at := time.Date(2020, 1, 2, 3, 4, 5, 6_000_007, time.FixedZone("", 3600))
	require.NoError(t, g.AddV().Property("at", at).Iterate(t.Context()), "the mock refuses discard()")
	sent := m.received()[0].Gremlin.Program().Steps
	assert.Equal(t, at.Truncate(time.Millisecond).UTC(), sent[1].Args[1].Value().Time(), "a Date has milliseconds and no offset")
	assert.Len(t, sent, 3)

	for _, text := range []string{"g.V().asNumber()", "g.V().fold().none(gt(1))", "g.V().is(typeOf(GType.INT))"} {
		assert.ErrorContains(t, g.Parse(text).Iterate(t.Context()), "3.8", text)
	}
	assert.Empty(t, m.received())
}

// TestAnEngineLikeJanusGraph has an edge with an ID of a custom type, and without its props.
func TestAnEngineLikeJanusGraph(t *testing.T) {
	long := func(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }
	text := func(s string) []byte { return append(binary.BigEndian.AppendUint32(nil, uint32(len(s))), s...) }
	const id = "2dh-360-1l1-6bs"
	edge := slices.Concat([]byte{0x0d, 0},
		[]byte{0}, text("janusgraph.RelationIdentifier"), []byte{0, 0, 0x10, 1, 0},
		[]byte{0}, long(4104), long(2053), long(3077), []byte{0}, long(8200),
		text("knows"), []byte{2, 0}, long(8200), text("person"), []byte{2, 0}, long(4104), text("person"), []byte{0xfe, 1, 0xfe, 1})
	m := newMock(t, true, func(c call) {
		switch {
		case strings.HasPrefix(c.text(), "g.E()"):
			c.send(slices.Concat([]byte{0x81, 0}, c.ID[:], []byte{0, 0, 0, 200, 1}, make([]byte, 8), []byte{9, 0, 0, 0, 0, 1}, edge))
		case c.Gremlin.Program().Steps[0].Args[0].Value().Text() == id:
			row, _ := graph.ValueOf(map[string]any{"id": id, "props": map[string]any{"since": 1999}})
			c.reply(wire.StatusOK, row)
		default:
			row, _ := graph.ValueOf(map[string]any{"id": 4104, "props": map[string]any{"name": []string{"Ada"}}})
			c.reply(wire.StatusOK, row)
		}
	})
	type knows struct {
		ID    string
		From  int `wend:",from"`
		To    int `wend:",to"`
		Since int
	}
	g := dial(t, m.url, remote.WithPoolSize(1)).G()
	assert.Equal(t, []knows{{id, 4104, 8200, 1999}}, collect[knows](t, g.E()))
	found := collect[graph.Edge](t, g.E())[0]
	assert.Equal(t, "Ada", found.From().Get("name").Text())

	m.received()
	collect[any](t, g.E(found))
	assert.Equal(t, id, m.received()[0].Gremlin.Program().Steps[0].Args[0].Value().Text())
}
