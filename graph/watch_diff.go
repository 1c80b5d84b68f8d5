package graph

// A writer notes only which elements it touches. The changes are worked out later, on the watcher's goroutine, by
// comparing each of those in the versions before and after. So a transaction that sets age from 36 to 37 and then
// to 38 has the one change from 36 to 38, and a node that it adds and deletes again has none. A handle that is
// live in both versions is the same element, since a freed handle is reused only by a later transaction.

import (
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage"
)

// Changes yields the net changes to nodes and edges that pass the watcher's filters. It may be called any number of times.
//
// The order suits keeping a copy: first the edges that were removed, then the nodes that were removed, the other
// nodes, and the other edges. A new element's labels, props and facets follow it as changes of their own, and a
// removed element's come before it.
func (c Commit) Changes() iter.Seq[Change] {
	return func(yield func(Change) bool) {
		if c.Before == nil || c.After == nil {
			return
		}
		nodes, edges := c.touched.candidates(c.Before, c.After)
		d := differ{commit: c, yield: yield}
		d.removed(KindEdge, edges, EdgeRemoved)
		d.removed(KindNode, nodes, NodeRemoved)
		d.addedOrChanged(KindNode, nodes, NodeAdded)
		d.addedOrChanged(KindEdge, edges, EdgeAdded)
	}
}

// A differ compares elements. In its methods the zero Element stands for one that is absent from a version.
type differ struct {
	commit  Commit
	subject Element // of the changes being yielded
	yield   func(Change) bool
	stopped bool
}

func (d *differ) emit(c Change) {
	c.Element = d.subject
	if !d.stopped && d.commit.filter.keepsChange(c) {
		d.stopped = !d.yield(c)
	}
}

func (d *differ) removed(kind Kind, handles []Handle, removal ChangeKind) {
	for _, h := range handles {
		if d.stopped {
			return
		}
		old := d.commit.Before.element(kind, h)
		if !d.commit.After.element(kind, h).Exists() && d.commit.filter.keepsElement(old) {
			d.subject = old
			d.contents(old, Element{})
			d.emit(Change{Kind: removal})
		}
	}
}

func (d *differ) addedOrChanged(kind Kind, handles []Handle, addition ChangeKind) {
	for _, h := range handles {
		if d.stopped {
			return
		}
		old, now := d.commit.Before.element(kind, h), d.commit.After.element(kind, h)
		if !now.Exists() || !d.commit.filter.keepsElement(now) && !d.commit.filter.keepsElement(old) {
			continue
		}
		d.subject = now
		if !old.Exists() {
			old = Element{}
			d.emit(Change{Kind: addition})
		} else if kind == KindEdge && !sameNodes(Edge{old}, Edge{now}) {
			d.emit(Change{Kind: EdgeReshaped})
		}
		d.contents(old, now)
	}
}

func sameNodes(a, b Edge) bool {
	return a.Inverted() == b.Inverted() && slices.Equal(appendHandles(nil, a.Nodes()), appendHandles(nil, b.Nodes()))
}

func (d *differ) contents(old, now Element) {
	if d.subject.Kind() == KindNode {
		d.labels(labelNames(Node{old}), labelNames(Node{now}))
	}
	d.props(old, now)
	d.facets(old, now)
}

func labelNames(n Node) (names []Value) {
	for label := range n.Labels() {
		names = append(names, label.Data())
	}
	return names
}

// labels yields the removals and then the additions at the end that turn one list into the other.
// From [a, b, c] to [a, c, b], those are b and b.
func (d *differ) labels(old, now []Value) {
	for _, name := range old {
		if len(now) > 0 && now[0].Equal(name) {
			now = now[1:]
		} else {
			d.emit(Change{Kind: LabelRemoved, Key: name})
		}
	}
	for _, name := range now {
		d.emit(Change{Kind: LabelAdded, Key: name})
	}
}

func (d *differ) props(old, now Element) {
	for prop := range old.Props() {
		switch later, ok := counterpart(prop, now); {
		case !ok:
			d.emit(Change{Kind: PropRemoved, Key: prop.Key(), Old: prop.Data()})
		case !sameProp(prop, later):
			d.emit(Change{Kind: PropChanged, Key: prop.Key(), Old: prop.Data(), New: later.Data()})
		}
	}
	for prop := range now.Props() {
		if _, ok := counterpart(prop, old); !ok {
			d.emit(Change{Kind: PropAdded, Key: prop.Key(), New: prop.Data()})
		}
	}
}

// counterpart finds a prop on its owner in the other version.
func counterpart(p Prop, owner Element) (Prop, bool) {
	if owner == (Element{}) {
		return Prop{}, false
	}
	found, ok := owner.Graph().Resolve(p.Element)
	return Prop{found}, ok
}

func sameProp(a, b Prop) bool {
	samePair := func(x, y Pair) bool { return x.Key.Equal(y.Key) && x.Value.Equal(y.Value) }
	ofA, _ := a.record()
	ofB, _ := b.record()
	return ofA.value.Equal(ofB.value) && ofA.id.Equal(ofB.id) && a.Type() == b.Type() &&
		slices.EqualFunc(a.AppendPairs(nil), b.AppendPairs(nil), samePair)
}

func (d *differ) facets(old, now Element) {
	compare := func(name string, before, after Value) {
		if !before.Equal(after) {
			d.emit(Change{Kind: FacetChanged, Key: String(name), Old: before, New: after})
		}
	}
	compare(storage.NameAlias, textOrNull(Node{old}.Alias()), textOrNull(Node{now}.Alias()))
	compare(storage.NameData, old.Data(), now.Data())
	if d.subject.Kind() == KindNode || old.Exists() && now.Exists() { // an edge comes and goes with its type
		compare(storage.NameType, textOrNull(old.Type()), textOrNull(now.Type()))
	}
	layers := slices.AppendSeq(slices.Collect(old.Layers()), now.Layers())
	for _, name := range slice.SortedSet(layers) {
		compare(name, layerValue(old, name), layerValue(now, name))
	}
}

func layerValue(e Element, name string) Value {
	v, _, _ := NewLayer[Value](name).Get(e) // whatever is stored fits a Value
	return v
}
