package server

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"runtime/debug"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/wire"
)

// A job is one request that has been let in, over any transport and in any language. It holds a place among the
// requests that run at once, and a share of their memory.
type job struct {
	h         *Handler
	client    string
	transport string
	share     *limit.Share
	started   time.Time
	takesRoom bool

	// What follows is set by whatever runs the job, for an error over HTTP, the log and the metrics.
	id        uuid.UUID
	operation string
	query     func() string // the text, which is made only if it is logged
	rows      int64
}

// admit lets a request in, or refuses it at once. The job must be finished.
func (h *Handler) admit(transport, client string, share *limit.Share) (*job, error) {
	if h.closing.Err() != nil {
		return nil, errShuttingDown
	}
	if !h.requests.add() {
		return nil, busyf("requests", "the server is running its limit of %d requests at once: try again", h.limits.Requests)
	}
	return &job{h: h, client: client, transport: transport, share: share, started: time.Now(), takesRoom: true}, nil
}

// timeoutError is the cause of a job's context when its time is up.
type timeoutError time.Duration

func (e timeoutError) Error() string {
	return fmt.Sprintf("the request took longer than its timeout of %s", time.Duration(e))
}

func (timeoutError) Unwrap() error { return context.DeadlineExceeded }

// run calls work within the job's time and memory. The timeout that a client asks for can only lower the
// server's. A panic, as of a step that the application has added, fails this job and no other.
func (j *job) run(ctx context.Context, timeout time.Duration, work func(context.Context) error) (err error) {
	timeout = min(limit.PositiveOr(timeout, j.h.limits.Timeout), j.h.limits.Timeout)
	ctx, cancel := context.WithDeadlineCause(ctx, j.started.Add(timeout), timeoutError(timeout))
	defer cancel()
	defer func() {
		if cause := recover(); cause != nil {
			j.h.log.Error("panic", "client", j.client, "panic", cause, "stack", string(debug.Stack()))
			err = refusalf("", wire.StatusServerError, http.StatusInternalServerError, "the server failed, and has logged why")
		}
	}()
	return work(limit.WithShare(ctx, j.share))
}

// makeRoom makes room for another request. It comes before the last response, on which a client may send its next.
func (j *job) makeRoom() {
	if j.takesRoom {
		j.takesRoom = false
		j.h.requests.remove()
	}
}

// finish gives back what the job holds, and counts and logs it. The failure is nil for a job that succeeded.
func (j *job) finish(f *failure) {
	j.makeRoom()
	j.share.Release()
	took := time.Since(j.started)
	status := wire.StatusOK
	if f != nil {
		status = f.status
		j.h.noteRefusal(f, j.client)
	}
	j.h.metrics.observe(j, status, took)

	level, message := slog.LevelDebug, "request"
	if took >= j.h.options.SlowQuery {
		level, message = slog.LevelWarn, "slow query"
	}
	if !j.h.log.Enabled(context.Background(), level) {
		return
	}
	attributes := []any{"client", j.client, "transport", j.transport, "op", j.operation, "status", int(status), "rows", j.rows, "ms", float64(took.Microseconds()) / 1000}
	if j.query != nil {
		attributes = append(attributes, "query", fmt.Sprintf("%.1000s", j.query()))
	}
	if f != nil {
		attributes = append(attributes, "error", fmt.Sprintf("%.1000s", f.Error()))
	}
	j.h.log.Log(context.Background(), level, message, attributes...)
}

// readMessage appends a request to a buffer. The buffer grows with the bytes that arrive, whatever length the
// client has announced, and its share pays for that. After an error it returns what it has read.
func (h *Handler) readMessage(buffer []byte, r io.Reader, share *limit.Share) ([]byte, error) {
	const requestCost = 16 << 10 // of the smallest request, mostly for its stack
	if err := share.Take(requestCost); err != nil {
		start, _ := io.ReadAll(io.LimitReader(r, 512))
		return start, err
	}
	for {
		if len(buffer) == cap(buffer) {
			more := min(max(len(buffer), 512), h.limits.RequestSize+1-len(buffer))
			if err := share.Take(2 * int64(more)); err != nil {
				return buffer, err
			}
			buffer = slices.Grow(buffer, more)
		}
		n, err := r.Read(buffer[len(buffer):cap(buffer)])
		buffer = buffer[:len(buffer)+n]
		switch {
		case len(buffer) > h.limits.RequestSize:
			return buffer, fmt.Errorf("%w: the request is longer than %d bytes", limit.ErrExceeded, h.limits.RequestSize)
		case err == io.EOF: // and not one that is wrapped, which is the end of the connection
			return buffer, nil
		case err != nil:
			return buffer, fmt.Errorf("the request did not arrive whole: %w", err)
		}
	}
}
