package param

import (
	"strings"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/syntax/literal"
)

// The description of a pipe shows in errors and in Explain, and must name the values of the query at hand. So a
// shared plan has a marker for each parameter there, which is replaced when the text is shown. A marker is one
// character from Unicode's last private plane, so that cutting a long description short cannot split it.
// There is room for far more parameters than a cached query can have.
const firstMarker = 0x100000

// A style is a way in which descriptions write an argument.
type style int

const (
	asGremlinText   style = iota // 'marko'
	asPlainText                  // marko; for several items, each of them
	asPredicateText              // P.eq('marko')
	styles
)

func marker(index int, s style) string { return string(rune(firstMarker + index*int(styles) + int(s))) }

// String returns a marker that [Values.Reword] replaces by the argument's Gremlin text.
func (p *Parameter) String() string { return marker(p.index, asGremlinText) }

// marked returns the argument that a character is the marker of, or nil.
func (v *Values) marked(r rune) (*Bound, style) {
	n := int(r) - firstMarker
	if n < 0 || n >= len(v.signature.All)*int(styles) {
		return nil, 0
	}
	return v.of(v.signature.All[n/int(styles)]), style(n % int(styles))
}

// Reword returns a description, or the text of an error, with the arguments in place of their markers.
// Nil Values change nothing.
func (v *Values) Reword(text string) string {
	if v == nil {
		return text
	}
	var reworded strings.Builder
	copied := 0
	for i, r := range text {
		if b, s := v.marked(r); b != nil {
			reworded.WriteString(text[copied:i])
			reworded.WriteString(Shortened(v.text(b, s, r)))
			copied = i + utf8.RuneLen(r)
		}
	}
	return reworded.String() + text[copied:]
}

func (v *Values) text(b *Bound, s style, marker rune) string {
	switch {
	case s == asPlainText:
		items := AppendItems(nil, v, []graph.Value{graph.Token(string(marker))})
		return strings.Join(slice.Map(items, graph.Value.String), ", ")
	case s == asPredicateText || b.IsPredicate:
		return b.asPredicate().String()
	}
	return string(literal.Append(nil, b.Value))
}

// Shortened cuts a description short, or deep plans would take quadratic time.
func Shortened(text string) string {
	const longest = 400
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return text
}

// RewordError is Reword for an error, which it wraps if the text changes.
func (v *Values) RewordError(err error) error {
	if v == nil {
		return err
	}
	if text := v.Reword(err.Error()); text != err.Error() {
		return &rewordedError{text, err}
	}
	return err
}

type rewordedError struct {
	text  string
	cause error
}

func (e *rewordedError) Error() string { return e.text }
func (e *rewordedError) Unwrap() error { return e.cause }
