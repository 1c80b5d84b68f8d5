package output

import (
	"bufio"
	"bytes"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/graph"
)

func printJSON(w *bufio.Writer, result Result) error {
	switch {
	case result.JSON != nil:
		return result.JSON(escaper{w})
	case result.Columns != nil:
		labels := make([]graph.Value, len(result.Columns))
		for i, label := range result.Columns {
			labels[i] = graph.String(label)
		}
		put(w, `{"labels":`)
		writeArray(w, slices.Values(labels))
		put(w, `,"rows":`)
		writeArray(w, slices.Values(result.Rows))
		put(w, "}")
	default:
		writeArray(w, slices.Values(result.Rows))
	}
	return w.WriteByte('\n')
}

// An escaper passes on lines of JSON, and escapes the control characters that JSON itself allows in strings.
type escaper struct{ w *bufio.Writer }

func (e escaper) Write(text []byte) (int, error) {
	for rest := text; ; {
		i := bytes.IndexFunc(rest, func(r rune) bool { return r > '~' && isControl(r) })
		if i < 0 {
			_, err := e.w.Write(rest)
			return len(text), err
		}
		r, size := utf8.DecodeRune(rest[i:])
		fmt.Fprintf(e.w, `%s\u%04x`, rest[:i], r)
		rest = rest[i+size:]
	}
}

func writeArray(w *bufio.Writer, items iter.Seq[graph.Value]) {
	put(w, "[")
	separator := ""
	for item := range items {
		if _, err := w.WriteString(separator); err != nil {
			return
		}
		separator = ","
		writeValue(w, item)
	}
	put(w, "]")
}

func writeObject(w *bufio.Writer, v graph.Value) {
	keys := make([]graph.Value, v.Len())
	for i := range keys {
		keys[i] = v.PairAt(i).Key
	}
	put(w, "{")
	for i, name := range keyNames(keys) {
		if i > 0 {
			put(w, ",")
		}
		putBytes(w, append(appendString(w.AvailableBuffer(), name), ':'))
		writeValue(w, v.PairAt(i).Value)
	}
	put(w, "}")
}

func writeValue(w *bufio.Writer, v graph.Value) {
	switch kind := v.Kind(); {
	case kind.IsInt():
		putBytes(w, strconv.AppendInt(w.AvailableBuffer(), v.Int(), 10))
	case kind == graph.KindNull, kind == graph.KindBool, isFinite(v):
		put(w, v.String())
	case isSequence(v):
		writeArray(w, v.Items())
	case isMapping(v):
		writeObject(w, v)
	case kind.IsElement():
		writeElement(w, v)
	case kind == graph.KindGraph:
		put(w, `{"nodes":`)
		writeArray(w, values(v.Graph().Nodes()))
		put(w, `,"edges":`)
		writeArray(w, values(v.Graph().Edges()))
		put(w, "}")
	default:
		putBytes(w, appendString(w.AvailableBuffer(), v.String()))
	}
}

func isFinite(v graph.Value) bool {
	switch kind := v.Kind(); {
	case kind.IsFloat():
		return !math.IsNaN(v.Float()) && !math.IsInf(v.Float(), 0)
	case kind == graph.KindDecimal:
		return v.Decimal().Form == apd.Finite
	}
	return v.Kind().IsNumber()
}

func writeElement(w *bufio.Writer, v graph.Value) {
	separator := `{"`
	for name, value := range identity(v) {
		put(w, separator)
		put(w, name)
		put(w, `":`)
		writeValue(w, value)
		separator = `,"`
	}
	put(w, "}")
}

// identity yields the fields that stand for an element or an entry, without its props.
func identity(v graph.Value) iter.Seq2[string, graph.Value] {
	return func(yield func(string, graph.Value) bool) {
		switch v.Kind() {
		case graph.KindNode:
			_ = yield("id", v.Node().ID()) && yield("label", graph.String(v.Node().Label()))
		case graph.KindEdge:
			e := v.Edge()
			_ = yield("id", e.ID()) && yield("label", graph.String(e.Label())) &&
				yield("from", e.From().ID()) && yield("to", e.To().ID()) &&
				(e.Len() <= 2 || yield("sources", ids(e.Sources())) && yield("targets", ids(e.Targets())))
		case graph.KindProp:
			_ = yield("key", v.Prop().Key()) && yield("value", v.Prop().Data())
		case graph.KindEntry:
			_ = yield("key", v.PairAt(0).Key) && yield("value", v.PairAt(0).Value)
		default:
			yield("label", v.Label().Data())
		}
	}
}

func ids(nodes iter.Seq[graph.Node]) graph.Value {
	var all []graph.Value
	for node := range nodes {
		all = append(all, node.ID())
	}
	return graph.List(all...)
}

func values[E interface{ Value() graph.Value }](elements iter.Seq[E]) iter.Seq[graph.Value] {
	return func(yield func(graph.Value) bool) {
		for element := range elements {
			if !yield(element.Value()) {
				return
			}
		}
	}
}

var shortEscapes = [utf8.RuneSelf]string{'"': `\"`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`}

// appendString differs from encoding/json in escaping every character that a terminal obeys.
func appendString(b []byte, s string) []byte {
	b = append(b, '"')
	for _, r := range s { // a byte that is not UTF-8 comes as U+FFFD
		switch {
		case r < utf8.RuneSelf && shortEscapes[r] != "":
			b = append(b, shortEscapes[r]...)
		case isControl(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '"')
}
