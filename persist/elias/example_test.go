package elias_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/elias"
	"github.com/wendgraph/wend/persist/format"
)

func Example() {
	const text = `{"nodes":[{"kind":"Person","key":"ada","tags":["go"]}],"edges":[]}`
	ctx, g := context.Background(), graph.New()
	if _, err := elias.Read(ctx, g, []format.File{{Reader: strings.NewReader(text)}}, format.Options{}); err != nil {
		log.Fatal(err)
	}
	if err := elias.Write(ctx, g, os.Stdout, format.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {
	//   "nodes": [
	//     {"key": "ada", "kind": "Person", "tags": ["go"]}
	//   ],
	//   "edges": [
	//   ]
	// }
}
