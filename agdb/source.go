package agdb

import (
	"cmp"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A finder appends the elements that a plan starts with.
type finder func(*job, []ref) ([]ref, error)

func source(description string, find finder) pipe.Pipe {
	return pipe.FlatMap(description, func(run *pipe.Run) pipe.Expand {
		var found []ref
		return func(elements []graph.Value, _ pipe.Gremlin) []graph.Value {
			j := jobOf(run)
			j.run = run
			var err error
			found, err = find(j, found[:0])
			run.Fail(err)
			for _, e := range found {
				elements = append(elements, e.in(j.graph).Value())
			}
			return elements
		}
	})
}

func (j *job) appendListed(elements []ref) ([]ref, error) {
	for _, id := range j.source.List {
		e, err := id.resolve(j.graph)
		err = cmp.Or(err, j.proceed())
		if err != nil {
			return nil, err
		}
		elements = append(elements, refTo(e))
	}
	return elements, nil
}

func (j *job) appendStart(elements []ref) ([]ref, error) {
	id := j.source.Search.Origin
	if id.unset() {
		id = j.source.Search.Destination
	}
	e, err := id.resolve(j.graph)
	if err != nil {
		return nil, err
	}
	return append(elements, refTo(e)), nil
}

func (j *job) appendPathOrigin(elements []ref) ([]ref, error) {
	origin, originErr := j.source.Search.Origin.resolve(j.graph)
	destination, err := j.source.Search.Destination.resolve(j.graph)
	if origin == destination || origin.Kind() != graph.KindNode || destination.Kind() != graph.KindNode {
		return elements, cmp.Or(originErr, err)
	}
	j.destination = destination.Handle()
	return append(elements, refTo(origin)), nil
}

var unfoldPath = pipe.FlatMap("unfold", func(*pipe.Run) pipe.Expand {
	return func(elements []graph.Value, g pipe.Gremlin) []graph.Value {
		return slices.AppendSeq(elements, g.Value.Items())
	}
})

// appendIndexed appends the nodes, and then the edges, that have the value of the first condition.
func (j *job) appendIndexed(elements []ref) ([]ref, error) {
	conditions := j.source.Search.Conditions
	if len(conditions) == 0 {
		return nil, invalid("an index search needs a condition, with the key and the value to look up")
	}
	if conditions[0].Kind != ConditionKeyValue {
		return nil, invalid("the condition of an index search must be a KeyValue, not %s", conditionNames[conditions[0].Kind])
	}
	p, wanted := propertyOf(j.graph, conditions[0].Key), conditions[0].Comparison.Value.Graph()
	if !j.graph.HasIndex(conditions[0].Key.Graph()) {
		return nil, notFound("index '%s' not found", conditions[0].Key)
	}
	probes, traced := origins(make([]graph.Value, 0, 4), wanted)
	for i, kind := range [...]graph.Kind{graph.KindNode, graph.KindEdge} {
		for _, h := range j.candidates(kind, p[i], probes, traced) {
			if err := j.proceed(); err != nil {
				return nil, err
			}
			if e := refOf(kind, h); p.get(e).Equal(wanted) {
				elements = append(elements, e)
			}
		}
	}
	return elements, nil
}

// candidates returns handles that are good until the next call.
func (j *job) candidates(kind graph.Kind, column raw.Column, probes []graph.Value, traced bool) []graph.Handle {
	if !column.Used() {
		return nil
	}
	if tables := raw.Of(j.graph); !traced {
		return tables.AppendLive(nil, kind, 1, tables.Bound(kind))
	}
	j.listed = j.listed[:0]
	for _, probe := range probes {
		j.listed, _ = column.Candidates(j.listed, probe)
	}
	return slice.SortedSet(j.listed)
}
