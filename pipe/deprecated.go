package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/bridge"
)

// Weigh multiplies the bulk of each gremlin by its [Degree] and leaves it where it is.
//
// Deprecated: Use [Move], or [Degree] for the number. The planner counts by degrees where it can.
func Weigh(hop Hop) Pipe {
	return Each(call("weigh", hop.String()), func(run *Run) func(Gremlin) (Gremlin, bool) {
		degreeOf := Degree(hop).Start(run)
		return func(g Gremlin) (Gremlin, bool) {
			degree, _ := degreeOf(g)
			g.Bulk = run.MultiplyBulks(g.Bulk, degree.Int())
			return g, true
		}
	})
}

// MoveDistinct is a [Move] and then a [Dedup].
//
// Deprecated: Use those two. The planner joins them where it can.
func MoveDistinct(hop Hop) Pipe { return move{Hop: hop, distinct: true} }

// NewMarkExpr is [NewExpr].
//
// Deprecated: Use [NewExpr].
func NewMarkExpr(description string, start func(*Run) Eval) Expr { return NewExpr(description, start) }

// Routes gives the results of its Repeat, in the same order. That crosses one edge in each pass until it meets a
// goal, as the other fields describe.
//
// Deprecated: Use the [Repeat] itself, or [CheapestPath] for one shortest route. The planner chooses its own search.
type Routes struct {
	Repeat     *Repeat
	Hop        Hop
	Edge, Node Test
	Simple     bool
	Goals      Scan
}

func (r *Routes) String() string { return call("routes", r.Repeat.String()) }

// Start implements [Pipe].
func (r *Routes) Start(run *Run) Stage {
	search, isLinked := bridge.Routes.(func(*Routes) Pipe)
	onlyUntil := r.Repeat.Until != nil && r.Repeat.Emit == nil && r.Repeat.Times < 0
	if isLinked && onlyUntil && r.Goals.Kind == graph.KindNode && run.plan.options.Paths {
		return search(r).Start(run)
	}
	return r.Repeat.Start(run)
}

// A Numbering maps the values of an expression to numbers, such as those of their groups.
//
// Deprecated: Use [GroupCount] or [Dedup], or [Expr.Start] with a map of your own.
type Numbering struct{ numbering numbering }

// StartNumbering returns a Numbering of the expression's values for a run.
//
// Deprecated: See [Numbering].
func (e Expr) StartNumbering(run *Run) *Numbering { return &Numbering{*e.startNumbering(run)} }

// Numbers drops the gremlins that have no value, and returns a number for each of the rest, which are good until
// the next call. numberOf is called in order, at least for each new value, and must not give a negative number.
// Where it is not called, the number is one that it gave for an equal value.
func (n *Numbering) Numbers(in *Batch, numberOf func(graph.Value) int32) []int32 {
	return n.numbering.Numbers(in, numberOf)
}

// Reset forgets the numbers that were given.
func (n *Numbering) Reset() { n.numbering.Reset() }
