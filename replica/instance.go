package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/persist"
)

// An instance is one process's copy of a database. Four goroutines keep it:
//
//   - read takes the log's entries in order, verifies them and moves the head;
//   - apply publishes the commits of others in the store, for which it has to wait for the writer's turn;
//   - monitor asks the leader where the log ends, and so notices lost entries and a lost cluster;
//   - keepTurn renews and releases the instance's place among the writers.
type instance struct {
	settings
	where    location
	id       uuid.UUID
	stream   *stream
	store    *graph.Store
	follower stored.Follower[graph.Value, graph.Handle, *graph.Graph]

	life    context.Context // its cause is graph.ErrClosed or the fault
	end     context.CancelCauseFunc
	fault   atomic.Pointer[error]
	workers sync.WaitGroup
	closing sync.Once

	mayBeBehind, hasPending, hasJoinedLine signal

	snapshotSize atomic.Int64 // of the newest; read at each write, so without the lock

	syncing       chan struct{} // full while a mark for Sync is appended
	checkpointing sync.Mutex    // is taken before mu

	mu      sync.Mutex    // guards the rest
	changed chan struct{} // is closed at the next change; nil if no one waits
	head    position      // of the last entry that was verified
	applied checkpoint    // the newest version whose position is known
	pending []delivery    // between the two
	foreign uint64        // the number of the last commit that reached the store by way of pending
	flight  *flight       // the append of commits that is under way
	line    line
	health  health
	syncs   syncs
	upkeep  upkeep
}

// A signal wakes one goroutine, now or when it next looks.
type signal chan struct{}

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

func open(ctx context.Context, where location, s settings) (*instance, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	stream, err := connect(where, s)
	if err != nil {
		return nil, err
	}
	s.WriteWait = cmp.Or(s.WriteWait, graph.DefaultWriteWait)
	in := &instance{
		settings: s, where: where, id: uuid.New(), stream: stream, syncing: make(chan struct{}, 1),
		mayBeBehind: make(signal, 1), hasPending: make(signal, 1), hasJoinedLine: make(signal, 1),
	}
	in.life, in.end = context.WithCancelCause(context.Background())
	in.store = graph.NewStore(graph.StoreOptions{Journal: journal{codec.NewRecorder(in.recordLimit), in}, WriteWait: s.WriteWait})
	in.follower = stored.FollowerOf(in.store).(stored.Follower[graph.Value, graph.Handle, *graph.Graph])
	if err := in.start(ctx); err != nil {
		_ = in.Close()
		return nil, err
	}
	return in, nil
}

func (in *instance) start(ctx context.Context) error {
	if err := in.stream.find(ctx, in.Options); err != nil {
		return err
	}
	live, err := in.stream.subscribe()
	if err != nil {
		return in.stream.unavailable(err)
	}
	var log extent
	err = in.stream.retry(ctx, func(ctx context.Context) (err error) {
		log, err = in.stream.extent(ctx)
		return err
	})
	if err != nil {
		return err
	}
	if log.replicas < wantedReplicas {
		in.logger.Warn("the log has fewer than three replicas, so it does not survive the loss of a server",
			"database", in.where.String(), "replicas", log.replicas)
	}
	in.head = position{Sum: checksum(in.stream.id[:])}
	in.applied = checkpoint{in.head, in.store.Current()}
	in.health = health{log: log, answeredAt: time.Now(), currentAt: time.Now()}

	in.workers.Go(func() { in.read(live) })
	in.workers.Go(in.apply)
	in.workers.Go(in.monitor)
	in.workers.Go(in.keepTurn)
	return in.awaitEntry(ctx, log.last)
}

func (in *instance) wrap(action string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s %s: %w", action, in.where, err)
}

// stop ends the instance for good, because of a fault in the log.
func (in *instance) stop(fault error) {
	if in.life.Err() != nil {
		return
	}
	fault = fmt.Errorf("this instance has stopped: %w", fault)
	if in.fault.CompareAndSwap(nil, &fault) {
		in.logger.Error("the instance has stopped", "database", in.where.String(), "error", fault)
		in.follower.EndWatches(fault)
		in.end(fault)
	}
}

func (in *instance) Stopped() error {
	if fault := in.fault.Load(); fault != nil {
		return *fault
	}
	return nil
}

// locked runs a change to the instance's state, and wakes those who wait for one.
func (in *instance) locked(change func()) {
	in.mu.Lock()
	defer in.mu.Unlock()
	change()
	if in.changed != nil {
		close(in.changed)
		in.changed = nil
	}
}

// peek returns what look finds in the instance's state.
func peek[T any](in *instance, look func() T) T {
	in.mu.Lock()
	defer in.mu.Unlock()
	return look()
}

func (in *instance) position() position { return peek(in, func() position { return in.head }) }

// patience is how long to wait for an entry to come by itself, and how often a waiter looks at the clock.
const patience = 50 * time.Millisecond

// errNotYet is what a waiter's condition returns to go on waiting.
var errNotYet = errors.New("not yet")

// await calls check under the lock, after each change and each while of patience, until it returns other than errNotYet.
func (in *instance) await(ctx context.Context, check func() error) error {
	for {
		in.mu.Lock()
		err := check()
		if !errors.Is(err, errNotYet) {
			in.mu.Unlock()
			return err
		}
		if in.changed == nil {
			in.changed = make(chan struct{})
		}
		changed := in.changed
		in.mu.Unlock()

		select {
		case <-changed:
		case <-time.After(patience):
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-in.life.Done():
			return context.Cause(in.life)
		}
	}
}

// awaitHead waits until an entry that is known to exist has been read.
func (in *instance) awaitHead(ctx context.Context, sequence uint64) error {
	asked := time.Now()
	return in.await(ctx, func() error {
		if in.head.Sequence >= sequence {
			return nil
		}
		if time.Since(asked) >= patience {
			in.mayBeBehind.raise()
			asked = time.Now()
		}
		return cmp.Or(in.givenUp(), errNotYet)
	})
}

// awaitEntry waits until readers see all commits up to an entry that is known to exist.
func (in *instance) awaitEntry(ctx context.Context, sequence uint64) error {
	if err := in.awaitHead(ctx, sequence); err != nil {
		return err
	}
	return in.awaitCommit(ctx, in.position().Commit)
}

func (in *instance) awaitCommit(ctx context.Context, number uint64) error {
	if err := context.Cause(in.life); err != nil {
		return err
	}
	return in.await(ctx, func() error {
		if in.store.Current().CommitNumber() < number {
			return errNotYet
		}
		return nil
	})
}

func (in *instance) Store() *graph.Store { return in.store }

func (in *instance) Info() persist.Info {
	g := in.store.Current()
	u := peek(in, func() upkeep { return in.upkeep })
	return persist.Info{
		Format: entryFormat, ID: in.stream.id, Transaction: g.CommitNumber(), Created: in.stream.created,
		SnapshotBytes: int64(u.snapshot.Size), LogBytes: u.logSize, CheckpointErr: u.err,
		Nodes: g.NodeCount(), Edges: g.EdgeCount(), Labels: g.LabelCount(), Props: g.PropCount(),
	}
}

// Backup works after a fault too, when this instance may hold the only good copy.
func (in *instance) Backup(path string) error {
	if errors.Is(context.Cause(in.life), graph.ErrClosed) {
		return graph.ErrClosed
	}
	return persist.SaveFile(path, in.store.Current())
}

// Check reads the database as a new instance would.
func (in *instance) Check() error {
	if err := context.Cause(in.life); err != nil {
		return in.wrap("check", err)
	}
	s, own := in.settings, in.store.Current()
	s.ReadOnly, s.logger = true, silent
	fresh, err := open(in.life, in.where, s)
	if err != nil {
		return in.wrap("check", err)
	}
	defer fresh.Close()
	read := fresh.store.Current()
	if read.CommitNumber() < own.CommitNumber() {
		return in.wrap("check", fmt.Errorf("%w: the log ends at commit %d, and this instance has %d",
			persist.ErrDamaged, read.CommitNumber(), own.CommitNumber()))
	}
	return in.wrap("check", errors.Join(read.Check(), own.Check()))
}

// Close lets a checkpoint finish, since short-lived writers would otherwise never trim the log.
func (in *instance) Close() error {
	in.closing.Do(func() {
		impatient := time.AfterFunc(in.timeout, func() { in.end(graph.ErrClosed) })
		defer impatient.Stop()
		in.leaveLine()
		in.checkpointing.Lock()
		in.end(graph.ErrClosed)
		in.checkpointing.Unlock()
		in.stream.conn.Close()
		in.workers.Wait()
	})
	return nil
}
