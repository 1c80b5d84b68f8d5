package eql

import (
	"context"
	"errors"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/query"
	"github.com/wendgraph/wend/internal/sharing/cache"
	"github.com/wendgraph/wend/internal/syntax/eqlsyntax"
	"github.com/wendgraph/wend/pipe"
)

// A Source is what a query reads: the current version of a database, or a transaction with its writes so far.
type Source interface{ *wend.DB | *wend.Tx }

// A SyntaxError is a mistake at a place in a query, whether it shows in reading the text or in running it.
type SyntaxError = gremlin.SyntaxError

// A Result is the table that a query gives.
type Result struct {
	Labels []string
	Rows   [][]graph.Value // a cell for each label
}

// Run runs a query to its end. The table counts against the memory budget.
func Run[S Source](ctx context.Context, source S, text string, params ...map[string]any) (Result, error) {
	rows, err := Query(ctx, source, text, params...)
	if err != nil {
		return Result{}, err
	}
	defer rows.Close()
	rows.cursor.Expect(pipe.All)
	table := [][]graph.Value{}
	var slab []graph.Value // rows are cut from slabs, so that none is allocated alone or copied again
	for rows.Next() {
		const mostPerSlab = 4096
		rows.cursor.Hold(rows.cursor.Value())
		width := len(rows.row)
		if len(slab) < width {
			slab = make([]graph.Value, width+min(width*len(table)/2, mostPerSlab))
		}
		copy(slab, rows.row)
		table, slab = append(table, slab[:width:width]), slab[width:]
	}
	if err := rows.Err(); err != nil {
		return Result{}, err
	}
	return Result{Labels: rows.labels, Rows: table}, nil
}

// Query starts a query, whose rows are found as they are asked for. ctx applies for as long as they are read.
func Query[S Source](ctx context.Context, source S, text string, params ...map[string]any) (*Rows, error) {
	c, err := prepare(ctx, source, text, params)
	if err != nil {
		return nil, err
	}
	return &Rows{text: text, labels: c.labels(), compiled: c, cursor: c.plan.Open(ctx, c.graph, c.limits)}, nil
}

// Explain describes how a query would run now, a pipe to a line.
func Explain[S Source](ctx context.Context, source S, text string, params ...map[string]any) (string, error) {
	c, err := prepare(ctx, source, text, params)
	if err != nil {
		return "", err
	}
	defer c.release()
	return c.plan.Explain(c.graph), nil
}

// tokenSize is about what one word of a query takes once it is parsed and compiled, in bytes.
const tokenSize = 256

func prepare[S Source](ctx context.Context, source S, text string, params []map[string]any) (*compiler, error) {
	tx, err := transaction(source)
	if err != nil {
		return nil, err
	}
	known, err := parse(ctx, tx.DB(), text)
	if err != nil {
		return nil, placed(text, err)
	}
	now := circumstances{ctx, tx.Graph(), schemaOf(tx.Graph()), params}
	if now.graph.Writable() {
		now.graph = now.graph.Snapshot() // so that the caller can write while it reads rows
	}
	if c, ok := known.idle.Get().(*compiler); ok && c.reuse(now) {
		return c, nil
	}
	c := &compiler{circumstances: now, limits: tx.DB().Limits(), text: known, query: known.query}
	c.compile()
	return c, placed(text, c.err)
}

// parse takes a recent text from the database's cache.
func parse(ctx context.Context, db *wend.DB, text string) (*knownText, error) {
	texts, limits := (*query.Compiler)(db.Compiler()).Cache(), db.Limits()
	if known, cached := texts.Get(cache.EQLText, text).(*knownText); cached {
		return known, nil
	}
	parsed, err := eqlsyntax.Parse(ctx, text, eqlsyntax.Limits{
		Length: limits.QueryLength, Nesting: limits.Nesting, Tokens: int(min(max(limits.Memory/tokenSize, 1<<12), pipe.All)),
	})
	if err != nil {
		return nil, err
	}
	known := &knownText{query: parsed}
	texts.Put(cache.EQLText, text, known)
	return known, nil
}

func transaction[S Source](source S) (tx *wend.Tx, err error) {
	if source == nil {
		return nil, errors.New("the database or transaction is nil")
	}
	if tx, ok := any(source).(*wend.Tx); ok {
		return tx, tx.Err()
	}
	err = any(source).(*wend.DB).View(func(view *wend.Tx) error {
		tx = view
		return nil
	})
	return tx, err
}

// placed gives a line and a column to an error that has a place in the text.
func placed(text string, err error) error {
	if mistake, ok := errors.AsType[*eqlsyntax.Error](err); ok {
		return gremlin.PositionIn(text, mistake.At).Errorf("%w", mistake.Err)
	}
	return err
}
