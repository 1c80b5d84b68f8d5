package explorer

import (
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A Picture is nodes and edges to draw.
type Picture struct {
	Nodes []Node   `json:"nodes"`
	Edges []Edge   `json:"edges"`
	Notes []string `json:"notes"`
}

// A Node is a node as it is drawn.
type Node struct {
	Ref     Ref    `json:"ref"`
	Label   string `json:"label"`
	Caption string `json:"caption"`
}

// An Edge lists those of its nodes that are drawn. Slots counts them all, so it is more than two for a wide edge.
type Edge struct {
	Ref     Ref    `json:"ref"`
	Label   string `json:"label"`
	Sources []Ref  `json:"sources"`
	Targets []Ref  `json:"targets"`
	Slots   int    `json:"slots"`
}

func nodeOf(n graph.Node) Node {
	return Node{Ref: refOf(n.Element), Label: clip(n.Label(), longestName), Caption: captionOf(n)}
}

// A sketch gathers the elements of a picture, within the bounds on its size and on the work to make it.
type sketch struct {
	g        *graph.Graph
	refs     map[graph.Handle]Ref // of the nodes that are drawn, the page's earlier ones included
	nodes    []graph.Node
	edges    []graph.Edge
	hasEdge  map[graph.Handle]bool
	nodeRoom int
	visits   int

	lacksNodes, lacksEdges bool
}

func newSketch(g *graph.Graph, nodeRoom int) *sketch {
	return &sketch{g: g, refs: map[graph.Handle]Ref{}, hasEdge: map[graph.Handle]bool{}, nodeRoom: nodeRoom}
}

// pictureOf draws the nodes and edges that are anywhere in some rows. If those name no edges, it draws the
// ones between their nodes.
func pictureOf(g *graph.Graph, rows []graph.Value) *Picture {
	s := newSketch(g, mostNodes)
	for _, row := range rows {
		s.addValue(row)
	}
	if len(s.edges) == 0 {
		s.connect(s.nodes, "out")
	}
	return s.picture(fmt.Sprintf("Only the first %s nodes are drawn.", grouped(mostNodes)))
}

// visit counts one step of work, and reports whether it may be done.
func (s *sketch) visit() bool {
	s.visits++
	return s.visits <= mostVisits
}

// addValue finds elements by ID, since those of a subgraph, or of a query that wrote, belong to another graph.
func (s *sketch) addValue(v graph.Value) {
	if !s.visit() {
		return
	}
	switch v.Kind() {
	case graph.KindNode:
		if node, ok := s.g.Node(v.ID()); ok {
			s.addNode(node)
		}
	case graph.KindEdge:
		if edge, ok := s.g.Edge(v.ID()); ok {
			s.addEdgeWithNodes(edge)
		}
	case graph.KindList, graph.KindSet, graph.KindPath:
		for i := 0; i < v.Len() && s.visits <= mostVisits; i++ {
			s.addValue(v.At(i))
		}
	case graph.KindMap, graph.KindTree, graph.KindEntry:
		for i := 0; i < v.Len() && s.visits <= mostVisits; i++ {
			s.addValue(v.PairAt(i).Key)
			s.addValue(v.PairAt(i).Value)
		}
	case graph.KindGraph:
		for node := range v.Graph().Nodes() {
			s.addValue(node.Value())
		}
		for edge := range v.Graph().Edges() {
			s.addValue(edge.Value())
		}
	default:
	}
}

func (s *sketch) has(node graph.Node) bool { return s.refs[node.Handle()] != "" }

func (s *sketch) addNode(node graph.Node) {
	switch {
	case s.has(node):
	case len(s.nodes) == s.nodeRoom:
		s.lacksNodes = true
	default:
		s.refs[node.Handle()] = refOf(node.Element)
		s.nodes = append(s.nodes, node)
	}
}

func (s *sketch) addEdgeWithNodes(edge graph.Edge) {
	for slot := 0; slot < edge.Len() && s.visit(); slot++ {
		s.addNode(edge.NodeAt(slot))
	}
	s.addEdge(edge)
}

// addEdge takes an edge if one of its sources and one of its targets are drawn.
func (s *sketch) addEdge(edge graph.Edge) {
	if s.hasEdge[edge.Handle()] || edge.Len() == 0 || !s.has(edge.NodeAt(0)) {
		return
	}
	isJoined := false
	for slot := 1; slot < edge.Len() && !isJoined && s.visit(); slot++ {
		isJoined = s.has(edge.NodeAt(slot))
	}
	switch {
	case !isJoined:
	case len(s.edges) == mostEdges:
		s.lacksEdges = true
	default:
		s.hasEdge[edge.Handle()] = true
		s.edges = append(s.edges, edge)
	}
}

// connect adds the edges of some nodes that lead to other drawn nodes.
func (s *sketch) connect(nodes []graph.Node, direction string) {
	for _, node := range nodes {
		for edge := range edgesOf(node, direction) {
			if s.lacksEdges || !s.visit() {
				return
			}
			s.addEdge(edge)
		}
	}
}

// picture finishes the sketch. The note is for one that had no room for some nodes.
func (s *sketch) picture(lacksNodesNote string) *Picture {
	p := &Picture{Nodes: slice.Map(s.nodes, nodeOf), Edges: []Edge{}, Notes: []string{}}
	const mostEnds = 4 * mostEdges
	ends := 0
	for _, edge := range s.edges {
		if ends > mostEnds {
			s.lacksEdges = true
			break
		}
		e := s.edgeOf(edge)
		ends += len(e.Sources) + len(e.Targets)
		p.Edges = append(p.Edges, e)
	}
	if s.lacksNodes {
		p.Notes = append(p.Notes, lacksNodesNote)
	}
	if s.lacksEdges {
		p.Notes = append(p.Notes, fmt.Sprintf("Only the first %s edges are drawn.", grouped(len(p.Edges))))
	}
	if s.visits > mostVisits {
		p.Notes = append(p.Notes, "The picture may lack some nodes and edges, because there were too many to look through.")
	}
	return p
}

func (s *sketch) edgeOf(edge graph.Edge) Edge {
	e := Edge{Ref: refOf(edge.Element), Label: clip(edge.Label(), longestName), Sources: []Ref{}, Targets: []Ref{}, Slots: edge.Len()}
	for slot := 0; slot < edge.Len() && len(e.Sources)+len(e.Targets) < mostNodes; slot++ {
		ref, isDrawn := s.refs[edge.NodeAt(slot).Handle()]
		switch {
		case !isDrawn:
		case isSource(edge, slot):
			e.Sources = append(e.Sources, ref)
		default:
			e.Targets = append(e.Targets, ref)
		}
	}
	return e
}
