package pipe

import (
	"fmt"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/identity"
)

// An Eval computes a value for a gremlin, and reports false if there is none.
// It keeps nothing from one call to the next but buffers.
type Eval func(Gremlin) (graph.Value, bool)

// An Expr is a value that depends on a gremlin, such as a key to sort by. It is immutable.
type Expr struct {
	name  string
	start func(*Run) Eval
	key   graph.Value // if it is a Prop
	// leading, if set, appends the values of as many of a batch's first gremlins as it can do quickly.
	leading func(*Run) func(values []graph.Value, in *Batch, start int) []graph.Value
	// identify, if set, appends a key for the value of each gremlin in a batch of bare handles.
	identify func(*Run) func([]identity.Key, *Batch) []identity.Key
	byMarks  bool
}

// NewExpr returns an expression from its description and the function that starts it for a run.
func NewExpr(description string, start func(*Run) Eval) Expr {
	return Expr{name: description, start: start}
}

// NewMarkExpr is [NewExpr] for a value that is the same for all gremlins on nodes and edges that have the
// same marks, so that a test can compute it once for many.
func NewMarkExpr(description string, start func(*Run) Eval) Expr {
	return Expr{name: description, start: start, byMarks: true}
}

// Start returns the expression's function for a run. The zero Expr is the gremlin's own object.
func (e Expr) Start(run *Run) Eval {
	if e.start == nil {
		return func(g Gremlin) (graph.Value, bool) { return g.Value, true }
	}
	return e.start(run)
}

func (e Expr) String() string {
	if e.start == nil {
		return "identity"
	}
	return e.name
}

// A columnEval returns an expression's value for each gremlin of a batch, from which it drops those
// that have none. The values are good until the next call.
type columnEval func(in *Batch) []graph.Value

func (e Expr) startColumn(run *Run) columnEval {
	eval := e.Start(run)
	leading := func(values []graph.Value, _ *Batch, _ int) []graph.Value { return values }
	if e.leading != nil {
		leading = e.leading(run)
	}
	var values []graph.Value
	var kept []int32
	var memory Memory
	return func(in *Batch) []graph.Value {
		if e.start == nil && len(in.values) > 0 && !run.metLarge {
			values = append(values[:0], in.values...)
			return values
		}
		values, kept = values[:0], kept[:0]
		dropped := 0
		for i := 0; i < in.Len() && !run.Stopped(); i++ {
			values = leading(values, in, i)
			if i = len(values) + dropped; i == in.Len() {
				break
			}
			v, ok := eval(in.At(i))
			if ok && memory.HoldValue(run, v) {
				values = append(values, v)
				continue
			}
			kept = appendRange(kept, len(kept)+dropped, i)
			dropped++
		}
		memory.Release()
		if dropped > 0 {
			in.Keep(appendRange(kept, len(kept)+dropped, len(values)+dropped))
		}
		in.Truncate(len(values))
		return values
	}
}

func appendRange(positions []int32, start, end int) []int32 {
	for i := start; i < end; i++ {
		positions = append(positions, int32(i))
	}
	return positions
}

// Constant is the same value for every gremlin.
func Constant(v graph.Value) Expr {
	eval := func(Gremlin) (graph.Value, bool) { return v, true }
	return NewExpr(call("constant", v.String()), func(*Run) Eval { return eval })
}

// Prop is an element's one value for a key, or a map's, which is null if the map lacks the key.
// Any other object, or an element with several such props, fails the run.
func Prop(key graph.Value) Expr {
	e := NewExpr(key.String(), func(run *Run) Eval {
		named := graph.NewKey(key)
		return func(g Gremlin) (graph.Value, bool) {
			switch kind := g.Value.Kind(); kind {
			case graph.KindNode, graph.KindEdge:
				e := g.Value.Element()
				v, count := e.Graph().Tables().Column(kind, &named).Get(e.Handle())
				if count > 1 {
					run.Fail(fmt.Errorf("multiple properties of %s have the key %s, where one is needed", e, key))
				}
				return v, count == 1
			case graph.KindProp:
				return g.Value.Element().Lookup(key)
			case graph.KindMap:
				v, _ := g.Value.Lookup(key)
				return v, true
			}
			run.Fail(fmt.Errorf("the key %s can be read from an element or a map, not from %s", key, the(g.Value)))
			return graph.Value{}, false
		}
	})
	e.key = key
	e.leading = func(run *Run) func([]graph.Value, *Batch, int) []graph.Value {
		named := graph.NewKey(key)
		return func(values []graph.Value, in *Batch, start int) []graph.Value {
			if len(in.handles) == 0 {
				return values
			}
			return run.graph.Tables().Column(in.kind, &named).AppendEach(values, in.handles[start:])
		}
	}
	e.identify = func(run *Run) func([]identity.Key, *Batch) []identity.Key {
		named := graph.NewKey(key)
		return func(keys []identity.Key, in *Batch) []identity.Key {
			return run.graph.Tables().Column(in.kind, &named).AppendIdentities(keys, in.handles)
		}
	}
	return e
}

// Label is what [funcs.Label] gives. An object that has none fails the run.
func Label() Expr {
	e := NewExpr("label", func(run *Run) Eval {
		return func(g Gremlin) (graph.Value, bool) {
			v, ok := funcs.Label(g.Value)
			if !ok {
				run.Fail(fmt.Errorf("%s %w", "T.label", needs("an element", g.Value)))
			}
			return v, ok
		}
	})
	e.identify = func(run *Run) func([]identity.Key, *Batch) []identity.Key {
		return func(keys []identity.Key, in *Batch) []identity.Key {
			return run.graph.Tables().AppendClassIdentities(keys, in.kind, in.handles)
		}
	}
	return e
}

// the describes an unexpected object for an error.
func the(v graph.Value) string {
	if v.IsNull() {
		return "null"
	}
	return fmt.Sprintf("the %s %.60s", v.Kind(), v)
}
