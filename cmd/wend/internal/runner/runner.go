// Package runner runs statements and imports on a database, and tells the user how they went.
package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/lang"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
)

// ErrReported means that something failed, and the user has been told.
var ErrReported = errors.New("a statement failed")

// ErrOnServer refuses what cannot be said in Gremlin.
var ErrOnServer = errors.New("this needs the graph in memory, and it is on a server, which takes only Gremlin")

// A Runner is what a command works with. Its fields may be changed between statements.
type Runner struct {
	DB      *database.Handle
	Server  wend.Source // if it is set, statements run there, and DB is an empty one in memory
	Printer *output.Printer
	Stderr  io.Writer

	Timeout   time.Duration // of each statement, or 0 for none
	Timing    bool
	KeepGoing bool

	Import  exchange.Options
	SkipBad bool

	// StandIn, if set, answers reads for as long as the database does not exist.
	StandIn *wend.DB
	StoodIn bool // it has answered one
}

// An Action is what to do with a query.
type Action struct {
	do        func(lang.Query, context.Context, *wend.DB) (output.Result, error)
	onlyReads bool // even if the query writes
}

// The actions.
var (
	Run     = Action{do: lang.Query.Run}
	Explain = Action{onlyReads: true, do: func(q lang.Query, ctx context.Context, db *wend.DB) (output.Result, error) {
		return output.Text(q.Explain(ctx, db))
	}}
	Profile = Action{do: func(q lang.Query, ctx context.Context, db *wend.DB) (output.Result, error) {
		return output.Text(q.Profile(ctx, db))
	}}
)

// A Script is a series of statements.
type Script struct {
	Name       string // of its file, for errors; or empty
	Statements iter.Seq2[lang.Statement, error]
}

// Do acts on each statement as it is read, and prints its result or its failure before reading the next.
// It returns [ErrReported] if any failed, or an error that wraps [output.ErrWrite].
func (r *Runner) Do(ctx context.Context, action Action, script Script) (failure error) {
	for statement, err := range script.Statements {
		if err == nil {
			err = script.locate(r.doStatement(ctx, action, statement), statement.Line)
		} else {
			err = script.locate(Explained(ctx, err), 0)
		}
		switch {
		case errors.Is(err, output.ErrWrite):
			return err
		case err != nil:
			r.Report(err)
			failure = ErrReported
			if !r.KeepGoing || ctx.Err() != nil {
				return failure
			}
		}
	}
	return failure
}

// locate adds the name of the script to an error, and the line if the error has no place of its own.
func (s Script) locate(err error, line int) error {
	if err == nil || s.Name == "" || errors.Is(err, output.ErrWrite) {
		return err
	}
	if _, placed := errors.AsType[*lang.PlacedError](err); placed || line == 0 {
		return fmt.Errorf("%s: %w", s.Name, err)
	}
	return fmt.Errorf("%s: line %d: %w", s.Name, line, err)
}

// doStatement acts on one statement, and prints its result.
func (r *Runner) doStatement(ctx context.Context, action Action, statement lang.Statement) error {
	start := time.Now()
	query, err := statement.Prepare()
	elapsed := time.Since(start)

	var result output.Result
	if err == nil {
		err = r.withDB(query.Writes() && !action.onlyReads, func(db *wend.DB) (err error) {
			ctx, cancel := r.withTimeout(ctx, elapsed)
			defer cancel()
			start = time.Now() // opening the database is no part of the statement
			ctx, clearProgress := r.watchAlgorithms(ctx)
			defer clearProgress()
			result, err = action.do(query, ctx, db)
			elapsed += time.Since(start)
			return Explained(ctx, err)
		})
	}
	if err == nil {
		err = r.Printer.Print(ctx, result)
	}
	if err == nil && result.Empty() && !lang.IsSilent(query) && r.Printer.Format != output.JSON && IsTerminal(r.Printer.Writer()) {
		fmt.Fprintln(r.Stderr, "(no results)")
	}
	if r.Timing && !errors.Is(err, output.ErrWrite) {
		fmt.Fprintf(r.Stderr, "time: %.3f ms\n", float64(elapsed)/float64(time.Millisecond))
	}
	return err
}

// withDB calls use with the database, opened for writing only if need be.
func (r *Runner) withDB(writes bool, use func(*wend.DB) error) error {
	if writes {
		return r.DB.Write(use)
	}
	db, err := r.DB.Reader()
	if errors.Is(err, database.ErrMissing) && r.StandIn != nil {
		db, err, r.StoodIn = r.StandIn, nil, true
	}
	if err != nil {
		return err
	}
	return use(db)
}

// Graph returns the version that a statement would read now.
func (r *Runner) Graph() (g *graph.Graph, err error) {
	if r.Server != nil {
		return nil, ErrOnServer
	}
	err = r.withDB(false, func(db *wend.DB) error {
		g = database.Current(db)
		return nil
	})
	return g, err
}

// withTimeout returns the context for what is left of a statement's time.
func (r *Runner) withTimeout(ctx context.Context, spent time.Duration) (context.Context, context.CancelFunc) {
	if r.Timeout == 0 {
		return ctx, func() {}
	}
	return context.WithTimeoutCause(ctx, r.Timeout-spent, fmt.Errorf("timed out: the statement took longer than --timeout %s", r.Timeout))
}
