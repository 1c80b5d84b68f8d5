package gremlin

import (
	"math"
	"strings"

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
	if a.template != nil {
		return a.template.shape.appendText(b, enough)
	}
	switch a.kind {
	case ArgPredicate:
		return append(b, a.predicate.String()...)
	case ArgProgram:
		return a.program.appendText(append(b, "__"...), enough)
	case ArgStrategy:
		return a.strategy.appendText(b, enough)
	case ArgFunc:
		return append(b, literal.GoFunc...)
	}
	return literal.Append(b, a.value)
}

func (s *Strategy) appendText(b []byte, enough int) []byte {
	if len(s.Settings) == 0 && isStrategyName(s.Name) {
		return append(b, s.Name...)
	}
	b = append(append(append(b, "new "...), s.Name...), '(')
	for i, setting := range s.Settings {
		if i > 0 {
			b = append(b, ", "...)
		}
		if setting.Name != "" && nameLength(setting.Name) == len(setting.Name) {
			b = append(b, setting.Name...)
		} else {
			b = literal.Append(b, graph.String(setting.Name))
		}
		b = setting.Arg.appendText(append(b, ": "...), enough)
	}
	return append(b, ')')
}

// brief returns the start of a step's or an argument's text. Printing all of it, at each level of a deep
// program, would take quadratic time.
func brief(appendText func(b []byte, enough int) []byte, longest int) string {
	text := appendText(nil, longest)
	if len(text) > longest {
		return strings.ToValidUTF8(string(text[:longest]), "") + "...)"
	}
	return string(text)
}
