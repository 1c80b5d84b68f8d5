package program

import (
	"math"
	"strings"
	"unicode"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/syntax/literal"
)

// String returns the program as Gremlin text, which parses back to an equal program. What has no text,
// such as a Go function or a node, is put in angle brackets and does not parse.
func (p Program) String() string { return string(p.appendText([]byte("g"), math.MaxInt)) }

// String returns the step as Gremlin text.
func (s Step) String() string { return string(s.appendText(nil, math.MaxInt)) }

// String returns the argument as Gremlin text.
func (a Arg) String() string { return string(a.appendText(nil, math.MaxInt)) }

func (p Program) appendText(b []byte, enough int) []byte {
	for _, step := range p.Steps {
		if len(b) > enough {
			break
		}
		b = step.appendText(append(b, '.'), enough)
	}
	return b
}

func (s Step) appendText(b []byte, enough int) []byte {
	b = append(append(b, s.Name...), '(')
	for i, arg := range s.Args {
		if len(b) > enough {
			break
		}
		if i > 0 {
			b = append(b, ", "...)
		}
		b = arg.appendText(b, enough)
	}
	return append(b, ')')
}

func (a Arg) appendText(b []byte, enough int) []byte {
	if a.more().parameter != nil {
		return append(b, a.more().parameter.String()...)
	}
	if a.more().template != nil {
		return a.more().template.written.appendText(b, enough)
	}
	switch a.kind {
	case ArgPredicate:
		return append(b, a.predicate.String()...)
	case ArgProgram:
		return a.more().program.appendText(append(b, "__"...), enough)
	case ArgStrategy:
		return a.more().strategy.appendText(b, enough)
	case ArgFunc:
		return append(b, literal.GoFunc...)
	}
	return literal.Append(b, a.value)
}

func (s *Strategy) appendText(b []byte, enough int) []byte {
	if len(s.Settings) == 0 && IsStrategyName(s.Name) {
		return append(b, s.Name...)
	}
	b = append(append(append(b, "new "...), s.Name...), '(')
	for i, setting := range s.Settings {
		if i > 0 {
			b = append(b, ", "...)
		}
		if setting.Name != "" && NameLength(setting.Name) == len(setting.Name) {
			b = append(b, setting.Name...)
		} else {
			b = literal.Append(b, graph.String(setting.Name))
		}
		b = setting.Arg.appendText(append(b, ": "...), enough)
	}
	return append(b, ')')
}

// A printable is a Program, a Step or an Arg. It may stop appending its text once b is longer than enough.
type printable interface {
	appendText(b []byte, enough int) []byte
}

// Brief returns the start of a step's or an argument's text. Printing all of it, at each level of a deep
// program, would take quadratic time.
func Brief(part printable, longest int) string {
	text := part.appendText(nil, longest)
	if len(text) > longest {
		return strings.ToValidUTF8(string(text[:longest]), "") + "...)"
	}
	return string(text)
}

// NameLength returns the number of bytes of the name that s starts with.
//
//	name = (letter | "_" | "$") {letter | digit | "_" | "$"}
func NameLength(s string) int {
	for i, r := range s {
		if !unicode.IsLetter(r) && r != '_' && r != '$' && (i == 0 || !unicode.IsDigit(r)) {
			return i
		}
	}
	return len(s)
}

// IsStrategyName tells whether a name has the form of a strategy's class.
func IsStrategyName(name string) bool {
	return strings.HasSuffix(name, "Strategy") && unicode.IsUpper(rune(name[0]))
}
