package graphml

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/wendgraph/wend/internal/text"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// maxDepth bounds the nesting of elements, for which encoding/xml has no limit while it yields tokens.
const maxDepth = 1000

// tokens walks the elements of an XML file.
type tokens struct {
	source  *load.Source
	input   *meter
	decoder *xml.Decoder
	here    load.Position // where the last token starts
	depth   int
}

func newTokens(source *load.Source, limit int) tokens {
	// The decoder counts only LF as the end of a line.
	input := &meter{Reader: bufio.NewReader(text.UnixLines(source)), limit: limit}
	decoder := xml.NewDecoder(input)
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil } // it is UTF-8 by now
	return tokens{source: source, input: input, decoder: decoder}
}

// A meter keeps the decoder from buffering more than a record. The decoder reads it byte by byte.
type meter struct {
	*bufio.Reader
	size, limit int
}

func (m *meter) ReadByte() (byte, error) {
	if m.size++; m.size > m.limit {
		return 0, load.TooLarge(m.limit)
	}
	return m.Reader.ReadByte()
}

func (t *tokens) startRecord() { t.input.size = 0 }

// next returns io.EOF only outside all elements.
func (t *tokens) next() (xml.Token, error) {
	t.here = t.source.At(t.decoder.InputPos())
	token, err := t.decoder.Token()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return nil, t.source.At(t.decoder.InputPos()).Errorf("the XML is not well formed: %s", syntax.Msg)
	}
	if errors.Is(err, format.ErrTooLarge) {
		return nil, t.here.Wrap(err)
	}
	switch token.(type) {
	case xml.StartElement:
		if t.depth++; t.depth > maxDepth {
			return nil, t.here.Errorf("the XML is nested more than %d deep", maxDepth)
		}
	case xml.EndElement:
		t.depth--
	}
	return token, err
}

// children calls visit for each child of the current element, which must read that child to its end.
func (t *tokens) children(visit func(xml.StartElement) error) error {
	for {
		token, err := t.next()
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

func (t *tokens) skip() error { return t.children(func(xml.StartElement) error { return t.skip() }) }

// text reads the current element to its end. If that has elements in it, as a drawing of yEd's does,
// it returns the text of the first label among them.
func (t *tokens) text() (text string, nested bool, err error) {
	var own strings.Builder
	var label string
	for {
		token, err := t.next()
		if err != nil {
			return "", false, err
		}
		switch token := token.(type) {
		case xml.CharData:
			own.Write(token)
		case xml.StartElement:
			inner, innerNested, err := t.text()
			if err != nil {
				return "", false, err
			}
			if nested = true; label == "" && (innerNested || isLabel(token.Name.Local)) {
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
