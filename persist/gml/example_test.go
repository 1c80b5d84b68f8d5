package gml_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/gml"
)

func Example() {
	const text = `graph [ node [ id 1 label "Ada" ] node [ id 2 label "Bo" ] edge [ source 1 target 2 ] ]`
	ctx, g := context.Background(), graph.New()
	if _, err := gml.Read(ctx, g, []format.File{{Reader: strings.NewReader(text)}}, format.Options{}); err != nil {
		log.Fatal(err)
	}
	for e := range g.Edges() {
		fmt.Println(e.From().Get("label"), "->", e.To().Get("label"))
	}
	// Output: Ada -> Bo
}
