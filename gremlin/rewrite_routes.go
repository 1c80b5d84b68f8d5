package gremlin

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A stride is the body of a repeat that crosses one edge, and otherwise only tests objects or that the path is simple.
type stride struct {
	hop                  pipe.Hop
	edgeTests, nodeTests []op
	simple               bool
}

func (c *compilation) strideOf(body []op) (x stride, ok bool) {
	if len(body) == 0 || !body[0].isMove() {
		return x, false
	}
	if x.hop, body = c.hopOf(body[0]), body[1:]; x.hop.ToEdges {
		x.edgeTests = leadingTests(body)
		if body = body[len(x.edgeTests):]; len(body) == 0 || !body[0].is("otherV") && !leadsAcross(x.hop, body[0]) {
			return x, false
		}
		body = body[1:]
	}
	for _, o := range body {
		switch {
		case o.traits.any(testsObject):
			x.nodeTests = append(x.nodeTests, o)
		case o.is("simplePath") && len(o.mods) == 0:
			x.simple = true
		default:
			return x, false
		}
	}
	return x, true
}

// leadsAcross reports whether a step after a hop to edges goes on to their far side.
func leadsAcross(hop pipe.Hop, next op) bool {
	return hop.ToEdges && hop.Out != hop.In && next.is("inV", "outV") && hop.Out == next.is("inV")
}

// searchOf reads a repeat that makes a stride until it meets an object that passes some tests.
func (c *compilation) searchOf(o op) (x stride, until []op, ok bool) {
	if len(o.mods) != 1 || o.mods[0].Name != "until" || len(o.mods[0].Args) != 1 || o.mods[0].Args[0].Kind() != ArgProgram {
		return x, nil, false
	}
	reader := c.reader(o)
	until = reader.childOps(o.mods[0].Args[0])
	x, ok = c.strideOf(reader.childOps(o.Args[len(o.Args)-1]))
	return x, until, ok && len(leadingTests(until)) == len(until)
}

// searchFromBothEnds speeds up repeat(out().simplePath()).until(...) and its like where only the first few
// paths are wanted. If that is one simple path, the repeat that stands by need visit each node only once:
// levels run in order, so the path that is found first reaches each of its nodes first.
func (c *compilation) searchFromBothEnds(ops []op) []op {
	if !c.plan.Paths {
		return ops
	}
	consumers := c.consumers(ops)
	for i, o := range ops {
		if !o.is("repeat") {
			continue
		}
		one := c.wantsOne(ops[i+1:])
		if !one && consumers[i] != wantsFew {
			continue
		}
		if x, _, ok := c.searchOf(o); ok {
			if ops[i].Name = "~routes"; one && x.simple {
				ops[i].Name = "~firstRoute"
			}
			ops[i].def = stepTable[ops[i].Name]
		}
	}
	return ops
}

// wantsOne reports whether steps read only their first input.
func (c *compilation) wantsOne(ops []op) bool {
	for _, o := range ops {
		switch {
		case o.is("limit"):
			_, high := c.reader(o).bounds()
			return high == 1
		case o.is("next", "tryNext", "hasNext"):
			return len(o.Args) == 0
		case !o.is("as", "path") || len(o.mods) > 0:
			return false
		}
	}
	return false
}

// routes returns the pipe for a repeat that searchFromBothEnds has chosen.
func (s *call) routes(r *pipe.Repeat) pipe.Pipe {
	if callsGo(s.Step) || callsGo(s.mods[0]) { // it would be asked about nodes that no gremlin reaches
		return r
	}
	x, until, _ := s.searchOf(s.op)
	all := func(tests []op) (test pipe.Test) {
		if len(tests) > 0 {
			test = s.exists(slices.Clone(tests))
		}
		return test
	}
	return &pipe.Routes{
		Repeat: r, Hop: x.hop, Edge: all(x.edgeTests), Node: all(x.nodeTests), Simple: x.simple,
		Goals: *s.scanFor(graph.KindNode, until),
	}
}

func callsGo(step Step) bool {
	return slices.ContainsFunc(step.Args, func(arg Arg) bool {
		return arg.Predicate().CallsGo() || slices.ContainsFunc(arg.Program().Steps, callsGo)
	})
}
