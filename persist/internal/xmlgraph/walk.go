// Package xmlgraph has what the XML formats, GraphML and GEXF, share: walking the elements of a file within
// the loader's limits, writing XML, and the types of attributes.
package xmlgraph

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/wendgraph/wend/internal/base/text"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// maxDepth bounds the nesting of elements, for which encoding/xml has no limit while it yields tokens.
const maxDepth = 1000

// A Walker reads the elements of an XML file in order.
type Walker struct {
	Source *load.Source
	Here   load.Position // where the last token starts

	input   *meter
	decoder *xml.Decoder
	depth   int
}

// NewWalker returns a Walker that takes records of up to limit bytes.
func NewWalker(source *load.Source, limit int) *Walker {
	// The decoder counts only LF as the end of a line.
	input := &meter{Reader: bufio.NewReader(text.UnixLines(source)), limit: limit}
	decoder := xml.NewDecoder(input)
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil } // it is UTF-8 by now
	return &Walker{Source: source, input: input, decoder: decoder}
}

// A meter keeps the decoder from buffering more than a record. The decoder reads it byte by byte.
type meter struct {
	*bufio.Reader
	size, limit int
	entities    *entities // nil unless the file declares some
}

func (m *meter) ReadByte() (byte, error) {
	b, err := m.Reader.ReadByte()
	m.size++
	if m.entities != nil && err == nil {
		var expansion int
		expansion, err = m.entities.watch(b)
		m.size += expansion
	}
	if m.size > m.limit {
		return 0, load.TooLarge(m.limit)
	}
	return b, err
}

// StartRecord counts towards the limit from zero again.
func (w *Walker) StartRecord() { w.input.size = 0 }

// Root reads a whole file, and calls visit for its root element, which must have this name.
func (w *Walker) Root(name string, visit func(xml.StartElement) error) error {
	found := false
	err := w.Children(func(root xml.StartElement) error {
		if root.Name.Local != name {
			return w.Here.Errorf("the XML is <%s> and not <%s>", root.Name.Local, name)
		}
		found = true
		return visit(root)
	})
	switch {
	case !errors.Is(err, io.EOF):
		return err
	case !found:
		return fmt.Errorf("the file has no <%s> element", name)
	}
	return nil
}

// Next returns the next token. It returns io.EOF only outside all elements.
func (w *Walker) Next() (xml.Token, error) {
	w.Here = w.Source.At(w.decoder.InputPos())
	token, err := w.decoder.Token()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		at := w.Source.At(w.decoder.InputPos())
		if refusal := w.input.entities.explain(syntax.Msg); refusal != nil {
			return nil, at.Wrap(refusal)
		}
		return nil, at.Errorf("the XML is not well formed: %s", syntax.Msg)
	}
	if errors.Is(err, format.ErrTooLarge) || errors.Is(err, errExpansion) {
		return nil, w.Here.Wrap(err)
	}
	switch token := token.(type) {
	case xml.StartElement:
		w.depth++
		if w.depth > maxDepth {
			return nil, w.Here.Errorf("the XML is nested more than %d deep", maxDepth)
		}
	case xml.EndElement:
		w.depth--
	case xml.Directive:
		if w.depth == 0 && w.input.entities == nil && strings.Contains(string(token), "<!ENTITY") {
			w.input.entities = declareEntities(string(token))
			w.decoder.Entity = w.input.entities.texts
		}
	}
	return token, err
}

// Children calls visit for each child of the current element, which must read that child to its end.
func (w *Walker) Children(visit func(xml.StartElement) error) error {
	for {
		token, err := w.Next()
		switch token := token.(type) {
		case xml.StartElement:
			err = visit(token)
		case xml.EndElement:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// Skip reads the current element to its end.
func (w *Walker) Skip() error { return w.Children(func(xml.StartElement) error { return w.Skip() }) }

// Text reads the current element to its end. If that has elements in it, as a drawing of yEd's does,
// nested is true, and the text is that of the first label among them.
func (w *Walker) Text() (text string, nested bool, err error) {
	var own strings.Builder
	var label string
	for {
		token, err := w.Next()
		if err != nil {
			return "", false, err
		}
		switch token := token.(type) {
		case xml.CharData:
			own.Write(token)
		case xml.StartElement:
			nested = true
			inner, innerNested, err := w.Text()
			if err != nil {
				return "", false, err
			}
			if label == "" && (innerNested || isLabel(token.Name.Local)) {
				label = strings.TrimSpace(inner)
			}
		case xml.EndElement:
			if nested && (!isLabel(token.Name.Local) || strings.TrimSpace(own.String()) == "") {
				return label, true, nil
			}
			return own.String(), nested, nil
		}
	}
}

func isLabel(element string) bool {
	return element == "NodeLabel" || element == "EdgeLabel" || element == "Label.Text"
}

// Lookup returns an attribute that is in no namespace, and whether the element has it.
func Lookup(e xml.StartElement, name string) (string, bool) { return lookupIn(e, "", name) }

// Attribute returns an attribute that is in no namespace, or "".
func Attribute(e xml.StartElement, name string) string {
	value, _ := Lookup(e, name)
	return value
}

func lookupIn(e xml.StartElement, space, name string) (string, bool) {
	for _, a := range e.Attr {
		if a.Name == (xml.Name{Space: space, Local: name}) {
			return a.Value, true
		}
	}
	return "", false
}
