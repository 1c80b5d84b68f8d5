package dot_test

import (
	"context"
	"log"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/dot"
	"github.com/wendgraph/wend/persist/format"
)

func ExampleWriteValues() {
	g := graph.New()
	var nodes []graph.Node
	for _, name := range []string{"Ada", "Bo", "Cy", "Di", "Ed"} {
		n, _ := g.AddNode(graph.NodeSpec{ID: graph.String(name)})
		nodes = append(nodes, n)
	}
	parents, _ := g.AddEdge(graph.EdgeSpec{Type: "parent", Nodes: nodes[:3], Inverted: true})
	result := []graph.Value{
		graph.Map(graph.Pair{Key: graph.String("ties"), Value: graph.List(parents.Value(), parents.Value())}),
		graph.Path{Objects: []graph.Value{nodes[0].Value(), nodes[3].Value()}}.Value(),
	}
	if err := dot.WriteValues(context.Background(), slices.Values(result), os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// digraph {
	//   node [shape=box, style=rounded];
	//   "edge 1" [shape=point, xlabel="parent"];
	//   "Bo" [label="Bo"];
	//   "Bo" -> "edge 1" [arrowhead=none];
	//   "Cy" [label="Cy"];
	//   "Cy" -> "edge 1" [arrowhead=none];
	//   "Ada" [label="Ada"];
	//   "edge 1" -> "Ada";
	//   "Di" [label="Di"];
	//   "Ada" -> "Di" [style=dashed];
	// }
}

func TestTextStaysTextAndNodesStayApart(t *testing.T) {
	g := graph.New()
	for _, id := range []graph.Value{graph.Int64(1), graph.String("1"), graph.String("\"]; \\N &lt;\n\x1b\\")} {
		_, err := g.AddNode(graph.NodeSpec{ID: id})
		require.NoError(t, err)
	}
	var out strings.Builder
	require.NoError(t, dot.Write(t.Context(), g, &out, format.Options{}))
	const odd = `"\"]; \\N &amp;lt;\n\\x1b\\"`
	assert.Equal(t, []string{`  "1" [label="1"];`, `  "1#2" [label="1"];`, "  " + odd + " [label=" + odd + "];"}, strings.Split(out.String(), "\n")[2:5])
}
