package storage

import (
	"fmt"
	"slices"
)

func (g *Version) checkEdges() error {
	wideCount := 0
	for i := range g.wide.Len() {
		wide, h := g.wide.Get(i), Handle(i)
		switch {
		case wide == nil:
			continue
		case !g.edges.Live(h):
			return faultAt(KindEdge, h, "it does not exist, but has a wide form")
		case len(wide.Nodes) < 2 || wide.plain():
			return faultAt(KindEdge, h, "it is stored as wide, but has %d nodes", len(wide.Nodes))
		case g.ends.Get(i) != edgeEnds{wide.Sources()[0], wide.Targets()[0]}:
			return faultAt(KindEdge, h, "its ends are not its first source and target")
		}
		wideCount++
	}
	if wideCount != g.wideCount {
		return fmt.Errorf("the count of wide edges is %d, but there are %d", g.wideCount, wideCount)
	}
	for h := range g.edges.Handles() {
		if class := g.edges.row(h).class; int(class) >= g.symbols.types.Len() {
			return faultAt(KindEdge, h, "its type %d is unknown", class)
		}
		for _, node := range g.Form(h).Nodes {
			if !g.nodes.Live(node) {
				return faultAt(KindEdge, h, "its node at handle %d does not exist", node)
			}
		}
	}
	for _, h := range g.unlinked {
		if !g.edges.Live(h) {
			return faultAt(KindEdge, h, "it does not exist, but waits to be linked")
		}
	}
	return nil
}

func (g *Version) checkTypeSizes() error {
	counted := make([]int, g.symbols.types.Len())
	for h := range g.edges.Handles() {
		counted[g.edges.Class(h)]++
	}
	for id, want := range counted {
		if size := g.TypeSize(TypeID(id)); size != want {
			return fmt.Errorf("the type %q counts %d edges, but has %d", g.TypeName(uint32(id)), size, want)
		}
	}
	return nil
}

func (g *Version) checkAdjacency() error {
	g.linkNewEdges()
	for dir, side := range [...]string{Out: "outgoing", In: "incoming"} {
		audit := linkAudit{g: g, dir: Direction(dir), met: make([]bool, g.edges.Bound()), owed: map[Handle]map[Handle][]Link{}}
		if err := audit.run(); err != nil {
			return fmt.Errorf("%s links: %w", side, err)
		}
	}
	return nil
}

// A linkAudit ticks off the links of one direction against the edges.
type linkAudit struct {
	g    *Version
	dir  Direction
	met  []bool                       // by edge
	owed map[Handle]map[Handle][]Link // by wide edge and node: the links not met yet
}

func (a *linkAudit) run() error {
	for node := range Handle(a.g.adjacency[a.dir].lists.Len()) {
		if err := a.checkNode(node); err != nil {
			return faultAt(KindNode, node, "%w", err)
		}
	}
	for edge := range a.g.edges.Handles() {
		if !a.met[edge] || len(a.owed[edge]) > 0 {
			return faultAt(KindEdge, edge, "one of its nodes has no link for it")
		}
	}
	return nil
}

func (a *linkAudit) checkNode(node Handle) error {
	list := a.g.adjacency[a.dir].lists.Get(uint32(node))
	if list.length > list.capacity || list.ptr == nil && list.capacity > 0 {
		return fmt.Errorf("its list of %d links has no room for them", list.length)
	}
	degree := 0
	for links := range list.byEdge() {
		if err := a.tick(node, links); err != nil {
			return err
		}
		degree += len(links)
	}
	if degree != list.degree() {
		return fmt.Errorf("its degree is %d, but it has %d links", list.degree(), degree)
	}
	return checkTypeCounts(&list)
}

func checkTypeCounts(list *linkList) error {
	for links := range list.byEdge() {
		if mark := markOf(links[0].Type); mark != list.main && mark != list.other && list.other != severalTypes {
			return fmt.Errorf("its count of links by type lacks that of the edge at handle %d", links[0].Edge())
		}
	}
	id := TypeID(list.main) - 1
	if n, known := list.knownDegree(id); known && n != list.countType(id) {
		return fmt.Errorf("its degree for a type is %d, but it has %d such links", n, list.countType(id))
	}
	return nil
}

// tick takes all the links that a node has for one edge.
func (a *linkAudit) tick(node Handle, links []Link) error {
	g, edge := a.g, links[0].Edge()
	if !g.edges.Live(edge) {
		return fmt.Errorf("it links to the edge at handle %d, which does not exist", edge)
	}
	var matches bool
	if wide := g.wide.Get(uint32(edge)); wide == nil {
		near, link := g.plainLink(edge, a.dir)
		matches = !a.met[edge] && near == node && len(links) == 1 && links[0] == link
	} else {
		if !a.met[edge] {
			a.owed[edge] = g.linksOf(edge, *wide, a.dir)
		}
		matches = slices.Equal(links, a.owed[edge][node])
		delete(a.owed[edge], node)
		if len(a.owed[edge]) == 0 {
			delete(a.owed, edge)
		}
	}
	a.met[edge] = true
	if !matches {
		return fmt.Errorf("its links do not match the edge at handle %d", edge)
	}
	return nil
}
