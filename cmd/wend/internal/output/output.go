// Package output prints the results of statements: as tables, JSON, CSV or DOT.
package output

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/values/jsontext"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/persist/dot"
)

// A Format is a way to print results.
type Format string

// The formats.
const (
	Table Format = "table"
	JSON  Format = "json"
	CSV   Format = "csv"
	DOT   Format = "dot"
)

// Formats lists the names of the formats.
var Formats = []string{string(Table), string(JSON), string(CSV), string(DOT)}

// A Result is all that one statement returned. Only Rows is required.
type Result struct {
	Rows []graph.Value
	// Columns makes each row a list with one item for each of these.
	Columns []string
	// Text is what a table shows in place of the rows.
	Text string
	// JSON writes the result as one line of its language's own JSON, in pieces of whole characters.
	JSON func(io.Writer) error
	// Parts returns what tables and CSV show in place of the rows, with an empty line between them.
	Parts func() []Result
	// Elements returns what a picture shows in place of the rows.
	Elements func() ([]graph.Value, error)
}

// Empty reports whether the statement gave nothing.
func (r Result) Empty() bool { return len(r.Rows) == 0 && r.Parts == nil }

// ErrWrite means that the output took only part of a result, so nothing more should be printed.
var ErrWrite = errors.New("cannot print")

// A Printer prints results in one format.
type Printer struct {
	Format Format

	to     interruptible
	buffer *bufio.Writer
}

// NewPrinter returns a printer that writes to w.
func NewPrinter(w io.Writer, format Format) *Printer {
	return &Printer{Format: format, to: interruptible{w: w}, buffer: bufio.NewWriterSize(nil, 64<<10)}
}

var printers = map[Format]func(*bufio.Writer, Result) error{
	Table: inParts(printTable), JSON: printJSON, CSV: inParts(printCSV), DOT: printDOT,
}

func inParts(printPart func(*bufio.Writer, Result) error) func(*bufio.Writer, Result) error {
	return func(w *bufio.Writer, result Result) error {
		if result.Parts == nil {
			return printPart(w, result)
		}
		for i, part := range result.Parts() {
			if i > 0 {
				put(w, "\n")
			}
			if err := printPart(w, part); err != nil {
				return err
			}
		}
		return nil
	}
}

// Print prints a result whose rows have passed [Check], and flushes it. The end of ctx stops a long result.
func (p *Printer) Print(ctx context.Context, result Result) error {
	p.to = interruptible{w: p.to.w, ctx: ctx}
	p.buffer.Reset(&p.to)
	err := printers[p.Format](p.buffer, result)
	if flushErr := p.buffer.Flush(); flushErr != nil {
		return fmt.Errorf("%w: %w", ErrWrite, flushErr)
	}
	return err
}

// Writer returns where the printer prints.
func (p *Printer) Writer() io.Writer { return p.to.w }

// Failure prints the line that stands for a failed statement, if the format has one.
func (p *Printer) Failure(message string) {
	if p.Format == JSON {
		_, _ = p.to.w.Write(append(jsontext.AppendString([]byte(`{"error":`), message), "}\n"...))
	}
}

// An interruptible is a writer that fails once its context has ended. It always takes the first write, so
// that the short result of a statement that has committed is never withheld.
type interruptible struct {
	w       io.Writer
	ctx     context.Context
	started bool
}

func (i *interruptible) Write(p []byte) (int, error) {
	if i.started && i.ctx.Err() != nil {
		return 0, context.Cause(i.ctx)
	}
	i.started = true
	return i.w.Write(p)
}

// put and putBytes leave an error to the writer, which returns it again at the end of the row.
func put(w *bufio.Writer, s string)      { _, _ = w.WriteString(s) }
func putBytes(w *bufio.Writer, b []byte) { _, _ = w.Write(b) }

func printDOT(w *bufio.Writer, result Result) (err error) {
	values := result.Rows
	if result.Elements != nil {
		values, err = result.Elements()
		if err != nil {
			return err
		}
	}
	return dot.WriteValues(context.Background(), slices.Values(values), w)
}

const maxDepth = 10_000

// Check refuses rows that are too deep or too large to print. Values share their parts, so a small
// result can stand for an enormous text.
func Check(rows []graph.Value, budget int64) error {
	for _, row := range rows {
		if err := spend(row, maxDepth, &budget); err != nil {
			return err
		}
	}
	return nil
}

// spend takes the size of a value, with every shared part written out, from a budget.
func spend(v graph.Value, depth int, budget *int64) error {
	const valueSize = 24
	*budget -= valueSize + int64(len(v.Text()))
	if *budget < 0 {
		return fmt.Errorf("%w: printing the result needs more than the memory budget", limit.ErrExceeded)
	}
	if v.Len() > 0 && depth == 0 {
		return fmt.Errorf("the result is nested more than %d deep, which cannot be printed", maxDepth)
	}
	for i := range v.Len() {
		pair := v.PairAt(i)
		if kinds.IsSequence(v) {
			pair.Value = v.At(i)
		} else if err := spend(pair.Key, depth-1, budget); err != nil {
			return err
		}
		if err := spend(pair.Value, depth-1, budget); err != nil {
			return err
		}
	}
	return nil
}

// Text returns the result that is one text of several lines. It passes on an error, to take a call's two results.
func Text(text string, err error) (Result, error) {
	return Result{Rows: []graph.Value{graph.String(text)}, Text: text}, err
}
