package workload

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/peer"
	"github.com/wendgraph/wend/bench/internal/report"
)

// A question is what the peers are asked, under the name of its row.
type question struct {
	values    []string // if there are any, a run asks about each
	want      measure.Answer
	unordered bool
	kuzuRatio float64                 // the target against Kuzu
	canonical func([]string) []string // if set, what the rows go through first
}

// askPeers adds each peer's time to the row. Meeting the time limit is no error, but a wrong answer is.
func (b *Bench) askPeers(ctx context.Context, d *dataset, row *report.Row, q question) (failures error) {
	for _, p := range b.Peers {
		if d.sessions[p.Name] == nil {
			d.sessions[p.Name] = peer.NewSession(p.Command, d.name, d.folder, b.Scratch, b.Clock.Limit)
		}
		maxRatio := 0.0
		if p.Name == peer.Kuzu {
			maxRatio = q.kuzuRatio
		}
		c, err := b.ask(ctx, d.sessions[p.Name], strings.TrimSuffix(row.Name, twinEnding), q, p.Name)
		c.Name, c.MaxRatio = p.Name, maxRatio
		if err != nil {
			c.Missing, failures = "failed", errors.Join(failures, err)
		}
		row.Compare(c)
	}
	return failures
}

func (b *Bench) ask(ctx context.Context, session *peer.Session, workload string, q question, name string) (report.Comparison, error) {
	if workload != peer.Load {
		if err := session.Ready(ctx); err != nil {
			return b.tooSlow("load over ", err)
		}
	}
	var latest peer.Reply
	results, err := b.Clock.Compare(ctx, measure.Task{
		Name:  name,
		Want:  q.want,
		Units: len(q.values),
		Remote: func(ctx context.Context, runs int) (_ time.Duration, err error) {
			latest, err = session.Run(ctx, workload, runs, q.values...)
			return latest.Nanoseconds, err
		},
		Answer: func() (measure.Answer, error) {
			if q.canonical != nil {
				return measure.Ordered(q.canonical(latest.Rows)), nil
			}
			if q.unordered {
				return measure.Unordered(latest.Rows), nil
			}
			return measure.Ordered(latest.Rows), nil
		},
	})
	if err != nil {
		return b.tooSlow("over ", err)
	}
	return comparison(name, results[0], 0), nil
}

// tooSlow turns an error into a missing value, if it is the time limit.
func (b *Bench) tooSlow(prefix string, err error) (report.Comparison, error) {
	if errors.Is(err, peer.ErrTooSlow) {
		return report.Comparison{Missing: prefix + b.Clock.Limit.String()}, nil
	}
	return report.Comparison{}, err
}
