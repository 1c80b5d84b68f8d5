package lang

import (
	"context"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/session/script"
	"github.com/wendgraph/wend/internal/syntax/statement"
	"github.com/wendgraph/wend/pipe"
)

type gremlinLanguage struct {
	empty     *wend.DB // for parsing and planning, which need no data
	variables *script.Scope
	server    wend.Source // or nil
}

func (l gremlinLanguage) Complete(text string) bool { return statement.Complete(text) }

func (l gremlinLanguage) Words() Words {
	steps := l.empty.Compiler().StepNames()
	for i := range steps {
		steps[i] += "("
	}
	return Words{Bare: steps}
}

func (l gremlinLanguage) Statements(text string) iter.Seq2[Statement, error] {
	return l.Split(strings.NewReader(text))
}

func (l gremlinLanguage) Split(r io.Reader) iter.Seq2[Statement, error] {
	return convert(statement.Split(r, l.empty.Limits().QueryLength), func(s statement.Statement) Statement {
		return Statement{Line: s.Line, Prepare: func() (Query, error) { return l.prepare(s) }}
	})
}

var errNoLongTransaction = errors.New("each statement is one transaction here, and commits by itself, so of tx() only commit() works: " +
	"for longer transactions use wend serve, or Update in Go")

func (l gremlinLanguage) prepare(s statement.Statement) (Query, error) {
	q := gremlinQuery{language: l, source: source{s}}
	var err error
	q.statement, err = l.variables.Prepare(l.empty, s.Text)
	switch {
	case err != nil:
	case q.statement.Verb == "" && l.server != nil:
		return serverQuery{q}, nil
	case q.statement.Verb == "":
		q.plan, err = q.statement.Traversal.Plan()
	case q.statement.Verb == "commit": // of what has been committed already
		q.plan, err = l.empty.G().Inject().Plan()
	default:
		err = errNoLongTransaction
	}
	return q, q.placed(err)
}

type gremlinQuery struct {
	source
	language  gremlinLanguage
	statement *script.Statement
	plan      *pipe.Plan
}

func (q gremlinQuery) Writes() bool { return q.plan.Writes() }

func (q gremlinQuery) isSilent() bool { return q.statement.Target != "" || q.statement.Verb != "" }

// planFor returns the plan for a version, whose elements take the place of those that variables hold.
func (q gremlinQuery) planFor(g *graph.Graph) (*pipe.Plan, error) {
	if !q.statement.HasElements || q.statement.Verb != "" {
		return q.plan, nil
	}
	return q.language.empty.G().Append(script.Resolve(q.statement.Program, g)).Plan()
}

func (q gremlinQuery) Run(ctx context.Context, db *wend.DB) (output.Result, error) {
	return q.run(func() ([]graph.Value, error) { return q.rows(ctx, db) })
}

// run gets the statement's rows, if it needs any, and does its assignment.
func (q gremlinQuery) run(rows func() ([]graph.Value, error)) (result output.Result, err error) {
	if !q.isSilent() || q.statement.AssignsRows {
		result.Rows, err = rows()
		err = q.placed(err)
	}
	if err == nil {
		err = q.language.variables.Finish(q.statement, result.Rows)
	}
	if q.isSilent() {
		return output.Result{}, err
	}
	if len(result.Rows) == 1 && strings.Contains(result.Rows[0].Text(), "\n") && q.endsInExplain() {
		result.Text = result.Rows[0].Text()
	}
	return result, err
}

func (q gremlinQuery) rows(ctx context.Context, db *wend.DB) (rows []graph.Value, err error) {
	err = transact(ctx, db, q.Writes(), func(tx *wend.Tx) error {
		plan, err := q.planFor(tx.Graph())
		if err != nil {
			return err
		}
		cursor := plan.Open(ctx, tx.Graph(), db.Limits())
		defer cursor.Close()
		rows, err = collect(&cursor)
		if err != nil {
			return err
		}
		// Before the commit, so that a statement which is reported as failed has changed nothing.
		return output.Check(rows, db.Limits().Memory)
	})
	return rows, err
}

// collect gathers rows in blocks: one slice that grew to the memory budget would take several times that.
func collect(cursor *pipe.Cursor) ([]graph.Value, error) {
	const blockSize = 1 << 16
	var full [][]graph.Value
	var block []graph.Value
	cursor.Expect(pipe.All)
	for cursor.Next() {
		if len(block) == blockSize {
			full, block = append(full, block), make([]graph.Value, 0, blockSize)
		}
		cursor.Hold(cursor.Value())
		block = append(block, cursor.Value())
	}
	if err := cursor.Err(); err != nil || full == nil {
		return block, err
	}
	return slices.Concat(append(full, block)...), nil
}

func (q gremlinQuery) endsInExplain() bool {
	program := q.statement.Program
	return len(program.Steps) > 0 && program.Steps[len(program.Steps)-1].Name == "explain"
}

func (q gremlinQuery) Explain(_ context.Context, db *wend.DB) (text string, err error) {
	err = db.View(func(tx *wend.Tx) error {
		text = q.plan.Explain(tx.Graph())
		return nil
	})
	return text, err
}

func (q gremlinQuery) Profile(ctx context.Context, db *wend.DB) (string, error) {
	var profile pipe.Profile
	err := transact(ctx, db, q.Writes(), func(tx *wend.Tx) error {
		plan, err := q.planFor(tx.Graph())
		if err == nil {
			profile, err = plan.Profile(ctx, tx.Graph(), db.Limits())
		}
		return err
	})
	return profile.String(), q.placed(err)
}

// Literal reads one value in Gremlin's notation.
func Literal(text string) (graph.Value, bool) {
	program, err := gremlin.Parse("g.inject(" + text + "\n)")
	if err == nil {
		program, err = program.Bind(nil)
	}
	if err != nil || len(program.Steps) != 1 || len(program.Steps[0].Args) != 1 {
		return graph.Value{}, false
	}
	arg := program.Steps[0].Args[0]
	return arg.Value(), arg.Kind() == gremlin.ArgValue
}
