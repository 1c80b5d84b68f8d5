package eql

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A sieve is a condition that needs nothing but the value of one of the node's props, and cannot fail.
type sieve struct {
	prop   string
	passes func(graph.Value) bool
}

// sifting notes that a term is a test of a subject's value, if that subject is a prop.
func (t *term) sifting(subject *term, passes func(graph.Value) bool) *term {
	if name := subject.attribute; name != "" && name != attrKey && name != attrKind {
		t.sieve = &sieve{name, passes}
	}
	return t
}

// where returns the pipes that keep the nodes for which a condition, which may be nil, is true.
// The sieves that it starts with each read a column in one loop, and the rest is tested node by node.
func (c *compiler) where(condition *term) (pipes []pipe.Pipe) {
	const mostSieves = 16
	if condition == nil {
		return nil
	}
	parts := condition.conjuncts
	if parts == nil {
		parts = []*term{condition}
	}
	for ; len(parts) > 0 && parts[0].sieve != nil && len(pipes) < mostSieves; parts = parts[1:] {
		pipes = append(pipes, c.sift(parts[0]))
	}
	switch len(parts) {
	case 0:
		return pipes
	case 1:
		condition = parts[0]
	default:
		condition = connective("and", parts, false)
	}
	return append(pipes, pipe.Filter(pipe.NewTest(condition.name, func(run *pipe.Run) pipe.Check {
		value := condition.start(run)
		return func(g pipe.Gremlin) bool { return truth(value(g)) }
	})))
}

func (c *compiler) sift(t *term) pipe.Pipe {
	column, read, passes := c.propColumn(graph.KindNode, t.sieve.prop), c.prop(graph.KindNode, t.sieve.prop), t.sieve.passes
	return pipe.Transform(call("filter", t.name), func(run *pipe.Run) func(*pipe.Batch) {
		const chunk = 256 // few enough to stay in the cache
		var buffer [chunk]graph.Value
		var kept []int32
		return func(in *pipe.Batch) {
			nodes, _ := in.Handles()
			kept = kept[:0]
			for at := 0; at < len(nodes); {
				values := column.AppendEach(buffer[:0], nodes[at:min(at+chunk, len(nodes))])
				if len(values) == 0 { // the node has none, or several
					values = append(values, read(nodes[at]))
				}
				for i := 0; i < len(values) && !run.Stopped(); i++ {
					if passes(values[i]) {
						kept = append(kept, int32(at+i))
					}
				}
				at += len(values)
			}
			in.Keep(kept)
		}
	})
}
