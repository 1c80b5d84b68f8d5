package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// BreadthFirst moves each gremlin to the matching elements that can be reached from it, itself included,
// nearest first. Each is visited once for a gremlin, the first time that it comes up.
func BreadthFirst(s Search) Pipe {
	s = s.clone()
	return searching(s.describe("breadthFirst"), func(run *Run) explorer { return &breadthExplorer{walk: s.start(run)} })
}

// breadthExplorer keeps no queue of edges: it reads them from their nodes when their turn comes.
type breadthExplorer struct {
	walk
	level, coming []graph.Handle
	distance      int // of level
	visited       int // nodes of level
	kept, opened  int // level[:kept] are those to go past, and the links of level[:opened] have been begun
	cursor        linkCursor
}

func (b *breadthExplorer) begin(out *Batch, origin Gremlin) {
	var first []graph.Handle
	first, b.distance = b.leave(out, origin)
	b.coming = b.coming[:0]
	b.discover(first)
	b.swapLevels()
}

func (b *breadthExplorer) swapLevels() {
	b.level, b.coming = b.coming, b.level[:0]
	b.visited, b.kept, b.opened, b.cursor = 0, 0, 0, linkCursor{}
}

func (b *breadthExplorer) discover(nodes []graph.Handle) {
	for _, node := range nodes {
		if b.nodes.Add(node) {
			b.enqueue(node)
		}
	}
}

func (b *breadthExplorer) enqueue(node graph.Handle) {
	const size = 8 // a handle, and the room that a slice grows by
	b.coming = append(b.coming, node)
	b.memory.Hold(b.run, size)
}

func (b *breadthExplorer) advance(out *Batch, room int) bool {
	for out.Len() < room && !b.run.Stopped() {
		if b.visited < len(b.level) {
			node := b.level[b.visited]
			if b.visited++; b.visit(out, graph.KindNode, node, b.distance) {
				b.level[b.kept] = node
				b.kept++
			}
		} else if b.turn(&b.cursor) {
			b.follow(out, room)
		} else if b.opened < b.kept {
			b.prefetchNodes(b.level[:b.kept], b.opened)
			b.cursor = linkCursor{node: b.level[b.opened]}
			b.opened++
		} else if !b.descend() {
			return false
		}
	}
	return true
}

// follow visits what comes first along a link. Where that is a node, it is a result at once,
// so that a limit need not wait for the rest of a level.
func (b *breadthExplorer) follow(out *Batch, room int) {
	if b.inRuns {
		b.crossRun(out, &b.cursor, b.distance+1, room-out.Len(), false)
		b.discover(b.far)
		return
	}
	switch link, ok := b.next(&b.cursor); {
	case !ok:
	case b.ToEdges:
		if b.cross(out, link.Edge(), b.distance+1) {
			b.discover(b.beyond(&b.cursor, link))
		}
	case b.nodes.Add(link.Node) && b.visit(out, graph.KindNode, link.Node, b.distance+1):
		b.enqueue(link.Node)
	}
}

func (b *breadthExplorer) descend() bool {
	b.swapLevels()
	if b.distance += b.stride(); !b.ToEdges {
		b.visited, b.kept = len(b.level), len(b.level)
	}
	return len(b.level) > 0
}

func (b *breadthExplorer) forget() {
	b.walk.forget()
	b.cursor = linkCursor{}
}

// DepthFirst is [BreadthFirst] in pre-order: it follows each edge to the end before it takes the next.
// A distance is that of the route taken, which need not be the shortest.
func DepthFirst(s Search) Pipe {
	s = s.clone()
	return searching(s.describe("depthFirst"), func(run *Run) explorer { return &depthExplorer{walk: s.start(run)} })
}

// depthExplorer keeps its own stack, so that the depth of a graph is bounded by the memory budget alone.
type depthExplorer struct {
	walk
	stack   []frame
	deepest int
}

type frame struct {
	linkCursor
	distance uint32
	visited  bool
}

func (d *depthExplorer) begin(out *Batch, origin Gremlin) {
	d.stack, d.deepest = d.stack[:0], 0
	d.push(d.leave(out, origin))
}

func (d *depthExplorer) push(nodes []graph.Handle, distance int) {
	const size = 96 // a frame, and the room that a slice grows by
	for _, node := range slices.Backward(nodes) {
		if d.nodes.Has(node) {
			continue
		}
		if len(d.stack) == cap(d.stack) {
			d.stack = slices.Grow(d.stack, len(d.stack))
		}
		if d.stack = append(d.stack, frame{linkCursor: linkCursor{node: node}, distance: uint32(distance)}); len(d.stack) > d.deepest {
			d.deepest++
			d.memory.Hold(d.run, size)
		}
	}
}

func (d *depthExplorer) advance(out *Batch, room int) bool {
	for len(d.stack) > 0 && out.Len() < room && !d.run.Stopped() {
		if last := len(d.stack) - 1; !d.step(out, room, &d.stack[last]) {
			d.stack[last].links, d.stack = nil, d.stack[:last]
		}
	}
	return len(d.stack) > 0
}

// step visits the node on top of the stack or follows one of its links, and reports false when it is done with.
func (d *depthExplorer) step(out *Batch, room int, top *frame) bool {
	distance := int(top.distance)
	if !top.visited {
		top.visited = true
		return d.nodes.Add(top.node) && d.visit(out, graph.KindNode, top.node, distance)
	}
	if d.inRuns && d.turn(&top.linkCursor) {
		d.crossRun(out, &top.linkCursor, distance+1, room-out.Len(), true)
		d.push(d.far, distance+2)
		return true
	}
	link, ok := d.next(&top.linkCursor)
	if ok && (!d.ToEdges || d.cross(out, link.Edge(), distance+1)) {
		d.push(d.beyond(&top.linkCursor, link), distance+d.stride())
	}
	return ok
}

func (d *depthExplorer) forget() {
	d.walk.forget()
	clear(d.stack)
	d.stack = d.stack[:0]
}
