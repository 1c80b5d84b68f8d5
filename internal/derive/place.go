package derive

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// A place is where a traversal's gremlins can stand after some moves: on nodes, or on edges.
// A definition lists its places so that each comes after those that lead to it, and the element itself is first.
type place struct {
	kind  graph.Kind
	types []string // of the edges; none means any
	from  []move

	keys        []string // that are read here
	readsAll    bool     // every key is
	readsLabels bool
}

// A move leads from nodes to their edges, or from edges to their nodes.
type move struct {
	from int
	side graph.Direction // Out if the nodes are sources of the edges, In if they are targets
}

func (p *place) readsKey(key string) bool { return p.readsAll || slices.Contains(p.keys, key) }

func (p *place) admits(e graph.Edge) bool {
	return len(p.types) == 0 || slices.Contains(p.types, e.Label())
}

// A reach is what the object of a gremlin can be, or have inside: the elements of some places, or their props.
// It errs on the side of too many places, which costs work and never a wrong value.
type reach struct {
	places  []int // ascending
	wrapped bool  // the object may be something other than such an element, as a list or a prop is
}

func (r reach) or(other reach) reach {
	places := slices.Concat(r.places, other.places)
	slices.Sort(places)
	return reach{slices.Compact(places), r.wrapped || other.wrapped}
}

func (r reach) wrap() reach { return reach{r.places, true} }

// contents is the reach of what a key gives. A prop's value never holds an element, but a map's can.
func (r reach) contents() reach {
	if r.wrapped {
		return r
	}
	return reach{}
}
