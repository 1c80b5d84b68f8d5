package graph

// Group commit. A sync takes far longer than a small transaction, so a writer does not keep its turn through one.
// It adds its sealed version to a group, and the next writer starts from that version at once. One group at a
// time goes to the journal, taken there by whichever of its writers finds the journal free, while the next collects:
//
//	turn      A  B  C  D         A  E
//	journal      [ sync of A   ] [ sync of B C D ] [ sync of A E ]
//	readers                      see A             see D
//
// A lone writer makes a group of one and syncs it itself, so it waits for no other goroutine. If a group fails,
// so does the group behind it and the open transaction, since they were built on it. The next transaction then
// starts from the last version that was published.

import (
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wendgraph/wend/internal/storage/stored"
)

// A commitGroup is the commits that go to the journal together, in order.
type commitGroup struct {
	commits []stored.Commit[*Graph]
	touched []*touchLog // for each commit
	waiting atomic.Int32
	done    bool
	err     error
}

func (g *commitGroup) newest() *Graph { return g.commits[len(g.commits)-1].Version }

// A commitQueue holds the commits that are not durable yet.
type commitQueue struct {
	store   *Store
	writers atomic.Int32 // calls of Update under way

	mu         sync.Mutex
	groupDone  sync.Cond
	flushing   *commitGroup // has a writer who takes it to the journal
	collecting *commitGroup // takes new commits; it is also flushing while that writer waits for more
	dropped    bool         // commits have failed since the last transaction began

	// These are as of the end of the last flush, and belong to the writer who does the next.
	lastWriters int32
	lastTook    time.Duration
}

func (q *commitQueue) init(s *Store) { q.store, q.groupDone.L = s, &q.mu }

// lastGroup returns nil if every commit is published.
func (q *commitQueue) lastGroup() *commitGroup {
	if q.collecting != nil {
		return q.collecting
	}
	return q.flushing
}

// withNewest calls use with the version that the next transaction starts from, and the group that has to make that
// durable, if any. No commit fails during the call.
func (q *commitQueue) withNewest(use func(newest *Graph, group *commitGroup, dropped bool)) {
	q.mu.Lock()
	defer q.mu.Unlock()
	newest, group := q.store.Current(), q.lastGroup()
	if group != nil {
		newest = group.newest()
	}
	use(newest, group, q.dropped)
	q.dropped = false
}

// add queues a transaction's commit, unless what it was built on has failed.
func (q *commitQueue) add(t *transaction, record []byte) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if t.awaits != nil && t.awaits.err != nil {
		return t.awaits.err
	}
	if q.collecting == nil {
		q.collecting = new(commitGroup)
	}
	group := q.collecting
	group.commits = append(group.commits, stored.Commit[*Graph]{Version: t.next, Record: slices.Clone(record)})
	group.touched = append(group.touched, t.touched)
	t.awaits = group
	return nil
}

// wait returns once a group is published or has failed. It flushes the group itself if no one else does.
func (q *commitQueue) wait(group *commitGroup) error {
	if group == nil {
		return nil
	}
	group.waiting.Add(1)
	q.mu.Lock()
	for !group.done && q.flushing != nil {
		q.groupDone.Wait()
	}
	mine := !group.done
	if mine {
		q.flushing = group
	}
	q.mu.Unlock()
	if mine {
		q.flush(group)
	}
	return group.err
}

// drain waits for the commits that are queued now. Their errors are for their own writers.
func (q *commitQueue) drain() {
	q.mu.Lock()
	group := q.lastGroup()
	q.mu.Unlock()
	_ = q.wait(group)
}

var errJournalPanicked = errors.New("the commit was cut short by a panic")

func (q *commitQueue) flush(group *commitGroup) {
	q.awaitCompany(group)
	q.mu.Lock()
	q.collecting = nil
	q.mu.Unlock()

	err, start := errJournalPanicked, time.Now()
	defer func() {
		q.lastWriters, q.lastTook = q.writers.Load(), time.Since(start)
		q.finish(group, err)
	}()
	err = q.store.journal.Commit(group.commits)
}

// awaitCompany gives the other writers a moment to join a group: those who wait for their turn, and those whom
// the last flush released and who may be back at once. Without it two busy writers would take turns at the journal,
// and never share a sync. It yields and does not sleep, because a timer cannot be this short.
func (q *commitQueue) awaitCompany(group *commitGroup) {
	const shortest, longest, maxYields = 50 * time.Microsecond, 250 * time.Microsecond, 2000
	complete := func() bool { return group.waiting.Load() >= max(q.writers.Load(), q.lastWriters) }
	if complete() {
		return
	}
	deadline := time.Now().Add(min(max(q.lastTook/2, shortest), longest))
	for range maxYields { // a test's clock may stand still
		runtime.Gosched()
		if complete() || time.Now().After(deadline) {
			return
		}
	}
}

// finish publishes a group, or fails it and the one behind it.
func (q *commitQueue) finish(group *commitGroup, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	defer q.groupDone.Broadcast()
	q.flushing = nil
	published := q.store.Current()
	if err != nil {
		group.fail(err, published)
		if q.collecting != nil {
			q.collecting.fail(err, published)
		}
		q.collecting, q.dropped = nil, true
		return
	}
	q.store.current.Store(group.newest())
	for i, c := range group.commits {
		q.store.watchers.notify(published, c.Version, group.touched[i])
		published = c.Version
	}
	group.done = true
}

func (g *commitGroup) fail(err error, published *Graph) {
	for _, c := range g.commits {
		*c.Version = *published // for the elements that outlive the transaction
	}
	g.done, g.err = true, err
}
