package storage

import (
	"iter"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A node has a list of links for each direction. An edge from 1 to 2 puts a link to 2 in the outgoing list of 1, and
// a link to 1 in the incoming list of 2. Versions share a list, and a change makes a new one, except that a link
// is appended in place where there is spare room: older versions do not read past their own length.
//
// A list of more than 512 links is a hub, which is cut into parts so that a change copies only one of them.

// Direction is a graph.Direction.
type Direction uint8

// The directions.
const (
	Out Direction = iota
	In
)

// A TypeID stands for an edge type in one version of a graph. No type is 0.
type TypeID uint32

// A Link is one step from a node: the neighbour, the edge and its type, side by side.
// A wide edge has a link for each node on its far side.
type Link struct {
	Node Handle
	edge uint32
	Type TypeID
}

const linkRepeats = 1 << 31

// Edge returns the edge that the link follows.
func (l Link) Edge() Handle { return Handle(l.edge &^ linkRepeats) }

// Repeats reports whether the link is a further one from the same slot of a wide edge, which a step to the
// edge skips. A node in two slots meets the edge twice, so that going by way of the edge reaches the same nodes.
func (l Link) Repeats() bool { return l.edge&linkRepeats != 0 }

// Adjacency holds every node's links in one direction, oldest first.
type Adjacency struct {
	lists  table.Vec[linkList]
	partOf table.Vec[uint32] // by edge: where to look for it first in a hub
	within *edgeTables
}

// A linkList is a slice of links in 16 bytes or, for a node that has many, a hub.
type linkList struct {
	ptr      unsafe.Pointer
	length   uint16 // 0 for a hub
	capacity uint16
	typeCounts
}

// A hub keeps its links in parts, so that a change copies one part. The links of one edge share a part.
type hub struct {
	owner table.Stamp
	parts table.Vec[[]Link]
	// These stand in for the length and the count in the list itself, which are too narrow.
	degree, ofMain int
	// A wide edge can be in several hubs, and partOf knows its part in only one. The first time that partOf is
	// wrong about a hub, that starts to keep its own table.
	hasPlaces bool
	places    table.Hints // by edge: its part
}

const (
	isHub    = ^uint16(0) // as a capacity
	partSize = 512
)

func (l linkList) slice() []Link { return unsafe.Slice((*Link)(l.ptr), l.capacity)[:l.length] }

func (l linkList) hub() *hub { return (*hub)(l.ptr) }

func (l linkList) degree() int {
	if l.capacity == isHub {
		return l.hub().degree
	}
	return int(l.length)
}

func (l linkList) part(part int) (links []Link, more bool) {
	if l.capacity == isHub {
		parts := &l.hub().parts
		if part < 0 || part >= int(parts.Len()) {
			return nil, false
		}
		return slices.Clip(parts.Get(uint32(part))), part+1 < int(parts.Len())
	}
	if part != 0 {
		return nil, false
	}
	return unsafe.Slice((*Link)(l.ptr), l.length), false
}

// byEdge yields the links of each edge in turn.
func (l linkList) byEdge() iter.Seq[[]Link] {
	return func(yield func([]Link) bool) {
		for links := range l.parts() {
			for len(links) > 0 {
				n := edgeRun(links)
				if !yield(links[:n]) {
					return
				}
				links = links[n:]
			}
		}
	}
}

// Degree returns the number of a node's links.
func (a *Adjacency) Degree(node Handle) int { return a.lists.Get(uint32(node)).degree() }

// Links returns one part of a node's links, counted from 0, and whether more follow. Most nodes have one
// part. The slice never changes, and must not be changed.
func (a *Adjacency) Links(node Handle, part int) (links []Link, more bool) {
	return a.lists.Get(uint32(node)).part(part)
}

func (a *Adjacency) appendLinks(all []Link, node Handle) []Link {
	for links := range a.Parts(node) {
		all = append(all, links...)
	}
	return all
}

// edges returns a node's edges, each once.
func (a *Adjacency) edges(node Handle) []Handle {
	edges := make([]Handle, 0, a.Degree(node))
	for links := range a.lists.Get(uint32(node)).byEdge() {
		edges = append(edges, links[0].Edge())
	}
	return edges
}

// edgeRun returns how many links at the start of a list belong to one edge.
func edgeRun(links []Link) int {
	n := 1
	for n < len(links) && links[n].Edge() == links[0].Edge() {
		n++
	}
	return n
}

// store replaces a node's list. It takes over the slice of links.
func (a *Adjacency) store(writer table.Stamp, node Handle, links []Link) {
	a.storeCounted(writer, node, links, typeCounts{}.with(links))
}

func (a *Adjacency) storeCounted(writer table.Stamp, node Handle, links []Link, counted typeCounts) {
	list := linkList{typeCounts: counted}
	switch {
	case len(links) > partSize:
		h := a.newHub(writer, links)
		h.ofMain = counted.countMain(links)
		list.ptr, list.capacity = unsafe.Pointer(h), isHub
	case len(links) > 0:
		list.ptr, list.length, list.capacity = unsafe.Pointer(&links[0]), uint16(len(links)), uint16(min(cap(links), 2*partSize))
	case a.lists.Get(uint32(node)).ptr == nil:
		return
	}
	a.lists.Set(writer, uint32(node), list)
}

func (a *Adjacency) newHub(writer table.Stamp, links []Link) *hub {
	h := &hub{owner: writer, degree: len(links)}
	for len(links) > 0 {
		end := min(partSize, len(links))
		for end < len(links) && links[end].Edge() == links[end-1].Edge() {
			end++
		}
		for _, link := range links[:end] {
			a.partOf.Set(writer, uint32(link.Edge()), h.parts.Len())
		}
		h.parts.Set(writer, h.parts.Len(), links[:end:end])
		links = links[end:]
	}
	return h
}

// editHub returns a node's hub for a change that takes some links out and puts others in.
func (a *Adjacency) editHub(writer table.Stamp, node Handle, out, in []Link) *hub {
	list := a.lists.Edit(writer, uint32(node))
	h := list.hub()
	if h.owner != writer {
		h = new(*h)
		h.owner, list.ptr = writer, unsafe.Pointer(h)
	}
	list.typeCounts = list.with(in)
	h.degree, h.ofMain = h.degree+len(in)-len(out), h.ofMain+list.countMain(in)-list.countMain(out)
	return h
}

// add appends the links of one edge.
func (a *Adjacency) add(writer table.Stamp, node Handle, links ...Link) {
	if list := a.lists.Get(uint32(node)); list.capacity != isHub {
		a.storeCounted(writer, node, extend(list.slice(), links), list.with(links))
		return
	}
	h := a.editHub(writer, node, nil, links)
	part := h.parts.Len() - 1
	if len(h.parts.Get(part)) >= partSize {
		part++
	}
	h.parts.Set(writer, part, extend(h.parts.Get(part), links))
	a.partOf.Set(writer, uint32(links[0].Edge()), part)
	if h.hasPlaces {
		h.places.Add(hashEdge(links[0].Edge()), part, h.verifyPlace)
	}
}

// extend appends in place if it can claim the spare room, and otherwise copies. The room may be taken, since a
// clone or a rolled-back transaction shares the array.
func extend(list, links []Link) []Link {
	if n := len(list); len(links) == 1 && n < cap(list) {
		spare := &list[:n+1][n]
		if atomic.LoadUint32(&spare.edge) == 0 && atomic.CompareAndSwapUint32(&spare.edge, 0, links[0].edge) {
			spare.Node, spare.Type = links[0].Node, links[0].Type
			return list[:n+1]
		}
	}
	grown := slices.Grow([]Link(nil), len(list)+len(list)/4+len(links)+1)
	return append(append(grown, list...), links...)
}

// replace puts other links, or none, where a node has those of an edge.
func (a *Adjacency) replace(writer table.Stamp, node, edge Handle, links []Link) {
	list := a.lists.Get(uint32(node))
	if list.capacity != isHub {
		if changed, replaced := splice(list.slice(), edge, links); len(replaced) > 0 {
			a.store(writer, node, changed)
		}
		return
	}
	part, found := a.findPart(writer, node, edge)
	if !found {
		return
	}
	after, replaced := splice(list.hub().parts.Get(part), edge, links)
	h := a.editHub(writer, node, replaced, links)
	h.parts.Set(writer, part, after)
	if h.hasPlaces && len(links) == 0 {
		h.places.Remove(hashEdge(edge), h.verifyPlace)
	}
	if mostlyEmpty := a.Degree(node) < int(h.parts.Len())*partSize/8; mostlyEmpty {
		a.store(writer, node, a.appendLinks(nil, node))
	}
}

// findPart returns the part of a node's hub that has an edge.
func (a *Adjacency) findPart(writer table.Stamp, node, edge Handle) (uint32, bool) {
	h := a.lists.Get(uint32(node)).hub()
	if part := a.partOf.Get(uint32(edge)); h.has(part, edge) {
		return part, true
	}
	if !h.hasPlaces {
		h = a.editHub(writer, node, nil, nil)
		h.recordPlaces()
	}
	for part := range h.places.Lookup(hashEdge(edge)) {
		if h.has(part, edge) {
			return part, true
		}
	}
	return 0, false
}

func (h *hub) has(part uint32, edge Handle) bool {
	links := h.parts.Get(part)
	newest := len(links) > 0 && links[len(links)-1].Edge() == edge
	return newest || slices.ContainsFunc(links, func(l Link) bool { return l.Edge() == edge })
}

func (h *hub) recordPlaces() {
	h.hasPlaces = true
	for part := range h.parts.Len() {
		for links := h.parts.Get(part); len(links) > 0; links = links[edgeRun(links):] {
			h.places.Add(hashEdge(links[0].Edge()), part, h.verifyPlace)
		}
	}
}

func hashEdge(edge Handle) uint32 { return uint32(table.Mix(uint64(edge))) }

func (h *hub) verifyPlace(hash, part uint32) bool {
	return slices.ContainsFunc(h.parts.Get(part), func(l Link) bool { return hashEdge(l.Edge()) == hash })
}

// splice returns a list with other links in place of those of an edge, and the ones that it took out. It leaves list as it is.
func splice(list []Link, edge Handle, links []Link) (changed, replaced []Link) {
	start := 0
	for start < len(list) && list[start].Edge() != edge {
		start++
	}
	end := start
	for end < len(list) && list[end].Edge() == edge {
		end++
	}
	switch {
	case start == end:
		return list, nil
	case len(links) == 0 && start == 0:
		return list[end:], list[:end]
	case len(links) == 0 && end == len(list):
		return list[:start:start], list[start:]
	}
	return slices.Concat(list[:start], links, list[end:]), list[start:end]
}
