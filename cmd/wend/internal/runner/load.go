package runner

import (
	"context"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

// Fill adds to the database with the runner's options for imports, and shows progress, bad rows and notes.
func (r *Runner) Fill(ctx context.Context, filling database.Filling) (exchange.Report, error) {
	if r.Server != nil && (filling.HasElements() || len(filling.Declarations) > 0) {
		return exchange.Report{}, ErrOnServer
	}
	progress := r.Progress("loading", true)
	filling.Options = r.importOptions(progress)
	report, err := r.DB.Fill(ctx, filling)
	progress.Clear()
	if err != nil {
		return report, Explained(ctx, err)
	}
	for _, note := range report.Notes {
		r.Note("note: %s", note)
	}
	return report, nil
}

func (r *Runner) importOptions(progress *Progress) exchange.Options {
	options := r.Import
	options.Progress = progress.Update
	if r.SkipBad {
		options.SkipBad = func(bad *format.Error) {
			progress.Clear()
			r.Note("skipped: %v", bad)
		}
	}
	return options
}

// IsTerminal reports whether a stream is a terminal.
func IsTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// A Progress is a bar that appears once work has proved to be long.
type Progress struct {
	terminal io.Writer // or nil
	title    string
	bytes    bool
	after    time.Time
	bar      *progressbar.ProgressBar
}

// Progress returns a bar on standard error that counts bytes or elements. Off a terminal it shows nothing.
func (r *Runner) Progress(title string, bytes bool) *Progress {
	p := &Progress{title: title, bytes: bytes, after: time.Now().Add(300 * time.Millisecond)}
	if IsTerminal(r.Stderr) {
		p.terminal = r.Stderr
	}
	return p
}

// Update shows how much is done. The total is 0 if it is not known.
func (p *Progress) Update(done, total int64) {
	if p.terminal == nil || time.Now().Before(p.after) {
		return
	}
	if total == 0 {
		total = -1
	} else {
		done = min(done, total-1) // a full bar would end itself, though the commit is still to come
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetDescription(p.title),
			progressbar.OptionShowBytes(p.bytes), progressbar.OptionSetWidth(20), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetSpinnerChangeInterval(0))
	}
	_ = p.bar.Set64(done)
}

// Clear takes the bar off the screen until the next update.
func (p *Progress) Clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// Summary says in one line what an import did.
func Summary(report exchange.Report) string {
	summary := "added " + output.Count(report.Nodes, "node") + " and " + output.Count(report.Edges, "edge")
	if report.Updated > 0 {
		summary += ", updated " + output.Count(report.Updated, "element")
	}
	if report.Skipped > 0 {
		summary += ", skipped " + output.Count(report.Skipped, "bad row")
	}
	return summary
}
