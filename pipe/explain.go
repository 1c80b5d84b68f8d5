package pipe

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// An explainer is a pipe whose method depends on the graph, as on whether it has an index.
type explainer interface {
	Explain(*graph.Graph) string
}

// A profiler is a stage that chooses its method as it runs. It is asked after the run, and so after Reset.
type profiler interface {
	Profiled() string
}

// An estimator is a pipe whose method depends on the values of the query too, which it reads from a run.
type estimator interface {
	ExplainIn(*Run) string
}

func explain(p Pipe, run *Run) string {
	switch p := p.(type) {
	case estimator:
		return p.ExplainIn(run)
	case interface {
		explainWith(*graph.Graph, any) string
	}:
		return p.explainWith(run.Graph(), run.input)
	case explainer:
		return p.Explain(run.Graph())
	}
	return p.String()
}

// emptyRun returns a run that has the plan's graph and values, but none of its pipes.
func (p *Plan) emptyRun(ctx context.Context, g *graph.Graph) *Run {
	options := p.options
	options.Timeout = 0
	return NewPlan(nil, options).OpenWith(ctx, g, Limits{}, p.values).run
}

// Explain describes how the plan would run on a graph, a pipe to a line. A pattern has a line for each of its
// variables, with an estimate of its rows.
func (p *Plan) Explain(g *graph.Graph) string {
	run := p.emptyRun(context.Background(), g)
	lines := slice.Map(p.pipes, func(pipe Pipe) string { return explain(pipe, run) })
	return p.values.Reword(strings.Join(lines, "\n"))
}

// A Profile is what each pipe of a plan did in one run.
type Profile []Measure

// A Measure is the output and the time of one pipe, with its children.
type Measure struct {
	Pipe     string
	Rows     int64 // counting each gremlin by its bulk
	Gremlins int64
	Time     time.Duration
}

// String returns the profile as a table.
func (p Profile) String() string {
	var text strings.Builder
	indent := strings.Repeat(" ", 12+1+12+1+10+2) // of the last column
	fmt.Fprintf(&text, "%12s %12s %10s  %s", "rows", "gremlins", "ms", "pipe")
	for _, m := range p {
		fmt.Fprintf(&text, "\n%12d %12d %10.3f  %s", m.Rows, m.Gremlins, m.Time.Seconds()*1000, strings.ReplaceAll(m.Pipe, "\n", "\n"+indent))
	}
	return text.String()
}

// Profile runs the plan to its end, drops the results, and returns what each pipe did.
func (p *Plan) Profile(ctx context.Context, g *graph.Graph, limits Limits) (Profile, error) {
	profile, pipes := make(Profile, len(p.pipes)), make([]Pipe, len(p.pipes))
	stages, empty := make([]Stage, len(p.pipes)), p.emptyRun(ctx, g)
	for i, pipe := range p.pipes {
		profile[i].Pipe = explain(pipe, empty)
		pipes[i] = New(pipe.String(), func(run *Run) Stage {
			stages[i] = pipe.Start(run)
			return &measured{stages[i], &profile[i]}
		})
	}
	measuring := NewPlan(pipes, p.options)
	measuring.onClone, measuring.profiled = p.onClone, true
	cursor := measuring.OpenWith(ctx, g, limits, p.input())
	cursor.Expect(All)
	for cursor.NextBatch() != nil {
		continue
	}
	if err := cursor.Err(); err != nil {
		return nil, err
	}
	for i, stage := range stages {
		if chosen, ok := stage.(profiler); ok {
			profile[i].Pipe = chosen.Profiled()
		}
		profile[i].Pipe = p.values.Reword(profile[i].Pipe)
	}
	return profile, nil
}

func (p *Plan) input() any {
	if p.values == nil {
		return nil
	}
	return p.values
}

type measured struct {
	Stage
	measure *Measure
}

func (m *measured) Next(want int) (*Batch, Demand) {
	start := time.Now()
	out, demand := m.Stage.Next(want)
	m.measure.Time += time.Since(start)
	if out != nil {
		m.measure.Rows += out.Count()
		m.measure.Gremlins += int64(out.Len())
	}
	return out, demand
}
