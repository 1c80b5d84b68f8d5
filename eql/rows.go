package eql

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// Rows reads the rows of a query one by one. It sees the graph as it was when the query began. It holds no
// lock, so it can be kept for long, or dropped without Close. It is for one goroutine at a time.
type Rows struct {
	text     string
	labels   []string
	compiled *compiler // until the rows end
	cursor   pipe.Cursor
	row      []graph.Value
}

// Labels returns the label of each column. There is at least one, and two may be the same.
func (r *Rows) Labels() []string { return slices.Clone(r.labels) }

// Next moves to the next row, and reports whether there is one. When there is none, check [Rows.Err].
func (r *Rows) Next() bool {
	r.row = r.row[:0]
	if !r.cursor.Next() {
		r.Close()
		return false
	}
	for i := range r.labels {
		r.row = append(r.row, r.cursor.Value().At(i))
	}
	return true
}

// Row returns a copy of the row that Next moved to.
func (r *Rows) Row() []graph.Value { return slices.Clone(r.row) }

// Scan stores each cell of the row in what its target points to, by [graph.Value.Decode].
func (r *Rows) Scan(targets ...any) error {
	if len(r.row) == 0 {
		return errors.New("there is no row to scan: call Next first")
	}
	if len(targets) != len(r.row) {
		return fmt.Errorf("there are %d targets for %d columns", len(targets), len(r.row))
	}
	for i, cell := range r.row {
		if err := cell.Decode(targets[i]); err != nil {
			return fmt.Errorf("column %d (%s): %w", i+1, r.labels[i], err)
		}
	}
	return nil
}

// Err returns the error that ended the rows, if any. Rows read before it are an incomplete answer.
func (r *Rows) Err() error { return placed(r.text, r.cursor.Err()) }

// Close ends the rows early.
func (r *Rows) Close() {
	r.cursor.Close()
	if r.compiled != nil {
		r.compiled.release()
		r.compiled = nil
	}
}
