package csv_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/csv"
	"github.com/wendgraph/wend/persist/format"
)

func Example() {
	const text = "Source;Target;Weight\nAda;Bo;0,5\n"
	ctx, g := context.Background(), graph.New()
	if _, err := csv.Read(ctx, g, []format.File{{Reader: strings.NewReader(text)}}, format.Options{}); err != nil {
		log.Fatal(err)
	}
	if err := csv.Write(ctx, g, os.Stdout, os.Stdout, format.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ~id,~label
	// Ada,vertex
	// Bo,vertex
	// ~id,~from,~to,~label,Weight:Double
	// 1,Ada,Bo,edge,0.5
}
