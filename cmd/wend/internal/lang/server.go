package lang

import (
	"context"
	"errors"
	"io"
	"iter"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
)

// A serverQuery is a Gremlin statement that runs on a server, and not on the database that it is given.
type serverQuery struct{ gremlinQuery }

func (q serverQuery) traversal() wend.Traversal {
	return q.language.server.G().Append(q.statement.Program)
}

// Writes reports false, since no database here has to be opened for it.
func (q serverQuery) Writes() bool { return false }

func (q serverQuery) Run(ctx context.Context, db *wend.DB) (output.Result, error) {
	return q.run(func() ([]graph.Value, error) {
		rows, err := wend.Collect[graph.Value](ctx, q.traversal())
		if err != nil {
			return nil, err
		}
		return rows, output.Check(rows, db.Limits().Memory)
	})
}

func (q serverQuery) Explain(ctx context.Context, _ *wend.DB) (string, error) {
	text, err := wend.First[string](ctx, q.traversal().Step("explain"))
	return text, q.placed(err)
}

func (q serverQuery) Profile(ctx context.Context, _ *wend.DB) (string, error) {
	profile, err := q.traversal().Profile(ctx)
	return profile.String(), q.placed(err)
}

// localOnly is a language that no server speaks. Each of its statements fails.
type localOnly struct{ Language }

func (l localOnly) Split(r io.Reader) iter.Seq2[Statement, error] {
	return refused(l.Language.Split(r))
}

func (l localOnly) Statements(text string) iter.Seq2[Statement, error] {
	return refused(l.Language.Statements(text))
}

func refused(statements iter.Seq2[Statement, error]) iter.Seq2[Statement, error] {
	return func(yield func(Statement, error) bool) {
		for statement, err := range statements {
			statement.Prepare = func() (Query, error) { return nil, errors.New("only Gremlin can be sent to a server") }
			if !yield(statement, err) {
				return
			}
		}
	}
}
