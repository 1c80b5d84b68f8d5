package load

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/persist/format"
)

// Locate finds the nodes of many edges ahead of time. Each look-up is likely to miss the CPU's cache. In a
// loop this short the misses overlap, whereas between the additions of edges they would come one by one.
func (l *Loader) Locate(ends []End) {
	for i := range ends {
		if id := ends[i].ID; id.Kind().IsInt() && uint64(id.Int()) < uint64(len(l.nodesByID)) {
			ends[i].node = l.nodesByID[id.Int()]
		}
	}
}

// remember keeps the node of a small integer ID for Locate. An import deletes no node, so no entry goes stale.
func (l *Loader) remember(id graph.Value, n graph.Node) {
	const spread, headroom = 4, 1 << 12
	if number := id.Int(); id.Kind().IsInt() && number >= 0 && number < int64(spread*l.g.NodeCount()+headroom) {
		for int(number) >= len(l.nodesByID) {
			l.nodesByID = append(l.nodesByID, 0)
		}
		l.nodesByID[number] = n.Handle()
	}
}

func (l *Loader) findEnds(r *Record) ([]graph.Node, error) {
	l.ends = l.ends[:0]
	for i := range r.Ends {
		end := &r.Ends[i]
		if end.node == 0 {
			n, err := l.findEnd(r, end)
			if err != nil {
				return nil, err
			}
			l.remember(end.ID, n)
			end.node = n.Handle()
		}
		l.ends = append(l.ends, l.nodeAt(end.node))
	}
	return l.ends, nil
}

func (l *Loader) nodeAt(h graph.Handle) graph.Node {
	return graph.Node{Element: raw.Of(l.g).Element(graph.KindNode, h)}
}

func (l *Loader) findEnd(r *Record, end *End) (graph.Node, error) {
	n, ok := l.g.Node(end.ID)
	switch {
	case ok:
		return n, nil
	case r.CreateEnds:
		n, err := l.g.AddNode(graph.NodeSpec{ID: end.ID})
		if err == nil {
			r.At.Source.report.Nodes++
			l.nodeOrigins.set(n.Handle(), r.At.Source.number|asEnd)
		}
		return n, err
	}
	at := r.At
	at.Column = cmp.Or(int(end.Column), at.Column)
	return n, at.Errorf("the edge's node %s was %w", Quote(end.ID.String()), graph.ErrNotFound)
}

func (l *Loader) putEdge(r *Record) error {
	spec := graph.EdgeSpec{ID: r.ID, Inverted: r.Inverted, Props: r.Props}
	if r.Type != graph.DefaultEdgeLabel {
		spec.Type = r.Type
	}
	e, exists := l.g.Edge(spec.ID)
	if exists && l.unnamedEdges.has(e.Handle()) {
		if err := l.freeID(e); err != nil {
			return err
		}
		exists = false
	}
	if exists && l.writtenEdges.has(e.Handle()) && !r.Replace && !l.joins(e, r) {
		if !r.LocalID {
			return takenID(r)
		}
		spec.ID = graph.String(fmt.Sprintf("%s-%s-%s", r.Ends[0].ID, r.Ends[1].ID, r.ID))
		e, exists = l.g.Edge(spec.ID)
	}
	nodes, err := l.findEnds(r)
	if err != nil {
		return err
	}
	spec.Nodes = nodes
	if exists {
		l.watchEdgeUpdate(e, r)
		e, err = l.updateEdge(e, spec, r)
	} else {
		e, err = l.g.AddEdge(spec)
	}
	if err != nil {
		return err
	}
	if exists {
		r.At.Source.report.Updated++
	} else {
		r.At.Source.report.Edges++
	}
	if r.ID.IsNull() {
		l.unnamedEdges.add(e.Handle())
		l.watchUnnamedEdge(r, spec.Type)
	}
	return putMulti(e.Element, r.Multi, l.writtenEdges.add(e.Handle()))
}

func takenID(r *Record) error {
	advice := ""
	if source := r.At.Source; source.Format == format.CSV {
		advice = "; " + source.TableFlags("--id", NoColumn) + " gives the table's edges new IDs"
	}
	return fmt.Errorf("the ID %s is that of an earlier edge between other nodes%s", Quote(r.ID.String()), advice)
}

// freeID gives a new ID to an edge that came without one, because a later record claims the one that it got.
func (l *Loader) freeID(e graph.Edge) error {
	moved, err := move(e, graph.EdgeSpec{Type: e.Type(), Inverted: e.Inverted(), Nodes: slices.Collect(e.Nodes())})
	if err == nil {
		l.unnamedEdges.add(moved.Handle())
	}
	return err
}

// joins reports whether an edge has the nodes that a record names, in the same order.
func (l *Loader) joins(e graph.Edge, r *Record) bool {
	same := func(n graph.Node, end End) bool {
		named, _ := l.g.Node(end.ID)
		return named == n
	}
	return e.Inverted() == r.Inverted && slices.EqualFunc(slices.Collect(e.Nodes()), r.Ends, same)
}

func (l *Loader) updateEdge(e graph.Edge, spec graph.EdgeSpec, r *Record) (graph.Edge, error) {
	if r.Type == "" {
		spec.Type = e.Type()
	}
	var err error
	switch {
	case !l.joins(e, r):
		if !r.Replace {
			l.movedEdges++
		}
		e, err = move(e, spec)
	case e.Type() != spec.Type:
		err = e.SetType(spec.Type)
	}
	if err != nil {
		return e, err
	}
	return e, update(e.Element, r)
}

// move replaces an edge by one as spec describes it, which keeps its data and props.
func move(e graph.Edge, spec graph.EdgeSpec) (graph.Edge, error) {
	spec.Data, spec.Props = e.Data(), nil
	var props []graph.PropSpec
	for prop := range e.Props() {
		props = append(props, graph.PropSpec{Key: prop.Key(), Value: prop.Data(), Type: prop.Type()})
	}
	if err := e.Delete(); err != nil {
		return e, err
	}
	e, err := e.Graph().AddEdge(spec)
	for i := 0; i < len(props) && err == nil; i++ {
		_, err = e.AddProp(props[i])
	}
	return e, err
}
