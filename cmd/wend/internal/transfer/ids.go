package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/remote"
)

// An idMode says what becomes of the IDs of nodes, or of edges.
type idMode string

const (
	idsKept     idMode = "kept"
	idsAsText   idMode = "text"
	idsAssigned idMode = "assigned" // by the engine; the original is a prop
)

// of returns the ID to give the engine.
func (m idMode) of(id graph.Value) graph.Value {
	if m == idsAsText {
		return graph.String(id.String())
	}
	return id
}

// findIDModes learns which IDs the engine takes by adding elements and dropping them, since bytecode cannot ask.
// They have labels that the copy has too, so that an engine with a schema is left with nothing new in it.
func (c *copier) findIDModes(ctx context.Context) (nodes, edges idMode, err error) {
	nodes, err = findIDMode(ctx, c.nodeSamples, func(sample element) wend.Traversal { return c.g.AddV(sample.label) })
	if err != nil || c.Edges == 0 {
		return nodes, idsKept, err
	}
	var end wend.Traversal
	for _, sample := range c.nodeSamples {
		end = c.g.AddV(sample.label)
		if nodes != idsAssigned {
			end = end.Property(gremlin.ID, nodes.of(sample.id))
		}
	}
	endID, err := wend.First[graph.Value](ctx, end.ID())
	if err != nil {
		return nodes, edges, err
	}
	edges, err = findIDMode(ctx, c.edgeSamples, func(sample element) wend.Traversal {
		return c.g.V(endID).AddE(sample.label).To(wend.Anon.V(endID))
	})
	// Even after Ctrl-C, or the graph would not be empty for the next try.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	return nodes, edges, cmp.Or(err, c.g.V(endID).Drop().Iterate(ctx))
}

func findIDMode(ctx context.Context, samples map[graph.Kind]element, adding func(element) wend.Traversal) (idMode, error) {
	for _, mode := range []idMode{idsKept, idsAsText} {
		takesAll := true
		for _, sample := range samples {
			takes, err := takesID(ctx, adding(sample), mode.of(sample.id))
			if err != nil {
				return mode, err
			}
			takesAll = takesAll && takes
		}
		if takesAll {
			return mode, nil
		}
	}
	return idsAssigned, nil
}

// takesID reports whether an element that is added with an ID then has it.
func takesID(ctx context.Context, adding wend.Traversal, id graph.Value) (bool, error) {
	trial := adding.Property(gremlin.ID, id).As("added").ID().SideEffect(wend.Anon.Select("added").Drop())
	given, err := wend.First[graph.Value](ctx, trial)
	if failure, ok := errors.AsType[*remote.Error](err); ok && slices.Contains(refusals, wire.Status(failure.Status)) {
		return false, nil
	}
	return given.String() == id.String() && (given.Kind() == graph.KindString) == (id.Kind() == graph.KindString), err
}

// refusals are the statuses with which engines turn a request down for what it says, and not for the moment.
var refusals = []wire.Status{wire.StatusInvalidRequest, wire.StatusServerError, wire.StatusScriptError, wire.StatusSerialization}

// describe says what becomes of the IDs of nodes or edges. It is empty if they are kept.
func (m idMode) describe(of, key string) string {
	switch m {
	case idsAsText:
		return fmt.Sprintf("the engine takes only strings as the IDs of %s, so they become text", of)
	case idsAssigned:
		return fmt.Sprintf("the engine does not take these IDs for %s, so it gives its own, and each old one goes in the prop %s", of, key)
	}
	return ""
}

// original returns the value of the prop that keeps an element's ID. In some engines a key has one type, so the
// IDs of a graph with several kinds of them are all text.
func (c *copier) original(e element) graph.Value {
	if c.mixedIDs {
		return graph.String(e.id.String())
	}
	return e.id
}

// nodeID returns the ID that a node which has been copied has on the server.
func (c *copier) nodeID(id graph.Value) graph.Value {
	if c.state.Nodes != idsAssigned {
		return c.state.Nodes.of(id)
	}
	node, _ := c.graph.Node(id)
	return c.assigned[node.Handle()]
}
