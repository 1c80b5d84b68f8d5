package graph

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A ChangeKind is the sort of a [Change]. Later releases may add more.
type ChangeKind uint8

// Each ChangeKind is given with the fields of a Change that it uses, beside Element.
const (
	NodeAdded   ChangeKind = iota + 1
	NodeRemoved            // its edges are removed or reshaped by changes of their own
	EdgeAdded
	EdgeRemoved
	EdgeReshaped // it has other nodes, or was inverted
	LabelAdded   // to a node; Key is the label's name
	LabelRemoved // Key
	PropAdded    // Key, New
	PropChanged  // Key, Old, New, which are equal if only its type, ID or meta-properties changed
	PropRemoved  // Key, Old
	FacetChanged // Key is "~alias", "~data", "~type" or the name of a [Layer]; Old or New is null where there was or is none
)

var changeKindNames = [...]string{
	NodeAdded: "node added", NodeRemoved: "node removed", EdgeAdded: "edge added", EdgeRemoved: "edge removed",
	EdgeReshaped: "edge reshaped", LabelAdded: "label added", LabelRemoved: "label removed",
	PropAdded: "prop added", PropChanged: "prop changed", PropRemoved: "prop removed", FacetChanged: "facet changed",
}

// String returns words such as "prop changed".
func (k ChangeKind) String() string {
	if k == 0 || int(k) >= len(changeKindNames) {
		return fmt.Sprintf("ChangeKind(%d)", k)
	}
	return changeKindNames[k]
}

// A Change is one difference between the versions before and after a [Commit].
type Change struct {
	Kind ChangeKind
	// Element is the node or edge, in the version after the commit or, if it was removed, in the one before.
	Element  Element
	Key      Value
	Old, New Value
}

// String describes the change, as in "v[1] prop changed: age 36 -> 37".
func (c Change) String() string {
	text := fmt.Sprint(c.Element, " ", c.Kind)
	switch c.Kind {
	case LabelAdded, LabelRemoved:
		return fmt.Sprintf("%s: %s", text, c.Key)
	case PropAdded:
		return fmt.Sprintf("%s: %s %s", text, c.Key, c.New)
	case PropRemoved:
		return fmt.Sprintf("%s: %s %s", text, c.Key, c.Old)
	case PropChanged, FacetChanged:
		return fmt.Sprintf("%s: %s %s -> %s", text, c.Key, c.Old, c.New)
	}
	return text
}

// A changeFilter is the filters of a [WatchOptions]. A nil one keeps everything.
type changeFilter struct {
	labels, keys []string
	nodes, edges table.Set[Value]
}

func newChangeFilter(options WatchOptions) (*changeFilter, error) {
	if options.Backlog < 0 {
		return nil, fmt.Errorf("%w: a watcher's backlog cannot be %d", ErrInvalid, options.Backlog)
	}
	if len(options.Labels)+len(options.Keys)+len(options.Nodes)+len(options.Edges) == 0 {
		return nil, nil
	}
	f := &changeFilter{labels: slices.Clone(options.Labels), keys: slices.Clone(options.Keys)}
	for set, ids := range map[*table.Set[Value]][]Value{&f.nodes: options.Nodes, &f.edges: options.Edges} {
		for _, given := range ids {
			id, ok := asID(given)
			if !ok {
				return nil, fmt.Errorf("%w: cannot watch the ID %s, which is not an integer, a string or a UUID", ErrInvalid, given)
			}
			set.Add(widenID(id))
		}
	}
	return f, nil
}

// widenID makes integers of any width equal, as they are when they serve as IDs.
func widenID(id Value) Value {
	if id.Kind().IsInt() {
		return Int64(id.Int())
	}
	return id
}

// keepsElement reports whether an element, in one version, passes the filters by ID and by label.
func (f *changeFilter) keepsElement(e Element) bool {
	if !e.Exists() {
		return false
	}
	if f == nil {
		return true
	}
	ids := &f.nodes
	if e.Kind() == KindEdge {
		ids = &f.edges
	}
	if f.nodes.Len()+f.edges.Len() > 0 && ids.Find(widenID(e.ID())) < 0 {
		return false
	}
	return len(f.labels) == 0 || slices.ContainsFunc(f.labels, e.hasLabelOrType)
}

// keepsChange reports whether a change passes the filter by key.
func (f *changeFilter) keepsChange(c Change) bool {
	if f == nil || len(f.keys) == 0 {
		return true
	}
	ofProp := c.Kind == PropAdded || c.Kind == PropChanged || c.Kind == PropRemoved
	return ofProp && c.Key.Kind() == KindString && slices.Contains(f.keys, c.Key.Text())
}
