package wire

import (
	"bytes"
	"encoding/json"
	"errors"
	"iter"
	"math"
	"unicode/utf8"
)

// GraphSON needs what encoding/json does not give: the order of an object's keys, and a look at "@type" before
// "@value" wherever the two stand. So encoding/json only validates a message, and a jsonIndex then lists its
// values in the order that they start. For {"a":[1,2],"b":3} that is
//
//	node   0   1    2   3  4  5    6
//	text   {…} "a"  […] 1  2  "b"  3
//	next   7   2    5   4  5  6    7
//
// A node's children follow it, and next leads past them to its sibling.
type jsonIndex struct {
	text  []byte
	spans []span
}

type span struct {
	start, end int32 // in the text
	next       node
}

// A node is a place in an index.
type node int32

// absent is the node of a field that an object lacks. It reads as null.
const absent node = -1

const spanCost = 24

func (r *jsonReader) index(text []byte) {
	if len(text) > math.MaxInt32 || !utf8.Valid(text) {
		r.malformed("it is not JSON in UTF-8")
		return
	}
	if !json.Valid(text) {
		err := json.Unmarshal(text, new(json.RawMessage))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			r.malformed("it is not JSON: at byte %d, %v", syntax.Offset, syntax)
		}
		r.malformed("it is not JSON")
		return
	}
	r.text = text
	var open []node
	for at := 0; at < len(text); {
		end := at + 1
		switch text[at] {
		case ' ', '\t', '\r', '\n', ',', ':':
			at++
			continue
		case '}', ']':
			closed := &r.spans[open[len(open)-1]]
			closed.end, closed.next = int32(end), node(len(r.spans))
			open = open[:len(open)-1]
			at++
			continue
		case '{', '[':
			open = append(open, node(len(r.spans)))
		case '"':
			end = endOfString(text, at)
		default:
			for end < len(text) && text[end] > ' ' && text[end] != ',' && text[end] != ']' && text[end] != '}' {
				end++
			}
		}
		if !r.spend(spanCost) {
			r.spans = nil
			return
		}
		r.spans = append(r.spans, span{int32(at), int32(end), node(len(r.spans) + 1)})
		at = end
	}
}

func endOfString(text []byte, quote int) int {
	at := quote + 1
	for text[at] != '"' {
		if text[at] == '\\' {
			at++
		}
		at++
	}
	return at + 1
}

var nullText = []byte("null")

// raw returns the text of a node.
func (x *jsonIndex) raw(n node) []byte {
	if n == absent || len(x.spans) == 0 {
		return nullText
	}
	return x.text[x.spans[n].start:x.spans[n].end]
}

// first returns a node's first character, which tells its kind.
func (x *jsonIndex) first(n node) byte { return x.raw(n)[0] }

// children yields an array's items, or an object's keys and values in turn.
func (x *jsonIndex) children(n node) iter.Seq[node] {
	return func(yield func(node) bool) {
		if first := x.first(n); first != '[' && first != '{' {
			return
		}
		for child := n + 1; child < x.spans[n].next; child = x.spans[child].next {
			if !yield(child) {
				return
			}
		}
	}
}

// pairs yields the children two at a time. If their number is odd, the last has an absent partner.
func (x *jsonIndex) pairs(n node) iter.Seq2[node, node] {
	return func(yield func(node, node) bool) {
		key := absent
		for child := range x.children(n) {
			if key == absent {
				key = child
				continue
			}
			if !yield(key, child) {
				return
			}
			key = absent
		}
		if key != absent {
			yield(key, absent)
		}
	}
}

// field returns the value of an object's key.
func (x *jsonIndex) field(object node, name string) node {
	if x.first(object) != '{' {
		return absent
	}
	for key, value := range x.pairs(object) {
		if string(x.unquoted(key)) == name {
			return value
		}
	}
	return absent
}

// unquoted returns the content of a string, or the text of any other node. It may be part of the message.
func (x *jsonIndex) unquoted(n node) []byte {
	raw := x.raw(n)
	if raw[0] != '"' {
		return raw
	}
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	var text string
	_ = json.Unmarshal(raw, &text) // the message is valid
	return []byte(text)
}
