package nodelink_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/nodelink"
)

func Example() {
	const text = `{"source": "oak", "target": "jay", "weight": 2}`
	ctx, g := context.Background(), graph.New()
	if _, err := nodelink.Read(ctx, g, []format.File{{Reader: strings.NewReader(text)}}, format.Options{}); err != nil {
		log.Fatal(err)
	}
	if err := nodelink.Write(ctx, g, os.Stdout, format.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {
	//   "directed": true,
	//   "multigraph": false,
	//   "graph": {},
	//   "nodes": [
	//     {"id": "oak"},
	//     {"id": "jay"}
	//   ],
	//   "links": [
	//     {"id": 1, "source": "oak", "target": "jay", "weight": 2}
	//   ]
	// }
}
