package storage

import (
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A labelTable is the labels, with what leads from each to its nodes: their number, and hints that find them. The
// other way, a node's row has the number of its interned list of labels.
type labelTable struct {
	Table
	owner   table.Stamp
	sizes   table.Map[int]
	members table.Hints // a label's handle serves as the hash
}

func (g *Version) editLabels() *labelTable {
	if g.labels.owner != g.stamp {
		g.labels = new(*g.labels)
		g.labels.owner = g.stamp
	}
	return g.labels
}

// AddLabel adds a label with a name that no other has.
func (g *Version) AddLabel(name Value) Handle {
	label := g.edit(KindLabel).add(g.stamp, row{slot: 1})
	g.SetFacet(KindLabel, label, FacetData, name)
	g.added += elementBytes + symbolBytes
	return label
}

// DeleteLabel takes every node out of a label, and deletes it.
func (g *Version) DeleteLabel(label Handle) {
	for _, node := range g.AppendMembers(nil, label) {
		g.detach(node, label)
	}
	g.release(KindLabel, label)
}

// LabelSize returns the number of nodes that a label holds.
func (g *Version) LabelSize(label Handle) int {
	if size := g.labels.sizes.At(uint32(label)); size != nil {
		return *size
	}
	return 0
}

// LabelsOf returns the handles of a node's labels in order, for reading.
func (g *Version) LabelsOf(node Handle) []uint32 {
	return g.symbols.labelLists.Items(g.nodes.row(node).class)
}

// InLabel reports whether a node exists and has a label.
func (g *Version) InLabel(node, label Handle) bool {
	return g.nodes.Live(node) && slices.Contains(g.LabelsOf(node), uint32(label))
}

func (g *Version) verifyMember(label, node uint32) bool {
	return g.InLabel(Handle(node), Handle(label))
}

// Attach gives a node a label that it lacks.
func (g *Version) Attach(node, label Handle) {
	r := g.nodes.rows.Edit(g.stamp, uint32(node))
	r.class = g.appendToList(g.symbols.labelLists, r.class, uint32(label))
	g.joinLabel(node, label)
}

func (g *Version) joinLabel(node, label Handle) {
	labels := g.editLabels()
	*labels.sizes.Edit(g.stamp, uint32(label))++
	labels.members.Add(uint32(label), uint32(node), g.verifyMember)
	g.added += hintBytes
}

// Detach takes away a label that a node has. No query language can do that, so no query is running, and it is safe
// to renumber the lists of labels here.
func (g *Version) Detach(node, label Handle) {
	g.detach(node, label)
	if g.symbols.labelLists.Overgrown(g.slack()) {
		g.forgetLabelLists()
	}
}

func (g *Version) detach(node, label Handle) {
	r := g.nodes.rows.Edit(g.stamp, uint32(node))
	r.class = g.removeFromList(g.symbols.labelLists, r.class, uint32(label))
	g.leaveLabel(label)
}

func (g *Version) leaveLabel(label Handle) {
	labels := g.editLabels()
	*labels.sizes.Edit(g.stamp, uint32(label))--
	labels.members.Remove(uint32(label), g.verifyMember)
}

// AppendMembers appends the nodes that a label holds, in ascending order and in time proportional to their number.
func (g *Version) AppendMembers(nodes []Handle, label Handle) []Handle {
	const scanShare = 16 // from this share of the nodes, a scan beats following and sorting the hints
	size, start := g.LabelSize(label), len(nodes)
	nodes = slices.Grow(nodes, size)
	if size*scanShare >= int(g.nodes.Bound()) {
		g.scanMembers(nodes[start:start+size], label)
		return nodes[:start+size]
	}
	for h := range g.labels.members.Lookup(uint32(label)) {
		if Handle(h) < g.nodes.Bound() {
			nodes = append(nodes, Handle(h))
		}
	}
	nodes = sortDistinct(nodes, start)
	return nodes[:start+g.keepMembers(nodes[start:], label)]
}

// keepMembers moves the nodes that a label holds to the front, and returns their number. Most have the same list of labels.
func (g *Version) keepMembers(nodes []Handle, label Handle) (kept int) {
	var room table.Room[row]
	class, holds := uint32(0), false // the verdict on the last node's class; class 0 has no labels
	for done := 0; done < len(nodes); {
		rows := table.Gather(&g.nodes.rows, nodes[done:], &room)
		for i := range rows {
			if rows[i].class != class {
				class = rows[i].class
				holds = slices.Contains(g.symbols.labelLists.Items(class), uint32(label))
			}
			nodes[kept] = nodes[done+i]
			kept += slice.OneIf(holds && rows[i].slot != 0)
		}
		done += len(rows)
	}
	return kept
}

// scanMembers fills a slice that is as long as the label is large. It reads each list of labels about once.
func (g *Version) scanMembers(members []Handle, label Handle) {
	type verdict struct{ class, holds uint32 }
	var verdicts [256]verdict // the zero verdict is right: class 0 has no labels
	n := 0
	for first := uint32(0); n < len(members) && first < g.nodes.rows.Len(); first += table.PageSize {
		rows := g.nodes.rows.Run(first)
		for i := 0; i < len(rows) && n < len(members); i++ {
			r := &rows[i]
			known := &verdicts[uint8(r.class)]
			if known.class != r.class {
				holds := slices.Contains(g.symbols.labelLists.Items(r.class), uint32(label))
				*known = verdict{r.class, uint32(slice.OneIf(holds))}
			}
			if r.slot != 0 {
				members[n] = Handle(first) + Handle(i)
				n += int(known.holds)
			}
		}
	}
}

// sortDistinct sorts the handles from start on, and drops those that come twice.
func sortDistinct(handles []Handle, start int) []Handle {
	added := handles[start:]
	if len(added) < 2 {
		return handles
	}
	slices.Reverse(added) // hints come newest first, so this is nearly the order
	slices.Sort(added)
	return handles[:start+len(slices.Compact(added))]
}
