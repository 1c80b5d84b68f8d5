package server

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/hooks/backend"
	"github.com/wendgraph/wend/internal/session"
	"github.com/wendgraph/wend/internal/wire"
)

// A failure is an error with its status in each transport.
type failure struct {
	error
	status     wire.Status
	httpStatus int
	// reason is set if a guard or a limit refused the request. Such refusals are logged, and counted by it.
	reason string
}

func (f *failure) Unwrap() error { return f.error }

func refusalf(reason string, status wire.Status, httpStatus int, format string, args ...any) error {
	return &failure{fmt.Errorf(format, args...), status, httpStatus, reason}
}

// invalidf reports a request that breaks the protocol.
func invalidf(format string, args ...any) error {
	return refusalf("", wire.StatusInvalidRequest, http.StatusBadRequest, format, args...)
}

// busyf reports a limit that others have used up, so that the request may pass later.
func busyf(reason, format string, args ...any) error {
	return refusalf(reason, wire.StatusRetry, http.StatusServiceUnavailable, format, args...)
}

var (
	errShuttingDown = busyf("shutdown", "the server is shutting down")
	errClientGone   = invalidf("the client has hung up, or has stopped reading") // a status for the log and the metrics
)

// failureOf gives an error its statuses, as Gremlin Server would. Those of a script and of bytecode differ.
func failureOf(err error, isScript bool) *failure {
	if errors.Is(err, backend.ErrUnknownOutcome) { // whatever cut it short, the client must not be told to try again
		return &failure{error: err, status: wire.StatusServerError, httpStatus: http.StatusInternalServerError}
	}
	if known, ok := errors.AsType[*failure](err); ok {
		return &failure{err, known.status, known.httpStatus, known.reason}
	}
	f := &failure{error: err, status: wire.StatusServerError, httpStatus: http.StatusInternalServerError}
	_, isInvalid := errors.AsType[session.InvalidError](err)
	switch {
	case errors.Is(err, limit.ErrPoolEmpty):
		f.status, f.httpStatus, f.reason = wire.StatusRetry, http.StatusServiceUnavailable, "memory"
	case errors.Is(err, graph.ErrBusy):
		f.error = errors.New("another transaction has been writing for too long: try again")
		f.status, f.httpStatus = wire.StatusRetry, http.StatusServiceUnavailable
	case errors.Is(err, session.ErrRetry), errors.Is(err, graph.ErrClosed), errors.Is(err, backend.ErrUnavailable), errors.Is(err, backend.ErrConflict):
		f.status, f.httpStatus = wire.StatusRetry, http.StatusServiceUnavailable
	case errors.Is(err, context.DeadlineExceeded):
		f.status = wire.StatusTimeout
	case errors.Is(err, context.Canceled):
		return failureOf(errClientGone, isScript)
	case errors.Is(err, gremlin.ErrFailStep):
		f.status = wire.StatusFailStep
	case errors.Is(err, session.ErrForbidden):
		f.status, f.httpStatus = wire.StatusForbidden, http.StatusForbidden
	case isScript:
		f.status = wire.StatusScriptError
	case isInvalid && !errors.Is(err, graph.ErrReadOnly):
		f.status = wire.StatusSerialization
	}
	return f
}

// decodingFailure gives its statuses to an error from reading a request.
func decodingFailure(err error) error {
	switch {
	case errors.Is(err, limit.ErrPoolEmpty):
		return err
	case errors.Is(err, wire.ErrUnsupported):
		return &failure{err, wire.StatusSerialization, http.StatusBadRequest, ""}
	case errors.Is(err, limit.ErrExceeded):
		return &failure{err, wire.StatusInvalidRequest, http.StatusRequestEntityTooLarge, "size"}
	}
	return invalidf("%w", err)
}

// details returns what a program may want to know of a failure, besides its text.
func (f *failure) details() map[string]any {
	details := map[string]any{}
	if mistake, ok := errors.AsType[*gremlin.SyntaxError](f); ok {
		details["line"], details["column"] = int32(mistake.Line), int32(mistake.Column)
	}
	if f.status == wire.StatusFailStep {
		details["failStepMessage"] = f.Error() // which the Gremlin Console prints
	}
	return details
}

// noteRefusal logs and counts a failure, if it is a refusal.
func (h *Handler) noteRefusal(f *failure, client string) {
	if f.reason != "" && h.metrics.refuse(f.reason) {
		h.log.Warn("refused", "reason", f.reason, "client", client, "error", f.Error())
	}
}
