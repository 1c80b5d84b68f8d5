package storage

// A Key is a prop key that remembers where its column is. It is not safe for concurrent use.
type Key struct {
	name    Value
	symbols *symbols
	symbol  uint32
}

// NewKey returns the Key of a name.
func NewKey(name Value) Key { return Key{name: name} }

// A Column reads the props of one key on nodes or on edges.
type Column struct {
	g      *Version // nil if the key is unknown
	values *column
	kind   Kind
	key    uint32
}

// Column returns the column of a key.
func (g *Version) Column(kind Kind, key *Key) Column {
	if key.symbols != g.symbols {
		symbol, ok := g.FindKey(key.name)
		if !ok {
			return Column{}
		}
		key.symbols, key.symbol = g.symbols, symbol
	}
	return Column{g, g.Table(kind).props.get(key.symbol), kind, key.symbol}
}

// listsOnly holds for a key without a column of values, whose props are in the elements' lists alone.
func (c Column) listsOnly() bool { return c.g != nil && !hasColumn(c.key) }

// Used reports whether any element may have the key. False is always right; true is, except among thousands of keys.
func (c Column) Used() bool { return c.listsOnly() || c.values != nil && c.values.count > 0 }

// IsPlain reports whether no element has two props of the key, or a map for it. Among thousands of keys, false may be wrong.
func (c Column) IsPlain() bool { return !c.listsOnly() && (c.values == nil || c.values.irregular == 0) }

// Count returns the number of elements that have the key. Among thousands of keys it may be too high.
func (c Column) Count() int {
	switch {
	case c.values != nil:
		return int(c.values.count)
	case c.listsOnly():
		return c.g.Table(c.kind).count
	}
	return 0
}

// Get returns an element's first value, and the number of values that it has: 0, 1, or 2 for two or more.
func (c Column) Get(h Handle) (first Value, count int) {
	if v, tag := c.values.read(h); tag != 0 {
		return v, 1 + int(tag/cellSeveral)
	}
	if c.listsOnly() {
		if values := c.AppendAll(nil, h); len(values) > 0 {
			return values[0], min(len(values), 2)
		}
	}
	return Value{}, 0
}

// AppendAll appends each of an element's values.
func (c Column) AppendAll(values []Value, h Handle) []Value {
	if c.g == nil {
		return values
	}
	return c.g.Table(c.kind).appendValues(values, h, c.key)
}

// Any reports whether one of an element's values passes a test.
func (c Column) Any(h Handle, test func(Value) bool) bool {
	first, count := c.Get(h)
	if count < 2 {
		return count == 1 && test(first)
	}
	for _, v := range c.AppendAll(nil, h) {
		if test(v) {
			return true
		}
	}
	return false
}

// Candidates appends, in ascending order, handles that include every element with this value or an equal
// number of another kind. The caller tests each. It reports false if the key has no index.
func (c Column) Candidates(handles []Handle, value Value) ([]Handle, bool) {
	if !c.Indexed() {
		return handles, false
	}
	start := len(handles)
	for h := range c.g.indexOf(c.kind, c.key).Lookup(uint32(value.Hash())) {
		handles = append(handles, Handle(h))
	}
	return sortDistinct(handles, start), true
}

// Estimate returns about how many handles [Column.Candidates] would give, never too few, in time proportional
// to that number. It stops counting at atMost, and reports false if the key has no index.
func (c Column) Estimate(value Value, atMost int) (n int, indexed bool) {
	if !c.Indexed() {
		return 0, false
	}
	for range c.g.indexOf(c.kind, c.key).Lookup(uint32(value.Hash())) {
		if n >= atMost {
			break
		}
		n++
	}
	return n, true
}

// Indexed reports whether the key has an index.
func (c Column) Indexed() bool {
	return c.g != nil && (c.kind == KindNode || c.kind == KindEdge) && c.g.indexOf(c.kind, c.key) != nil
}
