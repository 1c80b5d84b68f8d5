package explorer

import (
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/guide"
	"github.com/wendgraph/wend/pipe"
)

type agdbLanguage struct{ Explorer }

// parse reads all the queries of a text as one statement, so that they are one transaction.
func (l agdbLanguage) parse(text string) (all agdb.Statement, err error) {
	decoder := agdb.NewDecoder(strings.NewReader(text), l.DB.Limits())
	for {
		s, err := decoder.Next()
		if mistake, ok := errors.AsType[*agdb.SyntaxError](err); ok {
			return all, &gremlin.SyntaxError{Line: mistake.Line, Column: mistake.Column, Message: mistake.Err.Error()}
		}
		if errors.Is(err, io.EOF) {
			return all, nil
		}
		if err != nil {
			return all, err
		}
		all.Queries = append(all.Queries, s.Queries...)
	}
}

// parseToRun also checks that the server allows the statement.
func (l agdbLanguage) parseToRun(text string) (agdb.Statement, error) {
	s, err := l.parse(text)
	if err != nil {
		return s, err
	}
	return s, l.checkWrite(s.Writes())
}

func (l agdbLanguage) run(ctx context.Context, text string, table *Table) error {
	s, err := l.parseToRun(text)
	if err != nil {
		return err
	}
	results, err := l.Agdb.Run(ctx, s)
	if err != nil {
		return err
	}
	shown := tabulate(results, table)
	return l.view(func(g *graph.Graph) error {
		table.drawn = guide.AgdbElements(shown, g)
		return nil
	})
}

// tabulate adds a row for each element or, for a result without any, its number. It returns what the table took.
func tabulate(results []agdb.Result, table *Table) []agdb.Result {
	for i, result := range results {
		if len(result.Elements) == 0 && !table.addCells([]string{"result"}, []graph.Value{graph.Int64(result.Result)}) {
			return results[:i]
		}
		for j, element := range result.Elements {
			if !table.addValue(guide.AgdbRow(element)) {
				return append(results[:i], agdb.Result{Elements: result.Elements[:j]})
			}
		}
	}
	return results
}

func (l agdbLanguage) plan(_ context.Context, text string) (string, error) {
	s, err := l.parse(text)
	if err != nil {
		return "", err
	}
	plans := make([]string, len(s.Queries))
	for i, q := range s.Queries {
		plans[i], err = l.Agdb.Explain(q)
		if err != nil {
			return "", err
		}
	}
	return strings.Join(plans, "\n\n"), nil
}

// profile measures each query as a whole, since package agdb does not measure single pipes.
func (l agdbLanguage) profile(ctx context.Context, text string) (profile pipe.Profile, err error) {
	s, err := l.parseToRun(text)
	if err != nil {
		return nil, err
	}

	measure := func(exec func(agdb.Query) (agdb.Result, error)) error {
		for _, q := range s.Queries {
			plan, err := l.Agdb.Explain(q)
			if err != nil {
				return err
			}
			start := time.Now()
			result, err := exec(q)
			if err != nil {
				return err
			}
			profile = append(profile, pipe.Measure{Pipe: plan, Rows: int64(len(result.Elements)), Time: time.Since(start)})
		}
		return errUndo
	}
	if s.Writes() {
		err = l.Agdb.TransactionMut(ctx, func(tx *agdb.TxMut) error {
			return measure(func(q agdb.Query) (agdb.Result, error) { return tx.ExecMut(ctx, q) })
		})
	} else {
		err = l.Agdb.Transaction(func(tx *agdb.Tx) error {
			return measure(func(q agdb.Query) (agdb.Result, error) { return tx.Exec(ctx, q.(agdb.ReadQuery)) })
		})
	}
	if errors.Is(err, errUndo) {
		return profile, nil
	}
	return nil, err
}
