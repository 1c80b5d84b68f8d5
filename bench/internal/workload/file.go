package workload

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/graph"
)

// A fileQuery is a line of a file of Gremlin queries. Without a result, only its time is taken.
type fileQuery struct {
	Query   string
	Ordered bool
	Result  []any
}

// FromFile returns a workload for each line {"query":…,"ordered":…,"result":[…]} of a file, named by its number.
// They run on graph A, or else on S.
func FromFile(path string, airRoutes bool) (workloads []Workload, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	on := graphS
	if airRoutes {
		on = graphA
	}
	for i, line := range bytes.Split(bytes.TrimPrefix(content, []byte("\ufeff")), []byte("\n")) {
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		var q fileQuery
		if err = json.Unmarshal(line, &q); err == nil && q.Query == "" {
			err = errors.New(`it has no "query"`)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
		workloads = append(workloads, Workload{
			Name: fmt.Sprint(i + 1), Section: report.File, AirRoutes: airRoutes, what: q.Query,
			measure: func(ctx context.Context, b *Bench, row *report.Row) error { return q.measure(ctx, b, on, row) },
		})
	}
	return workloads, nil
}

func (q fileQuery) measure(ctx context.Context, b *Bench, on graphName, row *report.Row) error {
	d, err := b.dataset(ctx, on)
	if err != nil {
		return err
	}
	traversal := d.db.G().Parse(q.Query)
	plan, err := traversal.Plan()
	if err != nil {
		return err
	}
	if plan.Writes() {
		return errors.New("the query writes, which would change what the others see")
	}
	want := measure.Ordered([]string{"the file's result"})
	if q.Result == nil {
		want = measure.Ordered([]string{"not checked"})
		row.Name += " (not checked)"
	}
	values := shape[[]graph.Value]{fetch: wend.Collect[graph.Value], describe: func(rows []graph.Value) measure.Answer {
		if q.Result == nil || q.matches(rows) {
			return want
		}
		return measure.Ordered(plainRows(rows))
	}}
	if err := b.race(ctx, row, values.built(traversal).Expect("wend", want)); err != nil {
		return err
	}
	return b.timeNewText(ctx, row, values.fromNewText(d.db, q.Query), want)
}

func plainRows(rows []graph.Value) []string {
	texts := make([]string, len(rows))
	for i, row := range rows {
		texts[i] = row.String()
	}
	return texts
}

func (q fileQuery) matches(rows []graph.Value) bool {
	if q.Ordered {
		return slices.EqualFunc(rows, q.Result, sameValue)
	}
	left := slices.Clone(q.Result)
	for _, row := range rows {
		at := slices.IndexFunc(left, func(want any) bool { return sameValue(row, want) })
		if at < 0 {
			return false
		}
		left[at], left = left[len(left)-1], left[:len(left)-1]
	}
	return len(left) == 0
}

// sameValue compares a value with decoded JSON, where paths and sets are arrays and the keys of maps are strings.
func sameValue(v graph.Value, want any) bool {
	switch want := want.(type) {
	case nil:
		return v.IsNull()
	case bool:
		return v.Equal(graph.Bool(want))
	case string:
		return (v.Kind() == graph.KindString || v.Kind() == graph.KindToken) && v.String() == want
	case float64:
		var got float64
		return v.Kind().IsNumber() && v.Decode(&got) == nil && math.Abs(got-want) <= 1e-9*math.Abs(want)
	case []any:
		return v.Len() == len(want) && slices.EqualFunc(slices.Collect(v.Items()), want, sameValue)
	case map[string]any:
		same := 0
		for key, value := range v.Pairs() {
			if wanted, found := want[key.String()]; found && sameValue(value, wanted) {
				same++
			}
		}
		return same == len(want) && v.Len() == len(want)
	}
	return false
}
