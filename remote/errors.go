package remote

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/internal/wire"
)

// ErrUnknownOutcome means that a write or a commit was sent and no answer could be read, because the connection
// failed or the context ended. The server may or may not have done it.
var ErrUnknownOutcome = errors.New("the write may or may not have been made")

// errLost marks the failure of a connection.
var errLost = errors.New("the connection to the server was lost")

// An Error is a server's answer that a request failed.
type Error struct {
	// Status is the protocol's code, such as 401 for a failed login, 596 for a conflict that is worth another try,
	// or 598 for a timeout.
	Status  int
	Message string
}

func (e *Error) Error() string {
	return fmt.Sprintf("the server answered %d: %s", e.Status, cmp.Or(e.Message, "it gave no reason"))
}

// isRefusal reports whether a server has answered that it could not make sense of a request, or run it.
func isRefusal(err error) bool {
	failure, ok := errors.AsType[*Error](err)
	if !ok {
		return false
	}
	refusals := []wire.Status{
		wire.StatusUnknownOp, wire.StatusInvalidRequest, wire.StatusServerError, wire.StatusScriptError, wire.StatusSerialization,
	}
	return slices.Contains(refusals, wire.Status(failure.Status))
}

// unsettled marks the error of a write that was sent, unless it is the server's answer.
func unsettled(err error) error {
	if _, answered := errors.AsType[*Error](err); answered || err == nil {
		return err
	}
	return fmt.Errorf("%w: %w", ErrUnknownOutcome, err)
}

// An unsupportedError says what cannot be sent.
type unsupportedError string

func (e unsupportedError) Error() string { return string(e) }
func (e unsupportedError) Unwrap() error { return errors.ErrUnsupported }
