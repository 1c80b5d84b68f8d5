package wire_test

import (
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/wire"
)

func Example() {
	program, _ := gremlin.Parse("g.V().has('age', gt(30)).count()")
	message, _ := wire.GraphBinary.AppendRequest(nil, &wire.Request{Op: wire.OpBytecode, Gremlin: gremlin.ProgramArg(program)})

	// The server reads the request, and answers it.
	request, _ := wire.GraphBinary.DecodeRequest(message, wire.Limits{})
	fmt.Println(request.Gremlin.Program().Equal(program))
	var batch wire.Batch
	batch.Reset(wire.GraphSON3Untyped, wire.Style{})
	_ = batch.Add(graph.Int64(2), 1)
	fmt.Printf("%s\n", batch.AppendResponse(nil, wire.Header{ID: request.ID, Status: wire.StatusOK}))
	// Output:
	// true
	// {"requestId":null,"status":{"message":"","code":200,"attributes":{}},"result":{"data":[2],"meta":{}}}
}
