package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

var orderSteps = family{
	"order":      {modulators: []string{"by"}, traits: plan.Remembers, compile: func(s *call) { s.emit(pipe.Sort(s.sortKeys()...)) }},
	"~lazyOrder": {traits: plan.Remembers, compile: func(s *call) { s.emit(fast.LazySort(s.sortKeys()...)) }},
	"~top":       {traits: plan.Remembers, compile: func(s *call) { s.emit(pipe.Top(int(s.Args[0].Value().Int()), s.sortKeys()...)) }},
	"~bottom":    {traits: plan.Remembers, compile: func(s *call) { s.emit(fast.Bottom(int(s.Args[0].Value().Int()), s.sortKeys()...)...) }},
}

// sortKeys reads the modulators by(), by(Order), by(what) and by(what, Order).
func (s *call) sortKeys() []pipe.SortKey {
	return slice.Map(s.Modulators("by"), func(mod program.Step) pipe.SortKey {
		order := program.Asc
		if n := len(mod.Args); n == 2 || n == 1 && program.TokenClass(mod.Args[0]) == "Order" {
			order, mod.Args = s.Token(mod.Args[n-1], "Order"), mod.Args[:n-1]
		}
		if order == program.Shuffle {
			return pipe.SortKey{By: shuffled(s.by(mod), s.dice())}
		}
		return pipe.SortKey{By: s.by(mod), Descending: order == program.Desc}
	})
}

// shuffled is a random key for each gremlin that has a value for e.
func shuffled(e pipe.Expr, dice dice) pipe.Expr {
	return pipe.NewExpr("shuffle", func(run *pipe.Run) pipe.Eval {
		eval, random := e.Start(run), dice(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			_, ok := eval(g)
			return graph.Int64(random.Int64()), ok
		}
	})
}
