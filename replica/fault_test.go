package replica

import (
	"context"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/test/cluster"
	"github.com/wendgraph/wend/persist"
)

// incrementAsLinksTurn starts a transaction whose append meets links in a state, and returns once that is under way.
func incrementAsLinksTurn(ctx context.Context, t *testing.T, m member, state cluster.State, runs *int) <-chan error {
	// The append must be meant for the end of the log: an instance that hears nothing cannot learn of a later mark.
	eventually(t, "nobody has the turn", func() bool { return peek(m.in, m.in.line.holder) == uuid.Nil })
	require.NoError(t, Sync(ctx, m.DB))
	outcome := make(chan error, 1)
	go func() {
		outcome <- m.Update(ctx, func(tx *wend.Tx) error {
			*runs++
			if *runs == 1 {
				m.Set(state)
			}
			return add(tx.Graph(), "x", 1)
		})
	}()
	eventually(t, "the append is under way", func() bool { return peek(m.in, func() bool { return m.in.flight != nil }) })
	return outcome
}

func TestAnAppendWithoutAnAnswer(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)

	t.Log("it was stored")
	runs := 0
	outcome := incrementAsLinksTurn(ctx, t, a, cluster.Deaf, &runs)
	require.NoError(t, Wait(ctx, b.DB, 1))
	require.NoError(t, b.increment(ctx, "x"))
	a.cut(t)
	a.Set(cluster.Open)
	require.NoError(t, <-outcome)
	assert.Equal(t, 1, runs)
	requireEqual(t, a, b)
	assert.EqualValues(t, 2, number(a.version(t), "x"))

	t.Log("it was not, and another took its place")
	runs = 0
	outcome = incrementAsLinksTurn(ctx, t, a, cluster.Stalled, &runs)
	require.NoError(t, b.increment(ctx, "x"))
	a.Set(cluster.Open)
	require.NoError(t, <-outcome)
	assert.Equal(t, 2, runs)
	requireEqual(t, a, b)
	assert.EqualValues(t, 4, number(a.version(t), "x"))

	t.Log("the context ends first")
	runs = 0
	brief, cancel := context.WithCancel(ctx)
	outcome = incrementAsLinksTurn(brief, t, a, cluster.Deaf, &runs)
	require.NoError(t, Wait(ctx, b.DB, 5))
	cancel()
	err := <-outcome
	require.ErrorIs(t, err, ErrUnknownOutcome)
	require.ErrorIs(t, err, context.Canceled)
	a.Set(cluster.Open)
	requireEqual(t, a, b)
	assert.EqualValues(t, 5, number(a.version(t), "x"))
}

func TestAnAppendThatWasGivenUpIsAppliedOnce(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)
	runs := 0
	outcome := incrementAsLinksTurn(ctx, t, a, cluster.Deaf, &runs)
	require.NoError(t, Wait(ctx, b.DB, 1))
	a.in.locked(func() { a.in.flight.stop() }) // as its timeout does
	require.ErrorIs(t, <-outcome, ErrUnknownOutcome)
	a.Set(cluster.Open)
	require.NoError(t, a.increment(ctx, "x"))
	requireEqual(t, a, b)
	assert.EqualValues(t, 2, number(a.version(t), "x"))
}

func TestCutOff(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)
	require.NoError(t, a.increment(ctx, "x"))
	require.NoError(t, a.in.mark(ctx, header{Kind: kindSync}))
	a.cut(t)
	cutAt := time.Now()
	require.NoError(t, b.increment(ctx, "x"))

	err := a.increment(ctx, "x")
	require.ErrorIs(t, err, ErrUnavailable)
	assert.NotErrorIs(t, err, ErrUnknownOutcome)
	assert.ErrorContains(t, err, "no connection")
	assert.ErrorIs(t, Sync(ctx, a.DB), ErrUnavailable)
	assert.EqualValues(t, 1, number(a.version(t), "x"), "it goes on reading")
	elapsed := time.Since(cutAt)
	status := StatusOf(a.DB)
	assert.ErrorIs(t, status.Err, ErrUnavailable)
	assert.GreaterOrEqual(t, status.Lag, elapsed)

	a.Set(cluster.Open)
	mendedAt := time.Now()
	eventually(t, "it catches up unasked", func() bool {
		status = StatusOf(a.DB)
		return status.Err == nil && status.Lag < time.Since(mendedAt)
	})
	assert.EqualValues(t, 2, status.Commit)
	require.NoError(t, a.increment(ctx, "x"))
}

func TestASilentHolderLosesTheTurn(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it waits for a lease")
	}
	ctx, name := bounded(t), newName()
	a := join(t, name)
	_, err := a.in.stream.publish(ctx, entry{header: header{Format: entryFormat, Kind: kindClaim, ID: uuid.New(), Writer: uuid.New()}})
	require.NoError(t, err)
	require.NoError(t, a.increment(ctx, "x"))
}

func TestDamageStopsAnInstance(t *testing.T) {
	t.Parallel()
	// Each spoils the log after entry 1, by way of an instance that has read up to entry 3.
	forge := func(change func(*entry)) func(*testing.T, *instance) {
		return func(t *testing.T, in *instance) {
			g := graph.New()
			body, err := appendPart(nil, nil, g)
			require.NoError(t, err)
			e := entry{header{Format: entryFormat, Kind: kindCommits, At: in.position(), Commits: 1, BodySum: checksum(body)}, body}
			change(&e)
			_, err = in.stream.js.Publish(bounded(t), in.stream.subject(kindCommits), e.encode())
			require.NoError(t, err)
		}
	}
	for name, c := range map[string]struct {
		spoil func(*testing.T, *instance)
		slow  bool
		says  string
	}{
		"a flipped bit":  {spoil: forge(func(e *entry) { e.body[20] ^= 1 }), says: "entry 4 of the log: the checksum of its commits is wrong"},
		"a broken chain": {spoil: forge(func(e *entry) { e.At.Sum++ }), says: "entry 4 of the log: it was written to follow"},
		"half a record": {spoil: forge(func(e *entry) {
			e.body, _ = appendPart(nil, []byte{0x92, 0x92, 10, 0xa1, 'k'}, nil) // an index, and then nothing
			e.BodySum = checksum(e.body)
		}), says: "commit 4 cannot be applied"},
		"a stranger's message": {spoil: func(t *testing.T, in *instance) {
			_, err := in.stream.js.Publish(bounded(t), in.stream.subject(kindSync), []byte("hello"))
			require.NoError(t, err)
		}, says: "entry 4 of the log: its checksum is wrong"},
		"a gap": {spoil: func(t *testing.T, in *instance) {
			require.NoError(t, in.stream.log.DeleteMsg(bounded(t), 2))
			awaitReplicas(t, in)
		}, says: "entry 2 of the log: it is missing"},
		"a trim without a snapshot": {slow: true, spoil: func(t *testing.T, in *instance) {
			require.NoError(t, in.stream.log.Purge(bounded(t), jetstream.WithPurgeSequence(3)))
			awaitReplicas(t, in)
		}, says: "no snapshot covers it"},
		"a lost object": {slow: true, spoil: forge(func(e *entry) { e.About = uuid.New() }), says: "is missing, or its checksum is wrong"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if c.slow && testing.Short() {
				t.Skip("what is missing is sought for a while")
			}
			ctx, name := bounded(t), newName()
			writer, victim := join(t, name), join(t, name)
			require.NoError(t, writer.increment(ctx, "x"))
			require.NoError(t, Wait(ctx, victim.DB, 1))
			commits := victim.Watch(ctx, wend.WatchOptions{})
			victim.cut(t)
			require.NoError(t, writer.increment(ctx, "x"))
			require.NoError(t, writer.increment(ctx, "x"))
			c.spoil(t, writer.in)
			victim.Set(cluster.Open)

			_, err := Open(ctx, urlOf(writer.Access, name))
			require.ErrorIs(t, err, persist.ErrDamaged)
			assert.ErrorContains(t, err, c.says)

			err = Wait(ctx, victim.DB, 4)
			require.ErrorIs(t, err, persist.ErrDamaged)
			assert.ErrorContains(t, err, c.says)
			assert.ErrorIs(t, StatusOf(victim.DB).Err, persist.ErrDamaged)
			assert.ErrorIs(t, victim.increment(ctx, "x"), persist.ErrDamaged)
			assert.ErrorIs(t, victim.G().V().Iterate(ctx), persist.ErrDamaged)
			for _, err = range commits {
				continue
			}
			assert.ErrorIs(t, err, persist.ErrDamaged)
			assert.NoError(t, victim.Backup(t.TempDir()+"/rescue.wend"))
		})
	}
}

// awaitReplicas returns once every server has applied all that the leader has.
func awaitReplicas(t *testing.T, in *instance) {
	require.NoError(t, in.mark(bounded(t), header{Kind: kindSync}))
	last := in.position().Sequence
	eventually(t, "all replicas are current", func() bool {
		shared.Lock()
		defer shared.Unlock()
		return shared.Applied(in.stream.name, last)
	})
}

func TestADatabaseThatWasMadeAnew(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	old := join(t, name)
	require.NoError(t, old.in.stream.js.DeleteStream(ctx, old.in.stream.name))
	fresh := join(t, name)
	require.Error(t, old.increment(ctx, "x"))
	assert.ErrorIs(t, StatusOf(old.DB).Err, persist.ErrForeignLog)
	require.NoError(t, Sync(ctx, fresh.DB))
	assert.Zero(t, fresh.Info().Transaction)
}

func TestEveryChangeToAnEntryIsNoticed(t *testing.T) {
	body := []byte("some commits")
	e := entry{header{Format: entryFormat, Kind: kindCommits, ID: uuid.New(), At: position{1, 2, 3}, Commits: 1, BodySum: checksum(body)}, body}
	data := e.encode()
	read, err := decodeEntry(message{2, data})
	require.NoError(t, err)
	require.Equal(t, e, read)
	for i := range data {
		_, err = decodeEntry(message{2, data[:i]})
		require.ErrorIs(t, err, persist.ErrDamaged)
		data[i] ^= 0x10
		_, err = decodeEntry(message{2, data})
		require.ErrorIs(t, err, persist.ErrDamaged)
		data[i] ^= 0x10
	}
	e.Format++
	_, err = decodeEntry(message{2, e.encode()})
	assert.ErrorIs(t, err, persist.ErrNewerFormat)
}

func TestARefusalThatWillPassIsTriedAgain(t *testing.T) {
	s := &stream{timeout: generous}
	refusals := []jetstream.ErrorCode{codeStillStoring, codeTooManyRequests, codeAccountLimit}
	tries := 0
	err := s.retry(t.Context(), func(context.Context) error {
		tries++
		return &jetstream.APIError{ErrorCode: refusals[tries-1]}
	})
	assert.True(t, hasCode(err, codeAccountLimit), "%v", err)
	assert.Equal(t, 3, tries)
}
