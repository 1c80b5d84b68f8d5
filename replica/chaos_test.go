package replica

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/test/cluster"
)

const accounts, openingBalance = 4, 50

type balances [accounts]int64

func balancesOf(g *graph.Graph) (b balances) {
	for i := range b {
		b[i] = openingBalance + number(g, fmt.Sprint("account", i))
	}
	return b
}

// A transfer of nothing is a read.
type transfer struct {
	from, to int
	amount   int64
}

// The model of the bank. Each operation's output is the balances that it saw.
var bankModel = porcupine.Model{
	Init: func() any { return balancesOf(graph.New()) },
	Step: func(state, input, output any) (bool, any) {
		b, t := state.(balances), input.(transfer)
		saw := output == b
		if b[t.from] >= t.amount {
			b[t.from] -= t.amount
			b[t.to] += t.amount
		}
		return saw, b
	},
}

// An attempt is a transfer that leaves a receipt, a node by which the final graph shows how often it was applied.
type attempt struct {
	porcupine.Operation
	receipt string
	err     error
}

type bank struct {
	start     time.Time
	succeeded [3]atomic.Int64 // on each instance
	stopped   atomic.Bool

	mu       sync.Mutex
	attempts []attempt
}

func (b *bank) work(ctx context.Context, m member, instance, client int) {
	random := rand.New(rand.NewPCG(1, uint64(client)))
	for n := 0; !b.stopped.Load() && ctx.Err() == nil; n++ {
		t := transfer{random.IntN(accounts), random.IntN(accounts), max(0, random.Int64N(40)-8)}
		a := attempt{receipt: fmt.Sprint("receipt", client, "-", n)}
		a.ClientId, a.Input, a.Call = client, t, int64(time.Since(b.start))
		brief, cancel := context.WithTimeout(ctx, []time.Duration{300 * time.Millisecond, generous}[client%2])
		a.err = t.run(brief, m, &a)
		cancel()
		a.Return = int64(time.Since(b.start))
		b.mu.Lock()
		b.attempts = append(b.attempts, a)
		b.mu.Unlock()
		if a.err == nil && t.amount > 0 {
			b.succeeded[instance].Add(1)
		}
		time.Sleep(5 * time.Millisecond) // which keeps the history short enough to check
	}
}

func (t transfer) run(ctx context.Context, m member, a *attempt) error {
	if t.amount == 0 {
		if err := Sync(ctx, m.DB); err != nil {
			return err
		}
		return m.View(func(tx *wend.Tx) error {
			a.Output = balancesOf(tx.Graph())
			return nil
		})
	}
	return m.Update(ctx, func(tx *wend.Tx) error {
		g := tx.Graph()
		seen := balancesOf(g)
		a.Output = seen
		if seen[t.from] < t.amount {
			return nil
		}
		return errors.Join(add(g, fmt.Sprint("account", t.from), -t.amount), add(g, fmt.Sprint("account", t.to), t.amount), add(g, a.receipt, 1))
	})
}

// awaitProgress returns once each of these instances has made some more transfers.
func (b *bank) awaitProgress(t *testing.T, after string, instances ...int) {
	t.Helper()
	for _, i := range instances {
		enough := b.succeeded[i].Load() + 10
		eventually(t, fmt.Sprintf("instance %d commits after %s", i, after), func() bool { return b.succeeded[i].Load() >= enough })
	}
	t.Logf("%5.1fs: commits go on after %s", time.Since(b.start).Seconds(), after)
}

// verify checks each attempt against its receipt, and the history against the model.
func (b *bank) verify(t *testing.T, final *graph.Graph) {
	var history []porcupine.Operation
	unknown, end := 0, int64(time.Since(b.start))
	for _, a := range b.attempts {
		applied, input := number(final, a.receipt), a.Input.(transfer)
		switch {
		case a.err == nil:
			wrote := input.amount > 0 && a.Output.(balances)[input.from] >= input.amount
			require.Equal(t, wrote, applied == 1, "%s was acknowledged, and applied %d times", a.receipt, applied)
			history = append(history, a.Operation)
		case errors.Is(a.err, ErrUnknownOutcome):
			unknown++
			require.LessOrEqual(t, applied, int64(1))
			if applied == 1 {
				a.Return = end
				history = append(history, a.Operation)
			}
		default:
			require.Zero(t, applied, "%s failed with: %v", a.receipt, a.err)
			assert.True(t, errors.Is(a.err, ErrUnavailable) || errors.Is(a.err, context.DeadlineExceeded), "%v", a.err)
		}
	}
	history = append(history, porcupine.Operation{Input: transfer{}, Output: balancesOf(final), Call: end + 1, Return: end + 2})
	t.Logf("%d attempts, %d took effect, %d had an unknown outcome", len(b.attempts), len(history)-1, unknown)
	require.Equal(t, porcupine.Ok, porcupine.CheckOperationsTimeout(bankModel, history, generous))
}

// runBank has three instances make transfers while trouble runs.
func runBank(t *testing.T, access func() cluster.Access, trouble func(*bank, []member)) {
	name, b := newName(), &bank{start: time.Now()}
	var members []member
	for range b.succeeded {
		members = append(members, joinBy(t, access(), name, smallLog(8<<10)))
	}
	ctx, cancel := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	defer clients.Wait()
	defer cancel()
	for client := range 2 * len(members) {
		clients.Go(func() { b.work(ctx, members[client/2], client/2, client) })
	}
	b.awaitProgress(t, "the start", 0, 1, 2)
	trouble(b, members)
	b.stopped.Store(true)
	clients.Wait()

	for _, m := range members {
		require.NoError(t, m.increment(bounded(t), "last")) // which comes after any append that is still under way
	}
	requireEqual(t, append(members, joinBy(t, access(), name))...)
	b.verify(t, members[0].version(t))
}

func TestTransfersThroughBadConnections(t *testing.T) {
	t.Parallel()
	runBank(t, sharedAccess, func(b *bank, members []member) {
		states := []cluster.State{cluster.Cut, cluster.Stalled, cluster.Deaf}
		if testing.Short() { // each may cost the others a lease
			states = states[:1]
		}
		for i, state := range states {
			members[i].Set(state)
			b.awaitProgress(t, "another's connection went bad", (i+1)%3, (i+2)%3)
			members[i].Set(cluster.Open)
			b.awaitProgress(t, "its connection came back", i)
		}
	})
}

func TestTransfersThroughTheLossOfServers(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it waits for elections")
	}
	c := ownCluster(t, cluster.Options{Servers: 3})
	runBank(t, func() cluster.Access { return c.Access() }, func(b *bank, members []member) {
		leader, err := c.Leader(members[0].in.stream.name)
		require.NoError(t, err)
		c.Kill(leader)
		b.awaitProgress(t, "the leader was killed", 0, 1, 2)

		for i := range 3 {
			c.Kill(i)
		}
		for i := range 3 {
			require.NoError(t, c.Restart(i))
		}
		b.awaitProgress(t, "all servers were killed and restarted", 0, 1, 2)
	})
}

func TestALeaderThatIsCutOffConfirmsNothing(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it waits for an election")
	}
	ctx, name, c := bounded(t), newName(), ownCluster(t, cluster.Options{Servers: 3})
	first := joinBy(t, c.Access(), name)
	leader, err := c.Leader(first.in.stream.name)
	require.NoError(t, err)
	stale, current := joinBy(t, c.Access(leader), name), joinBy(t, c.Access((leader+1)%3), name)
	c.Isolate(leader)
	require.NoError(t, current.increment(ctx, "x"))

	brief, cancel := context.WithTimeout(ctx, 300*time.Millisecond)
	defer cancel()
	require.Error(t, Sync(brief, stale.DB))
	assert.Zero(t, number(stale.version(t), "x"))
	c.Rejoin(leader)
	requireEqual(t, current, stale)
}
