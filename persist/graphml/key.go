package graphml

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/load"
)

// TinkerPop keeps labels under these keys.
const (
	nodeLabelKey = "labelV"
	edgeLabelKey = "labelE"
)

// extension is the namespace of the attribute "type", which gives a key or an ID a kind that GraphML lacks.
const extension = "urn:wend:graphml"

// standardTypes are those of GraphML, with "integer" from Gephi.
var standardTypes = map[string]graph.Kind{
	"": graph.KindString, "string": graph.KindString, "boolean": graph.KindBool, "int": graph.KindInt32, "integer": graph.KindInt32,
	"long": graph.KindInt64, "float": graph.KindFloat32, "double": graph.KindFloat64,
}

// A key declares a prop.
type key struct {
	name     string
	domain   string // "node", "edge", "all" or another
	kind     graph.Kind
	graphics bool // yEd's drawing, of which the label's text is kept
	fallback graph.Value
}

func attribute(e xml.StartElement, name string) (string, bool) { return attributeIn(e, "", name) }

func attributeIn(e xml.StartElement, space, name string) (string, bool) {
	for _, a := range e.Attr {
		if a.Name == (xml.Name{Space: space, Local: name}) {
			return a.Value, true
		}
	}
	return "", false
}

// extendedKind returns the kind that wend has noted on a key or an element, or KindNull.
func extendedKind(e xml.StartElement) graph.Kind {
	name, ok := attributeIn(e, extension, "type")
	for kind := graph.KindBool; ok && kind < graph.KindList; kind++ {
		if kind.String() == name {
			return kind
		}
	}
	return graph.KindNull
}

func (r *reader) key(start xml.StartElement) error {
	at := r.here
	id, _ := attribute(start, "id")
	name, named := attribute(start, "attr.name")
	domain, _ := attribute(start, "for")
	typeName, _ := attribute(start, "attr.type")
	_, graphics := attribute(start, "yfiles.type")
	// The text of a type that some tool has added, such as Gephi's "liststring", stays text.
	kind := cmp.Or(extendedKind(start), standardTypes[strings.ToLower(strings.TrimSpace(typeName))], graph.KindString)
	k := &key{name: name, domain: cmp.Or(domain, "all"), kind: kind, graphics: graphics}
	if !named {
		k.name = id
	}
	if graphics {
		k.name = "label"
	}
	err := r.children(func(child xml.StartElement) error {
		text, nested, err := r.text()
		if child.Name.Local == "default" && err == nil && !nested && text != "" {
			if k.fallback, err = k.value(text); err != nil {
				return at.Wrap(err)
			}
		}
		return err
	})
	// TinkerPop declares an ID twice if nodes and edges both have that key.
	r.keys[keyID{id, k.domain}] = k
	if !k.fallback.IsNull() {
		r.defaults = append(r.defaults, k)
	}
	return err
}

type keyID struct{ id, domain string }

func (r *reader) keyFor(id, domain string) *key {
	return cmp.Or(r.keys[keyID{id, domain}], r.keys[keyID{id, "all"}],
		r.keys[keyID{id, "hyperedge"}], r.keys[keyID{id, "edge"}], r.keys[keyID{id, "node"}], r.keys[keyID{id, "graph"}])
}

// value returns null for a blank that is not a string.
func (k *key) value(text string) (graph.Value, error) {
	if k.kind != graph.KindString {
		if text = strings.TrimSpace(text); text == "" && k.kind != graph.KindBytes {
			return graph.Value{}, nil
		}
	}
	v, err := load.Scalar(k.kind, text)
	if err != nil && k.kind == graph.KindInt32 { // older NetworkX calls every integer an int
		v, err = load.Scalar(graph.KindInt64, text)
	}
	if err != nil {
		return v, fmt.Errorf("%s: %w", k.name, err)
	}
	return v, nil
}
