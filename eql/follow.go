package eql

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// edgeMarks are the marks under which a step remembers how it came to its node.
type edgeMarks struct {
	near string    // the node that it left
	edge [2]string // the edge, under one of the two by the direction
}

// directions returns the directions in which edges can have a step's roles.
func (c *compiler) directions(s *step) (dirs []graph.Direction) {
	for _, dir := range [...]graph.Direction{graph.Out, graph.In} {
		if c.schema.hasRoles() || matches(s.Role, defaultRoles[dir]) && matches(s.FarRole, defaultRoles[opposite(dir)]) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

func matches(part, name string) bool { return part == "" || part == name }

// plainHop returns the hop that is a step, if roles are only directions and nothing reads the edge.
func (c *compiler) plainHop(s *step) (hop pipe.Hop, plain bool) {
	dirs := c.directions(s)
	hop = pipe.Hop{Out: slices.Contains(dirs, graph.Out), In: slices.Contains(dirs, graph.In)}
	if s.EdgeKind != "" {
		hop.Types = []string{s.EdgeKind}
	}
	return hop, len(dirs) > 0 && !s.readsEdge && !c.schema.hasRoles()
}

// follow is a [pipe.Move] that tests roles, and that marks the edge if the step reads it.
type follow struct {
	step  *step
	dirs  []graph.Direction
	types []graph.TypeID // that are the step's edge kind, if it has one
	roles [2]reader      // nil if no edge has a role of its own
}

func (c *compiler) follow(s *step) pipe.Pipe {
	f := &follow{step: s, dirs: c.directions(s)}
	if id, ok := c.graph.Tables().TypeID(s.EdgeKind); ok {
		f.types = append(f.types, id)
	}
	if s.EdgeKind == graph.DefaultEdgeLabel {
		f.types = append(f.types, 0)
	}
	if c.schema.hasRoles() {
		f.roles[graph.Out], f.roles[graph.In] = c.role(graph.Out), c.role(graph.In)
	}
	return f
}

func (f *follow) String() string { return call("follow", f.step.String()) }

func (f *follow) Start(run *pipe.Run) pipe.Stage {
	return &followStage{follow: f, run: run, out: run.NewBatch()}
}

func (f *follow) takes(from graph.Handle, dir graph.Direction, link graph.Link) bool {
	if f.step.EdgeKind != "" && !slices.Contains(f.types, link.Type) {
		return false
	}
	loopsBack := dir == graph.In && link.Node == from
	if f.roles[dir] == nil || f.step.Role == "" && f.step.FarRole == "" && !loopsBack {
		return true
	}
	own, far := text(f.roles[dir](link.Edge())), text(f.roles[opposite(dir)](link.Edge()))
	// A loop whose two roles are the same was taken on the way out.
	return matches(f.step.Role, own) && matches(f.step.FarRole, far) && (!loopsBack || own != far)
}

type followStage struct {
	pipe.Input
	*follow
	run *pipe.Run
	out *pipe.Batch

	// Where the stage is among the links of a gremlin.
	from  pipe.Gremlin
	left  []graph.Direction // the present one first
	part  int
	more  bool
	links []graph.Link
}

func (s *followStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() < room && !s.run.Stopped(); {
		if len(s.links) == 0 {
			if !s.advance() {
				break
			}
			continue
		}
		link, dir, g := s.links[0], s.left[0], s.from
		if s.links = s.links[1:]; !s.takes(g.Value.Element().Handle(), dir, link) {
			continue
		}
		if s.step.readsEdge {
			edge := s.run.Graph().Tables().Element(graph.KindEdge, link.Edge())
			g = s.run.Mark(s.run.Move(g, edge.Value()), s.step.edges.edge[dir])
		}
		s.out.AddHandles(g, graph.KindNode, link.Node)
	}
	return s.Answer(s.out, pipe.Pull)
}

// advance moves to the node's next part of links, its other direction, or the next gremlin, if there is one.
func (s *followStage) advance() (ok bool) {
	switch {
	case s.more:
		s.part++
	case len(s.left) > 1:
		s.left, s.part = s.left[1:], 0
	default:
		if s.from, ok = s.TakeOne(); !ok {
			return false
		}
		if s.left, s.part = s.dirs, 0; s.step.readsEdge {
			s.from = s.run.Mark(s.from, s.step.edges.near)
		}
	}
	if len(s.left) > 0 {
		s.links, s.more = s.run.Graph().Tables().Adjacency(s.left[0]).Links(s.from.Value.Element().Handle(), s.part)
	}
	return true
}

func (s *followStage) Reset() { s.Input, s.left, s.more, s.links = pipe.Input{}, nil, false, nil }
