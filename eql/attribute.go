package eql

import (
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

const (
	attrKey       = "key"
	attrKind      = "kind"
	attrName      = "name"
	attrRole      = "role"
	attrCascading = "cascading"
)

// The two ends of a stored edge, by the direction in which it leaves each.
var (
	ends         = [2]string{graph.Out: "end1", graph.In: "end2"}
	defaultRoles = [2]string{graph.Out: "from", graph.In: "to"}
)

func opposite(dir graph.Direction) graph.Direction { return graph.Out + graph.In - dir }

// endAttribute splits a name such as end2role, and reports whether it is one of the eight that every edge has.
func endAttribute(name string) (far bool, part string, ok bool) {
	part, near := strings.CutPrefix(name, ends[0])
	if !near {
		part, far = strings.CutPrefix(name, ends[1])
	}
	return far, part, (near || far) && (part == attrKey || part == attrKind || part == attrRole || part == attrCascading)
}

// A reader reads one attribute of a node or of an edge.
type reader = func(graph.Handle) graph.Value

// propColumn returns the column of a name, in the graph of the run at hand.
func (c *compiler) propColumn(kind graph.Kind, name string) *raw.Column {
	key, column := raw.NewKey(graph.String(name)), new(raw.Column)
	c.propColumns = append(c.propColumns, column)
	c.track(func() bool {
		*column = raw.Of(c.graph).Column(kind, &key)
		return true
	})
	return column
}

func (c *compiler) element(kind graph.Kind, h graph.Handle) graph.Element {
	return raw.Of(c.graph).Element(kind, h)
}

// prop reads the props of a name. Several on one element are a list.
func (c *compiler) prop(kind graph.Kind, name string) reader {
	column := c.propColumn(kind, name)
	return func(h graph.Handle) graph.Value {
		v, count := column.Get(h)
		if count > 1 {
			return graph.List(column.AppendAll(nil, h)...)
		}
		return v
	}
}

func (c *compiler) propOr(kind graph.Kind, name string, otherwise graph.Value) reader {
	stored := c.prop(kind, name)
	return func(h graph.Handle) graph.Value {
		if v := stored(h); !v.IsNull() {
			return v
		}
		return otherwise
	}
}

func (c *compiler) key(kind graph.Kind) reader {
	stored := c.prop(kind, attrKey)
	return func(h graph.Handle) graph.Value {
		if v := stored(h); !v.IsNull() {
			return v
		}
		return graph.String(text(c.element(kind, h).ID()))
	}
}

// nodeAttribute reads an attribute of nodes that were matched as being of a kind, or of any if that is empty.
func (c *compiler) nodeAttribute(name, matchedAs string) reader {
	switch {
	case name == attrKey:
		return c.key(graph.KindNode)
	case name != attrKind:
		return c.prop(graph.KindNode, name)
	case matchedAs != "":
		return func(graph.Handle) graph.Value { return graph.String(matchedAs) }
	}
	return func(h graph.Handle) graph.Value {
		return graph.String(graph.Node{Element: c.element(graph.KindNode, h)}.Label())
	}
}

// edgeAttribute reads an attribute of the edge that a step followed, as seen from the node that it left.
// It gives null if the step followed none.
func (c *compiler) edgeAttribute(s *step, name string) eval {
	s.readsEdge = true
	far, part, ofEnd := endAttribute(name)
	if ofEnd && (part == attrKey || part == attrKind) {
		return c.endNodeAttribute(s, far, part)
	}
	readers := [2]reader{c.edgeReader(name, graph.Out), c.edgeReader(name, graph.In)}
	return func(g pipe.Gremlin) graph.Value {
		for dir, mark := range s.edges.edge {
			if edge, ok := g.Marked(mark); ok {
				return readers[dir](edge.Element().Handle())
			}
		}
		return graph.Value{}
	}
}

// edgeReader reads an attribute that is on the edge itself, for edges that were followed in one direction.
func (c *compiler) edgeReader(name string, dir graph.Direction) reader {
	far, part, ofEnd := endAttribute(name)
	if far {
		dir = opposite(dir)
	}
	switch {
	case name == attrKey:
		return c.key(graph.KindEdge)
	case name == attrKind:
		return func(h graph.Handle) graph.Value {
			return graph.String(graph.Edge{Element: c.element(graph.KindEdge, h)}.Label())
		}
	case !ofEnd:
		return c.prop(graph.KindEdge, name)
	case part == attrRole:
		return c.role(dir)
	}
	return c.propOr(graph.KindEdge, ends[dir]+attrCascading, graph.Bool(false))
}

// role reads the role of the end that an edge leaves in a direction.
func (c *compiler) role(dir graph.Direction) reader {
	return c.propOr(graph.KindEdge, ends[dir]+attrRole, graph.String(defaultRoles[dir]))
}

func (c *compiler) endNodeAttribute(s *step, far bool, name string) eval {
	read := c.nodeAttribute(name, s.nearKind)
	if far {
		read = c.nodeAttribute(name, s.FarKind)
	}
	return func(g pipe.Gremlin) graph.Value {
		node, followed := g.Marked(s.edges.near)
		if !followed {
			return graph.Value{}
		}
		if far {
			var passed bool
			node, passed = g.Marked(s.mark)
			if !passed { // the step's own condition is asking
				node = g.Value
			}
		}
		return read(node.Element().Handle())
	}
}

// descend follows a path into nested objects. A path that breaks off is null.
func descend(v graph.Value, path string) graph.Value {
	for name := range strings.SplitSeq(path, ".") {
		v, _ = v.Lookup(graph.String(name))
		if v.IsNull() {
			break
		}
	}
	return v
}
