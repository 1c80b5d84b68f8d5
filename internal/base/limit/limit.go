// Package limit holds the default limits that all query languages share, and the error for passing one.
package limit

import "errors"

// ErrExceeded is wrapped by every error that reports a limit.
var ErrExceeded = errors.New("limit exceeded")

const (
	// QueryLength is the default length of a query's text, in bytes.
	QueryLength = 16 << 20
	// Nesting is the default depth of brackets and conditions in a query.
	Nesting = 1000
	// MaxNesting is the depth that no setting can raise, so that recursion over a query fits the stack.
	MaxNesting = 20_000
	// RangeItems is the default number of items that the range literals of one query may stand for.
	RangeItems = 1_000_000
	// NumberLength is the length of a number in a query, in characters. Reading one takes quadratic time.
	NumberLength = 100_000
	// ValueDepth is how deeply the values of a run may nest, so that recursion over one fits the stack.
	ValueDepth = 10_000
	// Patterns is the number of patterns in one match step. Choosing their order takes quadratic time.
	Patterns = 1000
)

// PositiveOr returns a setting, or its default if it is zero or less.
func PositiveOr[T ~int | ~int64](setting, otherwise T) T {
	if setting > 0 {
		return setting
	}
	return otherwise
}
