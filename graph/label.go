package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A Label holds any number of nodes. Its data is its name, which no other label has.
type Label struct{ Element }

type labelTable struct {
	elements
	owner   table.Stamp
	sizes   table.Vec[uint32]
	members table.Hints
}

func (g *Graph) editLabels() *labelTable {
	if g.labels.owner != g.stamp {
		g.labels = new(*g.labels)
		g.labels.owner = g.stamp
	}
	return g.labels
}

// AddLabel adds an empty label. Its name is usually a string, and may be any value but null.
func (g *Graph) AddLabel(name Value) (Label, error) {
	if err := cmp.Or(g.checkWritable(), g.checkLabelName(name)); err != nil {
		return Label{}, err
	}
	return g.addLabel(name), nil
}

// FindOrAddLabel returns the label with a name, and adds it if there is none.
func (g *Graph) FindOrAddLabel(name Value) (Label, error) {
	if label, ok := g.Label(name); ok {
		return label, nil
	}
	return g.AddLabel(name)
}

func (g *Graph) checkLabelName(name Value) error {
	if name.IsNull() {
		return fmt.Errorf("%w: a label needs a name", ErrInvalid)
	}
	if _, taken := g.Label(name); taken {
		return fmt.Errorf("label %s %w", name, ErrExists)
	}
	return name.checkStorable()
}

func (g *Graph) addLabel(name Value) Label {
	label := Label{g.element(KindLabel, g.edit(KindLabel).add(g.stamp, row{slot: 1}))}
	g.setFacet(KindLabel, label.handle, facetData, name)
	label.note(change{Op: stored.OpAdd, Value: name})
	return label
}

// Label returns the label with a name.
func (g *Graph) Label(name Value) (Label, bool) {
	e, ok := g.withFacet(KindLabel, facetData, name)
	return Label{e}, ok
}

// Len returns the number of nodes that the label holds.
func (l Label) Len() int { return int(l.Graph().labels.sizes.Get(uint32(l.only(KindLabel).handle))) }

// Nodes yields the nodes that the label holds, in the order of [Graph.Nodes].
func (l Label) Nodes() iter.Seq[Node] {
	g, label := l.Graph(), l.only(KindLabel).handle
	members := g.each(KindNode, func() []Handle { return g.Tables().Members(nil, label) })
	return as[Node](where(members, func(n Element) bool { return g.inLabel(n.handle, label) }))
}

// Attach puts a node in the label, which becomes the node's last. A node that is in it stays as it is.
func (l Label) Attach(n Node) error {
	node, err := l.member(n)
	if err == nil {
		l.g.attachLabel(node, l.handle)
	}
	return err
}

// Detach takes a node out of the label, if it is in it.
func (l Label) Detach(n Node) error {
	node, err := l.member(n)
	if err == nil && l.g.inLabel(node.handle, l.handle) {
		node.note(change{Op: stored.OpDetach, Other: l.handle})
		l.g.detachLabel(node.handle, l.handle)
	}
	return err
}

func (l Label) member(n Node) (Node, error) {
	if err := l.checkWritableAs(KindLabel); err != nil {
		return Node{}, err
	}
	h, err := l.g.own(n.Element, KindNode)
	return Node{l.g.element(KindNode, h)}, err
}

func (g *Graph) labelsOf(node Handle) []uint32 {
	return g.symbols.labelLists.Value(g.nodes.row(node).class)
}

func (g *Graph) inLabel(node, label Handle) bool {
	return g.nodes.live(node) && slices.Contains(g.labelsOf(node), uint32(label))
}

// A label's handle serves as its hash among the members.
func (g *Graph) verifyMember(label, node uint32) bool { return g.inLabel(Handle(node), Handle(label)) }

func (g *Graph) attachLabel(n Node, label Handle) {
	if g.inLabel(n.handle, label) {
		return
	}
	n.note(change{Op: stored.OpAttach, Other: label})
	r := g.nodes.rows.Edit(g.stamp, uint32(n.handle))
	r.class = g.symbols.labelLists.Append(r.class, uint32(label))
	labels := g.editLabels()
	*labels.sizes.Edit(g.stamp, uint32(label))++
	labels.members.Add(uint32(label), uint32(n.handle), g.verifyMember)
}

func (g *Graph) detachLabel(node, label Handle) {
	r := g.nodes.rows.Edit(g.stamp, uint32(node))
	r.class = g.symbols.labelLists.Remove(r.class, uint32(label))
	g.leaveLabel(label)
}

func (g *Graph) leaveLabel(label Handle) {
	labels := g.editLabels()
	*labels.sizes.Edit(g.stamp, uint32(label))--
	labels.members.Remove(uint32(label), g.verifyMember)
}

func (g *Graph) deleteLabel(label Handle) {
	for _, node := range g.Tables().Members(nil, label) {
		g.detachLabel(node, label)
	}
	g.release(KindLabel, label)
}

// Labels yields the node's labels in the order that it got them.
func (n Node) Labels() iter.Seq[Label] {
	return func(yield func(Label) bool) {
		g, node := n.Graph(), n.only(KindNode).handle
		class := g.nodes.row(node).class
		for _, label := range g.labelsOf(node) {
			held := g.nodes.row(node).class == class || g.inLabel(node, Handle(label))
			if held && g.labels.live(Handle(label)) && !yield(Label{g.element(KindLabel, Handle(label))}) {
				return
			}
		}
	}
}

// Label returns what Gremlin calls the node: the name of its first label, or else [DefaultNodeLabel].
func (n Node) Label() string {
	for label := range n.Labels() {
		return label.Data().String()
	}
	return DefaultNodeLabel
}

// HasLabel reports whether one of the node's labels has this name.
func (n Node) HasLabel(name string) bool {
	label, ok := n.Graph().Label(String(name))
	return ok && n.g.inLabel(n.only(KindNode).handle, label.handle)
}
