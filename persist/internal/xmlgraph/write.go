package xmlgraph

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/dump"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Holds returns what an XML format with this name can hold.
func Holds(name string) dump.Holds {
	return dump.Holds{
		Name: name, ID: holdValue, Value: holdValue, Label: holdText,
		Key: func(owner graph.Kind, key string) string {
			if key == load.LabelKey(owner) {
				return key + "_"
			}
			return holdText(key)
		},
	}
}

func holdValue(v graph.Value) graph.Value {
	if kind := v.Kind(); kind == graph.KindString || kind >= graph.KindList || kind == graph.KindTime && !dump.InRFC3339(v) {
		return graph.String(holdText(v.String()))
	}
	return v
}

// holdText replaces the characters that XML 1.0 has no way to write.
func holdText(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff {
			return utf8.RuneError
		}
		return r
	}, s)
}

// A Writer writes a graph as XML. It collects text until Flush, so that only Flush can fail.
type Writer struct {
	*dump.Dumper
	out  *bufio.Writer
	text bytes.Buffer
}

// NewWriter returns a Writer of what a Dumper yields.
func NewWriter(d *dump.Dumper, to io.Writer) *Writer {
	return &Writer{Dumper: d, out: bufio.NewWriter(to)}
}

// Raw writes markup.
func (w *Writer) Raw(parts ...string) {
	for _, part := range parts {
		w.text.WriteString(part)
	}
}

// Escaped writes text.
func (w *Writer) Escaped(s string) { _ = xml.EscapeText(&w.text, []byte(s)) }

// Attribute writes an attribute of the tag that is open.
func (w *Writer) Attribute(name, value string) {
	w.Raw(" ", name, `="`)
	w.Escaped(value)
	w.Raw(`"`)
}

// KindUnless writes wend:type, unless readers assume that kind anyway.
func (w *Writer) KindUnless(kind, assumed graph.Kind) {
	if kind != assumed {
		w.Attribute("wend:type", kind.String())
	}
}

// Identify writes the ID of an element and, if it is an ordinary edge, its source and target.
func (w *Writer) Identify(it *dump.Item) {
	text := it.ID.String()
	if it.ID.Kind() != graph.KindString { // another element may have this text as its ID
		w.Unique(it.Element, graph.String(text))
	}
	w.Attribute("id", text)
	if text == "" || !load.ID(text).Equal(it.ID) {
		w.Attribute("wend:type", it.ID.Kind().String())
	}
	if len(it.Ends) == 2 && !it.Inverted {
		w.Attribute("source", w.ID(it.Ends[0].Element).String())
		w.Attribute("target", w.ID(it.Ends[1].Element).String())
	}
}

// Flush hands on what has been written.
func (w *Writer) Flush() error {
	_, err := w.text.WriteTo(w.out)
	return err
}

// Close ends the export.
func (w *Writer) Close() error { return w.Finish(w.Flush(), w.out) }

// A Schema has one declaration for each key of each sort of element. Other tools misread a name that is declared
// twice, so a key with values of several kinds gets one type that holds them all, and each value of another kind
// says so in wend:type. With 1 and 2.5 that is "double", and 1 comes back as an integer.
type Schema struct {
	Keys   []*Key
	byName map[[2]string]*Key
}

// A Key is a declaration in a Schema.
type Key struct {
	Owner, Name string
	Number      int // in the schema, from 0
	Kind        graph.Kind
}

// Add makes the schema hold a value, and returns its key.
func (s *Schema) Add(owner, name string, kind graph.Kind) *Key {
	k := s.Key(owner, name)
	if k == nil {
		if s.byName == nil {
			s.byName = map[[2]string]*Key{}
		}
		k = &Key{Owner: owner, Name: name, Number: len(s.Keys), Kind: kind}
		s.Keys, s.byName[[2]string{owner, name}] = append(s.Keys, k), k
	}
	switch {
	case kind == k.Kind:
	case kind.IsInt() && k.Kind.IsInt():
		k.Kind = graph.KindInt64
	case kind.IsNumber() && k.Kind.IsNumber():
		k.Kind = graph.KindFloat64
	default:
		k.Kind = graph.KindString
	}
	return k
}

// Key returns a declaration, or nil.
func (s *Schema) Key(owner, name string) *Key { return s.byName[[2]string{owner, name}] }

var typeNames = map[graph.Kind]string{
	graph.KindBool: "boolean", graph.KindInt8: "int", graph.KindInt16: "int", graph.KindInt32: "int", graph.KindInt64: "long",
	graph.KindFloat32: "float", graph.KindFloat64: "double",
}

// TypeName returns the nearest of GraphML's types.
func (k *Key) TypeName() string {
	if name, ok := typeNames[k.Kind]; ok {
		return name
	}
	return "string"
}

// EachValue calls visit for the label of an element, as the key labelV or labelE, and for each of its props.
func EachValue(it *dump.Item, visit func(key string, v graph.Value)) {
	if len(it.Labels) > 0 {
		visit(load.LabelKey(it.Element.Kind()), graph.String(it.Label()))
	}
	for _, group := range it.Groups {
		visit(group.Key, group.Props[0].Value)
	}
}
