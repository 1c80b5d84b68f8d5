package agdb

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"unsafe"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A job is one run of a query. Plans are shared by all queries of one shape, so their pipes read the rest from here.
type job struct {
	task

	// These keep their room for the next query.
	found      []ref
	listed     []graph.Handle
	identifier *identifier
	pairs      []graph.Pair
}

// A task is the part of a job that starts afresh with each query.
type task struct {
	db          *wend.DB
	release     Release
	graph       *graph.Graph
	query       Query // nil if the job only finds its source
	source      QueryIDs
	search      SearchQuery  // that source points to, if the query is one
	destination graph.Handle // of a path search
	run         *pipe.Run    // while the last pipe works

	slab   []KeyValue // what the values of the result's elements are cut from
	result Result
	size   int64 // of the result, and of what is written
	wrote  bool
}

var idleJobs = sync.Pool{New: func() any { return &job{identifier: new(identifier)} }}

func newJob(db *wend.DB, g *graph.Graph) *job {
	j := idleJobs.Get().(*job)
	j.db, j.graph = db, g
	return j
}

func (j *job) free() {
	j.task = task{}
	j.found, j.listed, j.pairs = j.found[:0], j.listed[:0], j.pairs[:0]
	idleJobs.Put(j)
}

func jobOf(run *pipe.Run) *job { return run.Input().(*job) }

func (j *job) execute(ctx context.Context, q Query) error {
	limits := j.db.Limits()
	if err := checkQuery(q, limits.Nesting); err != nil {
		return err
	}
	var last action
	j.query = q
	if own, ok := q.(SearchQuery); ok { // its outline would take an allocation
		j.search = own
		last, j.source.Search = search, &j.search
	} else {
		last, j.source = q.outline()
	}
	return j.drain(ctx, last, limits)
}

func (j *job) drain(ctx context.Context, last action, limits pipe.Limits) error {
	cursor := planFor(j.db, last, j.source).OpenWith(ctx, j.graph, limits, j)
	cursor.Expect(pipe.All)
	cursor.NextBatch() // the last pipe gives nothing, so this runs the plan to its end
	return withoutPipe(cursor.Err())
}

// withoutPipe drops the name of the pipe that failed, which is in no query that the user wrote.
func withoutPipe(err error) error {
	if err == nil {
		return nil
	}
	if inPipe, ok := errors.AsType[*pipe.Error](err); ok {
		return inPipe.Err
	}
	return err
}

// find runs the plan of further ids that a query has.
func (j *job) find(ids QueryIDs) ([]ref, error) {
	child := newJob(j.db, j.graph)
	defer child.free()
	child.source, child.release = ids, j.release
	err := child.drain(j.run.Context(), collect, j.run.Limits())
	return append([]ref(nil), child.found...), err
}

// errStopped ends the work of a pipe whose run has failed, and has its own error.
var errStopped = errors.New("the query was stopped")

// proceed is asked in every loop over elements, keys or values.
func (j *job) proceed() error {
	if j.run.Stopped() {
		return errStopped
	}
	return nil
}

const (
	elementSize  = int64(unsafe.Sizeof(Element{}))
	keyValueSize = int64(unsafe.Sizeof(KeyValue{}))
	storedSize   = 24 // about what the graph spends on a prop
)

// reserve counts n things of a size against the memory budget, before they are made.
func (j *job) reserve(n int, size int64) error {
	j.size += min(int64(n), 1<<56/max(size, 1)) * size
	if !j.run.Fits(j.size) {
		return errStopped
	}
	return nil
}

// mayCreate refuses too many nodes or edges before the first is made.
func (j *job) mayCreate(n uint64, what string) error {
	if most := j.run.Limits().Created; n > uint64(most) {
		return fmt.Errorf("%w: the query creates %d %s, and the most is %d", ErrLimit, n, what, most)
	}
	return nil
}

// A collector is the last pipe of a plan. It gathers bare handles, and then lets the query do its work.
type collector struct {
	run    *pipe.Run
	memory pipe.Memory
}

func (c *collector) Add(in *pipe.Batch) {
	const size = 8 // a ref, and the room that a slice grows by
	if !c.memory.Hold(c.run, size*int64(in.Len())) {
		return
	}
	j := jobOf(c.run)
	found := j.found
	if cap(found)-len(found) < in.Len() { // doubling, where append would copy millions of them many times
		found = slices.Grow(found, len(found)+in.Len())
	}
	handles, kind := in.Handles()
	for _, h := range handles {
		found = append(found, refOf(kind, h))
	}
	for i := len(handles); i < in.Len(); i++ {
		e := in.Value(i).Element()
		found = append(found, refTo(e))
	}
	j.found = found
}

func (c *collector) Finish(*pipe.Buffer) { jobOf(c.run).finish(c.run) }

func (c *collector) Reset() { c.memory.Release() }

// finish lets the query do its work on what was found.
func (j *job) finish(run *pipe.Run) {
	j.run = run
	if j.query != nil {
		run.Fail(j.query.apply(j, j.found))
	}
}

// A lookup is the one stage of a query whose elements are known at once, as ids and an index's are, or that has none.
// Passing one element from pipe to pipe would take as long as the rest of such a query.
type lookup struct {
	pipe.Input
	run  *pipe.Run
	find finder // or nil
}

func (l *lookup) Next(int) (*pipe.Batch, pipe.Demand) {
	j := jobOf(l.run)
	var err error
	j.run = l.run
	if l.find != nil {
		j.found, err = l.find(j, j.found)
	}
	l.run.Fail(err)
	if err == nil {
		j.finish(l.run)
	}
	return nil, pipe.Done
}
