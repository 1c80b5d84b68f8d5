package gremlin

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/literal"
)

// String returns the program as Gremlin text, which parses back to an equal program. What has no text,
// such as a Go function or a node, is put in angle brackets and does not parse.
func (p Program) String() string { return string(p.appendText([]byte("g"))) }

// String returns the step as Gremlin text.
func (s Step) String() string { return string(s.appendText(nil)) }

// String returns the argument as Gremlin text.
func (a Arg) String() string { return string(a.appendText(nil)) }

func (p Program) appendText(b []byte) []byte {
	for _, step := range p.Steps {
		b = step.appendText(append(b, '.'))
	}
	return b
}

func (s Step) appendText(b []byte) []byte {
	b = append(append(b, s.Name...), '(')
	for i, arg := range s.Args {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = arg.appendText(b)
	}
	return append(b, ')')
}

func (a Arg) appendText(b []byte) []byte {
	if a.template != nil {
		return a.template.shape.appendText(b)
	}
	switch a.kind {
	case ArgPredicate:
		return append(b, a.predicate.String()...)
	case ArgProgram:
		return a.program.appendText(append(b, "__"...))
	case ArgStrategy:
		return a.strategy.appendText(b)
	case ArgFunc:
		return append(b, literal.GoFunc...)
	}
	return literal.Append(b, a.value)
}

func (s *Strategy) appendText(b []byte) []byte {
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
		b = setting.Arg.appendText(append(b, ": "...))
	}
	return append(b, ')')
}
