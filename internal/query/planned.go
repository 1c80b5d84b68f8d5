package query

import (
	"sync/atomic"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/steps"
	"github.com/wendgraph/wend/pipe"
)

// A Planned is a query that is ready to run: a shared plan with the query's values, or a plan of its own.
// It is safe for concurrent use.
type Planned struct {
	Edition *Edition // of the language that it was planned in

	shared *steps.Shared // or nil
	values param.Values
	own    atomic.Pointer[pipe.Plan] // with a shared plan, made when it is first asked for
}

// newPlanned returns a query of a shared plan, whose values are still to be set.
func newPlanned(edition *Edition, shared *steps.Shared) *Planned {
	p, late := slice.Beside[Planned, param.Bound](shared.Signature.LateCount())
	p.Edition, p.shared, p.values = edition, shared, shared.Signature.Values(late)
	return p
}

// clone returns a copy of a query of a shared plan, whose values can be changed until a run has it.
func (p *Planned) clone() *Planned {
	clone := newPlanned(p.Edition, p.shared)
	clone.values.CopyFrom(&p.values)
	return clone
}

// plannedAlone compiles a program as it stands.
func plannedAlone(edition *Edition, expanded steps.Expanded) (*Planned, error) {
	plan, err := expanded.Compile()
	if err != nil {
		return nil, err
	}
	p := &Planned{Edition: edition}
	p.own.Store(plan)
	return p, nil
}

// Plan returns a plan that runs the query without further input.
func (p *Planned) Plan() *pipe.Plan {
	if p.own.Load() == nil {
		p.own.CompareAndSwap(nil, fast.Engine.Bind(p.shared.Plan, &p.values))
	}
	return p.own.Load()
}

// Parts returns the plan that runs the query, and the input to open it with.
func (p *Planned) Parts() (plan *pipe.Plan, input any) {
	if p.shared == nil {
		return p.own.Load(), nil
	}
	return p.shared.Plan, &p.values
}

// Writes reports whether the query needs a writable graph.
func (p *Planned) Writes() bool {
	plan, _ := p.Parts()
	return plan.Writes()
}
