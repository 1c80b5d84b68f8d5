package wend

import (
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/query"
	"github.com/wendgraph/wend/pipe"
)

// planner returns the compiler's inner side, which has the cache.
func (db *DB) planner() *query.Compiler { return (*query.Compiler)(db.compiler) }

// Plan returns the traversal's plan, for running it with package pipe. The traversal remembers it, and the
// database shares the work of planning among queries that differ only in their values.
func (t Traversal) Plan() (*pipe.Plan, error) {
	planned, err := t.planned()
	if err != nil {
		return nil, err
	}
	return planned.Plan(), nil
}

// planned is Plan for running the traversal here, where a shared plan need not be bound to its values.
func (t Traversal) planned() (*query.Planned, error) {
	if t.db == nil {
		return nil, errAnonymous
	}
	if t.isRemote() {
		return nil, errNoLocalPlan
	}
	edition := t.db.planner().Edition()
	if t.last == nil {
		return t.db.planner().Plan(edition, gremlin.Program{})
	}
	if known := t.last.planned.Load(); known != nil && known.Edition == edition {
		return known, nil
	}
	if t.last.err != nil {
		return nil, t.last.err
	}
	planned, err := t.findPlan(edition)
	if err == nil {
		t.last.planned.Store(planned)
	}
	return planned, err
}

func (t Traversal) findPlan(edition *query.Edition) (*query.Planned, error) {
	if t.last.before == nil && t.last.filled != nil {
		return t.db.planner().PlanForm(edition, t.last.form, t.last.filled)
	}
	return t.db.planner().Plan(edition, gremlin.Program{Steps: t.steps()})
}

// steps returns the traversal's steps, which the caller must not change.
func (t Traversal) steps() []gremlin.Step {
	if t.last != nil && t.last.before == nil {
		return t.last.boundSteps()
	}
	whole, _ := t.Program()
	return whole.Steps
}
