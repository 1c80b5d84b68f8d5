package wend_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

func TestStepsTakeEverydayFunctions(t *testing.T) {
	people := build(t, crowd(4)).G().V()
	numbers := people.Values("n")
	type person struct{ N int }
	var seen []int
	for _, c := range []struct {
		traversal wend.Traversal
		want      string
	}{
		{people.Filter(func(n graph.Node) bool { return n.Get("n").Int() > 1 }).Values("n"), "2 3"},
		{people.OutE().Filter(func(e graph.Edge) bool { return e.Label() == "knows" }).Count(), "20"},
		{people.Not(__.Filter(func(p person) (bool, error) { return p.N > 0, nil })).Values("n"), "0"},
		{people.Map(func(n graph.Node) string { return n.Get("n").String() + "!" }), "0! 1! 2! 3!"},
		{numbers.Map(func(n int) (int, bool) { return n * n, n%2 == 1 }), "1 9"},
		{numbers.Map(func(n int) bool { return n < 1 }), "true false false false"},
		{numbers.Map(func(v graph.Value) graph.Value { return v }), "0 1 2 3"},
		{numbers.Map(func(x any) any { return fmt.Sprintf("%T", x) }).Dedup(), "int64"},
		{numbers.As("a").Map(func(g pipe.Gremlin) int64 { return g.Bulk }).Sum(), "4"},
		{people.Order().By(func(p *person) int { return -p.N }).Values("n"), "3 2 1 0"},
		{numbers.SideEffect(func(n int) { seen = append(seen, n) }).Count(), "4"},
	} {
		assert.Equal(t, c.want, strings.Join(rows(t, c.traversal), " "), "%s", c.traversal)
	}
	assert.Equal(t, []int{0, 1, 2, 3}, seen)

	refused := errors.New("refused")
	assert.ErrorIs(t, numbers.Map(func(int) (int, error) { return 0, refused }).Iterate(t.Context()), refused)
	assert.ErrorIs(t, numbers.SideEffect(func(int) error { return refused }).Iterate(t.Context()), refused)
	for message, traversal := range map[string]wend.Traversal{
		"the function needs a vertex":              numbers.Filter(func(graph.Node) bool { return true }),
		"the argument of the func(graph.Node) int": numbers.Map(func(graph.Node) int { return 0 }),
		"the result of the func(int) chan int":     numbers.Map(func(int) chan int { return make(chan int) }),
		"such as func(graph.Node) bool":            numbers.Filter(func(int) int { return 0 }),
		"not a func(int, int) int":                 numbers.Map(func(int, int) int { return 0 }),
		"a function such as func(graph.Node) or":   numbers.SideEffect(func(int) int { return 0 }),
	} {
		assert.ErrorContains(t, traversal.Iterate(t.Context()), message)
	}
}

func TestSearchesTakeAGraphDirection(t *testing.T) {
	start := build(t, crowd(30)).G().V(1)
	assert.Equal(t, rows(t, start.BreadthFirst(gremlin.In)), rows(t, start.BreadthFirst(graph.In)))
	assert.Equal(t, rows(t, start.DepthFirst("knows")), rows(t, start.DepthFirst(graph.Out, "knows")))
	assert.Equal(t, rows(t, start.CheapestPath(__.HasID(9), gremlin.In)), rows(t, start.CheapestPath(__.HasID(9), graph.In)))
}
