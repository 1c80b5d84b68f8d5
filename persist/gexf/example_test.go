package gexf_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/gexf"
)

func Example() {
	const text = `<gexf><graph><nodes><node id="1" label="Ada"/></nodes><edges><edge source="1" target="1" weight="0.5"/></edges></graph></gexf>`
	ctx, g := context.Background(), graph.New()
	if _, err := gexf.Read(ctx, g, []format.File{{Reader: strings.NewReader(text)}}, format.Options{}); err != nil {
		log.Fatal(err)
	}
	if err := gexf.Write(ctx, g, os.Stdout, format.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <gexf xmlns="http://www.gexf.net/1.2draft" xmlns:wend="urn:wend:graphml" version="1.2">
	//   <graph defaultedgetype="directed" mode="static">
	//     <nodes>
	//       <node id="1" label="Ada"/>
	//     </nodes>
	//     <edges>
	//       <edge id="2" source="1" target="1" weight="0.5"/>
	//     </edges>
	//   </graph>
	// </gexf>
}
