package graph

import (
	"iter"
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A Pair is a key and its value: an entry of a map, or a prop to be set.
type Pair struct{ Key, Value Value }

// A Path is the objects that a traversal passed, and the marks set on each.
type Path struct {
	Objects []Value
	Marks   [][]string // by object; it may be shorter than Objects
}

// List returns a list of the items.
func List(items ...Value) Value { return sequence(KindList, slices.Clone(items)) }

// Vector returns a list that remembers the kind of its items, even when empty.
// If an item is of another kind, the result is a plain list.
func Vector(of Kind, items ...Value) Value { return vectorOf(of, slices.Clone(items)) }

// vectorOf is [Vector] for items that it may keep.
func vectorOf(of Kind, items []Value) Value {
	v := sequence(KindList, items)
	if !slices.ContainsFunc(items, func(item Value) bool { return item.kind != of }) {
		v.aux |= uint32(of)
	}
	return v
}

// Set returns a set of the items, in order of first appearance.
func Set(items ...Value) Value {
	var distinct table.Set[Value]
	for _, item := range items {
		distinct.Add(item)
	}
	return sequence(KindSet, distinct.Keys())
}

// Map returns a map that keeps the order of its keys. A repeated key has its first place and last value.
func Map(pairs ...Pair) Value { return mapping(KindMap, pairs) }

// distinctKeysMap is [Map] for keys that are known to be distinct.
func distinctKeysMap(keys []Value, valueAt func(int) Value) Value {
	pairs := make([]Pair, len(keys))
	for i, key := range keys {
		pairs[i] = Pair{key, valueAt(i)}
	}
	return pairValue(KindMap, pairs)
}

// Tree returns a tree: a map from each child to the tree below it.
func Tree(children ...Pair) Value { return mapping(KindTree, children) }

// Entry returns one entry of a map as a value of its own.
func Entry(key, value Value) Value { return pairValue(KindEntry, []Pair{{key, value}}) }

// Value returns a copy of the path as a value.
func (p Path) Value() Value {
	own := p.clone()
	parts := tally{bytes: headerBytes + valueBytes*int64(len(own.Marks))}
	parts.addAll(own.Objects)
	return parts.collection(KindPath, unsafe.Pointer(&own), len(own.Objects))
}

func (p Path) clone() Path {
	own := Path{Objects: slices.Clone(p.Objects), Marks: slices.Clone(p.Marks)}
	for i, marks := range own.Marks {
		own.Marks[i] = slices.Clone(marks)
	}
	return own
}

func sequence(kind Kind, items []Value) Value {
	var parts tally
	parts.addAll(items)
	return parts.collection(kind, unsafe.Pointer(unsafe.SliceData(items)), len(items))
}

func pairValue(kind Kind, pairs []Pair) Value {
	var parts tally
	for _, pair := range pairs {
		parts.add(pair.Key)
		parts.add(pair.Value)
	}
	return parts.collection(kind, unsafe.Pointer(unsafe.SliceData(pairs)), len(pairs))
}

func mapping(kind Kind, pairs []Pair) Value {
	const fewKeys = 16
	own := make([]Pair, 0, len(pairs))
	var keys table.Set[Value]
	if len(pairs) > fewKeys {
		keys.Reserve(len(pairs))
	}
	for _, pair := range pairs {
		var at int
		if len(pairs) > fewKeys {
			at, _ = keys.Add(pair.Key)
		} else {
			for at < len(own) && !own[at].Key.Equal(pair.Key) {
				at++
			}
		}
		if at == len(own) {
			own = append(own, pair)
		} else {
			own[at].Value = pair.Value
		}
	}
	return pairValue(kind, own)
}

func (v Value) items() []Value {
	switch v.kind {
	case KindList, KindSet:
		return unsafe.Slice((*Value)(v.ptr), v.length())
	case KindPath:
		return (*Path)(v.ptr).Objects
	}
	return nil
}

func (v Value) pairs() []Pair {
	if v.kind == KindMap || v.kind == KindTree || v.kind == KindEntry {
		return unsafe.Slice((*Pair)(v.ptr), v.length())
	}
	return nil
}

// Len returns the number of items in a list, set or path, or of pairs in a map, tree or entry.
func (v Value) Len() int { return len(v.items()) + len(v.pairs()) }

// At returns item i of a list, set or path, or null if there is none.
func (v Value) At(i int) Value {
	if items := v.items(); i >= 0 && i < len(items) {
		return items[i]
	}
	return Value{}
}

// Items yields the items of a list, set or path.
func (v Value) Items() iter.Seq[Value] { return slices.Values(v.items()) }

// ItemKind returns the kind of a vector's items, and KindNull for any other value.
func (v Value) ItemKind() Kind {
	if v.kind == KindList {
		return Kind(uint8(v.aux))
	}
	return KindNull
}

// PairAt returns pair i of a map, tree or entry, or two nulls if there is none.
func (v Value) PairAt(i int) Pair {
	if pairs := v.pairs(); i >= 0 && i < len(pairs) {
		return pairs[i]
	}
	return Pair{}
}

// Pairs yields the keys and values of a map, tree or entry, in order.
func (v Value) Pairs() iter.Seq2[Value, Value] {
	return func(yield func(Value, Value) bool) {
		for _, pair := range v.pairs() {
			if !yield(pair.Key, pair.Value) {
				return
			}
		}
	}
}

// Lookup returns what a map, tree or entry holds for a key. It takes time in proportion to the size.
func (v Value) Lookup(key Value) (Value, bool) {
	for _, pair := range v.pairs() {
		if pair.Key.Equal(key) {
			return pair.Value, true
		}
	}
	return Value{}, false
}

// Path returns a copy of a path.
func (v Value) Path() Path {
	if v.kind != KindPath {
		return Path{}
	}
	return (*Path)(v.ptr).clone()
}
