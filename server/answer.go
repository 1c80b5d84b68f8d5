package server

import (
	"context"
	"sync"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/pipe"
)

// An answer encodes a request's rows in batches. It is the session.Sink of every transport.
type answer struct {
	format  wire.Format
	style   wire.Style
	options wire.Options
	// sendPartial sends the batch so far, and blocks while the client is behind. If it is nil, all rows go in one batch.
	sendPartial func() error

	ctx       context.Context
	job       *job
	batch     wire.Batch
	message   []byte
	bags      []string // see bagsOf
	isProfile bool
	profile   pipe.Profile
}

var answers = sync.Pool{New: func() any { return new(answer) }}

// newAnswer returns an answer without rows. It must be released.
func newAnswer(format wire.Format, d driver) *answer {
	a := answers.Get().(*answer)
	a.format, a.style = format, wire.Style{Dates: d.wantsDates}
	a.batch.Reset(format, a.style)
	return a
}

// release keeps the answer's buffers for another request, unless they have grown large.
func (a *answer) release() {
	const largest = 256 << 10
	if cap(a.message) <= largest && a.batch.Cap() <= largest {
		a.batch.Reset(a.format, wire.Style{})
		*a = answer{batch: a.batch, message: a.message}
		answers.Put(a)
	}
}

func (a *answer) Start(program gremlin.Program) {
	a.options.SetFrom(program)
	a.style.TokensOnly = a.options.TokensOnly
	a.batch.Reset(a.format, a.style)
	a.bags = bagsOf(program)
	a.isProfile = len(program.Steps) > 0 && program.Steps[len(program.Steps)-1].Name == "profile"
}

func (a *answer) Row(v graph.Value, bulk int64) error {
	if a.isProfile {
		a.profile = append(a.profile, measureOf(v))
		return nil
	}
	a.job.rows += bulk
	if a.batch.KeepsBulks() {
		return a.add(v, bulk)
	}
	for i := range bulk {
		if i > 0 && a.ctx.Err() != nil { // a bulk can be in the billions
			return context.Cause(a.ctx)
		}
		if err := a.add(v, 1); err != nil {
			return err
		}
	}
	return nil
}

// add sends a full batch only when a further row comes, because the last batch has a status of its own.
func (a *answer) add(v graph.Value, bulk int64) error {
	const (
		usualRows = 64
		mostBytes = 1 << 20 // well below the 10 MiB that drivers take, whatever the batch size
	)
	isFull := a.batch.Len() >= limit.PositiveOr(a.options.BatchSize, usualRows) || a.batch.Size() >= mostBytes
	if isFull && a.sendPartial != nil {
		if err := a.sendPartial(); err != nil {
			return err
		}
	}
	switch kind := v.Kind(); {
	case len(a.bags) == 0:
	case kind == graph.KindSet || kind == graph.KindList:
		return a.batch.AddBulkSet(v, bulk)
	case kind == graph.KindMap:
		v = withLists(v, a.bags)
	}
	return a.batch.Add(v, bulk)
}

// encode returns a response with the rows so far. It is good until the next call.
func (a *answer) encode(header wire.Header) []byte {
	a.message = a.batch.AppendResponse(a.message[:0], header)
	return a.message
}
