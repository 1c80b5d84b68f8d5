package load

import (
	"errors"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A Record describes a node or an edge. If an element has its ID already, it updates that element.
type Record struct {
	At       Position
	ID       graph.Value
	Labels   []string // of a node
	Type     string   // of an edge
	Ends     []End    // of an edge
	Inverted bool
	Props    []graph.Pair
	Multi    []Multi

	Replace    bool // the element keeps nothing that the record lacks
	CreateEnds bool // an end that is missing is created
	LocalID    bool // the edge's ID may be unique only among the edges between its nodes
}

// An End names a node of an edge.
type End struct {
	ID     graph.Value
	Column int32        // for errors, if it is not that of the record
	node   graph.Handle // once it has been found
}

// A Multi is all the props of one key.
type Multi struct {
	Key   graph.Value
	Props []Prop
	Merge Merge
}

// A Prop is a value with what else a vertex property can have.
type Prop struct {
	Value, ID graph.Value
	Meta      []graph.Pair
}

// Merge tells what becomes of the values that a key has already.
type Merge uint8

// The ways to merge. Both unions leave out repeated values.
const (
	Overwrite     Merge = iota
	UnionInImport       // keep those of an element that this import has written
	Union
)

// Node adds or updates a node. The record's slices are not kept.
func (l *Loader) Node(r *Record) error { return l.settle(r, l.putNode(r)) }

// Edge adds or updates an edge whose nodes have been read. The record's slices are not kept.
func (l *Loader) Edge(r *Record) error { return l.settle(r, l.putEdge(r)) }

// EdgeInTurn is Edge for formats in which a node may come after its edge. Once one edge has to wait, so do
// those after it, so that they keep their order. The record's slices are kept.
func (l *Loader) EdgeInTurn(r *Record) error {
	missing := func(end End) bool { return !l.HasNode(end.ID) }
	if len(l.waiting) == 0 && !r.ID.IsNull() && !slices.ContainsFunc(r.Ends, missing) {
		return l.Edge(r)
	}
	l.waiting = append(l.waiting, *r)
	return l.Tick()
}

// HasNode reports whether the graph has a node with this ID by now.
func (l *Loader) HasNode(id graph.Value) bool {
	_, ok := l.g.Node(id)
	return ok
}

// addWaiting adds the edges without an ID last, so that none is given an ID that the input has for another.
func (l *Loader) addWaiting() error {
	for _, withoutID := range []bool{false, true} {
		for i := range l.waiting {
			if r := &l.waiting[i]; r.ID.IsNull() == withoutID {
				if err := l.Edge(r); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// settle ends the work on a record, which err may have shown to be bad.
func (l *Loader) settle(r *Record, err error) error {
	if err != nil {
		return l.Bad(r.At.Source, r.At.Wrap(err))
	}
	if l.Options.Describe != nil {
		r.At.Source.observe(r)
	}
	return l.Tick()
}

func (l *Loader) putNode(r *Record) error {
	labels := r.Labels
	if len(labels) == 1 && labels[0] == graph.DefaultNodeLabel {
		labels = nil
	}
	n, exists := l.g.Node(r.ID)
	var err error
	if exists {
		l.watchNodeUpdate(n, r)
		err = errors.Join(l.relabel(n, labels, r.Replace), update(n.Element, r))
	} else {
		n, err = l.g.AddNode(graph.NodeSpec{ID: r.ID, Labels: labels, Props: r.Props})
	}
	if err != nil {
		return err
	}
	switch {
	case !exists:
		r.At.Source.report.Nodes++
	case !l.nodeOrigins.onlyAnEnd(n.Handle()):
		r.At.Source.report.Updated++
	}
	describedBefore := l.nodeOrigins.described(n.Handle())
	l.nodeOrigins.set(n.Handle(), r.At.Source.number)
	l.remember(r.ID, n)
	return putMulti(n.Element, r.Multi, describedBefore)
}

// relabel gives a node the labels of its first record in this import, and adds those of later ones.
func (l *Loader) relabel(n graph.Node, names []string, replace bool) error {
	var old []string
	for label := range n.Labels() {
		old = append(old, label.Data().String())
	}
	if slices.Equal(old, names) {
		return nil
	}
	if replace || len(names) > 0 && !l.nodeOrigins.described(n.Handle()) {
		for label := range n.Labels() {
			if err := label.Detach(n); err != nil {
				return err
			}
		}
	}
	for _, name := range names {
		label, err := l.g.FindOrAddLabel(graph.String(name))
		if err == nil {
			err = label.Attach(n)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func update(e graph.Element, r *Record) error {
	if r.Replace {
		for prop := range e.Props() {
			if err := prop.Delete(); err != nil {
				return err
			}
		}
	}
	return putAll(e, r.Props)
}

func putAll(e graph.Element, props []graph.Pair) error {
	for _, prop := range props {
		if err := e.Put(prop.Key, prop.Value); err != nil {
			return err
		}
	}
	return nil
}

func putMulti(e graph.Element, all []Multi, written bool) error {
	for _, multi := range all {
		if multi.Merge == Overwrite || multi.Merge == UnionInImport && !written {
			if _, err := e.Remove(multi.Key); err != nil {
				return err
			}
		}
		var held table.Set[graph.Value]
		if multi.Merge != Overwrite {
			held = valuesOf(e, multi.Key)
		}
		for _, prop := range multi.Props {
			if multi.Merge != Overwrite {
				if _, added := held.Add(prop.Value); !added {
					continue
				}
			}
			if err := addProp(e, multi.Key, prop); err != nil {
				return err
			}
		}
	}
	return nil
}

func valuesOf(e graph.Element, key graph.Value) (values table.Set[graph.Value]) {
	for k, v := range e.Pairs() {
		if k.Equal(key) {
			values.Add(v)
		}
	}
	return values
}

func addProp(e graph.Element, key graph.Value, prop Prop) error {
	// A prop that is given an ID takes more memory than one whose ID the graph derives. Files that wend wrote
	// have the derived IDs, which are 63-bit hashes, so for a large ID first try whether it comes about by itself.
	if prop.ID.Int() > 1<<40 {
		added, err := e.AddProp(graph.PropSpec{Key: key, Value: prop.Value})
		if err != nil {
			return err
		}
		if added.ID().Equal(prop.ID) {
			return putAll(added.Element, prop.Meta)
		}
		if err := added.Delete(); err != nil {
			return err
		}
	}
	added, err := e.AddProp(graph.PropSpec{Key: key, Value: prop.Value, ID: prop.ID})
	if err != nil {
		return err
	}
	return putAll(added.Element, prop.Meta)
}

// LabelKey returns the key under which TinkerPop's GraphML keeps the label of a node or of an edge. wend uses
// the same keys in the other formats that have no place for labels.
func LabelKey(kind graph.Kind) string {
	if kind == graph.KindEdge {
		return "labelE"
	}
	return "labelV"
}

// Set adds a prop to a record of a kind or, if the key is the LabelKey, gives it labels.
func (r *Record) Set(kind graph.Kind, key string, v graph.Value) {
	switch {
	case key != LabelKey(kind):
		r.Props = append(r.Props, graph.Pair{Key: graph.String(key), Value: v})
	case kind == graph.KindEdge:
		r.Type = v.String()
	default:
		r.Labels = nil
		r.AddLabels(v)
	}
}

// AddLabels adds a label, or a list of them.
func (r *Record) AddLabels(v graph.Value) {
	if v.Kind() != graph.KindList {
		v = graph.List(v)
	}
	for label := range v.Items() {
		r.Labels = append(r.Labels, label.String())
	}
}

// Has reports whether the record has a prop with this key.
func (r *Record) Has(key string) bool {
	return slices.ContainsFunc(r.Props, func(p graph.Pair) bool { return p.Key.Text() == key })
}
