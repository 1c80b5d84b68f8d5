package runner

import (
	"context"

	"github.com/wendgraph/wend/algo"
)

// watchAlgorithms returns a context whose algorithms show their progress on a terminal, and what takes that off the screen.
func (r *Runner) watchAlgorithms(ctx context.Context) (watched context.Context, end func()) {
	progress := r.Progress("", false)
	if progress.terminal == nil {
		return ctx, func() {}
	}
	var last algo.Progress
	return algo.WithProgress(ctx, func(now algo.Progress) {
		if now.Task != last.Task || now.Total != last.Total || now.Done < last.Done {
			progress.Clear()
			progress.title, progress.bar = now.Task, nil
		}
		last = now
		progress.Update(now.Done, now.Total)
	}), progress.Clear
}
