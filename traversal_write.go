package wend

import "github.com/wendgraph/wend/gremlin"

// AddV adds a node, with a label that is a string or the result of a traversal.
func (t Traversal) AddV(label ...any) Traversal { return t.Step("addV", label...) }

// AddE adds an edge. From and To give its ends, either of which is by default the current node.
func (t Traversal) AddE(label any) Traversal { return t.Step("addE", label) }

// Property sets a prop: Property(key, value), with a cardinality token before and the keys and values of meta-
// properties after, or Property(map). A struct serves as a map, and gives its ID and label to an element that is
// being added.
func (t Traversal) Property(args ...any) Traversal {
	if last := len(args) - 1; last == 0 || last == 1 && isCardinality(args[0]) {
		if s, ok := asStructArg(args[last]); ok {
			return t.structProperty(args[:last], s)
		}
	}
	return t.Step("property", args...)
}

func isCardinality(arg any) bool {
	token, _ := arg.(gremlin.Token)
	return token == gremlin.Single || token == gremlin.List || token == gremlin.Set
}

// MergeV moves to the nodes that match a map or a struct, and adds one if none does. See Option.
func (t Traversal) MergeV(search ...any) Traversal { return t.Step("mergeV", mergeArgs(search)...) }

// MergeE moves to the edges that match a map or a struct, and adds one if none does. See Option.
func (t Traversal) MergeE(search ...any) Traversal { return t.Step("mergeE", mergeArgs(search)...) }

// Drop deletes each node, edge or prop.
func (t Traversal) Drop() Traversal { return t.Step("drop") }

// IO names a file for Read or Write. It needs [AllowIO].
func (t Traversal) IO(path string) Traversal { return t.Step("io", path) }

// Read adds the graph in the file that IO named.
func (t Traversal) Read() Traversal { return t.Step("read") }

// Write writes the graph to the file that IO named.
func (t Traversal) Write() Traversal { return t.Step("write") }
