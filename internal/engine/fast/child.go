package fast

import (
	"errors"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/pipe"
)

// A batchChild runs a child pipeline once for a whole batch, where a [pipe.Child] runs it for each gremlin.
// That spares starting over, and lets the child's moves and filters work in their tight loops.
//
// Each gremlin goes in with its row as its origin, which its descendants inherit. For by(out().count()) on a
// batch of a, b and c, the move may give x¹ y¹ x³. A reducer makes one result for each origin: 2¹ 0² 1³.
//
// The pipes must have no effect, and must keep nothing from one gremlin to the next, except for reducers.
//
// This reads results that a child for each gremlin might never ask for. So it is only a trial. If it fails, or
// moves many gremlins for each input, the parent runs that batch one gremlin at a time. Errors and laziness are
// therefore those of the plain way, and where the work for each gremlin is large, so is the speed.
type batchChild struct {
	run      *pipe.Run
	pipes    []pipe.Pipe
	anyOrder bool      // the parent does not depend on the order of one origin's results
	segments []segment // started at the first trial
	rows     []int32   // all of them

	pause, nextPause int // in batches, after trials that failed
}

// A segment is pipes that treat each gremlin by itself, and the reducer after them, if any.
type segment struct {
	input   *pipe.Batch
	child   *pipe.Child
	reducer *originReducer
}

const (
	// fewestForTrial is the smallest batch that is worth a trial.
	fewestForTrial = 4
	// allowance is how many gremlins the stages may pass on for each input. Starting over costs about as much.
	allowance = 64
)

// errOrigins ends a trial in which a stage has lost or shuffled the origins.
var errOrigins = errors.New("the gremlins have lost their origins")

func (c *batchChild) start() {
	rest := c.pipes
	for len(rest) > 0 || len(c.segments) == 0 {
		s := segment{input: c.run.NewBatch()}
		n := 0
		for n < len(rest) && s.reducer == nil {
			s.reducer = startOriginReducer(c.run, rest[n])
			n++
		}
		pipes := rest[:n]
		if s.reducer != nil {
			pipes = rest[:n-1]
		}
		s.child = c.run.NewChild(pipes)
		c.segments, rest = append(c.segments, s), rest[n:]
	}
}

// worthTrying reports whether to try a batch, and counts it towards a pause if not.
func (c *batchChild) worthTrying(in *pipe.Batch) bool {
	if in.Len() < fewestForTrial {
		return false
	}
	c.pause = max(c.pause-1, 0)
	return c.pause == 0
}

func (c *batchChild) allRows(in *pipe.Batch) []int32 {
	for len(c.rows) < in.Len() {
		c.rows = append(c.rows, int32(len(c.rows)))
	}
	return c.rows[:in.Len()]
}

// try runs the pipeline for some rows of a batch, each with a bulk of one. It gives the results to a function,
// with their origins, which are rows plus one. If it reports false, those results are incomplete.
func (c *batchChild) try(in *pipe.Batch, rows []int32, take func(results *pipe.Batch, origins []int32)) bool {
	const longestPause, gremlinSize = 64, 256
	if c.segments == nil {
		c.start()
	}
	Engine.RecordDeferredMoves(in)
	input := c.segments[0].input
	input.Reset()
	Engine.AppendAt(input, in, rows)
	bulks, origins := Engine.Bulks(input), Engine.Origins(input)
	*bulks, *origins = (*bulks)[:0], (*origins)[:0]
	for _, row := range rows {
		*origins = append(*origins, row+1)
	}
	most := int(min(int64(allowance*in.Len()), Engine.MemoryLeft(c.run)/gremlinSize))
	for i := range c.segments {
		if !c.trySegment(i, rows, most, take) {
			c.nextPause = min(2*c.nextPause+1, longestPause)
			c.pause = c.nextPause
			return false
		}
	}
	c.nextPause /= 2
	return true
}

func (c *batchChild) trySegment(i int, rows []int32, most int, take func(*pipe.Batch, []int32)) bool {
	s, last := &c.segments[i], i == len(c.segments)-1
	anyOrder, takeFromChild := c.anyOrder, take
	if s.reducer != nil {
		anyOrder, takeFromChild = s.reducer.counts, s.reducer.add
		s.reducer.begin(rows)
	}
	ok := Engine.Try(c.run, most, anyOrder, func() {
		s.child.BeginBatch(s.input)
		for out := s.child.Next(pipe.All); out != nil; out = s.child.Next(pipe.All) {
			if origins := *Engine.Origins(out); len(origins) > 0 {
				takeFromChild(out, origins)
			} else {
				c.run.Fail(errOrigins)
			}
		}
		if s.reducer == nil {
			return
		}
		results := s.reducer.finish()
		if !last {
			c.segments[i+1].input, s.reducer.results = results, c.segments[i+1].input
		} else if results.Len() > 0 {
			take(results, *Engine.Origins(results))
		}
	})
	s.child.Begin() // frees what its stages hold
	return ok
}

// An originReducer reduces the gremlins of each origin by themselves, and those of an origin that has none.
type originReducer struct {
	run         *pipe.Run
	counts      bool // it only counts, so origins may come in any order
	accumulator pipe.Accumulator
	totals      []int64 // by row, if it counts

	waiting        []int32 // the rows that have no result yet; the accumulator has the gremlins of the first
	members        *pipe.Batch
	results        *pipe.Batch
	resultsOrigins []int32
}

// startOriginReducer returns nil for a pipe that is no [pipe.Reduce].
func startOriginReducer(run *pipe.Run, p pipe.Pipe) *originReducer {
	reducing, ok := p.(interface{ Reducer() pipe.Reducer })
	if !ok {
		return nil
	}
	return &originReducer{
		run: run, counts: Engine.IsCount(reducing.Reducer()), accumulator: reducing.Reducer().Start(run),
		members: run.NewBatch(), results: run.NewBatch(),
	}
}

func (r *originReducer) begin(rows []int32) {
	r.waiting, r.resultsOrigins = rows, r.resultsOrigins[:0]
	r.results.Reset()
	r.accumulator.Reset()
	if r.counts {
		r.totals = slice.Filled(r.totals, int(rows[len(rows)-1])+1, 0)
	}
}

func (r *originReducer) add(in *pipe.Batch, origins []int32) {
	if r.counts {
		for i, origin := range origins {
			r.totals[origin-1] = r.run.AddBulks(r.totals[origin-1], in.Bulk(i))
		}
		return
	}
	for start, end := 0, 0; start < len(origins); start = end {
		row := origins[start] - 1
		for end < len(origins) && origins[end] == origins[start] {
			end++
		}
		if row < r.waiting[0] {
			r.run.Fail(errOrigins)
			return
		}
		for r.waiting[0] < row {
			r.finishRow()
		}
		r.members.Reset()
		r.members.Append(in, start, end)
		r.accumulator.Add(r.members)
	}
}

func (r *originReducer) finishRow() {
	row := r.waiting[0]
	r.waiting = r.waiting[1:]
	var result graph.Value
	ok := true
	if r.counts {
		result = graph.Int64(r.totals[row])
	} else {
		result, ok = r.accumulator.Result()
		r.accumulator.Reset()
	}
	if ok {
		r.results.Add(r.run.Spawn(result))
		r.resultsOrigins = append(r.resultsOrigins, row+1)
	}
}

func (r *originReducer) finish() *pipe.Batch {
	for len(r.waiting) > 0 && !r.run.Stopped() {
		r.finishRow()
	}
	r.accumulator.Reset()
	origins := Engine.Origins(r.results)
	*origins = append((*origins)[:0], r.resultsOrigins...)
	return r.results
}
