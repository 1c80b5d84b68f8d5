package load

import (
	"context"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
)

// This file watches for what is allowed but often a mistake: two tables that both number their rows from 1,
// an ID that comes twice with different values, an edge to a node that no file describes, and a file of edges
// without IDs that is imported again. Each becomes one note for each source, with a count and the first case.

// origins holds, for each handle, the number of the source that last wrote that node in this import, or 0.
type origins []uint32

// asEnd marks the origin of a node that was created only because an edge named it.
const asEnd = 1 << 31

func (o *origins) set(h graph.Handle, origin uint32) {
	for int(h) >= len(*o) {
		*o = append(*o, 0)
	}
	(*o)[h] = origin
}

func (o origins) of(h graph.Handle) uint32 {
	if int(h) >= len(o) {
		return 0
	}
	return o[h]
}

func (o origins) onlyAnEnd(h graph.Handle) bool { return o.of(h)&asEnd != 0 }

// described reports whether a record of this import has described the node.
func (o origins) described(h graph.Handle) bool { return o.of(h) != 0 && !o.onlyAnEnd(h) }

// A tally counts the cases of one surprise, and describes the first.
type tally struct {
	count int
	first string
}

func (t *tally) add(describe func() string) {
	if t.count == 0 {
		t.first = describe()
	}
	t.count++
}

// surprises are those of one source.
type surprises struct{ sharedIDs, droppedValues, doubledEdges, bareEnds tally }

// A history is what the loaders of one import need in order to notice surprises.
type history struct {
	allSources  []*Source
	nodeOrigins origins
	hadNodes    bool         // before the import
	before      *graph.Graph // the graph before the import, if it had edges
	linkBudget  int          // how many more of its edges may be looked at
}

type historyKey struct{}

// Together returns a context in which the readers of several formats count as one import into a graph.
func Together(ctx context.Context, g *graph.Graph) context.Context {
	return context.WithValue(ctx, historyKey{}, historyOf(ctx, g))
}

func historyOf(ctx context.Context, g *graph.Graph) *history {
	if shared, ok := ctx.Value(historyKey{}).(*history); ok {
		return shared
	}
	h := &history{hadNodes: g.NodeCount() > 0, linkBudget: 1 << 20}
	if g.EdgeCount() > 0 {
		h.before = g.Snapshot()
	}
	return h
}

// watchNodeUpdate is called before a record updates a node.
func (l *Loader) watchNodeUpdate(n graph.Node, r *Record) {
	if !l.nodeOrigins.described(n.Handle()) {
		return
	}
	source, earlier := r.At.Source, l.allSources[l.nodeOrigins.of(n.Handle())-1]
	switch {
	case earlier == source:
		watchValues(n.Element, r)
	case changes(n, r):
		source.surprises.sharedIDs.add(func() string {
			return fmt.Sprintf("%s on line %d, which %s has too", Quote(r.ID.String()), r.At.Line, earlier.Name)
		})
	}
}

// changes reports whether a record has a prop or a label that a node lacks.
func changes(n graph.Node, r *Record) bool {
	differs := func(prop graph.Pair) bool {
		old, _ := n.Lookup(prop.Key)
		return !old.Equal(prop.Value)
	}
	isNew := func(label string) bool { return label != graph.DefaultNodeLabel && !n.HasLabel(label) }
	return slices.ContainsFunc(r.Props, differs) || slices.ContainsFunc(r.Labels, isNew) || !overwritten(n.Element, r).IsNull()
}

// watchEdgeUpdate is called before a record updates an edge.
func (l *Loader) watchEdgeUpdate(e graph.Edge, r *Record) {
	if l.writtenEdges.has(e.Handle()) {
		watchValues(e.Element, r)
	}
}

func watchValues(e graph.Element, r *Record) {
	if key := overwritten(e, r); !key.IsNull() {
		r.At.Source.surprises.droppedValues.add(func() string {
			return fmt.Sprintf("%s of the ID %s on line %d", Quote(key.String()), Quote(r.ID.String()), r.At.Line)
		})
	}
}

// overwritten returns a key whose value the record would replace by another, or null.
func overwritten(e graph.Element, r *Record) graph.Value {
	for _, prop := range r.Props {
		if old, has := e.Lookup(prop.Key); has && !old.Equal(prop.Value) {
			return prop.Key
		}
	}
	for _, multi := range r.Multi {
		old, has := e.Lookup(multi.Key)
		if has && multi.Merge == Overwrite && !slices.ContainsFunc(multi.Props, func(p Prop) bool { return p.Value.Equal(old) }) {
			return multi.Key
		}
	}
	return graph.Value{}
}

// watchUnnamedEdge looks for an edge like the new one in the graph as it was before the import. One case is
// enough for a note. Each record adds to a budget of edges to look at, so a hub cannot make the search quadratic.
func (l *Loader) watchUnnamedEdge(r *Record, edgeType string) {
	const linksPerRecord = 4
	doubled := &r.At.Source.surprises.doubledEdges
	if l.before == nil || doubled.count > 0 {
		return
	}
	l.linkBudget += linksPerRecord
	if l.linkBudget < 0 {
		return
	}
	from, hadFrom := l.before.Node(r.Ends[0].ID)
	to, hadTo := l.before.Node(r.Ends[1].ID)
	if !hadFrom || !hadTo {
		return
	}
	for e := range from.OutEdges() {
		l.linkBudget--
		if e.To() == to && e.Type() == edgeType {
			doubled.add(func() string { return fmt.Sprintf("line %d", r.At.Line) })
			return
		}
	}
}

// countBareEnds finds the nodes that only edges name. That is no surprise where edges are all there is.
func (l *Loader) countBareEnds() {
	isDescribed := func(origin uint32) bool { return origin != 0 && origin&asEnd == 0 }
	if !l.hadNodes && !slices.ContainsFunc(l.nodeOrigins, isDescribed) {
		return
	}
	for h, origin := range l.nodeOrigins {
		if origin&asEnd != 0 {
			l.allSources[origin&^asEnd-1].surprises.bareEnds.add(func() string { return Quote(l.nodeAt(graph.Handle(h)).ID().String()) })
		}
	}
}

func (l *Loader) noteSurprises() {
	l.countBareEnds()
	for _, source := range l.allSources {
		if t := source.surprises.sharedIDs; t.count > 0 {
			l.Note(source, "rows that wrote over a node of another file with the same ID: %d (the first is %s); "+
				"if these are different things, give each table an --id-space", t.count, t.first)
		}
		if t := source.surprises.droppedValues; t.count > 0 {
			l.Note(source, "rows whose repeated ID dropped an earlier value: %d (the first is %s)", t.count, t.first)
		}
		if t := source.surprises.bareEnds; t.count > 0 {
			l.Note(source, "nodes that were created because an edge names them: %d (the first is %s)", t.count, t.first)
		}
		if t := source.surprises.doubledEdges; t.count > 0 {
			l.Note(source, "the graph already had an edge like that of %s; edges without IDs are always added, "+
				"so a second import doubles them", t.first)
		}
		source.surprises = surprises{}
	}
	if l.movedEdges > 0 {
		l.notes = append(l.notes, fmt.Sprint("edges whose ID the graph had between other nodes were moved: ", l.movedEdges))
	}
}
