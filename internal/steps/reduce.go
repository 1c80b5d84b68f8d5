package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var reduceSteps = family{
	"count":        {traits: plan.Remembers | plan.OrderFree, compile: func(s *call) { s.emit(pipe.Reduce(pipe.Count())) }},
	"count(local)": {traits: plan.MapsOne, compile: func(s *call) { s.mapValue(countLocal) }},
	"fold":         {traits: plan.Remembers, compile: func(s *call) { s.emit(pipe.Reduce(pipe.Fold(pipe.Expr{}))) }},
	"fold(...)": {arity: plan.Exactly(2), traits: plan.Remembers, compile: func(s *call) {
		s.emit(pipe.Reduce(operatorReducer(s.Value(s.Args[0]), s.operator(s.Args[1]))))
	}},
}

func countLocal(_ *pipe.Run, v graph.Value) (graph.Value, error) {
	if kinds.IsCollection(v) || kinds.IsMap(v) || v.Kind() == graph.KindPath {
		return graph.Int64(int64(v.Len())), nil
	}
	return graph.Int64(1), nil
}
