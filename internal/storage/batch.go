package storage

import (
	"slices"

	"github.com/wendgraph/wend/internal/storage/identity"
	"github.com/wendgraph/wend/internal/storage/table"
)

// These methods read many elements at a time, for the loops of the engine.

// AppendLive appends the handles from from up to, but without, to that stand for elements.
func (t *Table) AppendLive(handles []Handle, from, to Handle) []Handle {
	from, to = max(from, 1), min(to, t.Bound())
	if from >= to {
		return handles
	}
	n := len(handles)
	handles = slices.Grow(handles, int(to-from))[:n+int(to-from)]
	if t.gapless() {
		countUp(handles[n:], from)
		return handles
	}
	for from < to {
		rows := t.rows.Run(uint32(from))
		for i := range rows[:min(len(rows), int(to-from))] {
			handles[n] = from + Handle(i)
			if rows[i].slot != 0 {
				n++
			}
		}
		from = from&^(table.PageSize-1) + table.PageSize
	}
	return handles[:n]
}

// countUp fills handles with from, from+1 and so on.
func countUp(handles []Handle, from Handle) {
	const two = 2<<32 | 2
	i := 0
	for pair := uint64(from) | uint64(from+1)<<32; i+8 <= len(handles); i, pair = i+8, pair+4*two {
		// The compiler writes each pair with one store.
		eight, b, c, d := (*[8]Handle)(handles[i:i+8]), pair+two, pair+2*two, pair+3*two
		eight[0], eight[1] = Handle(pair), Handle(pair>>32)
		eight[2], eight[3] = Handle(b), Handle(b>>32)
		eight[4], eight[5] = Handle(c), Handle(c>>32)
		eight[6], eight[7] = Handle(d), Handle(d>>32)
	}
	for ; i < len(handles); i++ {
		handles[i] = from + Handle(i)
	}
}

// AppendEnds appends the first source and the first target of each edge.
func (g *Version) AppendEnds(nodes, edges []Handle) []Handle {
	var room table.Room[edgeEnds]
	for len(edges) > 0 {
		ends := table.Gather(&g.ends, edges, &room)
		for i := range ends {
			nodes = append(nodes, ends[i].from, ends[i].to)
		}
		edges = edges[len(ends):]
	}
	return nodes
}

// AppendSlots appends the slot of each node or edge.
func (t *Table) AppendSlots(slots []int32, handles []Handle) []int32 {
	if first, count := t.slotOrder.first, uint(t.count); t.slotsFollowHandles() {
		for _, h := range handles {
			slot := first + uint32(h) - 1
			if uint(h-1) >= count {
				slot = 0
			}
			slots = append(slots, int32(slot))
		}
		return slots
	}
	var room table.Room[row]
	for len(handles) > 0 {
		rows := table.Gather(&t.rows, handles, &room)
		for i := range rows {
			slots = append(slots, int32(rows[i].slot))
		}
		handles = handles[len(rows):]
	}
	return slots
}

// SelectClasses appends the position of each handle, from start on, whose class has the verdict 1 and not 0.
// It stops at the first whose class has another verdict, or none, and returns that position.
func (t *Table) SelectClasses(positions []int32, handles []Handle, start int, verdicts []uint8) ([]int32, int) {
	var room table.Room[row]
	n := len(positions)
	positions = slices.Grow(positions, len(handles)-start)[:n+len(handles)-start]
	for start < len(handles) {
		rows := table.Gather(&t.rows, handles[start:], &room)
		read, found := selectClasses(positions[n:], rows, int32(start), verdicts)
		start, n = start+read, n+found
		if read < len(rows) {
			break
		}
	}
	return positions[:n], start
}

//go:noinline
func selectClasses(positions []int32, rows []row, first int32, verdicts []uint8) (read, found int) {
	for i := range rows {
		class := uint(rows[i].class)
		if class >= uint(len(verdicts)) || verdicts[class] > 1 {
			return i, found
		}
		positions[found] = first + int32(i)
		found += int(verdicts[class])
	}
	return len(rows), found
}

// AppendClassIdentities appends a key for the class of each element.
func (g *Version) AppendClassIdentities(keys []identity.Key, kind Kind, handles []Handle) []identity.Key {
	var room table.Room[row]
	for len(handles) > 0 {
		rows := table.Gather(&g.Table(kind).rows, handles, &room)
		for i := range rows {
			keys = append(keys, identity.OfNumber(uint8(kind+1), int64(rows[i].class)))
		}
		handles = handles[len(rows):]
	}
	return keys
}

// AppendDegrees appends the number of links of each node.
func (a *Adjacency) AppendDegrees(degrees []int64, nodes []Handle) []int64 {
	var room table.Room[linkList]
	for len(nodes) > 0 {
		lists := table.Gather(&a.lists, nodes, &room)
		for i := range lists {
			degrees = append(degrees, int64(lists[i].degree()))
		}
		nodes = nodes[len(lists):]
	}
	return degrees
}

// Prefetch brings the first links of some nodes into the cache. In this loop the misses overlap, and in
// one that walks each node's links in turn they do not.
func (a *Adjacency) Prefetch(nodes []Handle) {
	var room table.Room[linkList]
	var sum Handle
	for len(nodes) > 0 {
		lists := table.Gather(&a.lists, nodes, &room)
		for i := range lists {
			const perLine = 5
			if list := &lists[i]; list.length > 0 {
				links, last := list.slice(), int(list.length)-1
				sum += links[0].Node + links[min(perLine, last)].Node + links[min(2*perLine, last)].Node + links[last].Node
			}
		}
		nodes = nodes[len(lists):]
	}
	consume(sum)
}

// consume keeps the compiler from dropping the loads behind its argument.
//
//go:noinline
func consume(Handle) {}
