package workload

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/flat"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
)

// The targets of the Gremlin workloads, as the most that wend's time may be over the other's.
const (
	floorRatio    = 3
	shortestFloor = 100 * time.Microsecond // a shorter floor sets no target
	kuzuRatio     = 0.5
)

// A query is a workload of the published tables.
type query struct {
	name, text string
	graph      graphName
	published  string // the answer on the standard graph, for [measure.Answer.Fits]
	recorded   string // another system's time on the standard graph, and the speed-up to reach

	// A query that reads has these two, and the floor's answer is the one that wend must give.
	wend  func(*wend.DB, *flat.Graph) measure.Task
	floor func(*flat.Graph) measure.Task
	// A query that writes has only this, and knows what it must find afterwards.
	write func(*Bench, *dataset) measure.Task

	values    func(*flat.Graph) []string  // that the peers are given, if the query has a parameter
	fromText  func(*wend.DB) measure.Task // of Gremlin without one
	unordered bool
	maxTime   time.Duration
}

func (q query) workload(section report.Section) Workload {
	return Workload{Name: q.name, Section: section, AirRoutes: q.graph == graphA, Tasks: q.tasks, what: q.text, measure: q.measure}
}

func (q query) tasks(ctx context.Context, b *Bench) ([]measure.Task, error) {
	d, err := b.dataset(ctx, q.graph)
	if err != nil {
		return nil, err
	}
	if q.write != nil {
		task := q.write(b, d)
		return []measure.Task{task.Expect("wend", task.Want)}, nil
	}
	task, err := q.on(ctx, d, d.db)
	return []measure.Task{task, q.floor(d.flat).Expect("floor", task.Want)}, err
}

// on returns wend's task for a database that holds the dataset's graph.
func (q query) on(ctx context.Context, d *dataset, db *wend.DB) (measure.Task, error) {
	floor := q.floor(d.flat)
	if err := floor.Run(ctx); err != nil {
		return measure.Task{}, err
	}
	want, err := floor.Answer()
	if err == nil && d.standard && q.published != "" && !want.Fits(q.published) {
		err = fmt.Errorf("floor: %w: got %v, but the published answer is %s", measure.ErrWrong, want, q.published)
	}
	return q.wend(db, d.flat).Expect("wend", want), err
}

func (q query) measure(ctx context.Context, b *Bench, row *report.Row) error {
	tasks, err := q.tasks(ctx, b)
	if err != nil {
		return err
	}
	d, want := b.graphs[q.graph], tasks[0].Want
	if b.Recorded && d.standard {
		row.Recorded = q.recorded
	}
	isGremlin := row.Section == report.Gremlin
	results, err := b.Clock.Compare(ctx, tasks...)
	if err != nil {
		return err
	}
	fill(row, tasks[0], results[0])
	if q.floor != nil {
		floor := comparison("floor", results[1], 0)
		if isGremlin && floor.Value > float64(shortestFloor) {
			floor.MaxRatio = floorRatio
		}
		row.Compare(floor)
	}
	if q.maxTime > 0 && d.standard {
		row.Compare(report.Comparison{Name: "bound", Value: float64(q.maxTime), MaxRatio: 1})
	}
	if !isGremlin {
		return nil
	}
	if q.fromText != nil {
		if err := b.timeNewText(ctx, row, q.fromText(d.db), want); err != nil {
			return err
		}
	}
	asked := question{want: want, unordered: q.unordered, kuzuRatio: kuzuRatio}
	if q.values != nil {
		asked.values = q.values(d.flat)
	}
	return b.askPeers(ctx, d, row, asked)
}

// timeNewText is apart from the comparison, which its garbage would disturb.
func (b *Bench) timeNewText(ctx context.Context, row *report.Row, task measure.Task, want measure.Answer) error {
	results, err := b.Clock.Compare(ctx, task.Expect("text", want))
	if err == nil {
		row.NewText = results[0].Nanoseconds
	}
	runtime.GC()
	return err
}

// loop makes a floor of a hand-written loop.
func loop[T any](run func(*flat.Graph) T, describe func(T) measure.Answer) func(*flat.Graph) measure.Task {
	return func(g *flat.Graph) measure.Task {
		return measure.Of(func(context.Context) (T, error) { return run(g), nil }, describe)
	}
}

// named returns the Gremlin or agdb query of a name, which must exist. Of a point query it returns the twin.
func named(name string) query {
	all := slices.Concat(gremlinQueries, agdbQueries)
	for _, wanted := range []string{name + twinEnding, name} {
		if i := slices.IndexFunc(all, func(q query) bool { return q.name == wanted }); i >= 0 {
			return all[i]
		}
	}
	panic("no query is named " + name)
}
