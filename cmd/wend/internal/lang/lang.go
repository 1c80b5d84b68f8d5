// Package lang gives the query languages one interface, so that the commands treat them alike.
package lang

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/session/script"
	"github.com/wendgraph/wend/internal/syntax/statement"
)

// Names lists the languages.
var Names = []string{"gremlin", "agdb", "eql"}

// A Language reads statements.
type Language interface {
	// Split yields each statement of a stream as soon as it is complete, and stops after an error in reading.
	Split(r io.Reader) iter.Seq2[Statement, error]
	// Statements is Split for text that was typed, or given as an argument.
	Statements(text string) iter.Seq2[Statement, error]
	// Complete reports whether a shell can run what was typed, or should ask for another line.
	Complete(text string) bool
	Words() Words
}

// Words are a language's own words, for completion.
type Words struct {
	Bare, Quoted []string
	BareNames    bool // labels and keys need no quotes
}

// A Statement is text that has been cut from the input, and not yet parsed.
type Statement struct {
	Line    int // where it starts in the input, from 1
	Prepare func() (Query, error)
}

// A Query is ready to run on any database.
type Query interface {
	Writes() bool
	// Run runs the query as one transaction. Its rows have passed [output.Check].
	Run(ctx context.Context, db *wend.DB) (output.Result, error)
	Explain(ctx context.Context, db *wend.DB) (string, error)
	// Profile runs the query, with its writes, and describes the work of each pipe.
	Profile(ctx context.Context, db *wend.DB) (string, error)
}

// IsSilent reports whether a query is one that never has results, such as an assignment.
func IsSilent(q Query) bool {
	inGremlin, ok := q.(interface{ isSilent() bool })
	return ok && inGremlin.isSilent()
}

// Settings apply to every statement.
type Settings struct {
	Options []wend.Option // those of the database
	Params  map[string]any
	// Variables has the parameters, and what Gremlin statements assign. Languages made from one Settings share it.
	Variables   *script.Scope
	AgdbRelease agdb.Release
	// Server, if it is not nil, runs the statements in place of the database.
	Server wend.Source
}

// New returns the language that has one of [Names].
func New(name string, settings Settings) Language {
	// Statements are prepared on an empty database, before it is known how to open the real one.
	empty := wend.OpenMemory(settings.Options...)
	var language Language
	switch name {
	case "agdb":
		language = agdbLanguage{empty.Limits(), settings.AgdbRelease}
	case "eql":
		language = eqlLanguage{empty.Limits(), settings.Params}
	default:
		return gremlinLanguage{empty, settings.Variables, settings.Server}
	}
	if settings.Server != nil {
		return localOnly{language}
	}
	return language
}

// A PlacedError is a mistake at a place in the input.
type PlacedError struct {
	Line, Column int
	Err          error
	Excerpt      string // the line and a caret under the place, or empty
}

func (e *PlacedError) Error() string {
	return fmt.Sprintf("line %d, column %d: %v", e.Line, e.Column, e.Err)
}

// Unwrap returns the mistake without its place.
func (e *PlacedError) Unwrap() error { return e.Err }

// A source is the text of a statement in Gremlin or EQL, with its place in the input.
type source struct{ statement.Statement }

// placed makes a syntax error's line and column, which count from the statement, count from the start of the input.
func (s source) placed(err error) error {
	syntax, ok := errors.AsType[*gremlin.SyntaxError](err)
	if !ok {
		return err
	}
	column := syntax.Column
	if syntax.Line == 1 {
		column += s.Column - 1
	}
	return &PlacedError{Line: s.Line + syntax.Line - 1, Column: column, Err: syntax.Unwrap(), Excerpt: syntax.Excerpt()}
}

// convert turns the statements of a splitter into those of a language.
func convert(texts iter.Seq2[statement.Statement, error], to func(statement.Statement) Statement) iter.Seq2[Statement, error] {
	return func(yield func(Statement, error) bool) {
		for text, err := range texts {
			if !yield(to(text), err) {
				return
			}
		}
	}
}

// transact calls use in a transaction of the kind that a query needs.
func transact(ctx context.Context, db *wend.DB, writes bool, use func(*wend.Tx) error) error {
	if writes {
		return db.Update(ctx, use)
	}
	return db.View(use)
}
