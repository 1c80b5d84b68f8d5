package server

import (
	"net/http"
	"regexp"
	"slices"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

// This file has what drivers expect in another form than the engine gives it.

// A driver is what the server knows of a client's library, from its User-Agent.
type driver struct {
	// wantsDates is set before 3.8, where a time is a Date, and most drivers cannot read an OffsetDateTime.
	wantsDates bool
}

var olderDriver = regexp.MustCompile(`Gremlin-[\w.]*?\.3\.[0-7]\.\d`)

func driverOf(r *http.Request) driver {
	return driver{wantsDates: olderDriver.MatchString(r.UserAgent())}
}

// bagsOf returns the side effects that a program ends by reading, with cap or select, and that aggregate has filled
// from nothing. TinkerPop gives such a one as a BulkSet, which most drivers read as a list. The engine gives a set
// as long as the items differ, so the type that a client got would depend on the data.
func bagsOf(p gremlin.Program) (names []string) {
	if len(p.Steps) == 0 {
		return nil
	}
	last := p.Steps[len(p.Steps)-1]
	const mostNames = 64 // since each takes a walk through the program
	if last.Name != "cap" && last.Name != "select" || len(last.Args) > mostNames {
		return nil
	}
	for _, arg := range last.Args {
		name := arg.Value().Text()
		if (hasStep(p, "aggregate", name) || hasStep(p, "store", name)) && !hasStep(p, "withSideEffect", name) {
			names = append(names, name)
		}
	}
	return names
}

// hasStep reports whether a program or a child of it has a step with a string among its arguments.
func hasStep(p gremlin.Program, name, text string) bool {
	return slices.ContainsFunc(p.Steps, func(step gremlin.Step) bool {
		return slices.ContainsFunc(step.Args, func(arg gremlin.Arg) bool {
			return step.Name == name && arg.Value().Text() == text || hasStep(arg.Program(), name, text)
		})
	})
}

// withLists returns a map in which the sets under some keys are lists.
func withLists(row graph.Value, keys []string) graph.Value {
	var pairs []graph.Pair
	for key, v := range row.Pairs() {
		if v.Kind() == graph.KindSet && slices.Contains(keys, key.Text()) {
			v = graph.List(slices.Collect(v.Items())...)
		}
		pairs = append(pairs, graph.Pair{Key: key, Value: v})
	}
	return graph.Map(pairs...)
}

// measureOf reads a row of the step profile, which drivers expect to come with the others as one TraversalMetrics.
func measureOf(row graph.Value) pipe.Measure {
	field := func(name string) graph.Value {
		v, _ := row.Lookup(graph.String(name))
		return v
	}
	return pipe.Measure{
		Pipe:     field("pipe").Text(),
		Rows:     field("rows").Int(),
		Gremlins: field("gremlins").Int(),
		Time:     time.Duration(field("ms").Float() * float64(time.Millisecond)),
	}
}
