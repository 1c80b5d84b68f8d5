package funcs

import (
	"fmt"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

func ofKind(kind graph.Kind) testFunc { return func(v graph.Value) bool { return v.Kind() == kind } }

func never(graph.Value) bool { return false }

// types has each GType in lower case, and the Java class where its name differs.
var types = map[string]testFunc{
	"null": ofKind(graph.KindNull), "boolean": ofKind(graph.KindBool),
	"byte": ofKind(graph.KindInt8), "short": ofKind(graph.KindInt16),
	"int": ofKind(graph.KindInt32), "integer": ofKind(graph.KindInt32), "long": ofKind(graph.KindInt64),
	"bigint": ofKind(graph.KindBigInt), "biginteger": ofKind(graph.KindBigInt), "bigdecimal": ofKind(graph.KindDecimal),
	"float": ofKind(graph.KindFloat32), "double": ofKind(graph.KindFloat64),
	"number": func(v graph.Value) bool { return v.Kind().IsNumber() },
	"string": ofKind(graph.KindString), "uuid": ofKind(graph.KindUUID),
	"binary": ofKind(graph.KindBytes), "bytebuffer": ofKind(graph.KindBytes),
	"datetime": ofKind(graph.KindTime), "offsetdatetime": ofKind(graph.KindTime),
	"list": ofKind(graph.KindList), "set": ofKind(graph.KindSet),
	"map":  kinds.IsMap,
	"path": ofKind(graph.KindPath), "tree": ofKind(graph.KindTree), "graph": ofKind(graph.KindGraph),
	"vertex": ofKind(graph.KindNode), "edge": ofKind(graph.KindEdge),
	"property": ofKind(graph.KindProp), "vproperty": isNodeProp, "vertexproperty": isNodeProp,
	"char": never, "character": never, "duration": never,
}

func prepareTypeOf(operands []graph.Value) (testFunc, error) {
	if test, ok := types[strings.ToLower(operands[0].String())]; ok {
		return test, nil
	}
	return nil, fmt.Errorf("%s is not a registered type", operands[0])
}

func hasType(v, name, _ graph.Value) bool {
	test, ok := types[strings.ToLower(name.String())]
	return ok && test(v)
}
