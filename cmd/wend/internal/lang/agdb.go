package lang

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/guide"
)

type agdbLanguage struct {
	limits  wend.Limits
	release agdb.Release
}

func (l agdbLanguage) Words() Words {
	return Words{Quoted: guide.AgdbWords()}
}

// Complete reports whether the decoder would not ask for more than the text in the middle of a statement.
func (l agdbLanguage) Complete(text string) bool {
	input := newJSONInput(strings.NewReader(text + "\n"))
	for decoder := agdb.NewDecoder(input, l.limits); ; {
		if _, err := decoder.Next(); input.ended {
			return errors.Is(err, io.EOF)
		}
	}
}

func (l agdbLanguage) Statements(text string) iter.Seq2[Statement, error] {
	return l.Split(strings.NewReader(text))
}

func (l agdbLanguage) Split(r io.Reader) iter.Seq2[Statement, error] {
	return func(yield func(Statement, error) bool) {
		input := newJSONInput(r)
		for decoder := agdb.NewDecoder(input, l.limits); ; input.start = 0 {
			s, err := decoder.Next()
			var mistake error
			if syntax, ok := errors.AsType[*agdb.SyntaxError](err); ok {
				mistake, err = &PlacedError{Line: syntax.Line, Column: syntax.Column, Err: syntax.Err}, nil
			} else if errors.Is(err, io.EOF) {
				return
			}
			if !yield(Statement{Line: input.start, Prepare: func() (Query, error) { return agdbQuery{s, l.release}, mistake }}, err) {
				return
			}
		}
	}
}

type agdbQuery struct {
	agdb.Statement
	release agdb.Release
}

func (q agdbQuery) on(db *wend.DB) *agdb.DB { return agdb.New(db).WithRelease(q.release) }

func (q agdbQuery) Run(ctx context.Context, db *wend.DB) (output.Result, error) {
	results, err := q.on(db).Run(ctx, q.Statement)
	return output.Result{
		JSON:  func(w io.Writer) error { return q.on(db).WriteResults(w, q.Statement, results) },
		Parts: func() []output.Result { return slice.Map(results, tabulate) },
		Elements: func() (elements []graph.Value, err error) {
			err = db.View(func(tx *wend.Tx) error {
				elements = guide.AgdbElements(results, tx.Graph())
				return nil
			})
			return elements, err
		},
	}, err
}

// tabulate gives a row for each element or, if there are none, the number that is the result.
func tabulate(result agdb.Result) output.Result {
	if len(result.Elements) == 0 {
		return output.Result{Columns: []string{"result"}, Rows: []graph.Value{graph.List(graph.Int64(result.Result))}}
	}
	return output.Result{Rows: slice.Map(result.Elements, guide.AgdbRow)}
}

func (q agdbQuery) Explain(_ context.Context, db *wend.DB) (string, error) {
	plans := make([]string, len(q.Queries))
	for i, query := range q.Queries {
		var err error
		plans[i], err = q.on(db).Explain(query)
		if err != nil {
			return "", err
		}
	}
	return strings.Join(plans, "\n\n"), nil
}

// Profile measures the statement as a whole, as package agdb does not measure single pipes.
func (q agdbQuery) Profile(ctx context.Context, db *wend.DB) (string, error) {
	plan, err := q.Explain(ctx, db)
	if err != nil {
		return "", err
	}
	start := time.Now()
	results, err := q.on(db).Run(ctx, q.Statement)
	elapsed, elements := time.Since(start), 0
	for _, result := range results {
		elements += len(result.Elements)
	}
	return fmt.Sprintf("%s\n%s in %s", plan, output.Count(elements, "element"), elapsed.Round(time.Microsecond)), err
}
