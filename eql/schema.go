package eql

import (
	"maps"
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A schema is the attribute names of one version of a graph. It does not refer to the version.
type schema struct {
	onNodes, onEdges map[string]bool // the names of props
	byKind           sync.Map        // from a node kind to its default attributes
}

// schemas has the schema of each read-only version that was queried, for as long as the version lives.
var schemas sync.Map

func schemaOf(g *graph.Graph) *schema {
	if g.Writable() {
		return newSchema(g)
	}
	version := weak.Make(g)
	s, known := schemas.Load(version)
	if !known {
		s, known = schemas.LoadOrStore(version, newSchema(g))
		if !known {
			runtime.AddCleanup(g, schemas.Delete, any(version))
		}
	}
	return s.(*schema)
}

func newSchema(g *graph.Graph) *schema {
	return &schema{onNodes: propNames(g, graph.KindNode), onEdges: propNames(g, graph.KindEdge)}
}

func propNames(g *graph.Graph, kind graph.Kind) map[string]bool {
	names := map[string]bool{}
	for key := range g.Keys(kind) {
		if key.Kind() == graph.KindString {
			names[key.Text()] = true
		}
	}
	return names
}

func (s *schema) hasNamesOf(other *schema) bool {
	return s == other || maps.Equal(s.onNodes, other.onNodes) && maps.Equal(s.onEdges, other.onEdges)
}

func (s *schema) nodesHave(name string) bool {
	return s.onNodes[name] || name == attrKey || name == attrKind
}

func (s *schema) edgesHave(name string) bool {
	_, _, ofEnd := endAttribute(name)
	return s.onEdges[name] || ofEnd
}

func (s *schema) knows(name string) bool {
	return name != "" && (s.nodesHave(name) || s.edgesHave(name))
}

func (s *schema) hasRoles() bool { return s.onEdges[ends[0]+attrRole] || s.onEdges[ends[1]+attrRole] }

// defaultAttributes returns key and then, sorted, the other names that nodes of a kind have.
func (c *compiler) defaultAttributes(kind string) []string {
	if names, ok := c.schema.byKind.Load(kind); ok {
		return names.([]string)
	}
	if !c.hasKind(kind) {
		return []string{attrKey}
	}
	cursor := c.open(nodesOfKind(kind))
	defer cursor.Close()
	cursor.Expect(pipe.All)
	names, seen := []string{attrKey}, map[string]bool{}
	for len(seen) < len(c.schema.onNodes) && cursor.Next() {
		for key := range cursor.Value().Element().Pairs() {
			if name := key.Text(); key.Kind() == graph.KindString && !seen[name] {
				seen[name] = true
				if name != attrKey && name != attrKind {
					names = append(names, name)
				}
			}
		}
	}
	slices.Sort(names[1:])
	c.stop(cursor.Err())
	if c.err == nil {
		c.schema.byKind.Store(kind, names)
	}
	return names
}

func (c *compiler) hasKind(kind string) bool {
	if label, ok := c.graph.Label(graph.String(kind)); ok && label.Len() > 0 {
		return true
	}
	if kind != graph.DefaultNodeLabel {
		return false
	}
	cursor := c.open(nodesOfKind(kind))
	defer cursor.Close()
	found := cursor.Next()
	c.stop(cursor.Err())
	return found
}
