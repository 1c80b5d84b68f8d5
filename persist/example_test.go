package persist_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist"
)

func ExampleSave() {
	g := graph.New()
	if _, err := g.AddNode(graph.NodeSpec{ID: graph.String("ada")}); err != nil {
		log.Fatal(err)
	}

	var file bytes.Buffer
	if err := persist.Save(&file, g); err != nil {
		log.Fatal(err)
	}
	loaded, err := persist.Load(&file)
	if err != nil {
		log.Fatal(err)
	}

	fmt.Println(loaded.Node(graph.String("ada")))
	// Output: v[ada] true
}
