package pipe

import "github.com/wendgraph/wend/graph"

// First is the first result of a child pipeline that starts from the gremlin.
func First(pipes []Pipe) Expr {
	e := NewExpr(describe(pipes), func(run *Run) Eval {
		// A step may start one expression several times. Nested, that would make exponentially many children.
		if eval := run.firsts[&pipes]; eval != nil {
			return eval
		}
		child := run.child(pipes)
		eval := withoutChild(run, pipes, func(g Gremlin) (graph.Value, bool) {
			child.begin(g)
			if out := child.next(1); out != nil {
				return out.Value(0), true
			}
			return graph.Value{}, false
		})
		if run.firsts == nil {
			run.firsts = map[*[]Pipe]Eval{}
		}
		run.firsts[&pipes] = eval
		return eval
	})
	if key, ok := oneKeyOf(pipes); ok && len(pipes) == 1 { // both loops leave an element with several values to eval
		prop := Prop(key)
		e.key, e.leading, e.identify = key, prop.leading, prop.identify
	}
	return e
}

// oneKeyOf returns the key of a [Values] of one key that pipes start with.
func oneKeyOf(pipes []Pipe) (key graph.Value, ok bool) {
	if len(pipes) > 0 {
		if first, ok := pipes[0].(propValues); ok && len(first.keys) == 1 {
			return first.keys[0], true
		}
	}
	return key, false
}

// withoutChild spares the child pipeline that reads one prop, and then at most maps it, wherever an element has just one such prop.
func withoutChild(run *Run, pipes []Pipe, child Eval) Eval {
	key, ok := oneKeyOf(pipes)
	if !ok {
		return child
	}
	var maps []mapping
	for _, p := range pipes[1:] {
		m, ok := p.(mapping)
		if !ok {
			return child
		}
		maps = append(maps, m)
	}
	named, evals := graph.NewKey(key), make([]Eval, len(maps))
	for i, m := range maps {
		evals[i] = m.e.Start(run)
	}
	return func(g Gremlin) (graph.Value, bool) {
		e := g.Value.Element()
		if kind := g.Value.Kind(); kind != graph.KindNode && kind != graph.KindEdge || e.Graph() != run.graph {
			return child(g)
		}
		v, count := run.graph.Tables().Column(e.Kind(), &named).Get(e.Handle())
		if count > 1 {
			return child(g)
		}
		ok := count == 1
		for i := 0; ok && i < len(evals); i++ {
			g = run.Move(Gremlin{g.Value, 1, g.baggage}, v)
			v, ok = evals[i](g)
			if run.admit(v.Footprint()); run.err != nil {
				run.blame(maps[i])
				return graph.Value{}, false
			}
		}
		return v, ok
	}
}
