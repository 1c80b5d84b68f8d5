package graphson_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/graphson"
)

func Example() {
	const text = `{"id":"a","label":"person","outE":{"knows":[{"id":7,"inV":"b"}]}} {"id":"b"}`
	ctx, g := context.Background(), graph.New()
	if _, err := graphson.Read(ctx, g, []format.File{{Reader: strings.NewReader(text)}}, format.Options{}); err != nil {
		log.Fatal(err)
	}
	if err := graphson.Write(ctx, g, os.Stdout, format.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"id":"a","label":"person","outE":{"knows":[{"id":{"@type":"g:Int64","@value":7},"inV":"b"}]}}
	// {"id":"b","label":"vertex","inE":{"knows":[{"id":{"@type":"g:Int64","@value":7},"outV":"a"}]}}
}
