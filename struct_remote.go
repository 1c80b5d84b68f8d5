package wend

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/values/structs"
)

// writeRemote is [record.write] in Gremlin. It reads the element, and then makes all its writes in one traversal,
// so that it needs no transaction, which not every engine has.
func (r *record) writeRemote(ctx context.Context, g Traversal, key string, mayAdd bool) (graph.Element, error) {
	at, err := r.address(key)
	if err != nil {
		return graph.Element{}, err
	}
	var write Traversal
	e, err := at.find(ctx, g)
	if errors.Is(err, graph.ErrNotFound) && mayAdd {
		write, err = r.adding(ctx, g, at)
	} else if err == nil {
		write, err = r.updating(g, e, key)
	}
	if err != nil {
		return graph.Element{}, err
	}
	e, err = First[graph.Element](ctx, write)
	if errors.Is(err, ErrNoResult) { // it has been deleted since it was read
		err = fmt.Errorf("%s %w", at, graph.ErrNotFound)
	}
	return e, err
}

// adding returns the traversal that adds the record's element.
func (r *record) adding(ctx context.Context, g Traversal, at address) (Traversal, error) {
	start := g
	if at.key != "" {
		start = Anon
	}
	label := r.parts[structs.Label].Text()
	write := start.AddV(cmp.Or(label, graph.DefaultNodeLabel))
	if at.kind == graph.KindEdge {
		write = start.AddE(cmp.Or(label, graph.DefaultEdgeLabel))
		for _, end := range []structs.Role{structs.From, structs.To} {
			node, err := address{kind: graph.KindNode, value: r.parts[end]}.find(ctx, g)
			if err != nil {
				return write, fmt.Errorf("the %s leads %s a node that cannot be read: %w", r.source.Type(), end, err)
			}
			write = write.Step(end.String(), Anon.V(node.ID()))
		}
	}
	if id := r.newID(); !id.IsNull() {
		write = write.Property(gremlin.ID, id)
	}
	if at.key != "" { // another client may have added it since it was sought
		write = at.candidates(g).Fold().Coalesce(Anon.Unfold(), write)
	}
	for _, prop := range r.props {
		if !prop.Value.IsNull() {
			write = putting(write, at.kind, prop.Key, prop.Value)
		}
	}
	return write, nil
}

// updating returns the traversal that writes the record to an element, of which e is a copy.
func (r *record) updating(g Traversal, e graph.Element, key string) (Traversal, error) {
	write := address{kind: e.Kind(), value: e.ID()}.candidates(g)
	if err := r.checkIdentity(e, key); err != nil {
		return write, err
	}
	label := r.parts[structs.Label]
	if labelKey, ok := r.labelProp(e); ok {
		write = putting(write, e.Kind(), labelKey, label)
	} else if label.Text() != "" && !hasLabel(e, label.Text()) {
		return write, fmt.Errorf("%w: Gremlin cannot change the label of %s to %s", errors.ErrUnsupported, e, label)
	}
	for _, prop := range r.props {
		stored := r.storedKey(e, prop.Key)
		switch changeOf(e, stored, prop.Value) {
		case keepProp:
		case putProp:
			write = putting(write, e.Kind(), stored, prop.Value)
		case replaceProps:
			write = write.SideEffect(Anon.Step("properties", stored).Drop())
			for item := range prop.Value.Items() {
				write = write.Property(gremlin.List, stored, item)
			}
		}
	}
	return write, nil
}

// putting gives a key one value. On a node that has to be said, since some engines would add a second.
func putting(t Traversal, kind graph.Kind, key, value graph.Value) Traversal {
	if kind == graph.KindNode {
		return t.Property(gremlin.Single, key, value)
	}
	return t.Property(key, value)
}
