package gremlin

import (
	"fmt"
	"strings"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/internal/steps"
)

// The keys of with, for TinkerPop's graph computer steps. In text they are PageRank.edges and so on.
const (
	PageRankEdges        = "~tinkerpop.pageRank.edges"
	PageRankPropertyName = "~tinkerpop.pageRank.propertyName"
	PageRankTimes        = "~tinkerpop.pageRank.times"

	PeerPressureEdges        = "~tinkerpop.peerPressure.edges"
	PeerPressurePropertyName = "~tinkerpop.peerPressure.propertyName"
	PeerPressureTimes        = "~tinkerpop.peerPressure.times"

	ConnectedComponentEdges        = "~tinkerpop.connectedComponent.edges"
	ConnectedComponentPropertyName = "~tinkerpop.connectedComponent.propertyName"

	ShortestPathDistance     = "~tinkerpop.shortestPath.distance"
	ShortestPathEdges        = "~tinkerpop.shortestPath.edges"
	ShortestPathIncludeEdges = "~tinkerpop.shortestPath.includeEdges"
	ShortestPathMaxDistance  = "~tinkerpop.shortestPath.maxDistance"
	ShortestPathTarget       = "~tinkerpop.shortestPath.target"
)

// DefineAlgorithm adds an algorithm that the call step runs by its name, which must not be taken.
func (c *Compiler) DefineAlgorithm(algorithm algo.Algorithm) error {
	switch {
	case algorithm.Name == "" || strings.HasPrefix(algorithm.Name, "-"):
		return fmt.Errorf("%q cannot name an algorithm: a name is not empty, and does not start with a hyphen", algorithm.Name)
	case algorithm.Run == nil:
		return fmt.Errorf("the algorithm %s is defined without its function", algorithm.Name)
	}
	return c.inner().Extend(func(l *steps.Language) error { return l.AddAlgorithm(algorithm) })
}
