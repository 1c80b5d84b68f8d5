package graph

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
)

// watchers hands each published commit to everyone who watches a store.
type watchers struct {
	interested atomic.Int32 // those in the list, and those about to be

	mu    sync.Mutex // guards the list and every watcher's backlog
	list  []*watcher
	ended error // why no watch can begin
}

// A watcher is the commits that wait for one loop over [Store.Watch].
type watcher struct {
	all     *watchers
	wake    chan struct{} // full if there may be news
	backlog []Commit
	weight  int // of the backlog
	limit   int
	err     error // why no more will be added
}

// add lists a watcher that is already counted as interested.
func (all *watchers) add(limit int) *watcher {
	all.mu.Lock()
	defer all.mu.Unlock()
	w := &watcher{all: all, wake: make(chan struct{}, 1), limit: limit}
	all.list = append(all.list, w)
	if all.ended != nil {
		w.unlist(all.ended)
	}
	return w
}

// notify queues a commit for every watcher. It must come after the version is published: a watcher that starts in
// between then finds the commit in the store.
func (all *watchers) notify(before, after *Graph, touched *touchLog) {
	if all.interested.Load() == 0 {
		return
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	commit := Commit{Number: after.CommitNumber(), Before: before, After: after, touched: touched}
	for _, w := range slices.Backward(all.list) { // a watcher may leave the list
		w.push(commit)
	}
}

// end ends every watch, as dropAll does, and also those that begin later.
func (all *watchers) end(why error) {
	all.mu.Lock()
	all.ended = why
	all.mu.Unlock()
	all.dropAll(why)
}

// dropAll ends each watch after the commits that are waiting for it.
func (all *watchers) dropAll(why error) {
	all.mu.Lock()
	defer all.mu.Unlock()
	for _, w := range slices.Backward(all.list) {
		w.unlist(why)
	}
}

func (w *watcher) push(c Commit) {
	if w.weight >= w.limit {
		w.unlist(fmt.Errorf("%w: it missed commit %d and those after it; watch again, and then read the graph afresh",
			ErrFellBehind, w.backlog[0].Number))
		w.backlog = nil
		return
	}
	w.backlog = append(w.backlog, c)
	w.weight += w.weightOf(c)
	w.signal()
}

// weightOf is a commit's share of the backlog, which grows with the memory that it keeps from being freed.
func (w *watcher) weightOf(c Commit) int {
	const writesPerUnit = 16
	heaviest := max(1, w.limit/8)
	if !c.touched.complete() {
		return heaviest
	}
	return min(1+c.touched.writes/writesPerUnit, heaviest)
}

func (w *watcher) signal() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// unlist ends the flow of commits to the watcher, unless it has ended already.
func (w *watcher) unlist(why error) {
	if w.err != nil {
		return
	}
	w.err = why
	at := slices.Index(w.all.list, w)
	w.all.list = slices.Delete(w.all.list, at, at+1)
	w.all.interested.Add(-1)
	w.signal()
}

// stop also drops the commits that are waiting. A watcher that loses any is told the reason for that.
func (w *watcher) stop(why error) {
	w.all.mu.Lock()
	defer w.all.mu.Unlock()
	w.unlist(why)
	if len(w.backlog) > 0 {
		w.backlog, w.err = nil, why
	}
}

// next waits for a commit. The end of ctx wakes it by way of stop.
func (w *watcher) next(ctx context.Context) (Commit, error) {
	for ctx.Err() == nil {
		if c, ok, err := w.pop(); ok || err != nil {
			return c, err
		}
		<-w.wake
	}
	return Commit{}, context.Cause(ctx)
}

func (w *watcher) pop() (c Commit, ok bool, err error) {
	w.all.mu.Lock()
	defer w.all.mu.Unlock()
	if len(w.backlog) == 0 {
		return c, false, w.err
	}
	c = w.backlog[0]
	w.backlog[0] = Commit{} // lets its versions go
	w.backlog = w.backlog[1:]
	w.weight -= w.weightOf(c)
	return c, true, nil
}
