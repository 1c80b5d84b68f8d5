package remote_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/remote"
	"github.com/wendgraph/wend/server"
)

func TestTheSameCalls(t *testing.T) {
	onBoth(t, func(t *testing.T, client *remote.Client, db *wend.DB) {
		ctx, g := t.Context(), client.G()
		first, err := wend.First[string](ctx, g.Inject("a", "b", "b").AddV("x").Label())
		require.NoError(t, err)
		assert.Equal(t, "x", first)
		assert.Equal(t, 3, db.Info().Nodes, "First makes all the writes")
		_, err = wend.First[any](ctx, g.V().HasLabel("y"))
		assert.ErrorIs(t, err, wend.ErrNoResult)

		for _, text := range []string{
			"g.inject(1, 1, 2).barrier()", "g.inject(1, 1, 2).barrier().next(2)", "g.inject(1, 1).toSet()", "g.V().hasNext()",
			"g.E().hasNext()", "g.V().iterate()", "g.V().groupCount().by(label).unfold().limit(1)", "g.V().project('a').by(label)",
		} {
			assert.Equal(t, collect[any](t, db.G().Parse(text)), collect[any](t, g.Parse(text)), text)
		}
		prepared, err := g.Inject(wend.Param("x")).Prepare("x")
		require.NoError(t, err)
		assert.Equal(t, []int{7}, collect[int](t, prepared.With(7)))

		profile, err := g.V().Label().Profile(ctx)
		require.NoError(t, err)
		assert.EqualValues(t, 3, profile[len(profile)-1].Rows)
		_, err = g.V().Plan()
		assert.ErrorIs(t, err, errors.ErrUnsupported)

		_, err = wend.Collect[any](ctx, g.Parse("g.V().\nlimit('a')"))
		mistake, _ := errors.AsType[*gremlin.SyntaxError](err)
		require.NotNil(t, mistake, err)
		assert.Equal(t, 2, mistake.Line)

		require.NoError(t, client.Close())
		assert.ErrorIs(t, g.V().Iterate(ctx), wend.ErrClosed)
	})
}

func TestStructs(t *testing.T) {
	type person struct {
		ID    int64
		Label string
		Name  string   `wend:"name"`
		Age   *int     `wend:"age"`
		Tags  []string `wend:"tags"`
	}
	type knows struct {
		ID    int64
		From  int64 `wend:",from"`
		To    int64 `wend:",to"`
		Since int
	}
	onBoth(t, func(t *testing.T, client *remote.Client, db *wend.DB) {
		ctx := t.Context()
		ada, bo := person{Label: "person", Name: "Ada", Age: new(36), Tags: []string{"a"}}, person{ID: 50, Label: "person", Name: "Bo"}
		require.NoError(t, wend.Save(ctx, client, &ada))
		require.NoError(t, wend.Upsert(ctx, client, "name", &bo))
		edge := knows{From: ada.ID, To: 50, Since: 1999}
		require.NoError(t, wend.Save(ctx, client, &edge))
		assert.Equal(t, []knows{edge}, collect[knows](t, db.G().E()))

		require.NoError(t, db.G().V(ada.ID).Property(gremlin.List, "tags", "b").Iterate(ctx))
		changed := person{Name: "Ada", Label: "person", Tags: []string{"c", "d", "e"}}
		require.NoError(t, wend.Upsert(ctx, client, "name", &changed))
		assert.Equal(t, ada.ID, changed.ID)
		assert.Equal(t, []string{"c", "d", "e"}, collect[string](t, db.G().V(ada.ID).Values("tags", "age")))
		assert.Equal(t, []person{changed, bo}, collect[person](t, client.G().V()))
		loaded, err := wend.LoadBy[person](ctx, client, "name", "Bo")
		require.NoError(t, err)
		assert.Equal(t, bo, loaded)

		_, err = wend.Load[person](ctx, client, 99)
		assert.ErrorIs(t, err, graph.ErrNotFound)
		assert.ErrorIs(t, wend.Update(ctx, client, &person{ID: 99}), graph.ErrNotFound)
		assert.ErrorIs(t, wend.Save(ctx, client, &knows{From: 50, To: 99}), graph.ErrNotFound)
		assert.ErrorIs(t, wend.Save(ctx, client, &person{ID: 50, Label: "robot"}), errors.ErrUnsupported)
		assert.Equal(t, 2, db.Info().Nodes)
	})
}

func TestTransactions(t *testing.T) {
	onBoth(t, func(t *testing.T, client *remote.Client, db *wend.DB) {
		ctx := t.Context()
		var over *remote.Tx
		require.NoError(t, client.Update(ctx, func(tx *remote.Tx) error {
			over = tx
			for _, err := range tx.G().Inject(1, 2).All(ctx) {
				require.NoError(t, errors.Join(err, tx.G().AddV().Iterate(ctx)))
			}
			assert.Equal(t, []int{2}, collect[int](t, tx.G().V().Count()))
			assert.Equal(t, []int{0}, collect[int](t, client.G().V().Count()))
			return nil
		}))
		assert.ErrorIs(t, over.G().AddV().Iterate(ctx), wend.ErrTxDone)

		afterAWrite := func(ctx context.Context, then func(*remote.Tx) error) error {
			return client.Update(ctx, func(tx *remote.Tx) error {
				require.NoError(t, tx.G().AddV().Iterate(ctx))
				return then(tx)
			})
		}
		assert.ErrorIs(t, afterAWrite(ctx, func(*remote.Tx) error { return assert.AnError }), assert.AnError)
		assert.Panics(t, func() { _ = afterAWrite(ctx, func(*remote.Tx) error { panic("stop") }) })
		assert.ErrorContains(t, afterAWrite(ctx, func(tx *remote.Tx) error {
			_ = tx.G().Parse("g.addV().fail()").Iterate(ctx)
			return nil
		}), "cannot go on")
		brief, cancel := context.WithCancel(ctx)
		assert.ErrorIs(t, afterAWrite(brief, func(*remote.Tx) error {
			cancel()
			return nil
		}), context.Canceled)
		require.NoError(t, afterAWrite(ctx, func(*remote.Tx) error { return nil }))
		assert.Equal(t, 3, db.Info().Nodes)
	})
}

func TestAnEngineWithoutTransactionsGetsNoWrite(t *testing.T) {
	m := newMock(t, false, func(c call) { c.reply(wire.StatusServerError) })
	err := dial(t, m.url).Update(t.Context(), func(*remote.Tx) error { return assert.AnError })
	assert.ErrorContains(t, err, "cannot begin")
}

func TestResultsStreamAndStop(t *testing.T) {
	url, _ := serve(t, wend.OpenMemory(), server.Options{}, false)
	g := dial(t, url, remote.WithPoolSize(1), remote.WithLimits(wend.Limits{Memory: 1 << 20})).G()
	endless := g.Inject(1).Repeat(wend.Anon.Identity()).Emit()
	isFree := func() { assert.Equal(t, []int{1}, collect[int](t, g.Inject(1))) }

	n := 0
	for _, err := range endless.All(t.Context()) {
		require.NoError(t, err)
		n++
		if n == 200 {
			break
		}
	}
	isFree()

	ctx, cancel := context.WithCancel(t.Context())
	cursor := endless.Cursor(ctx)
	page, err := cursor.Take(100)
	require.NoError(t, err)
	assert.Len(t, page, 100)
	waiting, stop := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer stop()
	assert.ErrorIs(t, g.Inject(1).Iterate(waiting), context.DeadlineExceeded, "the one connection is in use")
	cancel()
	isFree()
	assert.False(t, cursor.Next())
	assert.ErrorIs(t, cursor.Err(), context.Canceled)

	require.True(t, endless.Cursor(t.Context()).Next())
	runtime.GC() // the cursor was dropped
	isFree()

	_, err = wend.Collect[int](t.Context(), endless)
	assert.ErrorIs(t, err, wend.ErrLimit)
	isFree()
}

func TestThePoolServesManyGoroutines(t *testing.T) {
	db := wend.OpenMemory()
	url, _ := serve(t, db, server.Options{}, false)
	var connections atomic.Int32
	g := dial(t, url, remote.WithPoolSize(3), remote.WithHandshake(func(*http.Request) error {
		connections.Add(1)
		return nil
	})).G()
	var group sync.WaitGroup
	for i := range 50 {
		group.Go(func() {
			got, err := wend.First[int](t.Context(), g.AddV().Property("n", i).Values("n"))
			assert.NoError(t, err)
			assert.Equal(t, i, got)
		})
	}
	group.Wait()
	assert.Equal(t, 50, db.Info().Nodes)
	assert.LessOrEqual(t, connections.Load(), int32(3))
}

func TestOnlyAReadIsSentAgain(t *testing.T) {
	var hangUps atomic.Int32
	m := newMock(t, false, func(c call) {
		switch {
		case strings.Contains(c.text(), "half"):
			c.reply(wire.StatusPartial, graph.Int64(1))
			c.hangUp()
		case strings.Contains(c.text(), "slow"):
		case strings.Contains(c.text(), "commit") || hangUps.Add(-1) >= 0:
			c.hangUp()
		default:
			c.reply(wire.StatusOK, graph.Int64(1))
		}
	})
	client := dial(t, m.url)
	ctx, g := t.Context(), client.G()

	hangUps.Store(1)
	assert.Equal(t, []int{1}, collect[int](t, g.V().Count()))
	assert.Len(t, m.received(), 2)

	for _, text := range []string{"g.addV()", "g.V().where(sideEffect(drop()))", "g.mergeV([a: 1])", "g.call('any')"} {
		hangUps.Store(1)
		assert.ErrorIs(t, g.Parse(text).Iterate(ctx), remote.ErrUnknownOutcome, text)
		assert.Len(t, m.received(), 1, text)
	}

	_, err := wend.Collect[int](ctx, g.V("half"))
	assert.ErrorContains(t, err, "was lost")
	assert.Len(t, m.received(), 1, "results would come twice")

	brief, cancel := context.WithTimeout(ctx, 200*time.Millisecond)
	defer cancel()
	collect[int](t, g.V()) // so that a connection is open
	err = g.AddV("slow").Iterate(brief)
	assert.ErrorIs(t, err, remote.ErrUnknownOutcome)
	assert.ErrorIs(t, err, context.DeadlineExceeded)

	assert.ErrorIs(t, client.Update(ctx, func(*remote.Tx) error { return nil }), remote.ErrUnknownOutcome)
}

func TestAWriteAfterARestart(t *testing.T) {
	db := wend.OpenMemory()
	var handler atomic.Pointer[server.Handler]
	handler.Store(server.New(db, server.Options{}))
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handler.Load().ServeHTTP(w, r) }))
	defer web.Close()
	client := dial(t, urlOf(web))
	defer client.Close()

	require.NoError(t, handler.Load().Shutdown(t.Context()))
	assert.Error(t, client.G().V().Iterate(t.Context()))
	handler.Store(server.New(db, server.Options{}))
	require.NoError(t, client.G().AddV().Iterate(t.Context()))
	assert.Equal(t, 1, db.Info().Nodes)
}

func TestLoginTLSAndSignature(t *testing.T) {
	handler := server.New(wend.OpenMemory(), server.Options{
		Authenticate: func(user, password string) bool { return user == "ada" && password == "secret" },
	})
	web := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Signature") != r.Host+r.URL.Path {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		handler.ServeHTTP(w, r)
	}))
	web.Config.ErrorLog = log.New(io.Discard, "", 0)
	web.EnableHTTP2 = true
	web.TLS = &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
	web.StartTLS()
	defer web.Close()
	roots := x509.NewCertPool()
	roots.AddCert(web.Certificate())
	trust := remote.WithTLS(&tls.Config{RootCAs: roots})
	sign := remote.WithHandshake(func(r *http.Request) error {
		r.Header.Set("Signature", r.URL.Host+r.URL.Path)
		return nil
	})
	withLogin := func(login string) string { return strings.Replace(urlOf(web), "://", "://"+login+"@", 1) }

	client := dial(t, withLogin("ada:secret"), trust, sign)
	defer client.Close()
	assert.NoError(t, client.Update(t.Context(), func(tx *remote.Tx) error { return client.G().AddV().Iterate(t.Context()) }))

	for complaint, c := range map[string]struct {
		url     string
		options []remote.Option
	}{
		"401":         {withLogin("ada:secrets"), []remote.Option{trust, sign}},
		"407":         {urlOf(web), []remote.Option{trust, sign}},
		"403":         {withLogin("ada:secret") + "?token=secret", []remote.Option{trust}},
		"certificate": {withLogin("ada:secret") + "?token=secret", []remote.Option{sign}},
		"source":      {withLogin("ada:secret") + "?source=h", []remote.Option{trust, sign}},
		"is like":     {withLogin("ada:secret/%"), nil},
	} {
		_, err := remote.Dial(t.Context(), c.url, c.options...)
		require.ErrorContains(t, err, complaint)
		assert.NotContains(t, err.Error(), "secret")
	}
}
