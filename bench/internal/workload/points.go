package workload

import (
	"context"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/flat"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/internal/base/slice"
)

// The most that a point query may cost when its value is new, over the same traversal built once.
const (
	parameterRatio = 3
	rebuiltRatio   = 6
)

// A pointQuery finds a number for one person. An application asks it again and again, each time about another.
type pointQuery struct {
	name, text string // in which the variable is x
	build      func(g wend.Traversal, x any) wend.Traversal
	values     func(*flat.Graph) []any
	floor      func(g *flat.Graph, x any) int64
}

var pointQueries = []pointQuery{
	{
		name: "index", text: "g.V().has('name',x).values('age')",
		build:  func(g wend.Traversal, x any) wend.Traversal { return g.V().Has("name", x).Values("age") },
		values: func(g *flat.Graph) []any { return boxed(drawNames(g)) },
		floor:  func(g *flat.Graph, x any) int64 { return g.AgeOf(x.(string)) },
	},
	{
		name: "id", text: "g.V(x).out('knows').has('age',gt(30)).count()",
		build: func(g wend.Traversal, x any) wend.Traversal {
			return g.V(x).Out("knows").Has("age", funcs.Gt(30)).Count()
		},
		values: func(g *flat.Graph) []any { return boxed(drawIDs(g)) },
		floor:  func(g *flat.Graph, x any) int64 { return g.KnownOver30(x.(int64)) },
	},
}

func boxed[T any](values []T) []any { return slice.Map(values, func(x T) any { return x }) }

// A pointRun has the values that a point query is asked about.
type pointRun struct {
	pointQuery
	db    *wend.DB
	drawn []any
	floor measure.Task
}

func pointWorkloads() (workloads []Workload) {
	for _, q := range pointQueries {
		workloads = append(workloads,
			q.workload("once", "a traversal for each value, built once", 0, nil),
			q.workload("parse", "Parse with parameters", parameterRatio, pointRun.parsed),
			q.workload("calls", "Go calls built anew", rebuiltRatio, pointRun.rebuilt),
			q.workload("prepared", "prepared", parameterRatio, pointRun.prepared),
			q.twin().workload("parse"+twinEnding, "Parse with parameters, and always one value", parameterRatio, pointRun.parsed),
			q.twin().workload("calls"+twinEnding, "Go calls built anew, and always one value", rebuiltRatio, pointRun.rebuilt),
		)
	}
	return workloads
}

// twin returns the query with one value throughout. No cache miss then hides what building and planning cost.
func (q pointQuery) twin() pointQuery {
	all := q.values
	q.values = func(g *flat.Graph) []any { return slices.Repeat(all(g)[:1], drawCount) }
	return q
}

// workload compares a way to ask with the traversals built once or, if it is nil, those with the floor.
func (q pointQuery) workload(name, what string, maxRatio float64, way func(pointRun) (measure.Task, error)) Workload {
	return onS(report.Points, "point/"+q.name+"/"+name, q.text+", "+what, func(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
		r, err := q.on(ctx, d)
		if err != nil {
			return err
		}
		if way == nil {
			return b.race(ctx, row, r.builtOnce(), rival{name: "floor", task: r.floor})
		}
		task, err := way(r)
		if err != nil {
			return err
		}
		return b.race(ctx, row, task, rival{"built once", r.builtOnce(), maxRatio})
	})
}

func (q pointQuery) on(ctx context.Context, d *dataset) (pointRun, error) {
	r := pointRun{pointQuery: q, db: d.db, drawn: q.values(d.flat)}
	r.floor = r.each(func(_ context.Context, i int) (int64, error) { return q.floor(d.flat, r.drawn[i]), nil })
	err := r.floor.Run(ctx)
	if err == nil {
		r.floor.Want, err = r.floor.Answer()
	}
	return r, err
}

// each returns the task that asks about every value. Its answer depends on each result and on their order.
func (r pointRun) each(ask func(ctx context.Context, i int) (int64, error)) measure.Task {
	task := measure.Of(func(ctx context.Context) (checksum int64, err error) {
		for i := 0; i < len(r.drawn) && err == nil; i++ {
			var result int64
			result, err = ask(ctx, i)
			checksum += result * int64(i+1)
		}
		return checksum, err
	}, measure.Number)
	task.Units = len(r.drawn)
	return task.Expect("wend", r.floor.Want)
}

func (r pointRun) traversing(traversal func(i int) wend.Traversal) measure.Task {
	return r.each(func(ctx context.Context, i int) (int64, error) { return wend.First[int64](ctx, traversal(i)) })
}

func (r pointRun) builtOnce() measure.Task {
	byValue := map[any]wend.Traversal{}
	for _, x := range r.drawn {
		byValue[x] = r.build(r.db.G(), x)
	}
	built := slice.Map(r.drawn, func(x any) wend.Traversal { return byValue[x] })
	return r.traversing(func(i int) wend.Traversal { return built[i] })
}

func (r pointRun) parsed() (measure.Task, error) {
	return r.traversing(func(i int) wend.Traversal { return r.db.G().Parse(r.text, map[string]any{"x": r.drawn[i]}) }), nil
}

func (r pointRun) rebuilt() (measure.Task, error) {
	return r.traversing(func(i int) wend.Traversal { return r.build(r.db.G(), r.drawn[i]) }), nil
}

func (r pointRun) prepared() (measure.Task, error) {
	query, err := r.db.Prepare(r.text, "x")
	return r.traversing(func(i int) wend.Traversal { return query.With(r.drawn[i]) }), err
}
