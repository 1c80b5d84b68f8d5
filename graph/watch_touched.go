package graph

import (
	"iter"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// maxTouched bounds a touchLog. For a transaction that passes it, comparing every element is not much more work.
const maxTouched = 1 << 20

// A touchLog notes which elements a transaction writes to, and passes each change on to the store's journal, if it has one.
type touchLog struct {
	journal
	touched []touch // in the order of the writes, with repeats
	writes  int
}

type touch struct {
	table  stored.Table
	handle Handle
}

func (l *touchLog) Record(c change) {
	if l.journal != nil {
		l.journal.Record(c)
	}
	l.writes++
	t := touch{c.Target.Table, c.Target.Handle}
	switch {
	case !l.complete():
		l.touched = nil
	case len(l.touched) == 0 || l.touched[len(l.touched)-1] != t:
		l.touched = append(l.touched, t)
	}
}

// complete reports whether the log has every write of its transaction.
func (l *touchLog) complete() bool { return l != nil && l.writes <= maxTouched }

// candidates returns, in order, the handles of the nodes and edges that may differ between the versions before and
// after the transaction. Beside those that it wrote to, these are the edges of the nodes that it deleted, and the nodes of
// the labels that it deleted or renamed.
func (l *touchLog) candidates(before, after *Graph) (nodes, edges []Handle) {
	if !l.complete() {
		nodes = appendHandles(appendHandles(nil, before.Nodes()), after.Nodes())
		edges = appendHandles(appendHandles(nil, before.Edges()), after.Edges())
		return slice.SortedSet(nodes), slice.SortedSet(edges)
	}
	var labels []Handle
	for _, t := range l.touched {
		switch t.table {
		case stored.Nodes:
			nodes = append(nodes, t.handle)
		case stored.Edges:
			edges = append(edges, t.handle)
		case stored.Labels:
			labels = append(labels, t.handle)
		}
	}
	for _, h := range slice.SortedSet(labels) {
		old, now := before.element(KindLabel, h), after.element(KindLabel, h)
		if old.Exists() && (!now.Exists() || !old.Data().Equal(now.Data())) {
			nodes = appendHandles(nodes, Label{old}.Nodes())
		}
	}
	nodes = slice.SortedSet(nodes)
	for _, h := range nodes {
		if old := before.element(KindNode, h); old.Exists() && !after.element(KindNode, h).Exists() {
			edges = appendHandles(edges, Node{old}.Edges())
		}
	}
	return nodes, slice.SortedSet(edges)
}

func appendHandles[E interface{ Handle() Handle }](handles []Handle, elements iter.Seq[E]) []Handle {
	for e := range elements {
		handles = append(handles, e.Handle())
	}
	return handles
}
