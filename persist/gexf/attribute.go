package gexf

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"regexp"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/xmlgraph"
)

// An attribute declares a prop of nodes or of edges.
type attribute struct {
	class, title string
	kind         graph.Kind
	list         bool // of items of that kind
	defaultValue graph.Value
}

type attributeID struct{ class, id string }

func (r *reader) declare(class string, start xml.StartElement) error {
	r.StartRecord()
	at, id := r.Here, xmlgraph.Attribute(start, "id")
	typeName, list := strings.CutPrefix(strings.ToLower(xmlgraph.Attribute(start, "type")), "list")
	a := &attribute{class: class, title: id, kind: xmlgraph.KindNamed(typeName), list: list}
	if title, ok := xmlgraph.Lookup(start, "title"); ok {
		a.title = title
	}
	if a.kind == graph.KindFloat32 { // NetworkX and others give floats of 64 bits this name
		a.kind = graph.KindFloat64
	}
	a.kind = cmp.Or(xmlgraph.ExtendedKind(start, "type"), a.kind)
	r.attributes[attributeID{class, id}] = a
	return r.Children(func(child xml.StartElement) error {
		text, _, err := r.Text()
		if err != nil || child.Name.Local != "default" {
			return err
		}
		a.defaultValue, err = a.value(text, a.kind)
		if err != nil {
			return at.Wrap(err)
		}
		if !a.defaultValue.IsNull() {
			r.defaults = append(r.defaults, a)
		}
		return nil
	})
}

func (a *attribute) value(text string, kind graph.Kind) (graph.Value, error) {
	items := []string{text}
	if a.list {
		items = splitList(strings.TrimSpace(text))
	}
	values := make([]graph.Value, len(items))
	for i, item := range items {
		var err error
		values[i], err = xmlgraph.Value(kind, item)
		if err != nil {
			return graph.Value{}, fmt.Errorf("%s: %w", a.title, err)
		}
	}
	if a.list {
		return graph.List(values...), nil
	}
	return values[0], nil
}

var (
	listItem = regexp.MustCompile(`"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([^,\s](?:[^,]*[^,\s])?)`)
	escape   = regexp.MustCompile(`\\(.)`)
)

// splitList reads [a, "b, c"], as in version 1.3, or the older a|b, a;b and a,b.
func splitList(text string) (items []string) {
	if text == "" || text == "<empty>" {
		return nil
	}
	if !strings.HasPrefix(text, "[") || !strings.HasSuffix(text, "]") {
		separator := ","
		for _, other := range []string{";", "|"} {
			if strings.Contains(text, other) {
				separator = other
			}
		}
		for item := range strings.SplitSeq(text, separator) {
			items = append(items, strings.TrimSpace(item))
		}
		return items
	}
	for _, m := range listItem.FindAllStringSubmatch(text[1:len(text)-1], -1) {
		items = append(items, escape.ReplaceAllString(m[1]+m[2], "$1")+m[3])
	}
	return items
}
