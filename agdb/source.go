package agdb

import (
	"cmp"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// source returns a pipe that starts a plan with the elements that a function of the job appends.
func source(description string, appendElements func(*job, []graph.Value) ([]graph.Value, error)) pipe.Pipe {
	return pipe.FlatMap(description, func(run *pipe.Run) pipe.Expand {
		return func(elements []graph.Value, _ pipe.Gremlin) []graph.Value {
			j := jobOf(run)
			j.run = run
			elements, err := appendElements(j, elements)
			run.Fail(err)
			return elements
		}
	})
}

func (j *job) appendListed(elements []graph.Value) ([]graph.Value, error) {
	for _, id := range j.source.List {
		e, err := id.resolve(j.graph)
		if err = cmp.Or(err, j.proceed()); err != nil {
			return nil, err
		}
		elements = append(elements, e.Value())
	}
	return elements, nil
}

func (j *job) appendStart(elements []graph.Value) ([]graph.Value, error) {
	id := j.source.Search.Origin
	if id.unset() {
		id = j.source.Search.Destination
	}
	e, err := id.resolve(j.graph)
	return append(elements, e.Value()), err
}

func (j *job) appendPathOrigin(elements []graph.Value) ([]graph.Value, error) {
	origin, originErr := j.source.Search.Origin.resolve(j.graph)
	destination, err := j.source.Search.Destination.resolve(j.graph)
	if origin == destination || origin.Kind() != graph.KindNode || destination.Kind() != graph.KindNode {
		return elements, cmp.Or(originErr, err)
	}
	j.destination = destination.Handle()
	return append(elements, origin.Value()), nil
}

var unfoldPath = pipe.FlatMap("unfold", func(*pipe.Run) pipe.Expand {
	return func(elements []graph.Value, g pipe.Gremlin) []graph.Value {
		return slices.AppendSeq(elements, g.Value.Items())
	}
})

// appendIndexed appends the nodes, and then the edges, that have the value of the first condition.
func (j *job) appendIndexed(elements []graph.Value) ([]graph.Value, error) {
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
				elements = append(elements, e.in(j.graph).Value())
			}
		}
	}
	return elements, nil
}

func (j *job) candidates(kind graph.Kind, column graph.Column, probes []graph.Value, traced bool) (handles []graph.Handle) {
	if !column.Used() {
		return nil
	}
	if tables := j.graph.Tables(); !traced {
		return tables.AppendLive(nil, kind, 1, tables.Bound(kind))
	}
	for _, probe := range probes {
		handles, _ = column.Candidates(handles, probe)
	}
	slices.Sort(handles)
	return slices.Compact(handles)
}
