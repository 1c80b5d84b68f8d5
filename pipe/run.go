package pipe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// ErrLimit is wrapped by every error that reports one of the [Limits].
var ErrLimit = limit.ErrExceeded

// Limits bound a statement. A field that is not positive has its default.
type Limits struct {
	QueryLength int   // bytes of query text; 16 MiB
	Nesting     int   // depth of brackets and conditions; 1,000, and at most 20,000
	Memory      int64 // estimated bytes that a run holds; 1 GiB
	Created     int   // nodes and edges that a run adds; 10,000,000
	BatchSize   int   // gremlins moved by one pull; 1,024
	Cores       int   // that one statement works on at once; all that GOMAXPROCS allows
}

// OrDefault returns the limits with the defaults filled in.
func (l Limits) OrDefault() Limits {
	return Limits{
		QueryLength: cmp.Or(max(l.QueryLength, 0), limit.QueryLength),
		Nesting:     min(cmp.Or(max(l.Nesting, 0), limit.Nesting), limit.MaxNesting),
		Memory:      cmp.Or(max(l.Memory, 0), 1<<30),
		Created:     cmp.Or(max(l.Created, 0), 10_000_000),
		BatchSize:   min(cmp.Or(max(l.BatchSize, 0), 1024), 1<<20),
		Cores:       cmp.Or(max(l.Cores, 0), math.MaxInt32),
	}
}

// A Run is one execution of a plan: its graph, its budget, and the state that its stages share.
type Run struct {
	plan   *Plan
	ctx    context.Context
	scope  walk.Scope
	limits Limits
	input  any

	givenLimits Limits // that limits was made from

	err      error
	blamed   bool // err names its pipe, or needs none
	ticks    uint
	held     int64     // bytes, against the budget
	borrowed int64     // bytes, from a pool that runs share
	elements int       // in the graph at the start
	deadline time.Time // if the plan has a timeout
	trial    trial

	betweenLevels bool // a Repeat is resetting its body for the next level, and not for a new input
	metLarge      bool // there are values for which one hash or comparison may take long
	largeInTrails bool // there are trails with values that are worth counting

	// A Run is used again by later executions of its plan, and keeps these.
	stages      int  // that were started
	hasOpenLoop bool // one of them is a Repeat without Times
	firsts      map[*[]Pipe]Eval
	top         *Child
	states      map[any]any
	resets      []func()

	trails []trail // the slab that new trail entries come from
}

// Graph returns the version that the run reads, and writes if it is writable.
// A stage must ask again after Reset.
func (r *Run) Graph() *graph.Graph { return r.scope.Graph }

func (r *Run) tables() *raw.Tables { return raw.Of(r.scope.Graph) }

// Context returns the context of the run.
func (r *Run) Context() context.Context { return r.ctx }

// Limits returns the limits of the run, with the defaults filled in.
func (r *Run) Limits() Limits { return r.limits }

// Input returns what was given to [Plan.OpenWith], so that one plan can serve many queries.
func (r *Run) Input() any { return r.input }

// Fail ends the run with an error. The first one stands, and nil is ignored.
func (r *Run) Fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// Stopped reports whether the run has failed, been cancelled or passed a limit. It is cheap, and
// a stage that loops for long within one call of Next must ask it.
func (r *Run) Stopped() bool {
	const pollEvery = 64
	r.ticks++
	if r.ticks%pollEvery == 0 || r.metLarge {
		r.poll()
	}
	return r.err != nil
}

func (r *Run) poll() {
	if r.err != nil {
		return
	}
	if r.ctx.Err() != nil {
		r.err, r.blamed = context.Cause(r.ctx), true
	} else if timeout := r.plan.options.Timeout; timeout > 0 && time.Now().After(r.deadline) {
		r.err, r.blamed = fmt.Errorf("the query took longer than its own timeout of %s: %w", timeout, context.DeadlineExceeded), true
	} else if r.Graph().NodeCount()+r.Graph().EdgeCount()-r.elements > r.limits.Created {
		r.err = fmt.Errorf("%w: the statement creates more than %d nodes and edges", ErrLimit, r.limits.Created)
	}
}

// An Error is the failure of one pipe.
type Error struct {
	Pipe string // its description
	Err  error
}

func (e *Error) Error() string { return e.Pipe + ": " + e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// blame names the innermost pipe that was running when the run failed.
func (r *Run) blame(p Pipe) {
	if _, named := errors.AsType[*Error](r.err); !named && !r.blamed {
		values, _ := r.input.(*param.Values)
		r.err = &Error{values.Reword(p.String()), values.RewordError(r.err)}
	}
	r.blamed = true
}

// Room returns how many gremlins to put in a batch for a caller that wants so many.
func (r *Run) Room(want int) int { return max(1, min(want, r.limits.BatchSize)) }

// State returns the T that the stages of a run share under a comparable key. The pointer can be kept
// from Start on. What it points to is zero whenever a run begins.
func State[T any](r *Run, key any) *T {
	type typedKey struct {
		of  *T
		key any
	}
	state, ok := r.states[typedKey{of: nil, key: key}].(*T)
	if !ok {
		if r.states == nil {
			r.states = map[any]any{}
		}
		state = new(T)
		r.states[typedKey{of: nil, key: key}] = state
		r.resets = append(r.resets, func() { *state = *new(T) })
	}
	return state
}
