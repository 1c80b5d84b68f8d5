package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/wendgraph/wend/cmd/wend/internal/lang"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/hooks/backend"
	"github.com/wendgraph/wend/persist/format"
)

// Report tells the user of a failure: on standard error, and in the output if its format has a line for that.
func (r *Runner) Report(err error) {
	r.Printer.Failure(err.Error())
	message, advice := err.Error(), ""
	if _, inFile := errors.AsType[*format.Error](err); inFile { // it may have commands to try, each on a line
		message, advice, _ = strings.Cut(message, "\n")
	}
	r.Note("%s", message)
	for line := range strings.Lines(advice) {
		fmt.Fprintln(r.Stderr, " ", output.Visible(strings.TrimSuffix(line, "\n")))
	}
	if placed, ok := errors.AsType[*lang.PlacedError](err); ok && placed.Excerpt != "" {
		fmt.Fprintln(r.Stderr, output.VisibleLines(placed.Excerpt))
	}
	if errors.Is(err, limit.ErrExceeded) {
		fmt.Fprintln(r.Stderr, "The flags --max-memory, --max-created, --max-nesting and --max-query set the limits.")
	}
}

// Note prints one line on standard error.
func (r *Runner) Note(format string, args ...any) {
	fmt.Fprintln(r.Stderr, "wend:", output.Visible(fmt.Sprintf(format, args...)))
}

// Explained replaces an error that came of the end of ctx by the reason for that end, unless it has more to say.
func Explained(ctx context.Context, err error) error {
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) && !errors.Is(err, backend.ErrUnknownOutcome) {
		return context.Cause(ctx)
	}
	return err
}

var errInterrupted = errors.New("interrupted")

// Interruptible returns a context that ends at one of some signals, by default Ctrl-C and SIGTERM. A second
// signal has its usual effect, as has one after stop is called.
func Interruptible(parent context.Context, only ...os.Signal) (ctx context.Context, stop func()) {
	if only == nil {
		only = []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, only...)
	go func() {
		select {
		case <-signals:
			signal.Stop(signals)
			cancel(errInterrupted)
		case <-ctx.Done():
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		cancel(nil)
	}
}
