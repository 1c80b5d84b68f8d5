package guide_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/guide"
)

func TestEveryStepHasHelp(t *testing.T) {
	var names []string
	for _, step := range guide.Steps() {
		names = append(names, step.Name)
	}
	assert.ElementsMatch(t, gremlin.StepNames(), names, "steps.txt has a line for each step")
}

func TestEveryPredicateIsKnown(t *testing.T) {
	g := wend.OpenMemory().G()
	for _, name := range guide.Predicates() {
		_, withOne := g.Parse("g.V().has('k', " + name + "('a'))").Plan()
		_, withTwo := g.Parse("g.V().has('k', " + name + "('a', 'b'))").Plan()
		assert.True(t, withOne == nil || withTwo == nil, "%s: %v", name, withOne)
	}
}

func ExampleSurvey() {
	g := graph.New()
	for _, age := range []graph.Value{graph.Int64(36), graph.String("old"), graph.Bool(true)} {
		_, _ = g.AddNode(graph.NodeSpec{Labels: []string{"person"}, Props: []graph.Pair{{Key: graph.String("age"), Value: age}}})
	}
	schema, _ := guide.Survey(context.Background(), g, 2)
	people := schema.Nodes[0]
	fmt.Println(people.Name, people.Count, people.Keys[0].Key, people.Keys[0].KindNames())
	// Output: person 3 age [int64 string]
}
