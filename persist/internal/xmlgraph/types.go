package xmlgraph

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Namespace is that of wend's own attributes, which other tools pass over. Its "type" gives an ID or a value
// a kind that the format has no name for.
const Namespace = "urn:wend:graphml"

// WrittenByWend reports whether a root element declares the Namespace.
func WrittenByWend(root xml.StartElement) bool {
	return slices.ContainsFunc(root.Attr, func(a xml.Attr) bool { return a.Value == Namespace })
}

// ExtendedKind returns the kind that one of wend's own attributes names, or KindNull.
func ExtendedKind(e xml.StartElement, attribute string) graph.Kind {
	name, ok := lookupIn(e, Namespace, attribute)
	for kind := graph.KindBool; ok && kind < graph.KindList; kind++ {
		if kind.String() == name {
			return kind
		}
	}
	return graph.KindNull
}

var standardKinds = map[string]graph.Kind{
	"boolean": graph.KindBool, "byte": graph.KindInt8, "short": graph.KindInt16, "int": graph.KindInt32, "integer": graph.KindInt32,
	"long": graph.KindInt64, "biginteger": graph.KindBigInt, "float": graph.KindFloat32, "double": graph.KindFloat64,
	"bigdecimal": graph.KindDecimal,
}

// KindNamed returns the kind of a type of GraphML or GEXF. The values of an unknown type are text.
func KindNamed(name string) graph.Kind {
	return cmp.Or(standardKinds[strings.ToLower(strings.TrimSpace(name))], graph.KindString)
}

// Value reads a value of a declared kind. It returns null for a blank that is not a string.
func Value(kind graph.Kind, text string) (graph.Value, error) {
	if kind != graph.KindString {
		text = strings.TrimSpace(text)
		if text == "" && kind != graph.KindBytes {
			return graph.Value{}, nil
		}
	}
	v, err := load.Scalar(kind, text)
	switch {
	case err != nil && kind == graph.KindInt32: // older NetworkX calls every integer an int
		return load.Scalar(graph.KindInt64, text)
	case err != nil && kind == graph.KindFloat32: // and every real number a float
		return load.Scalar(graph.KindFloat64, text)
	}
	return v, err
}

// IDs reads IDs, which XML has as text. It remembers the nodes to which wend:type gave another kind of ID than their
// text suggests, because edges name them by the text alone.
type IDs map[string]graph.Value

// Of returns the ID of an element, which is null if it has none.
func (ids IDs) Of(e xml.StartElement) (graph.Value, error) {
	text, kind := Attribute(e, "id"), ExtendedKind(e, "type")
	if kind == graph.KindNull {
		if text == "" {
			return graph.Value{}, nil
		}
		return load.ID(text), nil
	}
	id, err := load.Scalar(kind, text)
	if err == nil && e.Name.Local == "node" {
		ids[text] = id
	}
	return id, err
}

// End returns the node that an edge names by a text.
func (ids IDs) End(text string) load.End {
	if id, typed := ids[text]; typed {
		return load.End{ID: id}
	}
	return load.End{ID: load.ID(text)}
}
