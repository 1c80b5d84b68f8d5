// Package literal writes values as Gremlin text that reads back as the same value of the same kind.
package literal

import (
	"fmt"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
)

// GoFunc stands for a Go function in printed text. It does not parse.
const GoFunc = "<func>"

// Variable returns the value that holds the place of a variable until it is bound.
func Variable(name string) graph.Value { return graph.Token("$" + name) }

// VariableName returns the name of the variable whose place v holds.
func VariableName(v graph.Value) (string, bool) {
	if v.Kind() != graph.KindToken {
		return "", false
	}
	return strings.CutPrefix(v.Text(), "$")
}

var suffixes = map[graph.Kind]string{
	graph.KindInt8: "b", graph.KindInt16: "s", graph.KindInt64: "L", graph.KindUint64: "u",
	graph.KindBigInt: "n", graph.KindFloat32: "f", graph.KindDecimal: "m",
}

// Append writes v. A value with no literal, such as a node, is put in angle brackets and does not parse.
func Append(b []byte, v graph.Value) []byte {
	switch kind := v.Kind(); {
	case kind.IsNumber():
		return append(append(b, v.String()...), suffixes[kind]...)
	case kind == graph.KindNull, kind == graph.KindBool:
		return append(b, v.String()...)
	case kind == graph.KindString:
		return appendString(b, v.Text())
	case kind == graph.KindToken:
		return append(b, strings.TrimPrefix(v.Text(), "$")...)
	case kind == graph.KindBytes:
		return fmt.Appendf(b, "Binary('%s')", v)
	case kind == graph.KindUUID:
		return fmt.Appendf(b, "UUID('%s')", v)
	case kind == graph.KindTime:
		return appendTime(b, v.Time())
	case kind == graph.KindList:
		return append(appendItems(append(b, '['), v), ']')
	case kind == graph.KindSet:
		return append(appendItems(append(b, '{'), v), '}')
	case kind == graph.KindMap:
		return appendMap(b, v)
	case kind == graph.KindEntry && strings.HasPrefix(v.PairAt(0).Key.Text(), "Cardinality."):
		pair := v.PairAt(0)
		return append(Append(append(Append(b, pair.Key), '('), pair.Value), ')')
	}
	return fmt.Appendf(b, "<%s>", v)
}

func appendItems(b []byte, v graph.Value) []byte {
	for i := range v.Len() {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = Append(b, v.At(i))
	}
	return b
}

func appendMap(b []byte, v graph.Value) []byte {
	if v.Len() == 0 {
		return append(b, "[:]"...)
	}
	separator := "["
	for key, value := range v.Pairs() {
		b = append(b, separator...)
		separator = ", "
		if key.Kind() == graph.KindString {
			b = Append(b, key)
		} else {
			b = append(Append(append(b, '('), key), ')')
		}
		b = Append(append(b, ": "...), value)
	}
	return append(b, ']')
}

func appendTime(b []byte, t time.Time) []byte {
	layout := time.RFC3339Nano
	if _, offset := t.Zone(); offset%60 != 0 {
		layout += ":00"
	}
	return append(t.AppendFormat(append(b, "datetime('"...), layout), "')"...)
}

var escapes = map[rune]string{'\'': `\'`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`}

func appendString(b []byte, s string) []byte {
	b = append(b, '\'')
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r != '\'' && r != '\\' && unicode.IsPrint(r):
			b = append(b, s[:size]...) // also a byte that is not UTF-8, which has no escape
		case escapes[r] != "":
			b = append(b, escapes[r]...)
		case r > math.MaxUint16:
			high, low := utf16.EncodeRune(r)
			b = fmt.Appendf(b, `\u%04X\u%04X`, high, low)
		default:
			b = fmt.Appendf(b, `\u%04X`, r)
		}
		s = s[size:]
	}
	return append(b, '\'')
}
