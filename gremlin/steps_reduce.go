package gremlin

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

var reduceSteps = family{
	"count":        {traits: remembers | orderFree, compile: func(s *call) { s.emit(pipe.Reduce(pipe.Count())) }},
	"count(local)": {traits: mapsOne, compile: func(s *call) { s.mapValue(countLocal) }},
	"fold":         {traits: remembers, compile: func(s *call) { s.emit(pipe.Reduce(pipe.Fold(pipe.Expr{}))) }},
	"fold(...)": {arity: exactly(2), traits: remembers, compile: func(s *call) {
		s.emit(pipe.Reduce(operatorReducer(s.value(s.Args[0]), s.operator(s.Args[1]))))
	}},
}

func countLocal(_ *pipe.Run, v graph.Value) (graph.Value, error) {
	if isCollection(v) || isMap(v) || v.Kind() == graph.KindPath {
		return graph.Int64(int64(v.Len())), nil
	}
	return graph.Int64(1), nil
}
