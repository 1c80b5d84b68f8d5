package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
)

// BreadthFirst moves each gremlin to the matching elements that can be reached from it, itself included,
// nearest first. Each is visited once for a gremlin, the first time that it comes up.
func BreadthFirst(s Search) Pipe {
	s = s.clone()
	return searching(s.describe("breadthFirst"), func(run *Run) explorer { return &breadthExplorer{searcher: s.start(run)} })
}

// A breadthExplorer works a level of nodes at a time. It visits the nodes of a level, keeps those that the guide
// does not stop at, and then follows their links, which gives the next level. With ToEdges and a → b, a → c,
// that is a, both edges, b, c. It keeps no queue of edges, but reads them from their nodes when their turn comes.
type breadthExplorer struct {
	searcher
	level, coming []graph.Handle
	distance      int // of level
	visited       int // nodes of level
	kept, opened  int // level[:kept] are those to go past, and the links of level[:opened] have been begun
	cursor        walk.Cursor
}

func (b *breadthExplorer) begin(out *Batch, origin Gremlin) {
	var first []graph.Handle
	first, b.distance = b.firstNodes(out, origin)
	b.coming = b.coming[:0]
	b.discover(first)
	b.swapLevels()
}

func (b *breadthExplorer) swapLevels() {
	b.level, b.coming = b.coming, b.level[:0]
	b.visited, b.kept, b.opened, b.cursor = 0, 0, 0, walk.Cursor{}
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
			b.visited++
			if b.visit(out, graph.KindNode, node, b.distance) {
				b.level[b.kept] = node
				b.kept++
			}
		} else if b.Fill(&b.cursor) {
			b.follow(out, room)
		} else if b.opened < b.kept {
			b.Prefetch(b.level[:b.kept], b.opened)
			b.cursor = walk.At(b.level[b.opened])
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
	if b.edgesAlike {
		b.crossAlike(out, &b.cursor, b.distance+1, room-out.Len(), false)
		b.discover(b.far)
		return
	}
	switch link, ok := b.Next(&b.cursor); {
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
	b.distance += b.stride()
	if !b.ToEdges {
		b.visited, b.kept = len(b.level), len(b.level)
	}
	return len(b.level) > 0
}

func (b *breadthExplorer) forget() {
	b.searcher.forget()
	b.cursor = walk.Cursor{}
}

// DepthFirst is [BreadthFirst] in pre-order: it follows each edge to the end before it takes the next.
// A distance is that of the route taken, which need not be the shortest.
func DepthFirst(s Search) Pipe {
	s = s.clone()
	return searching(s.describe("depthFirst"), func(run *Run) explorer { return &depthExplorer{searcher: s.start(run)} })
}

// A depthExplorer has a stack of the nodes on the present route, each with a cursor in its links. With a → b, a → c and
// b → d it visits a, b, d, c. It does not recurse, so the depth of a graph is bounded by the memory budget alone.
type depthExplorer struct {
	searcher
	stack   []frame
	deepest int
}

type frame struct {
	cursor   walk.Cursor
	distance uint32
	visited  bool
}

func (d *depthExplorer) begin(out *Batch, origin Gremlin) {
	d.stack, d.deepest = d.stack[:0], 0
	d.push(d.firstNodes(out, origin))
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
		d.stack = append(d.stack, frame{cursor: walk.At(node), distance: uint32(distance)})
		if len(d.stack) > d.deepest {
			d.deepest++
			d.memory.Hold(d.run, size)
		}
	}
}

func (d *depthExplorer) advance(out *Batch, room int) bool {
	for len(d.stack) > 0 && out.Len() < room && !d.run.Stopped() {
		if last := len(d.stack) - 1; !d.step(out, room, &d.stack[last]) {
			d.stack[last].cursor.Links, d.stack = nil, d.stack[:last]
		}
	}
	return len(d.stack) > 0
}

// step visits the node on top of the stack or follows one of its links. It reports false when the node is finished.
func (d *depthExplorer) step(out *Batch, room int, top *frame) bool {
	distance := int(top.distance)
	if !top.visited {
		top.visited = true
		return d.nodes.Add(top.cursor.Node) && d.visit(out, graph.KindNode, top.cursor.Node, distance)
	}
	if d.edgesAlike && d.Fill(&top.cursor) {
		d.crossAlike(out, &top.cursor, distance+1, room-out.Len(), true)
		d.push(d.far, distance+2)
		return true
	}
	link, ok := d.Next(&top.cursor)
	if ok && (!d.ToEdges || d.cross(out, link.Edge(), distance+1)) {
		d.push(d.beyond(&top.cursor, link), distance+d.stride())
	}
	return ok
}

func (d *depthExplorer) forget() {
	d.searcher.forget()
	clear(d.stack)
	d.stack = d.stack[:0]
}
