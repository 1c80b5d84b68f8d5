package graphml_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/graphml"
)

func Example() {
	const text = `<graphml><graph><node id="a"><data key="name">Ada</data></node><edge source="a" target="a"/></graph></graphml>`
	ctx, g := context.Background(), graph.New()
	if _, err := graphml.Read(ctx, g, []format.File{{Reader: strings.NewReader(text)}}, format.Options{}); err != nil {
		log.Fatal(err)
	}
	if err := graphml.Write(ctx, g, os.Stdout, format.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:wend="urn:wend:graphml">
	//   <key id="labelV" for="node" attr.name="labelV" attr.type="string"/>
	//   <key id="labelE" for="edge" attr.name="labelE" attr.type="string"/>
	//   <key id="d0" for="node" attr.name="name" attr.type="string"/>
	//   <graph id="G" edgedefault="directed">
	//     <node id="a"><data key="d0">Ada</data></node>
	//     <edge id="1" source="a" target="a"></edge>
	//   </graph>
	// </graphml>
}
