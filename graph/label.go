package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// A Label holds any number of nodes. Its data is its name, which no other label has.
type Label struct{ Element }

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
	label := Label{g.element(KindLabel, g.version.AddLabel(name.stored()))}
	label.note(change{Op: stored.OpAdd, Value: name})
	return label
}

// Label returns the label with a name.
func (g *Graph) Label(name Value) (Label, bool) {
	e, ok := g.withFacet(KindLabel, storage.FacetData, name)
	return Label{e}, ok
}

// Len returns the number of nodes that the label holds.
func (l Label) Len() int { return l.Graph().version.LabelSize(l.only(KindLabel).handle) }

// Nodes yields the nodes that the label holds, in the order of [Graph.Nodes].
func (l Label) Nodes() iter.Seq[Node] {
	g, label := l.Graph(), l.only(KindLabel).handle
	members := g.each(KindNode, func() []Handle { return g.version.AppendMembers(nil, label) })
	return as[Node](where(members, func(n Element) bool { return g.version.InLabel(n.handle, label) }))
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
	if err == nil && l.g.version.InLabel(node.handle, l.handle) {
		node.note(change{Op: stored.OpDetach, Other: l.handle})
		l.g.version.Detach(node.handle, l.handle)
	}
	return err
}

func (l Label) member(n Node) (Node, error) {
	if err := l.checkWritableAs(KindLabel); err != nil {
		return Node{}, err
	}
	h, err := l.g.resolveAs(n.Element, KindNode)
	return Node{l.g.element(KindNode, h)}, err
}

func (g *Graph) attachLabel(n Node, label Handle) {
	if !g.version.InLabel(n.handle, label) {
		n.note(change{Op: stored.OpAttach, Other: label})
		g.version.Attach(n.handle, label)
	}
}

// Labels yields the node's labels in the order that it got them.
func (n Node) Labels() iter.Seq[Label] {
	return func(yield func(Label) bool) {
		g, node := n.Graph(), n.only(KindNode).handle
		writes := g.version.Writes()
		for _, label := range g.version.LabelsOf(node) {
			held := g.version.Writes() == writes || slices.Contains(g.version.LabelsOf(node), label)
			if held && g.table(KindLabel).Live(Handle(label)) && !yield(Label{g.element(KindLabel, Handle(label))}) {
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
	return ok && n.g.version.InLabel(n.only(KindNode).handle, label.handle)
}
