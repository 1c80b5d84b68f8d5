package load

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
)

// Locate finds the nodes of many edges ahead of time. In a loop this short their cache misses overlap,
// which they cannot while each edge is being added.
func (l *Loader) Locate(ends []End) {
	for i := range ends {
		if id := ends[i].ID; id.Kind().IsInt() && uint64(id.Int()) < uint64(len(l.byNumber)) {
			ends[i].node = l.byNumber[id.Int()]
		}
	}
}

// remember keeps the node of a small integer ID for Locate. An import deletes no node, so it stays right.
func (l *Loader) remember(id graph.Value, n graph.Node) {
	const spread, headroom = 4, 1 << 12
	if number := id.Int(); id.Kind().IsInt() && number >= 0 && number < int64(spread*l.g.NodeCount()+headroom) {
		for int(number) >= len(l.byNumber) {
			l.byNumber = append(l.byNumber, 0)
		}
		l.byNumber[number] = n.Handle()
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
		l.ends = append(l.ends, graph.Node{Element: l.g.Tables().Element(graph.KindNode, end.node)})
	}
	return l.ends, nil
}

func (l *Loader) findEnd(r *Record, end *End) (graph.Node, error) {
	n, ok := l.g.Node(end.ID)
	switch {
	case ok:
		return n, nil
	case r.CreateEnds:
		l.report.Nodes++
		return l.g.AddNode(graph.NodeSpec{ID: end.ID})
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
	if exists && l.edges.has(e.Handle()) && !r.Replace && !l.joins(e, r) {
		if !r.LocalID {
			return fmt.Errorf("the ID %s is that of an earlier edge between other nodes", Quote(r.ID.String()))
		}
		spec.ID = graph.String(fmt.Sprintf("%s-%s-%s", r.Ends[0].ID, r.Ends[1].ID, r.ID))
		e, exists = l.g.Edge(spec.ID)
	}
	var err error
	if spec.Nodes, err = l.findEnds(r); err != nil {
		return err
	}
	if exists {
		e, err = l.updateEdge(e, spec, r)
	} else {
		e, err = l.g.AddEdge(spec)
	}
	if err != nil {
		return err
	}
	l.count(&l.report.Edges, exists)
	return putMulti(e.Element, r.Multi, l.edges.add(e.Handle()))
}

func (l *Loader) joins(e graph.Edge, r *Record) bool {
	same := func(n graph.Node, end End) bool { found, _ := l.g.Node(end.ID); return found == n }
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
			l.moved++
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

// move puts an edge between other nodes, with its ID, data and props.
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
