package explorer

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A Query is the text in the page's box, and what to do with it.
type Query struct {
	Language string `json:"language"` // gremlin, eql or agdb
	Action   string `json:"action"`   // run, plan or profile
	Text     string `json:"text"`
}

// A Result has what its query's action gives: a table with a picture, a plan, or a profile.
type Result struct {
	Table        *Table    `json:"table,omitempty"`
	Picture      *Picture  `json:"picture,omitempty"`
	Plan         string    `json:"plan"`
	Profile      []Measure `json:"profile"`
	Milliseconds float64   `json:"milliseconds"`
	// Commit tells the page when the graph has changed, and its schema may have.
	Commit uint64 `json:"commit,string"`
}

// A Measure is the work of one pipe.
type Measure struct {
	Pipe         string  `json:"pipe"`
	Rows         int64   `json:"rows"`
	Milliseconds float64 `json:"milliseconds"`
}

// A language runs texts. A mistake at a place in one is a [gremlin.SyntaxError].
type language interface {
	// run adds the rows to the table, as far as it takes them.
	run(ctx context.Context, text string, table *Table) error
	plan(ctx context.Context, text string) (string, error)
	// profile keeps none of the query's writes.
	profile(ctx context.Context, text string) (pipe.Profile, error)
}

// errUndo rolls back the writes of a query that was only measured.
var errUndo = errors.New("the writes are not to be kept")

// Query runs, plans or profiles a query. It is one transaction.
func (x Explorer) Query(ctx context.Context, q Query) (*Result, error) {
	l, known := map[string]language{"gremlin": gremlinLanguage{x}, "eql": eqlLanguage{x}, "agdb": agdbLanguage{x}}[q.Language]
	switch {
	case !known:
		return nil, fmt.Errorf("%w: the language is gremlin, eql or agdb, and not %.60q", ErrRequest, q.Language)
	case isBlank(q.Text):
		return nil, fmt.Errorf("%w: the query is empty", ErrRequest)
	case len(q.Text) > mostQueryBytes:
		return nil, fmt.Errorf("%w: the explorer takes a query of up to %d KiB", ErrRequest, mostQueryBytes>>10)
	}
	start := time.Now()
	result, err := perform(ctx, l, q)
	if err != nil {
		return nil, err
	}
	result.Milliseconds = milliseconds(time.Since(start))
	return result, x.view(func(g *graph.Graph) error {
		result.Commit = g.CommitNumber()
		if result.Table != nil {
			result.Picture = pictureOf(g, result.Table.drawn)
		}
		return nil
	})
}

func perform(ctx context.Context, l language, q Query) (*Result, error) {
	switch q.Action {
	case "run":
		table := newTable()
		return &Result{Table: table}, l.run(ctx, q.Text, table)
	case "plan":
		plan, err := l.plan(ctx, q.Text)
		return &Result{Plan: plan}, err
	case "profile":
		profile, err := l.profile(ctx, q.Text)
		measures := make([]Measure, len(profile))
		for i, m := range profile {
			measures[i] = Measure{Pipe: m.Pipe, Rows: m.Rows, Milliseconds: milliseconds(m.Time)}
		}
		return &Result{Profile: measures}, err
	}
	return nil, fmt.Errorf("%w: the action is run, plan or profile, and not %.60q", ErrRequest, q.Action)
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
