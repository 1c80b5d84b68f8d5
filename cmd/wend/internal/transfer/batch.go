package transfer

import (
	"context"
	"fmt"
	"iter"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// batches yields the elements that are not recorded as done, up to so many at a time, all nodes or all edges.
func (c *copier) batches(most int) iter.Seq[[]element] {
	const mostBytes = 56 << 10 // JanusGraph, as it is shipped, takes requests of up to 64 KiB
	toSkip := c.state.done
	return func(yield func([]element) bool) {
		var batch []element
		var bytes int64
		for e := range c.elements() {
			if toSkip > 0 {
				toSkip--
				continue
			}
			size := e.size()
			if len(batch) > 0 && (len(batch) == most || bytes+size > mostBytes || e.isEdge() != batch[0].isEdge()) {
				if !yield(batch) {
					return
				}
				batch, bytes = nil, 0
			}
			batch, bytes = append(batch, e), bytes+size
		}
		if len(batch) > 0 {
			yield(batch)
		}
	}
}

func (c *copier) modeOf(e element) idMode {
	if e.isEdge() {
		return c.state.Edges
	}
	return c.state.Nodes
}

// add sends a batch, and returns the IDs of its elements if they are nodes and the engine has chosen those.
// The elements are branches of a union, since a row of thousands of steps would overflow the stack of a JVM.
func (c *copier) add(ctx context.Context, batch []element) ([]graph.Value, error) {
	needsIDs := !batch[0].isEdge() && c.state.Nodes == idsAssigned
	branches := make([]any, len(batch))
	for i, e := range batch {
		branch := c.adding(e)
		if needsIDs { // an engine need not keep the order of the branches
			branch = branch.Project("at", "id").By(wend.Anon.Constant(i)).By(gremlin.ID)
		}
		branches[i] = branch
	}
	all := c.g.Inject(0).Step("union", branches...)
	if !needsIDs {
		return nil, describe(batch, all.Iterate(ctx))
	}
	added, err := wend.Collect[struct {
		At int
		ID graph.Value
	}](ctx, all)
	if err != nil {
		return nil, describe(batch, err)
	}
	ids := make([]graph.Value, len(batch))
	for _, node := range added {
		if node.At >= 0 && node.At < len(ids) {
			ids[node.At] = node.ID
		}
	}
	for i, e := range batch {
		if ids[i].IsNull() {
			return nil, fmt.Errorf("the engine gave no ID for the node %s", e.id)
		}
		node, _ := c.graph.Node(e.id)
		c.assigned[node.Handle()] = ids[i]
	}
	return ids, nil
}

// describe says which elements an error is about.
func describe(batch []element, err error) error {
	if err == nil {
		return nil
	}
	kind := "nodes"
	if batch[0].isEdge() {
		kind = "edges"
	}
	return fmt.Errorf("the %s from ID %s to %s: %w", kind, batch[0].id, batch[len(batch)-1].id, err)
}

// adding returns the child traversal that adds an element.
func (c *copier) adding(e element) wend.Traversal {
	t := wend.Anon.AddV(e.label)
	if e.isEdge() {
		t = wend.Anon.AddE(e.label).From(wend.Anon.V(c.nodeID(e.from))).To(wend.Anon.V(c.nodeID(e.to)))
	}
	if mode := c.modeOf(e); mode == idsAssigned {
		t = t.Property(c.options.IDKey, c.original(e))
	} else {
		t = t.Property(gremlin.ID, mode.of(e.id))
	}
	for _, p := range e.props {
		var args []any
		if c.repeating[p.key] && !e.isEdge() { // on every node, as an engine may fix a key's cardinality at its first use
			args = append(args, gremlin.List)
		}
		args = append(args, p.key, p.value)
		for _, meta := range p.meta {
			args = append(args, meta.key, meta.value)
		}
		t = t.Property(args...)
	}
	return t
}

// find returns the traversal to those elements of a batch that are on the server.
func (c *copier) find(batch []element) wend.Traversal {
	mode := c.modeOf(batch[0])
	var ids, originals, sources []any
	for _, e := range batch {
		ids, originals = append(ids, mode.of(e.id)), append(originals, c.original(e))
		if e.isEdge() {
			sources = append(sources, c.nodeID(e.from))
		}
	}
	switch {
	case mode != idsAssigned && batch[0].isEdge():
		return c.g.E(ids...)
	case mode != idsAssigned:
		return c.g.V(ids...)
	case batch[0].isEdge():
		return c.g.V(sources...).Dedup().OutE().Has(c.options.IDKey, funcs.Within(originals...))
	}
	return c.g.V().Has(c.options.IDKey, funcs.Within(originals...))
}
