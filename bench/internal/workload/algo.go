package workload

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/peer"
	"github.com/wendgraph/wend/bench/internal/report"
)

// igraphRatio is the target: three times as fast as igraph.
const igraphRatio = 1.0 / 3

// An algorithm is a workload of package algo. Each run makes its view anew.
type algorithm struct {
	name, what string
	onA        bool // it runs on A's routes, and not on S
	linear     bool
	run        func(context.Context, *algo.View) (summary, error)
	heuristic  bool // its summary is a score, which may be a little below igraph's, and not a checksum
}

// A summary gives the number that stands for a result. It is not timed.
type summary func() float64

var algorithms = []algorithm{
	{name: "pageRank", what: "PageRank to convergence", linear: true, run: summed(func(ctx context.Context, view *algo.View) ([]float64, error) {
		return algo.PageRank(ctx, view, algo.PageRankOptions{})
	})},
	{name: "components", what: "weak components", linear: true, run: summed(algo.Components)},
	{name: "strongComponents", what: "strong components", linear: true, run: summed(algo.StrongComponents)},
	{name: "distances", what: "hops from one node", linear: true, run: summed(func(ctx context.Context, view *algo.View) ([]float64, error) {
		return algo.Distances(ctx, view, view.Node(0))
	})},
	{name: "clustering", what: "local clustering", run: summed(algo.Clustering)},
	{name: "coreNumber", what: "core numbers", linear: true, run: summed(algo.CoreNumber)},
	{name: "communities", what: "Leiden's method, two rounds", heuristic: true, run: leiden},
	{name: "communities/A", what: "Leiden's method on A's routes", onA: true, heuristic: true, run: leiden},
	{name: "betweenness/A", what: "exact betweenness on A's routes", onA: true, run: summed(func(ctx context.Context, view *algo.View) ([]float64, error) {
		return algo.Betweenness(ctx, view, algo.BetweennessOptions{})
	})},
}

// summed gives an algorithm the checksum of igraph/run.py.
func summed[T int | float64](run func(context.Context, *algo.View) ([]T, error)) func(context.Context, *algo.View) (summary, error) {
	return func(ctx context.Context, view *algo.View) (summary, error) {
		values, err := run(ctx, view)
		return func() (sum float64) {
			for place, value := range values {
				if !math.IsInf(float64(value), 0) {
					sum += float64(value) * float64(1+place%97)
				}
			}
			return sum
		}, err
	}
}

func leiden(ctx context.Context, view *algo.View) (summary, error) {
	communities, err := algo.Communities(ctx, view, algo.CommunitiesOptions{})
	return func() float64 { return modularity(context.WithoutCancel(ctx), view, communities) }, err
}

func modularity(ctx context.Context, view *algo.View, communities []int) float64 {
	successors, err := view.Successors(ctx)
	if err != nil {
		return math.NaN()
	}
	var inside, edges float64
	degrees := make([]float64, view.Len())
	for node, community := range communities {
		for next := range successors.Of(node) {
			edges++
			degrees[community]++
			degrees[communities[next]]++
			if communities[next] == community {
				inside++
			}
		}
	}
	score := inside / edges
	for _, degree := range degrees {
		score -= degree * degree / (4 * edges * edges)
	}
	return score
}

func algorithmWorkloads() (workloads []Workload) {
	for _, a := range algorithms {
		workloads = append(workloads, Workload{Name: "algo/" + a.name, Section: report.Algorithms, AirRoutes: a.onA, what: a.what, measure: a.measure})
	}
	return workloads
}

func algorithmGrowthWorkloads() (workloads []Workload) {
	for _, a := range algorithms {
		if a.linear {
			workloads = append(workloads, scaled("algo/"+a.name, a.what, scanGrowth, func(ctx context.Context, _ *Bench, d *dataset) (measure.Task, error) {
				task, _, err := a.on(ctx, d)
				return task, err
			}))
		}
	}
	return workloads
}

// on returns the task, and the summary of a first run, which every later one must repeat.
func (a algorithm) on(ctx context.Context, d *dataset) (measure.Task, float64, error) {
	var options algo.Options
	if a.onA {
		options.EdgeTypes = []string{"route"}
	}
	run := func(ctx context.Context) (result summary, err error) {
		err = d.db.View(func(tx *wend.Tx) error {
			view, err := algo.NewView(ctx, tx.Graph(), options)
			if err == nil {
				result, err = a.run(ctx, view)
			}
			return err
		})
		return result, err
	}
	first, err := run(ctx)
	if err != nil {
		return measure.Task{}, 0, err
	}
	describe := func(result summary) measure.Answer { return measure.Ordered([]float64{result()}) }
	return measure.Of(run, describe).Expect("wend", describe(first)), first(), nil
}

func (a algorithm) measure(ctx context.Context, b *Bench, row *report.Row) error {
	name := graphS
	if a.onA {
		name = graphA
	}
	d, err := b.dataset(ctx, name)
	if err != nil {
		return err
	}
	task, own, err := a.on(ctx, d)
	if err != nil {
		return err
	}
	if b.IGraph == nil {
		return b.race(ctx, row, task)
	}
	if d.sessions[peer.IGraph] == nil {
		d.sessions[peer.IGraph] = peer.NewSession(b.IGraph, d.name, d.folder, b.Scratch, b.Clock.Limit)
	}
	session := d.sessions[peer.IGraph]
	if err := session.Ready(ctx); err != nil {
		return err
	}
	var theirs float64
	igraph := measure.Task{
		Remote: func(ctx context.Context, runs int) (time.Duration, error) {
			reply, err := session.Run(ctx, row.Name, runs)
			if err == nil {
				theirs, err = strconv.ParseFloat(strings.Join(reply.Rows, ","), 64)
			}
			return reply.Nanoseconds, err
		},
		Answer: func() (measure.Answer, error) { return measure.Answer{}, a.compare(own, theirs) },
	}
	err = b.race(ctx, row, task, rival{peer.IGraph, igraph, igraphRatio})
	if a.heuristic {
		row.What += fmt.Sprintf("; modularity %.4f, and igraph's %.4f", own, theirs)
	}
	return err
}

func (a algorithm) compare(own, igraphs float64) error {
	if a.heuristic && own >= 0.99*igraphs || math.Abs(own-igraphs) <= 1e-9*math.Abs(igraphs) {
		return nil
	}
	return fmt.Errorf("%w: wend's result comes to %v, and igraph's to %v", measure.ErrWrong, own, igraphs)
}
