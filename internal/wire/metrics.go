package wire

import (
	"strconv"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/pipe"
)

// traversalMetrics is a profile in TinkerPop's terms.
type traversalMetrics struct {
	duration time.Duration
	steps    []metrics
}

// metrics describes one step of a profile.
type metrics struct {
	id, name            string
	duration            time.Duration
	counts, annotations graph.Value
	nested              []metrics
}

func metricsOf(profile pipe.Profile) (all traversalMetrics) {
	for _, measure := range profile {
		all.duration += measure.Time
	}
	for i, measure := range profile {
		percent := 100 * float64(measure.Time) / float64(max(all.duration, 1))
		all.steps = append(all.steps, metrics{
			id:          strconv.Itoa(i) + ".0.0()",
			name:        measure.Pipe,
			duration:    measure.Time,
			counts:      graph.Map(entry("traverserCount", graph.Int64(measure.Gremlins)), entry("elementCount", graph.Int64(measure.Rows))),
			annotations: graph.Map(entry("percentDur", graph.Float64(percent))),
		})
	}
	return all
}

func entry(key string, v graph.Value) graph.Pair { return graph.Pair{Key: graph.String(key), Value: v} }

func milliseconds(d time.Duration) graph.Value {
	return graph.Float64(float64(d) / float64(time.Millisecond))
}

// value returns the map that stands for the profile in GraphSON.
func (t traversalMetrics) value() graph.Value {
	return graph.Map(entry("dur", milliseconds(t.duration)), entry("metrics", metricsList(t.steps)))
}

func (m metrics) value() graph.Value {
	pairs := []graph.Pair{
		entry("dur", milliseconds(m.duration)),
		entry("counts", m.counts),
		entry("name", graph.String(m.name)),
		entry("annotations", m.annotations),
		entry("id", graph.String(m.id)),
	}
	if len(m.nested) > 0 {
		pairs = append(pairs, entry("metrics", metricsList(m.nested)))
	}
	return graph.Map(pairs...)
}

func metricsList(steps []metrics) graph.Value {
	return graph.List(slice.Map(steps, metrics.value)...)
}
