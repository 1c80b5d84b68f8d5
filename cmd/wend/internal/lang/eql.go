package lang

import (
	"context"
	"errors"
	"io"
	"iter"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/guide"
	"github.com/wendgraph/wend/internal/syntax/statement"
)

type eqlLanguage struct {
	limits wend.Limits
	params map[string]any
}

func (l eqlLanguage) Complete(text string) bool { return statement.CompleteEQL(text) }

func (l eqlLanguage) Words() Words {
	return Words{BareNames: true, Bare: guide.EQLWords()}
}

// Statements takes the text for one query, as EQL has nothing to put between two.
func (l eqlLanguage) Statements(text string) iter.Seq2[Statement, error] {
	return func(yield func(Statement, error) bool) {
		yield(l.statement(statement.Statement{Text: text, Line: 1, Column: 1}), nil)
	}
}

func (l eqlLanguage) Split(r io.Reader) iter.Seq2[Statement, error] {
	return convert(statement.SplitEQL(r, l.limits.QueryLength), l.statement)
}

// statement leaves parsing until the query runs, since EQL never writes and its plans depend on the graph.
func (l eqlLanguage) statement(s statement.Statement) Statement {
	return Statement{Line: s.Line, Prepare: func() (Query, error) { return eqlQuery{source{s}, l.params}, nil }}
}

type eqlQuery struct {
	source
	params map[string]any
}

func (q eqlQuery) Writes() bool { return false }

func (q eqlQuery) Run(ctx context.Context, db *wend.DB) (output.Result, error) {
	table, err := eql.Run(ctx, db, q.Text, q.params)
	if err != nil {
		return output.Result{}, q.placed(err)
	}
	rows := slice.Map(table.Rows, func(cells []graph.Value) graph.Value { return graph.List(cells...) })
	return output.Result{Columns: table.Labels, Rows: rows, Elements: func() ([]graph.Value, error) {
		return nil, errors.New("an EQL result has no nodes or edges to draw: use another format, or Gremlin")
	}}, output.Check(rows, db.Limits().Memory)
}

func (q eqlQuery) Explain(ctx context.Context, db *wend.DB) (string, error) {
	plan, err := eql.Explain(ctx, db, q.Text, q.params)
	return plan, q.placed(err)
}

func (q eqlQuery) Profile(ctx context.Context, db *wend.DB) (string, error) {
	profile, err := eql.Profile(ctx, db, q.Text, q.params)
	return profile.String(), q.placed(err)
}
