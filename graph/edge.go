package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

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

// edgeEnds are an edge's first source and first target.
type edgeEnds struct{ from, to Handle }

// A wideEdge is an edge's full form. It is stored only for those that are inverted or have more than two nodes.
type wideEdge struct {
	nodes    []Handle
	inverted bool
}

func (w wideEdge) plain() bool { return len(w.nodes) == 2 && !w.inverted }

func (w wideEdge) sources() []Handle {
	if w.inverted {
		return w.nodes[1:]
	}
	return w.nodes[:min(1, len(w.nodes))]
}

func (w wideEdge) targets() []Handle {
	if w.inverted {
		return w.nodes[:1]
	}
	return w.nodes[min(1, len(w.nodes)):]
}

func (g *Graph) form(edge Handle) wideEdge {
	if wide := g.wide.Get(uint32(edge)); wide != nil {
		return *wide
	}
	ends := g.ends.Get(uint32(edge))
	return wideEdge{nodes: []Handle{ends.from, ends.to}}
}

// Connect adds an edge of a type from one node to another.
func (g *Graph) Connect(from Node, edgeType string, to Node) (Edge, error) {
	return g.AddEdge(EdgeSpec{Type: edgeType, Nodes: []Node{from, to}})
}

// AddEdge adds an edge. If it fails, it has changed nothing.
func (g *Graph) AddEdge(spec EdgeSpec) (Edge, error) {
	id, err := g.checkNew(KindEdge, spec.ID, spec.Data, spec.Props)
	if err != nil {
		return Edge{}, err
	}
	nodes, err := g.edgeNodes(make([]Handle, 0, 2), spec.Nodes)
	if err != nil {
		return Edge{}, err
	}
	g.ownEdges()
	e := Edge{g.element(KindEdge, g.create(KindEdge, id, internName(g.symbols.types, spec.Type)))}
	if len(nodes) == 2 && !spec.Inverted {
		g.ends.Set(g.stamp, uint32(e.handle), edgeEnds{nodes[0], nodes[1]})
		g.unlinked = append(g.unlinked, e.handle)
	} else {
		g.wire(e.handle, wideEdge{}, wideEdge{slices.Clone(nodes), spec.Inverted})
	}
	if g.writes++; g.journal != nil {
		e.note(change{Op: stored.OpAdd, Value: id, Name: spec.Type, Handles: slices.Clone(nodes), Flag: spec.Inverted})
	}
	e.fill(spec.Data, spec.Props)
	return e, nil
}

func (g *Graph) edgeNodes(handles []Handle, nodes []Node) ([]Handle, error) {
	if len(nodes) < 2 {
		return nil, fmt.Errorf("%w: an edge needs two or more nodes, not %d", ErrInvalid, len(nodes))
	}
	for _, n := range nodes {
		h, err := g.own(n.Element, KindNode)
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
func (e Edge) From() Node { return e.node(e.ends().from) }

// To returns the first target. A deleted edge still has it.
func (e Edge) To() Node { return e.node(e.ends().to) }

func (e Edge) ends() edgeEnds { return e.Graph().ends.Get(uint32(e.only(KindEdge).handle)) }

// form is empty for an edge that does not exist.
func (e Edge) form() wideEdge {
	if e.kind != KindEdge || !e.Exists() {
		return wideEdge{}
	}
	return e.g.form(e.handle)
}

func (e Edge) node(h Handle) Node {
	if h == 0 {
		return Node{}
	}
	return Node{e.g.element(KindNode, h)}
}

// Len returns the number of slots.
func (e Edge) Len() int { return len(e.form().nodes) }

// Inverted reports whether slot 0 is the target.
func (e Edge) Inverted() bool { return e.form().inverted }

// NodeAt returns the node in a slot, or the zero Node if there is no such slot.
func (e Edge) NodeAt(slot int) Node {
	if nodes := e.form().nodes; slot >= 0 && slot < len(nodes) {
		return e.node(nodes[slot])
	}
	return Node{}
}

// NodesWhere yields those of [Edge.Nodes] that pass a test.
func (e Edge) NodesWhere(test func(Node) bool) iter.Seq[Node] { return where(e.Nodes(), test) }

// Nodes yields the node of each slot, in order.
func (e Edge) Nodes() iter.Seq[Node] { return e.nodes(func(w wideEdge) []Handle { return w.nodes }) }

// Sources yields the nodes that the edge leads from.
func (e Edge) Sources() iter.Seq[Node] { return e.nodes(wideEdge.sources) }

// Targets yields the nodes that the edge leads to.
func (e Edge) Targets() iter.Seq[Node] { return e.nodes(wideEdge.targets) }

func (e Edge) nodes(part func(wideEdge) []Handle) iter.Seq[Node] {
	return as[Node](e.Graph().each(KindNode, func() []Handle { return part(e.form()) }))
}

// Leaves reports whether the edge is outgoing for n, which is then one of its sources.
func (e Edge) Leaves(n Node) bool { return e.has(n, wideEdge.sources) }

// Enters reports whether the edge is incoming for n, which is then one of its targets.
func (e Edge) Enters(n Node) bool { return e.has(n, wideEdge.targets) }

func (e Edge) has(n Node, part func(wideEdge) []Handle) bool {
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
	e.g.rewire(e.handle, wideEdge{handles, inverted})
	return nil
}

func (g *Graph) deleteEdge(h Handle) {
	if g.wide.Get(uint32(h)) != nil {
		g.rewire(h, wideEdge{})
	} else {
		g.link()
		ends := g.ends.Get(uint32(h))
		g.adjacency[Out].replace(g.stamp, ends.from, h, nil)
		g.adjacency[In].replace(g.stamp, ends.to, h, nil)
	}
	g.release(KindEdge, h)
}

func (g *Graph) rewire(edge Handle, form wideEdge) { g.wire(edge, g.form(edge), form) }

// wire takes an edge from one form to another, either of which may be empty. At a node that keeps its
// side of the edge, the edge keeps its place.
func (g *Graph) wire(edge Handle, before, after wideEdge) {
	g.link()
	for _, dir := range [...]Direction{Out, In} {
		old, fresh := g.linksOf(edge, before, dir), g.linksOf(edge, after, dir)
		for node := range old {
			g.adjacency[dir].replace(g.stamp, node, edge, fresh[node])
		}
		for node, links := range fresh {
			if old[node] == nil {
				g.adjacency[dir].add(g.stamp, node, links...)
			}
		}
	}
	if g.wide.Get(uint32(edge)) != nil {
		g.wide.Set(g.stamp, uint32(edge), nil)
		g.wideCount--
	}
	if len(after.nodes) == 0 {
		return
	}
	g.ends.Set(g.stamp, uint32(edge), edgeEnds{after.sources()[0], after.targets()[0]})
	if !after.plain() {
		g.wide.Set(g.stamp, uint32(edge), &after)
		g.wideCount++
	}
}

// linksOf returns the links that an edge of this form has at each of its nodes.
func (g *Graph) linksOf(edge Handle, form wideEdge, dir Direction) map[Handle][]Link {
	near, far := form.sources(), form.targets()
	if dir == In {
		near, far = far, near
	}
	links := make(map[Handle][]Link, len(near))
	for _, node := range near {
		link := Link{edge: uint32(edge), Type: TypeID(g.edges.row(edge).class)}
		for _, link.Node = range far {
			links[node] = append(links[node], link)
			link.edge |= linkRepeats
		}
	}
	return links
}

func (g *Graph) retype(edge Handle, name string) {
	g.link()
	g.edges.rows.Edit(g.stamp, uint32(edge)).class = internName(g.symbols.types, name)
	g.rewire(edge, g.form(edge))
}
