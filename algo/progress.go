package algo

import (
	"context"

	"github.com/wendgraph/wend/internal/analytics"
)

// Progress says how far an algorithm has come. It does one task after another, and reading the edges is one.
type Progress struct {
	Task  string
	Done  int64
	Total int64 // or 0 if it is not known. A task can end before it is reached.
}

// WithProgress returns a context under which algorithms report their progress, those in a traversal too.
// They call report often, and on the goroutine that called them, so it should be quick.
func WithProgress(ctx context.Context, report func(Progress)) context.Context {
	if report == nil {
		return ctx
	}
	return analytics.WithReporter(ctx, func(task string, done, total int64) { report(Progress{task, done, total}) })
}
