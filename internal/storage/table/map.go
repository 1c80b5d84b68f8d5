package table

import (
	"iter"
	"slices"
)

// Map is an ordered map with cheap versions, for keys that are too few or too scattered for a [Vec].
// Its memory is in proportion to its length, whatever the keys are. Copying the struct takes a snapshot,
// provided that later writes use a new stamp.
//
// It is a B+ tree. A writer copies the nodes on its way down, unless they already carry its stamp. Deleting
// merges no nodes: once deletions have outnumbered half of what is left, the tree is built anew.
type Map[V any] struct {
	root            *mapNode[V]
	length, deleted uint32
}

// A mapNode is a leaf with a value for each key, or has a child for each key. That child holds the keys from
// its own up to the next child's. The first child also holds any that are lower.
type mapNode[V any] struct {
	owner    Stamp
	keys     []uint32
	values   []V
	children []*mapNode[V]
}

const nodeSize = 32

// Len returns the number of keys.
func (m *Map[V]) Len() int { return int(m.length) }

func (n *mapNode[V]) childFor(key uint32) int {
	i, found := slices.BinarySearch(n.keys[1:], key)
	if found {
		return i + 1
	}
	return i
}

// At returns a key's value for reading, or nil.
func (m *Map[V]) At(key uint32) *V {
	n := m.root
	if n == nil {
		return nil
	}
	for n.children != nil {
		n = n.children[n.childFor(key)]
	}
	if i, found := slices.BinarySearch(n.keys, key); found {
		return &n.values[i]
	}
	return nil
}

// From yields, in order and for reading, the keys from one on with their values.
func (m *Map[V]) From(key uint32) iter.Seq2[uint32, *V] {
	return func(yield func(uint32, *V) bool) {
		if m.root != nil {
			m.root.from(key, yield)
		}
	}
}

func (n *mapNode[V]) from(key uint32, yield func(uint32, *V) bool) bool {
	if n.children != nil {
		for _, child := range n.children[n.childFor(key):] {
			if !child.from(key, yield) {
				return false
			}
		}
		return true
	}
	first, _ := slices.BinarySearch(n.keys, key)
	for i := first; i < len(n.keys); i++ {
		if !yield(n.keys[i], &n.values[i]) {
			return false
		}
	}
	return true
}

// Edit returns a key's value for writing, until the next write or snapshot. A new key has the zero value.
func (m *Map[V]) Edit(writer Stamp, key uint32) *V {
	if m.root == nil {
		m.root = &mapNode[V]{owner: writer}
	} else if len(m.root.keys) == nodeSize {
		m.root = &mapNode[V]{owner: writer, keys: []uint32{0}, children: []*mapNode[V]{m.root}}
	}
	n := ownNode(writer, &m.root)
	for rightmost := true; n.children != nil; {
		i := n.childFor(key)
		if len(n.children[i].keys) == nodeSize {
			n.split(i, key, rightmost && i == len(n.keys)-1)
			i = n.childFor(key)
		}
		rightmost = rightmost && i == len(n.keys)-1
		n = ownNode(writer, &n.children[i])
	}
	i, found := slices.BinarySearch(n.keys, key)
	if !found {
		n.keys = slices.Insert(n.keys, i, key)
		n.values = slices.Insert(n.values, i, *new(V))
		m.length++
	}
	return &n.values[i]
}

func ownNode[V any](writer Stamp, at **mapNode[V]) *mapNode[V] {
	if (*at).owner != writer {
		*at = (*at).slice(writer, 0, len((*at).keys))
	}
	return *at
}

// slice returns a copy of a part of the node.
func (n *mapNode[V]) slice(owner Stamp, from, to int) *mapNode[V] {
	part := &mapNode[V]{owner: owner, keys: slices.Clone(n.keys[from:to])}
	if n.children != nil {
		part.children = slices.Clone(n.children[from:to])
	} else {
		part.values = slices.Clone(n.values[from:to])
	}
	return part
}

// split cuts full child i in two, to make room for a key. Keys that arrive in order leave full nodes behind.
func (n *mapNode[V]) split(i int, key uint32, rightmost bool) {
	full, cut := n.children[i], nodeSize/2
	if rightmost && key > full.keys[nodeSize-1] {
		cut = nodeSize - 1
	}
	n.children[i] = full.slice(n.owner, 0, cut)
	n.children = slices.Insert(n.children, i+1, full.slice(n.owner, cut, nodeSize))
	n.keys = slices.Insert(n.keys, i+1, full.keys[cut])
}

// Delete removes a key, if the map has it.
func (m *Map[V]) Delete(writer Stamp, key uint32) {
	if m.At(key) == nil {
		return
	}
	m.length--
	m.deleted++
	m.root = m.root.without(writer, key)
	if m.deleted > m.length/2+nodeSize {
		var rebuilt Map[V]
		for key, value := range m.From(0) {
			*rebuilt.Edit(writer, key) = *value
		}
		*m = rebuilt
	}
}

// without returns the node less a key that it holds, or nil if that was its last.
func (n *mapNode[V]) without(writer Stamp, key uint32) *mapNode[V] {
	n = ownNode(writer, &n)
	var i int
	if n.children == nil {
		i, _ = slices.BinarySearch(n.keys, key)
		n.values = slices.Delete(n.values, i, i+1)
	} else {
		i = n.childFor(key)
		n.children[i] = n.children[i].without(writer, key)
		if n.children[i] != nil {
			return n
		}
		n.children = slices.Delete(n.children, i, i+1)
	}
	n.keys = slices.Delete(n.keys, i, i+1)
	if len(n.keys) == 0 {
		return nil
	}
	return n
}
