package graphml

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/load"
	"github.com/wendgraph/wend/persist/internal/xmlgraph"
)

// A key declares a prop.
type key struct {
	name         string
	domain       string // "node", "edge", "all" or another
	kind         graph.Kind
	list         bool // the value is a JSON array of that kind, as Neo4j writes it
	graphics     bool // yEd's drawing, of which the label's text is kept
	defaultValue graph.Value
}

// A keyID has the domain too, because TinkerPop declares an ID twice if nodes and edges both have that key.
type keyID struct{ id, domain string }

func (r *reader) key(start xml.StartElement) error {
	at, id := r.Here, xmlgraph.Attribute(start, "id")
	k := r.newKey(id, start)
	err := r.Children(func(child xml.StartElement) error {
		text, nested, err := r.Text()
		if err != nil || child.Name.Local != "default" || nested || text == "" {
			return err
		}
		k.defaultValue, err = k.value(text, k.kind)
		if err != nil {
			return at.Wrap(err)
		}
		return nil
	})
	r.keys[keyID{id, k.domain}] = k
	if !k.defaultValue.IsNull() {
		r.defaults = append(r.defaults, k)
		if r.added[k.domain] {
			r.Note(r.Source, "the default of the key %s comes too late for some of the elements before it", load.Quote(k.name))
		}
	}
	return err
}

func (r *reader) newKey(id string, start xml.StartElement) *key {
	k := &key{name: id, domain: cmp.Or(xmlgraph.Attribute(start, "for"), "all")}
	if name, named := xmlgraph.Lookup(start, "attr.name"); named {
		k.name = name
	}
	if _, graphics := xmlgraph.Lookup(start, "yfiles.type"); graphics {
		k.name, k.graphics = "label", true
	}
	itemType := xmlgraph.Attribute(start, "attr.list")
	k.list = itemType != ""
	k.kind = cmp.Or(xmlgraph.ExtendedKind(start, "type"), xmlgraph.KindNamed(cmp.Or(itemType, xmlgraph.Attribute(start, "attr.type"))))
	// TinkerPop and Neo4j, whose keys have their name as their ID, mean 32 bits by "float". NetworkX means 64.
	if k.kind == graph.KindFloat32 && k.name != id && !r.byWend {
		k.kind = graph.KindFloat64
	}
	return k
}

// keyFor returns nil for a key that has not been declared so far.
func (r *reader) keyFor(id, domain string) *key {
	for _, domain := range [...]string{domain, "all", "hyperedge", "edge", "node", "graph"} {
		if k := r.keys[keyID{id, domain}]; k != nil {
			return k
		}
	}
	return nil
}

func (k *key) value(text string, kind graph.Kind) (graph.Value, error) {
	read := xmlgraph.Value
	if k.list && strings.TrimSpace(text) != "" {
		read = readList
	}
	v, err := read(kind, text)
	if err != nil {
		return v, fmt.Errorf("%s: %w", k.name, err)
	}
	return v, nil
}

func readList(kind graph.Kind, text string) (graph.Value, error) {
	var items []json.RawMessage
	if json.Unmarshal([]byte(text), &items) != nil {
		return graph.Value{}, fmt.Errorf("%s is not a list in JSON", load.Quote(text))
	}
	values := make([]graph.Value, len(items))
	for i, item := range items {
		text := string(item)
		if text == "null" {
			continue
		}
		_ = json.Unmarshal(item, &text) // takes the quotes off a string, and leaves anything else
		var err error
		values[i], err = xmlgraph.Value(kind, text)
		if err != nil {
			return graph.Value{}, err
		}
	}
	return graph.List(values...), nil
}
