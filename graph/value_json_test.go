package graph_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wendgraph/wend/graph"
)

func TestJSON(t *testing.T) {
	g := graph.New()
	node := must(g.AddNode(graph.NodeSpec{Labels: []string{"person"}, Props: []graph.Pair{pair("name", "Ada")}}))
	edge := must(g.Connect(node, "knows", node))
	const nodeText, edgeText = `{"id":1,"label":"person"}`, `{"id":2,"label":"knows","from":1,"to":1}`
	for _, c := range []struct {
		value any
		want  string
	}{
		{node, nodeText}, {&node, nodeText}, {node.Value(), nodeText}, {edge, edgeText}, {graph.Node{}, "null"},
		{must(g.FindOrAddLabel(val("person"))), `{"label":"person"}`},
		{must(node.AddProp(graph.PropSpec{Key: val("k"), Value: val(1.0)})), `{"key":"k","value":1.0}`},
		{graph.Path{Objects: []graph.Value{node.Value(), edge.Value()}}, "[" + nodeText + "," + edgeText + "]"},
		{g, `{"nodes":[` + nodeText + `],"edges":[` + edgeText + `]}`},
		{graph.Map(pair("id", math.NaN()), graph.Pair{Key: graph.Token("T.id"), Value: val("\x7f")}), `{"id#2":"NaN","id":"\u007f"}`},
		{map[string]any{"rows": []graph.Value{{}, graph.Set(val(true))}}, `{"rows":[null,[true]]}`},
	} {
		assert.Equal(t, c.want, string(must(json.Marshal(c.value))))
	}
}
