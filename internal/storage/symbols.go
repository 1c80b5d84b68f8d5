package storage

import (
	"strings"

	"github.com/wendgraph/wend/internal/storage/table"
)

// symbols are the interned names and lists that versions share. Their numbers have no effect that a user can
// see. One that has gone out of use may stand for something else in a later version: see upkeep.go.
type symbols struct {
	keys       names // the null key is 0
	types      names // no type is 0
	facets     names
	keyOrders  table.Lists // the keys of an element's props, in order
	labelLists table.Lists
}

type names struct{ *table.Interner[Value] }

func newNames() names { return names{table.NewInterner[Value]()} }

func newSymbols() *symbols {
	s := &symbols{newNames(), newNames(), newNames(), table.NewLists(), table.NewLists()}
	for _, name := range []string{NameData, NameType, NameAlias} {
		s.facets.add(textValue(name))
	}
	return s
}

func (n names) text(number uint32) string { return n.Item(number).text() }

func (n names) findText(name string) (uint32, bool) {
	var digest uint32
	if name != "" {
		digest = uint32(len(name)) + 3*uint32(name[0]) + 7*uint32(name[len(name)-1])
		if number := n.Recent(digest); n.text(number) == name {
			return number, true
		}
	}
	return n.Find(textValue(name), digest)
}

// add clones a string, which may be part of a large buffer.
func (n names) add(name Value) uint32 {
	if name.kind == KindString {
		name = textValue(strings.Clone(name.text()))
	}
	return n.Add(name, func() Value { return name })
}

// internText gives the empty name the number 0.
func (g *Version) internText(n names, name string) uint32 {
	if name == "" {
		return 0
	}
	if number, ok := n.findText(name); ok {
		return number
	}
	g.added += symbolBytes + int64(len(name))
	return n.add(textValue(name))
}

// FindKey returns the number of a key, if it has one.
func (g *Version) FindKey(key Value) (uint32, bool) {
	switch key.kind {
	case KindString:
		return g.symbols.keys.findText(key.text())
	case KindNull:
		return 0, true
	}
	return g.symbols.keys.Find(key, 0)
}

// InternKey returns the number of a key, which it gives one if need be.
func (g *Version) InternKey(key Value) uint32 {
	if number, ok := g.FindKey(key); ok {
		return number
	}
	number := g.symbols.keys.add(key)
	g.added += symbolBytes + key.heapBytes()
	if hasColumn(number) {
		g.added += columnBytes
	}
	return number
}

// KeyName returns the key that has a number.
func (g *Version) KeyName(key uint32) Value { return g.symbols.keys.Item(key) }

// FindType returns the number of a type, if it has one.
func (g *Version) FindType(name string) (TypeID, bool) {
	number, ok := g.symbols.types.findText(name)
	return TypeID(number), ok || name == ""
}

// InternType returns the number of an edge's or prop's type, which it gives one if need be.
func (g *Version) InternType(name string) uint32 { return g.internText(g.symbols.types, name) }

// TypeName returns the type that has a number.
func (g *Version) TypeName(number uint32) string { return g.symbols.types.text(number) }

// FindFacet returns the number of a facet, if it has one.
func (g *Version) FindFacet(name string) (uint32, bool) { return g.symbols.facets.findText(name) }

// InternFacet returns the number of a facet, which it gives one if need be.
func (g *Version) InternFacet(name string) uint32 { return g.internText(g.symbols.facets, name) }

// FacetName returns the facet that has a number.
func (g *Version) FacetName(facet uint32) string { return g.symbols.facets.text(facet) }

// appendToList and removeFromList count the lists that they intern as memory added.
func (g *Version) appendToList(lists table.Lists, list, item uint32) uint32 {
	if longer, known := lists.Appended(list, item); known {
		return longer
	}
	g.added += symbolBytes
	return lists.Append(list, item)
}

func (g *Version) removeFromList(lists table.Lists, list, item uint32) (shorter uint32) {
	for _, kept := range lists.Items(list) {
		if kept != item {
			shorter = g.appendToList(lists, shorter, kept)
		}
	}
	return shorter
}
