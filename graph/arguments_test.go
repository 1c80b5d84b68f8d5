package graph_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

// awkwardElements are live, deleted, read-only, foreign and made-up ones.
func awkwardElements(g *graph.Graph) []graph.Element {
	elements := []graph.Element{{}, g.Tables().Element(graph.KindEdge, math.MaxUint32), g.Tables().Element(graph.KindList, 9)}
	for _, deleted := range []bool{false, true} {
		node := must(g.AddNode(graph.NodeSpec{Labels: []string{"a"}}))
		edge := must(g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{node, node, node}, Inverted: true}))
		label, prop := must(g.AddLabel(val(deleted))), must(node.AddProp(graph.PropSpec{Key: val("a")}))
		must(0, prop.Set("a", 1))
		elements = append(elements, node.Element, edge.Element, label.Element, prop.Element, slices.Collect(prop.Props())[0].Element)
		if deleted {
			must(0, node.Delete())
			must(0, label.Delete())
		}
	}
	old, _ := g.Snapshot().AtSlot(1)
	return append(elements, old, must(graph.New().AddNode(graph.NodeSpec{ID: val("foreign")})).Element)
}

// awkwardThings serve as receivers and as arguments.
func awkwardThings() (*graph.Graph, []any) {
	g := graph.New()
	things := []any{
		g, rank, graph.NewLayer[int]("~data"), "", "a", -1, 0, 1, math.MaxInt, true, false,
		graph.KindNull, graph.KindNode, graph.KindEdge, graph.KindLabel, graph.KindProp, graph.Kind(255),
		graph.NodeSpec{ID: val(1.5)}, graph.PropSpec{}, graph.EdgeSpec{Nodes: make([]graph.Node, 2)},
		func(graph.Edge) bool { return true }, func(graph.Node) bool { return true },
		graph.Value{}, val("a"), val(-1), val([]int{}), val(pair(1, 2)), graph.Token(""), graph.Path{}.Value(), g.Value(),
	}
	for _, e := range awkwardElements(g) {
		things = append(things, e, e.Value(), graph.Node{Element: e}, graph.Edge{Element: e}, graph.Label{Element: e}, graph.Prop{Element: e})
	}
	return g, append(things, g.Snapshot())
}

// argumentLists returns, as indexes of things, every choice of arguments for a method.
func argumentLists(method reflect.Type, things []any) [][]int {
	lists := [][]int{nil}
	for in := range method.Ins() {
		var longer [][]int
		for i, thing := range things {
			if t := reflect.TypeOf(thing); t == in || in.Kind() == reflect.Interface && t.AssignableTo(in) && i%8 == 1 && t.Kind() != reflect.Pointer {
				for _, list := range lists {
					longer = append(longer, append(slices.Clip(list), i))
				}
			}
		}
		lists = longer
	}
	return lists
}

// drain runs an iterator twice: to its first item, and to its end.
func drain(result reflect.Value) {
	if t := result.Type(); t.Kind() == reflect.Func && (t.CanSeq() || t.CanSeq2()) {
		for _, more := range []bool{false, true} {
			answer := func([]reflect.Value) []reflect.Value { return []reflect.Value{reflect.ValueOf(more)} }
			result.Call([]reflect.Value{reflect.MakeFunc(t.In(0), answer)})
		}
	}
}

func TestNoMethodPanicsOrDamagesTheGraph(t *testing.T) {
	g, things := awkwardThings()
	calls := 0
	for r := range things {
		receiver := reflect.TypeOf(things[r])
		for m := range receiver.NumMethod() {
			name := receiver.Method(m).Name
			if _, promoted := reflect.TypeFor[graph.Element]().MethodByName(name); promoted && receiver.Kind() == reflect.Struct && receiver.Field(0).Anonymous && name != "Delete" {
				continue
			}
			for _, list := range argumentLists(reflect.ValueOf(things[r]).Method(m).Type(), things) {
				var args []reflect.Value
				for _, i := range list {
					args = append(args, reflect.ValueOf(things[i]))
				}
				var results []reflect.Value
				require.NotPanics(t, func() {
					results = reflect.ValueOf(things[r]).Method(m).Call(args)
					for _, result := range results {
						drain(result)
					}
				}, "%s %v: %s%v", receiver, things[r], name, list)
				calls++
				if last := results[len(results)-1]; last.Type() == reflect.TypeFor[error]() && last.IsNil() {
					require.NoError(t, g.Check(), "%s %v: %s%v", receiver, things[r], name, list)
					g, things = awkwardThings()
				}
			}
		}
	}
	require.NoError(t, g.Check())
	require.Greater(t, calls, 10_000)
}
