package codec

import (
	"math"

	"github.com/wendgraph/wend/graph"
)

// column appends values: packed if they are all integers of one kind, all float64 or all strings, else one by one.
func (e *Encoder) column(values []graph.Value) {
	kind := values[0].Kind()
	for i := range values {
		if values[i].Kind() != kind {
			kind = graph.KindNull
			break
		}
	}
	switch {
	case kind == graph.KindString:
		e.stringColumn(values)
	case kind.IsInt() || kind == graph.KindFloat64:
		words := e.scratch(len(values))
		for i := range values {
			words[i] = uint64(values[i].Int())
			if kind == graph.KindFloat64 {
				words[i] = math.Float64bits(values[i].Float())
			}
		}
		e.tagged(kind, 1)
		e.packed(words)
	default:
		e.tagged(graph.KindNull, len(values))
		for _, v := range values {
			e.Value(v)
		}
	}
}

// stringColumn appends each distinct string once, and for each row which of them it has.
// So "ab", "c", "ab" become the text "abc", the lengths 2, 1 and the choices 0, 1, 0.
func (e *Encoder) stringColumn(values []graph.Value) {
	defer clear(e.distinct)
	var texts []string
	var lengths []uint64
	choices, total := e.scratch(len(values)), 0
	for i, v := range values {
		text := v.Text()
		choice, seen := e.distinct[text]
		if !seen {
			choice = uint64(len(texts))
			e.distinct[text], total = choice, total+len(text)
			texts, lengths = append(texts, text), append(lengths, uint64(len(text)))
		}
		choices[i] = choice
	}
	e.tagged(graph.KindString, 4)
	e.Uint(uint64(len(texts)))
	if e.binHeader(total) {
		for _, text := range texts {
			e.WriteString(text)
		}
	}
	e.packed(lengths)
	e.packed(choices)
}

func (d *Decoder) column(values []graph.Value) {
	items := d.Array() - 1
	switch kind := d.kind(); kind {
	case graph.KindNull:
		d.wantItems(items, len(values))
		for i := range values {
			values[i] = d.Value()
		}
	case graph.KindString:
		d.wantItems(items, 4)
		d.stringColumn(values)
	case graph.KindInt64:
		d.wantItems(items, 1)
		for i, word := range d.packed(len(values)) {
			values[i] = graph.Int64(int64(word))
		}
	default:
		d.wantItems(items, 1)
		d.numberColumn(values, kind)
	}
}

// fromWord has the other kinds that can be packed.
var fromWord = map[graph.Kind]func(uint64) graph.Value{
	graph.KindInt8:    func(w uint64) graph.Value { return graph.Int8(int8(w)) },
	graph.KindInt16:   func(w uint64) graph.Value { return graph.Int16(int16(w)) },
	graph.KindInt32:   func(w uint64) graph.Value { return graph.Int32(int32(w)) },
	graph.KindFloat64: func(w uint64) graph.Value { return graph.Float64(math.Float64frombits(w)) },
}

func (d *Decoder) numberColumn(values []graph.Value, kind graph.Kind) {
	convert := fromWord[kind]
	if convert == nil {
		d.failf("%d is not the tag of a column", kind)
		return
	}
	for i, word := range d.packed(len(values)) {
		values[i] = convert(word)
		if kind.IsInt() && values[i].Int() != int64(word) {
			d.failf("%d does not fit an %s", int64(word), kind)
		}
	}
}

// stringColumn makes one allocation for the text of all its strings.
func (d *Decoder) stringColumn(values []graph.Value) {
	texts := make([]string, d.Uint(uint64(len(values))))
	rest := string(d.Bin())
	for i, length := range d.packed(len(texts)) {
		if length > uint64(len(rest)) {
			d.failf("a string runs past the end of its column")
			return
		}
		texts[i], rest = rest[:length], rest[length:]
	}
	if rest != "" {
		d.failf("a column has text that belongs to no string")
	}
	for i, choice := range d.packed(len(values)) {
		if choice >= uint64(len(texts)) {
			d.failf("a column has no string %d", choice)
			return
		}
		values[i] = graph.String(texts[choice])
	}
}
