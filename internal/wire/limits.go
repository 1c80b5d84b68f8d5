package wire

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/wendgraph/wend/internal/base/limit"
)

var (
	// ErrMalformed means that a message breaks the rules of its format.
	ErrMalformed = errors.New("the message is malformed")
	// ErrUnsupported means that a message is well formed, but holds what wend has no form for, or the reverse.
	ErrUnsupported = errors.New("not supported")
)

// Limits bound the decoding of one message. Passing one is an error that wraps limit.ErrExceeded.
type Limits struct {
	// Depth is how deeply values and traversals may nest. Zero is the default nesting of a query.
	Depth int
	// Memory is how many bytes the decoded message may take, by estimate. Zero is 256 MiB.
	Memory int64
	// Share, if it is not nil, is charged for that memory too.
	Share *limit.Share
}

// What decoding is taken to cost, in bytes, with the room that slices grow by.
const (
	valueCost   = 64
	argCost     = 320
	elementCost = 512
)

// A budget is the state that the readers of all formats share: the first error, and what is left of the limits.
// After an error a reader returns zero values and its loops end, so that no caller has to check each step.
type budget struct {
	err     error
	limits  Limits
	depth   int
	spent   int64
	charged int64 // the part of spent that the share knows of
}

func newBudget(limits Limits) budget {
	limits.Depth = cmp.Or(limits.Depth, limit.Nesting)
	limits.Memory = cmp.Or(limits.Memory, 256<<20)
	return budget{limits: limits}
}

func (b *budget) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *budget) malformed(format string, args ...any) {
	if b.err == nil {
		b.err = fmt.Errorf("%w: %s", ErrMalformed, fmt.Sprintf(format, args...))
	}
}

func (b *budget) unsupported(format string, args ...any) {
	if b.err == nil {
		b.err = fmt.Errorf("%w: %s", ErrUnsupported, fmt.Sprintf(format, args...))
	}
}

// spend counts memory before it is allocated, and reports whether decoding may go on.
func (b *budget) spend(bytes int64) bool {
	const chargeEvery = 64 << 10
	if bytes > b.limits.Memory-b.spent {
		b.fail(fmt.Errorf("%w: decoding the message takes more than %d bytes of memory", limit.ErrExceeded, b.limits.Memory))
		return false
	}
	b.spent += bytes
	if b.limits.Share != nil && b.spent-b.charged > chargeEvery {
		b.fail(b.limits.Share.Take(b.spent - b.charged))
		b.charged = b.spent
	}
	return b.err == nil
}

// enter counts a level of nesting, and reports whether decoding may go on. Each call needs one of leave.
func (b *budget) enter() bool {
	b.depth++
	if b.depth > b.limits.Depth && b.err == nil {
		b.err = fmt.Errorf("%w: the message is nested more than %d deep", limit.ErrExceeded, b.limits.Depth)
	}
	return b.err == nil
}

func (b *budget) leave() { b.depth-- }
