package explorer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/session"
	"github.com/wendgraph/wend/internal/syntax/statement"
	"github.com/wendgraph/wend/pipe"
)

type gremlinLanguage struct{ Explorer }

func (l gremlinLanguage) run(ctx context.Context, text string, table *Table) error {
	request := session.Request{Gremlin: gremlin.ValueArg(graph.String(text)), Commit: true}
	s := session.New(l.DB, l.Options)
	defer s.Close()
	err := s.Run(ctx, request, tableSink{table})
	if table.isFull {
		return nil // the error is the sink's own, and a session commits before it gives a row
	}
	return err
}

// A tableSink stops its query when the table is full.
type tableSink struct{ table *Table }

func (tableSink) Start(gremlin.Program) {}

func (s tableSink) Row(v graph.Value, bulk int64) error {
	for range bulk {
		if !s.table.addValue(v) {
			return errors.New("the table is full")
		}
	}
	return nil
}

// traversal parses a text that must be one statement.
func (l gremlinLanguage) traversal(text string) (wend.Traversal, error) {
	var statements []statement.Statement
	for s, err := range statement.Split(strings.NewReader(text), l.DB.Limits().QueryLength) {
		if err != nil {
			return wend.Traversal{}, err
		}
		statements = append(statements, s)
	}
	if len(statements) != 1 {
		return wend.Traversal{}, fmt.Errorf("a plan or a profile is of one traversal, and this text has %d statements", len(statements))
	}
	// The blanks keep the place of a mistake what it is in the whole text.
	only := statements[0]
	return l.DB.G().Parse(strings.Repeat("\n", only.Line-1) + strings.Repeat(" ", only.Column-1) + only.Text), nil
}

func (l gremlinLanguage) plan(_ context.Context, text string) (string, error) {
	traversal, err := l.traversal(text)
	if err != nil {
		return "", err
	}
	return traversal.Explain()
}

func (l gremlinLanguage) profile(ctx context.Context, text string) (profile pipe.Profile, err error) {
	traversal, err := l.traversal(text)
	if err != nil {
		return nil, err
	}
	program, err := traversal.Program()
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(program.Steps, func(step gremlin.Step) bool { return step.Name == "io" }) {
		return nil, fmt.Errorf("%w: io() cannot be profiled, because what it does to files cannot be undone", session.ErrForbidden)
	}
	plan, err := traversal.Plan()
	if err != nil {
		return nil, err
	}
	if err := l.checkWrite(plan.Writes()); err != nil {
		return nil, err
	}
	measure := func(tx *wend.Tx) (err error) {
		profile, err = plan.Profile(ctx, tx.Graph(), l.DB.Limits())
		return cmp.Or(err, errUndo)
	}
	if plan.Writes() {
		err = l.DB.Update(ctx, measure)
	} else {
		err = l.DB.View(measure)
	}
	if errors.Is(err, errUndo) {
		return profile, nil
	}
	return nil, err
}
