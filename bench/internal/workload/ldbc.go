package workload

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/ldbc"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/peer"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// The targets of single queries, as the most that wend's time may be over a peer's.
var ldbcRatios = map[string]float64{ldbc.SNB: 1.0 / 3, ldbc.LSQB: 1}

var ldbcGraphs = map[string]graphName{ldbc.SNB: graphSNB, ldbc.LSQB: graphLSQB}

func ldbcWorkloads() (workloads []Workload) {
	sections := map[string]report.Section{ldbc.SNB: report.SNB, ldbc.LSQB: report.LSQB}
	for _, q := range ldbc.Queries() {
		workloads = append(workloads, Workload{Name: q.Graph + "/" + q.Name, Section: sections[q.Graph], LDBC: true, measure: func(ctx context.Context, b *Bench, row *report.Row) error {
			return b.measureLDBC(ctx, q, row)
		}})
	}
	return workloads
}

func (b *Bench) ldbcDataset(ctx context.Context, name string) (*dataset, error) {
	if d := b.graphs[ldbcGraphs[name]]; d != nil {
		return d, nil
	}
	d := &dataset{name: name, folder: filepath.Join(b.Scratch, name), key: "id"}
	err := ldbc.Convert(ldbc.Source(peer.KuzuPackage, name), d.folder)
	if err == nil {
		d.db, err = d.load(ctx)
	}
	if err == nil {
		err = d.db.Update(ctx, func(tx *wend.Tx) error { return tx.Graph().CreateIndex(graph.String("name")) })
	}
	if err != nil {
		return nil, err
	}
	b.keep(ldbcGraphs[name], d)
	return d, nil
}

// ldbcTask returns the task that gives a query's text and its parameters to Parse, as an application would.
func ldbcTask(ctx context.Context, db *wend.DB, q ldbc.Query) (measure.Task, error) {
	params := q.Values()
	run := func(ctx context.Context) ([]graph.Value, error) {
		return wend.Collect[graph.Value](ctx, db.G().Parse(q.Gremlin, params))
	}
	values, err := run(ctx)
	rows := q.Canonical(rowsOf(values))
	if err == nil && !q.IsRight(rows) {
		err = fmt.Errorf("wend: %w: got %v", measure.ErrWrong, measure.Ordered(rows))
	}
	describe := func(values []graph.Value) measure.Answer { return measure.Ordered(q.Canonical(rowsOf(values))) }
	return measure.Of(run, describe).Expect("wend", measure.Ordered(rows)), err
}

// drawnLDBCTask is ldbcTask with another value each time. It also returns the values, for the peers.
func drawnLDBCTask(ctx context.Context, db *wend.DB, q ldbc.Query) (measure.Task, []string, error) {
	const count = 256
	ids, err := wend.Collect[int64](ctx, db.G().V().HasLabel(q.Drawn.Label).Values("id"))
	if err != nil {
		return measure.Task{}, nil, err
	}
	slices.Sort(ids)
	shuffled := rand.New(rand.NewPCG(1, 2)).Perm(len(ids))
	drawn := slice.Map(shuffled[:min(count, len(ids))], func(i int) int64 { return ids[i] })

	var rows []string // of the latest answer
	params := q.Values()
	task := forEach(drawn, func(ctx context.Context, id int64) ([]graph.Value, error) {
		params[q.Drawn.Param] = id
		return wend.Collect[graph.Value](ctx, db.G().Parse(q.Gremlin, params))
	}, func(results [][]graph.Value) measure.Answer {
		rows = q.Canonical(rowsOf(slices.Concat(results...)))
		return measure.Ordered(rows)
	})
	if err := task.Run(ctx); err != nil {
		return task, nil, err
	}
	want, err := task.Answer()
	if err == nil && !q.Drawn.IsRight(rows) {
		err = fmt.Errorf("wend: %w: got %v", measure.ErrWrong, want)
	}
	return task.Expect("wend", want), slice.Map(drawn, decimal), err
}

// rowsOf writes results as peers do: a map is its values, joined by "=".
func rowsOf(values []graph.Value) []string {
	rows := make([]string, len(values))
	for i, v := range values {
		fields := []string{field(v)}
		if v.Kind() == graph.KindMap {
			fields = nil
			for _, value := range v.Pairs() {
				fields = append(fields, field(value))
			}
		}
		rows[i] = strings.Join(fields, "=")
	}
	return rows
}

func field(v graph.Value) string {
	if v.Kind().IsFloat() {
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	}
	return v.String()
}

func (b *Bench) measureLDBC(ctx context.Context, q ldbc.Query, row *report.Row) (failures error) {
	d, err := b.ldbcDataset(ctx, q.Graph)
	if err != nil {
		return err
	}
	var values []string
	task, err := ldbcTask(ctx, d.db, q)
	if err == nil && q.Drawn != nil {
		task, values, err = drawnLDBCTask(ctx, d.db, q)
	}
	if err == nil {
		err = b.race(ctx, row, task)
	}
	if err != nil {
		return err
	}
	for _, p := range b.LDBCPeers {
		if p.Name == peer.DuckDB && q.SQL == "" {
			continue
		}
		c, err := b.askLDBCPeer(ctx, d, p, q, question{values: values, want: task.Want, canonical: q.Canonical})
		c.Name, c.MaxRatio = p.Name, ldbcRatios[q.Graph]
		if err != nil {
			c.Missing, failures = "failed", errors.Join(failures, err)
		}
		row.Compare(c)
	}
	runtime.GC()
	return failures
}

// askLDBCPeer times a peer once for each of its queries, since a chain and a match are the same question to it.
func (b *Bench) askLDBCPeer(ctx context.Context, d *dataset, p Peer, q ldbc.Query, asked question) (report.Comparison, error) {
	key := [2]string{p.Name, q.Cypher}
	if c, ok := b.ldbcTimes[key]; ok {
		return c, nil
	}
	if d.sessions[p.Name] == nil {
		d.sessions[p.Name] = peer.NewSession(p.Command, d.name, d.folder, b.Scratch, b.Clock.Limit)
	}
	c, err := b.ask(ctx, d.sessions[p.Name], q.Name, asked, p.Name)
	if b.ldbcTimes == nil {
		b.ldbcTimes = map[[2]string]report.Comparison{}
	}
	if err == nil {
		b.ldbcTimes[key] = c
	}
	return c, err
}
