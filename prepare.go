package wend

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/query"
	"github.com/wendgraph/wend/internal/syntax/literal"
)

// Param holds the place of a value in a traversal that is to be prepared. It can be an argument of type any, and it
// can stand inside a predicate, a list or a map. For a step whose method takes another type, use [Traversal.Step],
// as in Step("limit", wend.Param("n")).
func Param(name string) graph.Value { return literal.Variable(name) }

// A Prepared is a query with parameters, built or parsed once, to which each run gives values. It is immutable,
// and safe for concurrent use.
type Prepared struct {
	start Traversal // has no steps
	form  *query.Form
	names []string
}

// Prepare returns the traversal as a prepared query. names has the name of each [Param], in the order in which
// [Prepared.With] takes their values. It reports a mistake in building the traversal, a step that does not exist,
// and a difference between the names and the parameters. A wrong argument shows when the query runs.
func (t Traversal) Prepare(names ...string) (*Prepared, error) {
	unbound, err := t.Program()
	if err == nil {
		err = program.CheckVariables(unbound, names)
	}
	if err == nil && t.db != nil {
		err = t.db.planner().Edition().CheckStepNames(unbound)
	}
	if err != nil {
		return nil, err
	}
	return &Prepared{Traversal{db: t.db, tx: t.tx}, query.NewForm(unbound), slices.Clone(names)}, nil
}

// Prepare is [Traversal.Prepare] for Gremlin text, whose variables are its parameters.
func (db *DB) Prepare(text string, names ...string) (*Prepared, error) {
	t := db.G()
	t.last = t.parsed(text)
	return t.Prepare(names...)
}

// With returns the traversal in which each parameter has its value, converted by [gremlin.ArgOf].
func (p *Prepared) With(values ...any) Traversal {
	if len(values) != len(p.names) {
		return p.start.then(fmt.Errorf("%w: the prepared query takes a value for each of [%s], and was given %d",
			graph.ErrInvalid, strings.Join(p.names, ", "), len(values)))
	}
	s := newFormSegment(p.form)
	if err := p.form.FillInOrder(s.filled, p.names, values); err != nil {
		return p.start.then(err)
	}
	if hasMap(s.filled) && slices.ContainsFunc(values, isStructArg) {
		params := map[string]any{}
		for i, name := range p.names {
			params[name] = values[i]
		}
		return p.start.thenWithStructs(p.form.Steps, params)
	}
	return p.start.extend(s)
}

// In returns the same query for running in a transaction.
func (p *Prepared) In(tx *Tx) *Prepared { return &Prepared{tx.G(), p.form, p.names} }

// String returns the query as Gremlin text, with its parameters as variables.
func (p *Prepared) String() string { return p.start.then(nil, p.form.Steps...).String() }
