package gremlin

import (
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/syntax/gremlinsyntax"
)

// Parse reads one traversal in the grammar of TinkerPop 3.8, with the default limits. It accepts any name
// as a step: names and arguments are checked when the program is compiled. A mistake is a [*SyntaxError].
func Parse(text string) (Program, error) { return Parser{}.Parse(text) }

// A Parser holds the limits on a query's text. A limit that is zero has its default.
type Parser struct {
	MaxLength     int // in bytes; 16 MiB by default
	MaxNesting    int // of brackets and conditions; 1,000 by default, and never more than 20,000
	MaxRangeItems int // that all range literals, such as 1..5, stand for; a million by default
}

// Parse is the function [Parse] with these limits.
func (limits Parser) Parse(text string) (Program, error) {
	return gremlinsyntax.Parse(text, gremlinsyntax.Limits(limits))
}

// A Position is a place in the text of a query. The zero Position is no place.
//
//	func (p Position) Errorf(format string, args ...any) error
//
// Errorf formats an error as [fmt.Errorf] does. If the position is a place, the error is a [*SyntaxError].
type Position = program.Position

// PositionIn returns the place at a byte offset in a text, so that another query language can report its
// mistakes in the same way.
func PositionIn(text string, offset int) Position { return program.PositionIn(text, offset) }

// A SyntaxError is a mistake at a place in the text of a query.
//
//	type SyntaxError struct {
//		Line, Column int // from 1; a column is a Unicode code point
//		Message      string
//	}
//
//	func (e *SyntaxError) Error() string   // the place and the message, on one line
//	func (e *SyntaxError) Excerpt() string // the line of the query, cut short if it is long, and under it a caret
//	func (e *SyntaxError) Unwrap() error   // the error that was placed
type SyntaxError = program.SyntaxError
