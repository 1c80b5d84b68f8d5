package wend

// Call runs an algorithm by its name, such as "pageRank"; "--list" describes them all. At the start of a traversal
// it takes the whole graph, and after other steps the nodes that arrive and the edges among them. It gives a map of
// "node" and "value" for each node. Options are a map, a traversal that gives one, or both, and With adds more.
func (t Traversal) Call(name string, options ...any) Traversal {
	return t.Step("call", list(options, name)...)
}

// PageRank gives every node its rank as a prop, which the rest of the traversal sees and which is not stored.
// The damping is 0.85 by default. With takes the options, such as [gremlin.PageRankPropertyName].
func (t Traversal) PageRank(damping ...float64) Traversal {
	return t.Step("pageRank", list(damping)...)
}

// ConnectedComponent gives every node its component as a prop, as PageRank does its rank.
func (t Traversal) ConnectedComponent() Traversal { return t.Step("connectedComponent") }

// PeerPressure gives every node its cluster as a prop, as PageRank does its rank.
func (t Traversal) PeerPressure() Traversal { return t.Step("peerPressure") }

// ShortestPath moves from each distinct node to all its shortest paths to other nodes, along edges in either
// direction. With takes the options, such as [gremlin.ShortestPathTarget].
func (t Traversal) ShortestPath() Traversal { return t.Step("shortestPath") }

// WithComputer changes nothing. TinkerPop needs it before PageRank and the like, and wend does not.
func (t Traversal) WithComputer() Traversal { return t.Step("withComputer") }
