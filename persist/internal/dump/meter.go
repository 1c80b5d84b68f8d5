package dump

import (
	"bufio"
	"context"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
)

// A Meter reports the progress of an export, and watches its context.
type Meter struct {
	ctx         context.Context
	progress    func(done, total int64)
	done, total int64
}

// NewMeter returns a Meter for the nodes and edges of a graph.
func NewMeter(ctx context.Context, g *graph.Graph, options format.Options) *Meter {
	return &Meter{ctx: ctx, progress: options.Progress, total: int64(g.NodeCount() + g.EdgeCount())}
}

// Tick counts an element.
func (m *Meter) Tick() error {
	m.done++
	if m.done%1024 != 0 {
		return nil
	}
	return m.checkIn()
}

func (m *Meter) checkIn() error {
	if m.progress != nil {
		m.progress(min(m.done, m.total), m.total)
	}
	return m.ctx.Err()
}

// Finish flushes the output of an export that err has not ended.
func (m *Meter) Finish(err error, out ...*bufio.Writer) error {
	for i := 0; i < len(out) && err == nil; i++ {
		err = out[i].Flush()
	}
	if err != nil {
		return err
	}
	m.done = m.total
	return m.checkIn()
}
