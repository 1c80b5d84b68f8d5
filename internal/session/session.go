// Package session runs bytecode and scripts for one client, and keeps what lasts between its requests: variables
// and an open transaction. It knows nothing of how requests arrive or rows leave.
//
// # Transactions
//
// A client may think for seconds between two requests, and the database has one writer at a time. So a
// transaction starts as a snapshot, which blocks no one, and takes the writer's turn only at its first write.
// If others have committed since the snapshot, its reads are run again on the newest version. When they give
// the same rows, the transaction is as if it had begun just now, and so is serializable. When they do not, it
// fails with [ErrRetry].
//
// A transaction that is lost, to a conflict, a write that failed half way or a limit of time, fails every
// further request until the client ends it. Otherwise the rest of it could be committed without its start.
package session

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/derive"
	"github.com/wendgraph/wend/internal/session/script"
	"github.com/wendgraph/wend/internal/wire"
)

var (
	// ErrRetry means that a transaction was rolled back for a reason that may not come up again.
	ErrRetry = errors.New("roll the transaction back and run it again")
	// ErrForbidden means that the options do not allow what a query does.
	ErrForbidden = errors.New("not allowed")
)

// An InvalidError is a mistake in a query that was found before it ran.
type InvalidError struct{ error }

// Unwrap returns the mistake.
func (e InvalidError) Unwrap() error { return e.error }

// Options say what a session may do. A time that is zero has no limit.
type Options struct {
	// ReadOnly, if it is not empty, is the reason why writes are refused.
	ReadOnly string
	// AllowIO lets the io step through to the database, which must allow it too.
	AllowIO bool
	// ReaderIdle and WriterIdle are how long a transaction may wait for its next request, before and after its
	// first write.
	ReaderIdle, WriterIdle time.Duration
	// WriterTime is how long a transaction may last from its first write.
	WriterTime time.Duration
	// Variables, if it is not nil, is charged for what variables hold, until the session is closed.
	Variables *limit.Share
}

// A Request is a query to run.
type Request struct {
	// Gremlin is a program, or a string that holds a script.
	Gremlin  gremlin.Arg
	Bindings []wire.Binding // which last as long as the session, like the variables that a script assigns
	// HasElements says that there are nodes or edges in the program, to be looked up by their IDs.
	HasElements bool
	// Commit ends the transaction with the request: it commits, or after an error rolls back.
	Commit bool
}

// A Sink takes the rows of a request.
type Sink interface {
	// Start comes before any row, with the program that gives the rows if there is one.
	Start(program gremlin.Program)
	// Row takes a value that occurs bulk times. An error stops the query.
	Row(v graph.Value, bulk int64) error
}

// A Session runs requests one at a time. It is safe for concurrent use.
type Session struct {
	db      *wend.DB
	options Options

	mutex    sync.Mutex
	scope    script.Scope
	tx       transaction
	requests uint64 // so that a timer which fired late can tell that the session has not been idle
	idle     *time.Timer
}

// New returns a session without a transaction. Its first query begins one.
func New(db *wend.DB, options Options) *Session {
	return &Session{db: db, options: options, scope: script.Scope{Share: options.Variables}}
}

// Run runs a request and gives its rows to the sink. If the request commits, it does so before the first row
// of a query that wrote, so that a slow reader cannot hold up other writers.
func (s *Session) Run(ctx context.Context, request Request, sink Sink) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.stopTimer()
	defer s.startTimer()
	if request.Commit {
		defer s.tx.rollback() // which does nothing after a commit
	}
	if request.Gremlin.Kind() != gremlin.ArgProgram {
		return s.runScript(ctx, request, sink)
	}
	program := request.Gremlin.Program()
	if steps := program.Steps; len(steps) == 1 && steps[0].Name == "tx" && len(steps[0].Args) == 1 {
		return s.control(steps[0].Args[0].Value().Text())
	}
	return s.runQuery(ctx, &query{program: program, hasElements: request.HasElements}, request.Commit, sink)
}

// Close rolls back the transaction, and frees the variables. It waits for a request that is running.
func (s *Session) Close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.stopTimer()
	s.tx.rollback()
	s.scope.Share.Release()
}

func (s *Session) control(verb string) error {
	switch verb {
	case "commit":
		return s.tx.commit()
	case "rollback", "close":
		s.tx.rollback()
		return nil
	case "begin", "open":
		return s.tx.lost
	}
	return InvalidError{errors.New("tx() takes commit or rollback")}
}

// runQuery runs one traversal in the transaction, and commits if asked.
func (s *Session) runQuery(ctx context.Context, q *query, commit bool, sink Sink) error {
	if s.tx.lost != nil {
		return s.tx.lost
	}
	isAlone := commit && !s.tx.isOpen()
	g, err := s.tx.version(s.db)
	if err != nil {
		return err
	}
	if err := q.prepare(s.db, g, s.options); err != nil {
		return err
	}
	sink.Start(q.program)
	writes := q.plan.Writes()
	if !writes && s.tx.writer == nil {
		if commit {
			return q.run(ctx, s.db, g, sink.Row)
		}
		return s.tx.reads.record(ctx, q, s.db, g, sink.Row)
	}
	if !commit {
		return s.runAsWriter(ctx, q, sink.Row)
	}

	var rows heldRows
	hold := rows.holder(ctx, s.db.Limits().Memory)
	if isAlone {
		err = s.db.Update(ctx, func(tx *wend.Tx) error {
			rows = heldRows{}
			return q.run(ctx, s.db, tx.Graph(), hold)
		})
	} else {
		err = s.runAsWriter(ctx, q, hold)
		if err == nil {
			err = s.tx.commit()
		}
	}
	if err != nil {
		return err
	}
	if err := rows.replay(sink); err != nil {
		// The cause is not wrapped, since it might ask the client to try again.
		return fmt.Errorf("the writes were committed, but their results could not be sent: %s", err.Error())
	}
	return nil
}

// runAsWriter runs a query with the writer's turn, which it takes if the transaction does not have it yet.
func (s *Session) runAsWriter(ctx context.Context, q *query, row rowFunc) error {
	if err := s.tx.takeTurn(ctx, s.db); err != nil {
		return err
	}
	if s.options.WriterTime > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadlineCause(ctx, s.tx.writer.since.Add(s.options.WriterTime), s.tooLong())
		defer cancel()
	}
	return s.tx.use(func(g *graph.Graph) error {
		if err := q.run(ctx, s.db, g, row); err != nil {
			return err
		}
		return derive.Settle(ctx, g) // for the transaction's next query
	})
}

func (s *Session) tooLong() error {
	return fmt.Errorf("the transaction kept other writers waiting for more than %s: %w", s.options.WriterTime, context.DeadlineExceeded)
}

func (s *Session) stopTimer() {
	s.requests++
	if s.idle != nil {
		s.idle.Stop()
	}
}

// startTimer arranges for an open transaction to be rolled back if no request comes in time.
func (s *Session) startTimer() {
	if !s.tx.isOpen() {
		return
	}
	wait := s.options.ReaderIdle
	if s.tx.writer != nil {
		wait = s.options.WriterIdle
	}
	reason := fmt.Errorf("the transaction was idle for %s, and none of its writes were kept: %w", wait, ErrRetry)
	if s.tx.writer != nil && s.options.WriterTime > 0 {
		left := s.options.WriterTime - time.Since(s.tx.writer.since)
		if left <= 0 {
			s.tx.lose(s.tooLong())
			return
		}
		if wait == 0 || left < wait {
			wait, reason = left, s.tooLong()
		}
	}
	if wait == 0 {
		return
	}
	requests := s.requests
	s.idle = time.AfterFunc(wait, func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		if s.requests == requests {
			s.tx.lose(reason)
		}
	})
}
