package eql

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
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

func (s *step) edgeTypes() []string {
	if s.EdgeKind == "" {
		return nil
	}
	return []string{s.EdgeKind}
}

// plainHop returns the hop that is a step, if roles are only directions and nothing reads the edge.
func (c *compiler) plainHop(s *step) (hop pipe.Hop, plain bool) {
	dirs := c.directions(s)
	hop = pipe.Hop{Out: slices.Contains(dirs, graph.Out), In: slices.Contains(dirs, graph.In), Types: s.edgeTypes()}
	return hop, len(dirs) > 0 && !s.readsEdge && !c.schema.hasRoles()
}

// follow returns the pipes of a step that tests roles or reads its edge. They go by way of the edge, and
// mark it and the node that they left.
func (c *compiler) follow(s *step) []pipe.Pipe {
	var arms [][]pipe.Pipe
	for _, dir := range c.directions(s) {
		hop := pipe.Hop{Out: dir == graph.Out, In: dir == graph.In, Types: s.edgeTypes(), ToEdges: true}
		arm := []pipe.Pipe{pipe.Move(hop), pipe.Mark(s.edges.edge[dir]), pipe.Ends(hop.In, hop.Out)}
		if c.schema.hasRoles() {
			arm = filtered(arm, c.rolesMatch(s, dir))
		}
		arms = append(arms, arm)
	}
	pipes := []pipe.Pipe{pipe.Mark(s.edges.near)}
	if len(arms) == 1 {
		return append(pipes, arms[0]...)
	}
	return append(pipes, fast.Union(&pipe.Branch{Name: "eitherWay", Arms: arms}))
}

// rolesMatch passes a gremlin that has just crossed an edge in a direction, if that has the step's roles.
func (c *compiler) rolesMatch(s *step, dir graph.Direction) pipe.Test {
	nearRole, farRole := c.role(dir), c.role(opposite(dir))
	check := func(g pipe.Gremlin) bool {
		edge, _ := g.Marked(s.edges.edge[dir])
		near, far := text(nearRole(edge.Element().Handle())), text(farRole(edge.Element().Handle()))
		if !matches(s.Role, near) || !matches(s.FarRole, far) {
			return false
		}
		if dir == graph.Out || near != far {
			return true
		}
		from, _ := g.Marked(s.edges.near)
		return !from.Equal(g.Value) // a loop whose two roles are the same was taken on the way out
	}
	return pipe.NewTest(call("roles", s.String()), func(*pipe.Run) pipe.Check { return check })
}
