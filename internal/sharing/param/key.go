package param

import (
	"encoding/binary"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/syntax/literal"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// AppendKey appends bytes that no other argument of the same class has. It reports false for one that a cache must
// not keep, such as a node, or if the key grows past a length.
func (a *Argument) AppendKey(key []byte, longest int) ([]byte, bool) {
	if !a.IsPredicate {
		return appendValueKey(key, a.Value, longest)
	}
	if !hasKey(a.Predicate, longest) {
		return key, false
	}
	key = appendText(key, a.Predicate.String())
	return key, len(key) <= longest
}

// hasKey reports whether the text of a predicate tells it from every other.
func hasKey(p funcs.Predicate, longest int) bool {
	_, ok := appendValueKey(nil, graph.List(p.Operands()...), longest)
	return ok && slice.Every(p.Parts(), func(part funcs.Predicate) bool { return hasKey(part, longest) })
}

func appendText(key []byte, text string) []byte {
	return append(binary.AppendUvarint(key, uint64(len(text))), text...)
}

func appendValueKey(key []byte, v graph.Value, longest int) (_ []byte, ok bool) {
	kind := v.Kind()
	key, ok = append(key, byte(kind)), true
	switch {
	case len(key)+len(v.Text()) > longest:
		return key, false
	case kind == graph.KindString || kind == graph.KindToken:
		key = appendText(key, v.Text())
	case kind.IsInt():
		key = binary.AppendVarint(key, v.Int())
	case kind < graph.KindList:
		key = appendText(key, string(literal.Append(nil, v)))
	case kinds.IsCollection(v):
		key = binary.AppendUvarint(key, uint64(v.Len()))
		for i := 0; ok && i < v.Len(); i++ {
			key, ok = appendValueKey(key, v.At(i), longest)
		}
	case kind == graph.KindMap || kind == graph.KindEntry:
		key = binary.AppendUvarint(key, uint64(v.Len()))
		for i := 0; ok && i < v.Len(); i++ {
			key, ok = appendValueKey(key, graph.List(v.PairAt(i).Key, v.PairAt(i).Value), longest)
		}
	default:
		return key, false
	}
	return key, ok && len(key) <= longest
}
