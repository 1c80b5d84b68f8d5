// Package fast has the pipes that only a planner chooses. Each gives the results of some general pipes of
// package pipe, sooner, under conditions that the planner must check.
package fast

import (
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/bridge"
	"github.com/wendgraph/wend/internal/engine/compact"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/pipe"
)

// Engine gives the parts of package pipe that are no public API.
var Engine = bridge.Pipe.(interface {
	runInternals
	batchInternals
	markInternals
	pipeInternals
	parameterInternals
})

type runInternals interface {
	// Scope returns what a [walk.Way] needs. Its Serial tells one run from the next.
	Scope(*pipe.Run) *walk.Scope
	// Options returns those of the run's plan.
	Options(*pipe.Run) pipe.Options
	// IsProfiled reports whether stages will be asked what they did.
	IsProfiled(*pipe.Run) bool
	// MemoryLeft returns the bytes of the budget that nothing holds.
	MemoryLeft(*pipe.Run) int64
	// Deadline returns when the plan's own timeout ends, if it has one.
	Deadline(*pipe.Run) (time.Time, bool)
	// HandleOf returns the handle that a node or edge, of any version, has in the run's graph.
	HandleOf(*pipe.Run, graph.Value) (graph.Handle, bool)
	// BetweenLevels tells a stage's Reset that a [pipe.Repeat] is going on to its next level, and not to a new input.
	BetweenLevels(*pipe.Run) bool
	// Divide has the runs of a new plan use other pipes, which do the same on several cores.
	Divide(*pipe.Plan, []pipe.Pipe)
	// RunOnClone makes each run of a new plan work on a writable copy of its graph.
	RunOnClone(*pipe.Plan)
	// Try does work that has no effect, and reports false if that failed, or moved more gremlins than allowed.
	// The run then goes on as if nothing had happened. With anyOrder, gremlins may overtake each other.
	Try(run *pipe.Run, allowance int, anyOrder bool, work func()) bool
}

type batchInternals interface {
	// Nodes returns the node of each gremlin. Any other object fails the run.
	Nodes(*pipe.Batch) []graph.Handle
	// Bulks returns the batch's own column. It is empty if all bulks are one, and else as long as the batch.
	Bulks(*pipe.Batch) *[]int64
	// Origins returns the batch's own column, which is empty outside a [batchChild].
	Origins(*pipe.Batch) *[]int32
	// AppendAt adds the gremlins of another batch at some rows.
	AppendAt(b, from *pipe.Batch, rows []int32)
	// Swap gives a batch the gremlins of another, of any run on the same graph, in exchange for its empty room.
	Swap(b, from *pipe.Batch)
	// Hold counts what keeping a batch takes.
	Hold(*pipe.Memory, *pipe.Batch) bool
	// Values returns the batch's own column, which is empty if it holds handles.
	Values(*pipe.Batch) []graph.Value
	// ChangeSacks gives each gremlin the sack that a function makes of its own, until the run stops.
	ChangeSacks(b *pipe.Batch, change func(row int, sack graph.Value) graph.Value)
	// MoveTo moves each gremlin to the value at its row.
	MoveTo(*pipe.Batch, []graph.Value)
	// Descend fills an empty batch with gremlins on some elements. Each carries what the gremlin at its row of another
	// batch does, unless that is nil. It adds nothing to their paths.
	Descend(b, from *pipe.Batch, rows []int32, kind graph.Kind, handles []graph.Handle)
	// RecordDeferredMoves completes the paths, for a [Selector] that reads them or copies gremlins.
	RecordDeferredMoves(*pipe.Batch)
}

// markInternals are explained in pipe/marks.go.
type markInternals interface {
	// MarkInColumns is [pipe.Mark] for a program in which no gremlins merge.
	MarkInColumns(names ...string) pipe.Pipe
	// AddMark gives each gremlin a mark on the element at its row or, if kind is null, on the value. An empty name is a move.
	AddMark(b *pipe.Batch, name string, kind graph.Kind, handles []graph.Handle, values []graph.Value)
	// StartMarkReader returns the function that lists the objects with a mark, and the position of each row's. That
	// returns nil if a gremlin lacks the mark, has it on null, or stands on a map.
	StartMarkReader(run *pipe.Run, mark string) func(*pipe.Batch) (objects *pipe.Batch, objectOf []int32)
	// AtMark gives a form for batches to an expression that applies another to the object with a mark, and to nothing else.
	AtMark(whole pipe.Expr, mark string, of pipe.Expr) pipe.Expr
	// SiblingsEnd returns the end of the stretch of gremlins that have the same marks as the one at start.
	SiblingsEnd(b *pipe.Batch, start int) int
}

type pipeInternals interface {
	// ReadingProp notes that an expression of the object alone gives the value of a key, for an element that has exactly one.
	ReadingProp(e pipe.Expr, key graph.Value) pipe.Expr
	// SorterOf returns the function that starts the gatherer of a [pipe.Sort] or a [pipe.Top], which is a [sorter].
	SorterOf(pipe.Pipe) (start func(*pipe.Run) pipe.Gatherer, ok bool)
	// OfObject notes that an expression depends on nothing but the gremlin's object and the graph.
	OfObject(pipe.Expr) pipe.Expr
	// StartBatchEval starts the quickest form that an expression has for whole batches.
	StartBatchEval(*pipe.Run, pipe.Expr) BatchEval
	// WithBatchEval gives such a form to an expression that has no effect.
	WithBatchEval(pipe.Expr, func(*pipe.Run) BatchEval) pipe.Expr
	// HasBatchEval reports whether an expression has one.
	HasBatchEval(pipe.Expr) bool
	// IsCheap reports whether a test costs little beside reading a prop or a label.
	IsCheap(pipe.Test) bool
	// IsCount reports whether a reducer is [pipe.Count].
	IsCount(pipe.Reducer) bool
	// ExprOf returns the expression of a [pipe.Map].
	ExprOf(pipe.Pipe) (pipe.Expr, bool)
	// WithSelector gives a form for whole batches to a test that has no effect.
	WithSelector(pipe.Test, func(*pipe.Run) Selector) pipe.Test
	// StartSelector starts a test. The function returns the rows that pass, which are good until its next call.
	StartSelector(*pipe.Run, pipe.Test) func(*pipe.Batch) []int32
	// StartHandleSelector is StartSelector for bare nodes or edges.
	StartHandleSelector(*pipe.Run, pipe.Test) func(graph.Kind, []graph.Handle) []int32
	// StartScanner starts a test. The function appends the elements that pass, from one handle up to another.
	StartScanner(*pipe.Run, pipe.Test) func(passed []graph.Handle, kind graph.Kind, from, to graph.Handle) []graph.Handle
	// StartLookup starts a scan's hints. The function appends the candidates, or reports that all elements are.
	StartLookup(*pipe.Run, *pipe.Scan) func(found []graph.Handle) (_ []graph.Handle, listed bool)
	// LookUp is the function of StartLookup, for a scan whose hints change from one call to the next.
	LookUp(run *pipe.Run, s *pipe.Scan, found []graph.Handle) (_ []graph.Handle, listed bool)
	// CountCandidates returns about how many candidates that lookup gives, or at least atMost if it gives more, or all.
	CountCandidates(run *pipe.Run, scan *pipe.Scan, atMost int) int
	// Explain describes how a pipe would run.
	Explain(*pipe.Run, pipe.Pipe) string
	// CheapestFirst returns tests in the order in which a [pipe.Filter] makes them.
	CheapestFirst([]pipe.Test) []pipe.Test
	// StartNumbering returns a numbering of an expression's values, and the function that makes it forget them.
	// Where it must ask about a whole batch of values, it first gives them to prefetch.
	StartNumbering(run *pipe.Run, e pipe.Expr, prefetch func([]graph.Value)) (numbers Numbering, reset func())
	// Prefetch brings into the cache what adding some values to a large set will read.
	Prefetch(*table.Set[graph.Value], []graph.Value)
	// DistinctMove is a [pipe.Move] and then a [pipe.Dedup], without making the gremlins that would be dropped.
	DistinctMove(pipe.Hop) pipe.Pipe
}

type parameterInternals interface {
	// Bind returns a plan that shares another's pipes and buffers, and whose runs have these values as their input.
	Bind(*pipe.Plan, *param.Values) *pipe.Plan
	// Has is [pipe.Has] for a predicate that may be a parameter.
	Has(key graph.Value, p param.Predicate) pipe.Test
	// Is is [pipe.Is] for a predicate that may be a parameter.
	Is(pipe.Expr, param.Predicate) pipe.Test
}

// A BatchEval computes an expression for a whole batch, which it leaves as it is. If there are fewer values than
// gremlins, rows says whose they are. The caller may change both, which are good until the next call.
type BatchEval = func(in *pipe.Batch) (values []graph.Value, rows []int32)

// A Selector appends the rows of the gremlins that pass a test.
type Selector = func(rows []int32, in *pipe.Batch) []int32

// A Numbering returns a number for each gremlin's value, or [NoKey] for one that has none. It calls numberOf
// in order, at least for each new value, and otherwise gives the number that it got for an equal one.
type Numbering = func(in *pipe.Batch, numberOf func(graph.Value) int32) []int32

// NewWay returns the way that a hop takes on the graphs of a run.
func NewWay(run *pipe.Run, hop pipe.Hop) walk.Way {
	return walk.NewWay(Engine.Scope(run), walk.Hop(hop))
}

func newCompactWay(run *pipe.Run, hop pipe.Hop) compact.Way {
	return compact.NewWay(Engine.Scope(run), walk.Hop(hop))
}

// Emptied returns an empty batch in the place of one that has held gremlins. An idle plan keeps its room, unless that is huge.
func Emptied(run *pipe.Run, held *pipe.Batch) *pipe.Batch {
	const worthKeeping = 1 << 18
	if held.Len() > worthKeeping {
		return run.NewBatch()
	}
	held.Reset()
	return held
}
