package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// First is the first result of a child pipeline that starts from the gremlin.
func First(pipes []Pipe) Expr {
	e := NewExpr(describe(pipes), func(run *Run) Eval {
		// A step may start one expression several times. Nested, that would make exponentially many children.
		if eval := run.firsts[&pipes]; eval != nil {
			return eval
		}
		eval := startFirst(run, pipes)
		if run.firsts == nil {
			run.firsts = map[*[]Pipe]Eval{}
		}
		run.firsts[&pipes] = eval
		return eval
	})
	if key, ok := onlyPropOf(pipes); ok {
		return e.readingProp(key)
	}
	return e
}

func startFirst(run *Run, pipes []Pipe) Eval {
	if len(pipes) == 1 {
		if only, ok := pipes[0].(mapping); ok {
			return only.startAlone(run)
		}
	}
	child := run.NewChild(pipes)
	byChild := func(g Gremlin) (graph.Value, bool) {
		child.beginOne(g)
		if out := child.Next(1); out != nil {
			return out.Value(0), true
		}
		return graph.Value{}, false
	}
	key, readsProp := onlyPropOf(pipes)
	if !readsProp {
		return byChild
	}
	named := raw.NewKey(key)
	return func(g Gremlin) (graph.Value, bool) {
		if kind, e := g.Value.Kind(), g.Value.Element(); (kind == graph.KindNode || kind == graph.KindEdge) && e.Graph() == run.Graph() {
			v, count := run.tables().Column(kind, &named).Get(e.Handle())
			return v, count > 0
		}
		return byChild(g)
	}
}

// onlyPropOf returns the key of a pipeline that is a [Values] of one key, and no more.
func onlyPropOf(pipes []Pipe) (key graph.Value, ok bool) {
	if len(pipes) == 1 {
		if read, ok := pipes[0].(propValues); ok && len(read.keys) == 1 {
			return read.keys[0], true
		}
	}
	return key, false
}

// startAlone does what a child with this one pipe would, without the child.
func (m mapping) startAlone(run *Run) Eval {
	eval := m.expr.Start(run)
	return func(g Gremlin) (graph.Value, bool) {
		g.Bulk = 1
		v, ok := eval(g)
		if v.Kind() >= graph.KindString {
			run.admit(v.Footprint())
		}
		if run.err != nil {
			run.blame(m)
			return graph.Value{}, false
		}
		return v, ok
	}
}

// Exists passes a gremlin from which a child pipeline has a result. It stops at the first.
func Exists(pipes []Pipe) Test {
	return NewTest(call("exists", describe(pipes)), func(run *Run) Check {
		child := run.NewChild(pipes)
		return func(g Gremlin) bool {
			child.beginOne(g)
			return child.Next(1) != nil
		}
	})
}
