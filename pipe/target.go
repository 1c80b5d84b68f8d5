package pipe

import (
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

// IsAt passes a gremlin whose object is, by [funcs.Equal], the value of an expression.
func IsAt(description string, target Expr) Test {
	return NewTest(description, func(run *Run) Check {
		eval := target.Start(run)
		return func(g Gremlin) bool {
			v, ok := eval(g)
			return ok && funcs.Equal(g.Value, v)
		}
	})
}

// Reaches passes a gremlin from whose node a hop leads to the node that an expression gives.
// It searches from whichever of the two has fewer edges.
func Reaches(hop Hop, target Expr) Test {
	return NewTest(call("reaches", hop.String(), target.String()), func(run *Run) Check {
		way, eval := run.way(hop), target.Start(run)
		return func(g Gremlin) bool {
			v, ok := eval(g)
			from := run.node(g.Value)
			way.Resolve()
			return ok && v.Kind() == graph.KindNode && way.Joins(from, run.node(v))
		}
	})
}
