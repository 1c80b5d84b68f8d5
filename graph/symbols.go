package graph

import (
	"strings"
	"sync"

	"github.com/wendgraph/wend/internal/storage/table"
)

// symbols are the interned names that all versions of a graph share. They are never forgotten,
// and their numbers have no effect that a user can see.
type symbols struct {
	keys       *table.Interner[string, Value] // the null key is 0
	types      *table.Interner[string, string]
	facets     *table.Interner[string, string]
	shapes     table.Lists // the keys of an element's props, in order
	labelLists table.Lists

	otherKeysLock sync.Mutex
	otherKeys     table.Set[Value] // keys that are not strings, which borrow a name from their number here
}

// The built-in facets. Users' layers follow them.
const (
	facetData uint32 = iota + 1
	facetType
	facetAlias
)

// The names of the built-in facets, which no layer can take.
const (
	nameData  = "~data"
	nameType  = "~type"
	nameAlias = "~alias"
)

func newSymbols() *symbols {
	s := &symbols{
		keys:       table.NewInterner[string, Value](),
		types:      table.NewInterner[string, string](),
		facets:     table.NewInterner[string, string](),
		shapes:     table.NewLists(),
		labelLists: table.NewLists(),
	}
	for _, name := range []string{nameData, nameType, nameAlias} {
		internName(s.facets, name)
	}
	return s
}

// internName gives the empty name the number 0. It clones a new name, which may be part of a large buffer.
func internName(names *table.Interner[string, string], name string) uint32 {
	if number, ok := names.FindRecent(name, digest(name)); ok || name == "" {
		return number
	}
	name = strings.Clone(name)
	return names.Intern(name, func() string { return name })
}

func digest(name string) uint32 {
	if name == "" {
		return 0
	}
	return uint32(len(name)) + 3*uint32(name[0]) + 7*uint32(name[len(name)-1])
}

func (s *symbols) findKey(key Value) (uint32, bool) {
	if key.IsNull() {
		return 0, true
	}
	name, ok := s.keyName(key, false)
	if !ok {
		return 0, false
	}
	return s.keys.FindRecent(name, digest(name))
}

func (s *symbols) internKey(key Value) uint32 {
	if number, ok := s.findKey(key); ok {
		return number
	}
	if key.kind == KindString {
		key = String(strings.Clone(key.raw()))
	}
	name, _ := s.keyName(key, true)
	return s.keys.Intern(name, func() Value { return key })
}

// otherKeyPrefix starts the names of keys that are not plain strings. No valid UTF-8 has this byte.
const otherKeyPrefix = "\xff"

func (s *symbols) keyName(key Value, create bool) (string, bool) {
	if key.kind == KindString && !strings.HasPrefix(key.raw(), otherKeyPrefix) {
		return key.raw(), true
	}
	s.otherKeysLock.Lock()
	defer s.otherKeysLock.Unlock()
	n := s.otherKeys.Find(key)
	if n < 0 && create {
		n, _ = s.otherKeys.Add(key)
	}
	return otherKeyPrefix + string([]byte{byte(n), byte(n >> 8), byte(n >> 16), byte(n >> 24)}), n >= 0
}
