package eql

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/pipe"
)

// A sieve is a condition that cannot fail, and needs nothing but one value of the node: a prop's, or a @count.
type sieve struct {
	subject *term
	passes  func(graph.Value) bool
	number  graph.Value // unless it is null, all values below this one have the same verdict
}

// sifting notes that a term is a sieve, if its subject can be read for many nodes at once.
func (t *term) sifting(s sieve) *term {
	name := s.subject.attribute
	if name != "" && name != attrKey && name != attrKind || s.subject.atMost != nil && !s.number.IsNull() {
		t.sieve = &s
	}
	return t
}

// where returns the pipes that keep the nodes for which a condition, which may be nil, is true.
// The sieves that it starts with each read their values in one loop, and the rest is tested node by node.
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
	startReader, passes := t.sieve.startCountReader, t.sieve.passes
	if prop := t.sieve.subject.attribute; prop != "" {
		startReader = c.propReader(prop)
	}
	return pipe.Transform(call("filter", t.name), func(run *pipe.Run) func(*pipe.Batch) {
		read := startReader(run)
		var kept []int32
		return func(in *pipe.Batch) {
			kept = kept[:0]
			for at := 0; at < in.Len(); {
				values := read(in, at)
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

// A sieveReader returns the values of one or more nodes of a batch, from a row on.
type sieveReader = func(in *pipe.Batch, row int) []graph.Value

// chunk is few enough values to stay in the cache.
const chunk = 256

func (c *compiler) propReader(prop string) func(*pipe.Run) sieveReader {
	column, read := c.propColumn(graph.KindNode, prop), c.prop(graph.KindNode, prop)
	return func(*pipe.Run) sieveReader {
		var buffer [chunk]graph.Value
		return func(in *pipe.Batch, row int) []graph.Value {
			nodes, _ := in.Handles()
			values := column.AppendEach(buffer[:0], nodes[row:min(row+chunk, len(nodes))])
			if len(values) == 0 { // the node has none, or several
				values = append(values, read(nodes[row]))
			}
			return values
		}
	}
}

// startCountReader is [term.roughlyBelow] for many nodes.
func (s *sieve) startCountReader(run *pipe.Run) sieveReader {
	exact, threshold := s.subject.start(run), s.number.Float()
	way := walk.NewWay(fast.Engine.Scope(run), walk.Hop(*s.subject.atMost))
	var degrees []int64
	var buffer [chunk]graph.Value
	return func(in *pipe.Batch, row int) []graph.Value {
		nodes, _ := in.Handles()
		way.Resolve()
		degrees = way.Degrees(degrees, nodes[row:min(row+chunk, len(nodes))])
		for i, degree := range degrees {
			if float64(degree) < threshold || run.Stopped() {
				buffer[i] = graph.Int64(degree)
			} else {
				buffer[i] = exact(in.At(row + i))
			}
		}
		return buffer[:len(degrees)]
	}
}
