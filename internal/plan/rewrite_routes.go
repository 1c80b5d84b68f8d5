package plan

import (
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// A stride is the body of a repeat that crosses one edge, and otherwise only tests objects or that the path is simple.
type stride struct {
	Hop                  pipe.Hop
	EdgeTests, NodeTests []Op
	Simple               bool
}

func (c *Planner) strideOf(body []Op) (x stride, ok bool) {
	if len(body) == 0 || !body[0].isMove() {
		return x, false
	}
	x.Hop, body = c.HopOf(body[0]), body[1:]
	if x.Hop.ToEdges {
		x.EdgeTests = testsAtStart(body)
		body = body[len(x.EdgeTests):]
		if len(body) == 0 || !body[0].Is("otherV") && !leadsAcross(x.Hop, body[0]) {
			return x, false
		}
		body = body[1:]
	}
	for _, o := range body {
		switch {
		case o.Traits.Any(TestsObject):
			x.NodeTests = append(x.NodeTests, o)
		case o.Is("simplePath") && len(o.Mods) == 0:
			x.Simple = true
		default:
			return x, false
		}
	}
	return x, true
}

// leadsAcross reports whether a step after a hop to edges goes on to their far side.
func leadsAcross(hop pipe.Hop, next Op) bool {
	return hop.ToEdges && hop.Out != hop.In && next.Is("inV", "outV") && hop.Out == next.Is("inV")
}

// SearchOf reads a repeat that makes a stride until it meets an object that passes some tests.
func (c *Planner) SearchOf(o Op) (x stride, until []Op, ok bool) {
	if len(o.Mods) != 1 || o.Mods[0].Name != "until" || len(o.Mods[0].Args) != 1 || o.Mods[0].Args[0].Kind() != program.ArgProgram {
		return x, nil, false
	}
	reader := c.Read(o)
	until = reader.ChildOps(o.Mods[0].Args[0])
	x, ok = c.strideOf(reader.ChildOps(o.Args[len(o.Args)-1]))
	return x, until, ok && len(testsAtStart(until)) == len(until)
}

// searchFromBothEnds speeds up repeat(out().simplePath()).until(...) and its like where only the first few
// paths are wanted. If that is one simple path, the repeat that stands by need visit each node only once:
// levels run in order, so the path that is found first reaches each of its nodes first.
func (c *Planner) searchFromBothEnds(ops []Op) []Op {
	if !c.RunOptions.Paths {
		return ops
	}
	consumers := c.Consumers(ops)
	for i, o := range ops {
		if !o.Is("repeat") {
			continue
		}
		one := c.wantsOne(ops[i+1:])
		if !one && consumers[i] != WantsFew {
			continue
		}
		if x, _, ok := c.SearchOf(o); ok {
			ops[i].Name = "~routes"
			if one && x.Simple {
				ops[i].Name = "~firstRoute"
			}
			ops[i].Def = c.Steps[ops[i].Name]
		}
	}
	return ops
}

// wantsOne reports whether steps read only their first input.
func (c *Planner) wantsOne(ops []Op) bool {
	for _, o := range ops {
		switch {
		case o.Is("limit"):
			_, high := c.Read(o).Bounds()
			return high == 1
		case o.Is("next", "tryNext", "hasNext"):
			return len(o.Args) == 0
		case !o.Is("as", "path") || len(o.Mods) > 0:
			return false
		}
	}
	return false
}
