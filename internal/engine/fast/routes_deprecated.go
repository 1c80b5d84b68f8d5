package fast

import (
	"github.com/wendgraph/wend/internal/engine/bridge"
	"github.com/wendgraph/wend/pipe"
)

func init() { bridge.Routes = fromDeprecatedRoutes }

// fromDeprecatedRoutes keeps a user's pipe.Routes as quick as it was. Its Repeat has an Until and no other exit.
func fromDeprecatedRoutes(old *pipe.Routes) pipe.Pipe { //nolint:staticcheck // this is what keeps it working
	until := old.Repeat.Until
	routes := &Routes{
		Plain: []pipe.Pipe{old.Repeat}, Hop: old.Hop, Edge: &old.Edge, Simple: old.Simple, OtherSide: old.Hop.ToEdges && old.Hop.In,
		Through: new(pipe.And(old.Node, pipe.Not(*until))), Between: &old.Node,
		Early: &Goal{Test: pipe.And(*until, old.Node), Hints: &old.Goals}, Longest: NoBound,
	}
	if old.Repeat.UntilFirst {
		routes.StopsAtOnce = until
	}
	return routes
}
