package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// An Edge is an ordered list of two or more nodes. The node in slot 0 is the source and the others are
// targets. On an inverted edge it is the one target, and the others are sources.
type Edge struct{ Element }

// What Gremlin calls a node without labels, and an edge without a type.
const (
	DefaultNodeLabel = "vertex"
	DefaultEdgeLabel = "edge"
)

// EdgeSpec describes a new edge. All but Nodes is optional.
type EdgeSpec struct {
	ID       Value // by default the next number of a counter that never repeats
	Nodes    []Node
	Inverted bool
	Type     string
	Data     Value
	Props    []Pair // a repeated key keeps its last value
}

// Direction is the side of an edge that a node is on.
type Direction uint8

const (
	// Out leads from a source to the targets.
	Out Direction = iota
	// In leads from a target to the sources.
	In
)

// Connect adds an edge of a type from one node to another.
func (g *Graph) Connect(from Node, edgeType string, to Node) (Edge, error) {
	return g.AddEdge(EdgeSpec{Type: edgeType, Nodes: []Node{from, to}})
}

// AddEdge adds an edge. If it fails, it has changed nothing.
func (g *Graph) AddEdge(spec EdgeSpec) (Edge, error) {
	if err := g.checkNewUnderived(KindEdge, spec.Props, cmp.Or(spec.Type, DefaultEdgeLabel)); err != nil {
		return Edge{}, err
	}
	id, err := g.checkNew(KindEdge, spec.ID, spec.Data, spec.Props)
	if err != nil {
		return Edge{}, err
	}
	nodes, err := g.edgeNodes(make([]Handle, 0, 2), spec.Nodes)
	if err != nil {
		return Edge{}, err
	}
	e := Edge{g.element(KindEdge, g.version.AddEdge(id.stored(), spec.Type, storage.Form{Nodes: nodes, Inverted: spec.Inverted}))}
	g.version.CountWrite()
	if g.isRecorded() { // spares a bulk load the making of the change
		e.note(change{Op: stored.OpAdd, Value: id, Name: spec.Type, Handles: slices.Clone(nodes), Flag: spec.Inverted})
	}
	e.setInitial(spec.Data, spec.Props)
	return e, nil
}

func (g *Graph) edgeNodes(handles []Handle, nodes []Node) ([]Handle, error) {
	if len(nodes) < 2 {
		return nil, fmt.Errorf("%w: an edge needs two or more nodes, not %d", ErrInvalid, len(nodes))
	}
	for _, n := range nodes {
		h, err := g.resolveAs(n.Element, KindNode)
		if err != nil {
			return nil, err
		}
		handles = append(handles, h)
	}
	return handles, nil
}

// Label returns what Gremlin calls the edge: its type, or else [DefaultEdgeLabel].
func (e Edge) Label() string { return cmp.Or(e.Type(), DefaultEdgeLabel) }

// From returns the first source. A deleted edge still has it.
func (e Edge) From() Node {
	from, _ := e.ends()
	return e.node(from)
}

// To returns the first target. A deleted edge still has it.
func (e Edge) To() Node {
	_, to := e.ends()
	return e.node(to)
}

func (e Edge) ends() (from, to Handle) { return e.Graph().version.Ends(e.only(KindEdge).handle) }

// form is empty for an edge that does not exist.
func (e Edge) form() storage.Form {
	if e.kind != KindEdge || !e.Exists() {
		return storage.Form{}
	}
	return e.g.version.Form(e.handle)
}

func (e Edge) node(h Handle) Node {
	if h == 0 {
		return Node{}
	}
	return Node{e.g.element(KindNode, h)}
}

// Len returns the number of slots.
func (e Edge) Len() int { return len(e.form().Nodes) }

// Inverted reports whether slot 0 is the target.
func (e Edge) Inverted() bool { return e.form().Inverted }

// NodeAt returns the node in a slot, or the zero Node if there is no such slot.
func (e Edge) NodeAt(slot int) Node {
	if nodes := e.form().Nodes; slot >= 0 && slot < len(nodes) {
		return e.node(nodes[slot])
	}
	return Node{}
}

// NodesWhere yields those of [Edge.Nodes] that pass a test.
func (e Edge) NodesWhere(test func(Node) bool) iter.Seq[Node] { return where(e.Nodes(), test) }

// Nodes yields the node of each slot, in order.
func (e Edge) Nodes() iter.Seq[Node] {
	return e.nodes(func(w storage.Form) []Handle { return w.Nodes })
}

// Sources yields the nodes that the edge leads from.
func (e Edge) Sources() iter.Seq[Node] { return e.nodes(storage.Form.Sources) }

// Targets yields the nodes that the edge leads to.
func (e Edge) Targets() iter.Seq[Node] { return e.nodes(storage.Form.Targets) }

func (e Edge) nodes(part func(storage.Form) []Handle) iter.Seq[Node] {
	return as[Node](e.Graph().each(KindNode, func() []Handle { return part(e.form()) }))
}

// Leaves reports whether the edge is outgoing for n, which is then one of its sources.
func (e Edge) Leaves(n Node) bool { return e.has(n, storage.Form.Sources) }

// Enters reports whether the edge is incoming for n, which is then one of its targets.
func (e Edge) Enters(n Node) bool { return e.has(n, storage.Form.Targets) }

func (e Edge) has(n Node, part func(storage.Form) []Handle) bool {
	found, ok := e.Graph().Resolve(n.only(KindNode))
	return ok && slices.Contains(part(e.form()), found.handle)
}

// Attach adds a node in a new last slot.
func (e Edge) Attach(n Node) error { return e.AttachAt(n, e.Len()) }

// AttachAt adds a node at a slot, and moves the nodes from there on up by one.
func (e Edge) AttachAt(n Node, slot int) error {
	if err := e.checkWritableAs(KindEdge); err != nil {
		return err
	}
	nodes := slices.Collect(e.Nodes())
	if slot < 0 || slot > len(nodes) {
		return fmt.Errorf("%w: %s has %d nodes, so none can be attached at slot %d", ErrInvalid, e, len(nodes), slot)
	}
	return e.reshape(slices.Insert(nodes, slot, n), e.Inverted())
}

// SetInverted sets whether slot 0 is the target.
func (e Edge) SetInverted(inverted bool) error { return e.reshape(slices.Collect(e.Nodes()), inverted) }

func (e Edge) reshape(nodes []Node, inverted bool) error {
	if err := e.checkWritableAs(KindEdge); err != nil {
		return err
	}
	handles, err := e.g.edgeNodes(nil, nodes)
	if err != nil {
		return err
	}
	e.note(change{Op: stored.OpReshape, Handles: slices.Clone(handles), Flag: inverted})
	e.g.version.Rewire(e.handle, storage.Form{Nodes: handles, Inverted: inverted})
	return nil
}
