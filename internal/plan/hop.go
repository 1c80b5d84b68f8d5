package plan

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

var namedHops = map[string]pipe.Hop{
	"out": {Out: true}, "in": {In: true}, "both": {Out: true, In: true}, "to": {},
	"outE": {Out: true, ToEdges: true}, "inE": {In: true, ToEdges: true}, "bothE": {Out: true, In: true, ToEdges: true},
	"toE": {ToEdges: true},
}

func (o Op) isMove() bool {
	_, named := namedHops[o.Name]
	return named
}

// MovesToNodes tells whether a step crosses edges, as out does and outE does not.
func (c *Planner) MovesToNodes(o Op) bool { return o.isMove() && !c.HopOf(o).ToEdges }

// withHop returns a step that a rewrite makes of a hop.
func (c *Planner) withHop(o Op, name string, hop pipe.Hop) Op {
	return c.Derive(o, name, program.FuncArg(hop))
}

// HopOf returns the direction and the types of a step that is a move.
func (c *Planner) HopOf(o Op) pipe.Hop {
	hop, named := namedHops[o.Name]
	if !named {
		return o.Args[0].Func().(pipe.Hop)
	}
	s, types := c.Read(o), o.Args
	if o.Is("to", "toE") {
		hop.Out, hop.In = s.Directions(o.Args[0])
		types = types[1:]
	}
	for _, key := range s.Keys(types) {
		if key.Equal(NoKey) {
			key = graph.String("\x00null")
		}
		hop.Types = append(hop.Types, key.Text())
	}
	return hop
}

// moveOf reads a step, as it was written, that leaves a vertex along its edges.
func (s *Reader) moveOf(step program.Step) (hop pipe.Hop, labels []program.Arg, moves bool) {
	hop, moves = namedHops[step.Name]
	if !moves || hop.Out || hop.In {
		return hop, step.Args, moves
	}
	if len(step.Args) == 0 || program.TokenClass(step.Args[0]) != "Direction" {
		return hop, nil, false // the modulator to()
	}
	hop.Out, hop.In = s.Directions(step.Args[0])
	return hop, step.Args[1:], true
}
