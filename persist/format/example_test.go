package format_test

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

func ExampleError() {
	table := strings.NewReader("~id,age:int\nada,36\nbo,old\n")
	_, err := exchange.Read(context.Background(), graph.New(), []format.File{{Name: "people.csv", Reader: table}}, format.Options{})
	if bad, ok := errors.AsType[*format.Error](err); ok {
		fmt.Println(bad.File, bad.Line, bad.Column)
	}
	// Output: people.csv 3 2
}
