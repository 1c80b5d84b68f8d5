package pipe

import (
	"fmt"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/identity"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// An Eval computes a value for a gremlin, and reports false if there is none.
// It keeps nothing from one call to the next but buffers.
type Eval func(Gremlin) (graph.Value, bool)

// An Expr is a value that depends on a gremlin, such as a key to sort by. It is immutable.
type Expr struct {
	name  string
	start func(*Run) Eval

	// The rest is optional, and gives the same values sooner.
	onBatch func(*Run) batchEval
	// identify appends a key for the value of each gremlin in a batch of bare handles.
	identify func(*Run) func([]identity.Key, *Batch) []identity.Key
	prop     graph.Value // the key, if the value is that prop's for an element that has exactly one
	marked   *markedExpr // what it makes of an object with a mark, if that is all it does
	ofObject bool        // the value depends on nothing but the gremlin's object and the graph
}

// A batchEval computes an expression for a whole batch, which it leaves as it is. If there are fewer values
// than gremlins, rows says whose they are. The caller may change both, which are good until the next call.
type batchEval = func(in *Batch) (values []graph.Value, rows []int32)

// NewExpr returns an expression from its description and the function that starts it for a run.
func NewExpr(description string, start func(*Run) Eval) Expr {
	return Expr{name: description, start: start}
}

// Start returns the expression's function for a run. The zero Expr is the gremlin's own object.
func (e Expr) Start(run *Run) Eval {
	if e.isIdentity() {
		return func(g Gremlin) (graph.Value, bool) { return g.Value, true }
	}
	return e.start(run)
}

func (e Expr) isIdentity() bool { return e.start == nil }

func (e Expr) String() string {
	if e.isIdentity() {
		return "identity"
	}
	return e.name
}

func (e Expr) startBatch(run *Run) batchEval {
	switch {
	case e.onBatch != nil:
		return e.onBatch(run)
	case e.isIdentity():
		return evalEach(run, e.Start(run), func(values []graph.Value, in *Batch, start int) []graph.Value {
			for _, h := range in.handles[min(start, len(in.handles)):] {
				values = append(values, run.element(in.kind, h))
			}
			if run.metLarge || len(in.values) == 0 { // large ones must be counted
				return values
			}
			return append(values, in.values[start:]...)
		})
	}
	return evalEach(run, e.start(run), nil)
}

// A shortCut appends the values of the gremlins from start on, up to the first that it cannot do quickly.
type shortCut func(values []graph.Value, in *Batch, start int) []graph.Value

// evalEach computes a batch one gremlin at a time, except where a short cut, which may be nil, does several.
// An expression that has a short cut reads only the object.
func evalEach(run *Run, eval Eval, quickly shortCut) batchEval {
	var values []graph.Value
	var rows []int32
	var memory Memory
	return func(in *Batch) ([]graph.Value, []int32) {
		values, rows = values[:0], rows[:0]
		missing, at := 0, (*Batch).At
		if quickly != nil {
			at = (*Batch).bareAt
		}
		for i := 0; i < in.Len() && !run.Stopped(); i++ {
			if quickly != nil {
				values = quickly(values, in, i)
				i = len(values) + missing
				if i == in.Len() {
					break
				}
			}
			v, ok := eval(at(in, i))
			if ok && (v.Kind() < graph.KindString || memory.HoldValue(run, v)) {
				values = append(values, v)
				continue
			}
			rows = appendRange(rows, len(rows)+missing, i)
			missing++
		}
		memory.Release()
		if len(values) < in.Len() {
			rows = appendRange(rows, len(rows)+missing, len(values)+missing)
		}
		return values, rows
	}
}

// keepValues drops the gremlins for which an expression has no value, and returns the values of the rest.
func (b *Batch) keepValues(eval batchEval) []graph.Value {
	values, rows := eval(b)
	if len(values) < b.Len() {
		b.Keep(rows)
	}
	return values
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
	return NewExpr(key.String(), func(run *Run) Eval {
		named := raw.NewKey(key)
		return func(g Gremlin) (graph.Value, bool) {
			switch kind := g.Value.Kind(); kind {
			case graph.KindNode, graph.KindEdge:
				e := g.Value.Element()
				v, count := raw.Of(e.Graph()).Column(kind, &named).Get(e.Handle())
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
			run.Fail(fmt.Errorf("the key %s can be read from an element or a map, not from %s", key, kinds.Describe(g.Value)))
			return graph.Value{}, false
		}
	}).readingProp(key)
}

// readingProp has an expression read a key's column for the elements that have exactly one such prop.
func (e Expr) readingProp(key graph.Value) Expr {
	start := e.start
	e.prop, e.ofObject = key, true
	e.onBatch = func(run *Run) batchEval {
		named := raw.NewKey(key)
		return evalEach(run, start(run), func(values []graph.Value, in *Batch, start int) []graph.Value {
			if len(in.handles) == 0 {
				return values
			}
			return run.tables().Column(in.kind, &named).AppendEach(values, in.handles[start:])
		})
	}
	e.identify = func(run *Run) func([]identity.Key, *Batch) []identity.Key {
		named := raw.NewKey(key)
		return func(keys []identity.Key, in *Batch) []identity.Key {
			return run.tables().Column(in.kind, &named).AppendIdentities(keys, in.handles)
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
				run.Fail(fmt.Errorf("%s %w", "T.label", kinds.Needs("an element", g.Value)))
			}
			return v, ok
		}
	})
	e.identify = func(run *Run) func([]identity.Key, *Batch) []identity.Key {
		return func(keys []identity.Key, in *Batch) []identity.Key {
			return run.tables().AppendClassIdentities(keys, in.kind, in.handles)
		}
	}
	return e
}

// Degree is the number of places that a hop leads to.
func Degree(hop Hop) Expr {
	e := NewExpr(call("degree", hop.String()), func(run *Run) Eval {
		way := run.way(hop)
		return func(g Gremlin) (graph.Value, bool) {
			way.Resolve()
			return graph.Int64(way.Degree(run.node(g.Value))), true
		}
	})
	e.onBatch = func(run *Run) batchEval {
		way := run.compactWay(hop)
		var degrees []int64
		var values []graph.Value
		return func(in *Batch) ([]graph.Value, []int32) {
			way.Resolve()
			degrees = way.Degrees(degrees, in.nodes())
			values = values[:0]
			for _, degree := range degrees {
				values = append(values, graph.Int64(degree))
			}
			return values, nil
		}
	}
	return e
}
