package graph

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/internal/table"
)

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
	g      *Graph // nil if no element ever had the key
	values *column
	kind   Kind
	key    uint32
}

// Column returns the column of a key.
func (t *Tables) Column(kind Kind, key *Key) Column {
	if key.symbols != t.symbols {
		symbol, ok := t.symbols.findKey(key.name)
		if !ok {
			return Column{}
		}
		key.symbols, key.symbol = t.symbols, symbol
	}
	return Column{t.graph(), t.graph().table(kind).props.get(key.symbol), kind, key.symbol}
}

// listsOnly holds for a key without a column of values, whose props are in the elements' lists alone.
func (c Column) listsOnly() bool { return c.g != nil && !hasColumn(c.key) }

// Used reports whether any element may have the key. False is always right; true is, except among thousands of keys.
func (c Column) Used() bool { return c.listsOnly() || c.values != nil && c.values.count > 0 }

// Get returns an element's first value, and the number of values that it has: 0, 1, or 2 for two or more.
func (c Column) Get(h Handle) (first Value, count int) {
	if at := c.values.cellAt(h); at != nil {
		return c.values.valueOf(at, h), 1 + int(at.tag/cellSeveral)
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
	return c.g.table(c.kind).appendValues(values, h, c.key)
}

// AppendEach appends the one value of each element in turn. It stops before an element that has none or several.
func (c Column) AppendEach(values []Value, handles []Handle) []Value {
	if c.values == nil {
		return values
	}
	var cells []cell
	var pointers []unsafe.Pointer
	var base Handle
	n := len(values)
	values = slices.Grow(values, len(handles))[:n+len(handles)]
	for _, h := range handles {
		if uint(h-base) >= uint(len(cells)) {
			cells, pointers, base = c.values.cells.Page(uint32(h)), c.values.pointers.Page(uint32(h)), pageBase(h)
		}
		i := uint(h - base)
		if i >= uint(len(cells)) || cells[i].tag == 0 || cells[i].tag&cellSeveral != 0 {
			break
		}
		switch at := &cells[i]; {
		case at.tag&cellPointer != 0:
			values[n] = pointing(at.kind(), pointers[i], at.number())
		case at.tag&cellBoxed != 0:
			values[n] = *(*Value)(pointers[i])
		default:
			values[n] = scalar(at.kind(), at.number())
		}
		n++
	}
	return values[:n]
}

func pageBase(h Handle) Handle { return h &^ (table.PageSize - 1) }

func (c *cell) kind() Kind { return Kind(c.tag&cellKind - 1) }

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

// Select appends the position of each handle whose element has a value that passes a test.
func (c Column) Select(positions []int32, handles []Handle, test func(Value) bool) []int32 {
	for i, h := range handles {
		if c.Any(h, test) {
			positions = append(positions, int32(i))
		}
	}
	return positions
}

// SelectInts is Select where the signed integers that pass are those from low to high, and so need no call.
func (c Column) SelectInts(positions []int32, handles []Handle, low, high int64, test func(Value) bool) []int32 {
	if c.values == nil || low > high {
		return c.Select(positions, handles, test)
	}
	n := len(positions)
	positions = slices.Grow(positions, len(handles))[:n+len(handles)]
	for i := 0; i < len(handles); i++ {
		if i, n = selectInts(&c.values.cells, positions, n, handles, i, uint64(low), uint64(high-low)); i < len(handles) && c.Any(handles[i], test) {
			positions[n] = int32(i)
			n++
		}
	}
	return positions[:n]
}

// selectInts goes from handle i, with n positions found, up to the first value that is not one integer.
// It has no call and no branch on a value, which would cost more than the rest.
func selectInts(column *table.Vec[cell], positions []int32, n int, handles []Handle, i int, low, span uint64) (int, int) {
	var cells []cell
	var base Handle
	for ; i < len(handles); i++ {
		at := uint(handles[i] - base)
		if at >= uint(len(cells)) {
			cells, base = column.Page(uint32(handles[i])), pageBase(handles[i])
			if at = uint(handles[i] - base); at >= uint(len(cells)) {
				continue
			}
		}
		if tag := cells[at].tag; tag-uint8(KindInt8+1) <= uint8(KindInt64-KindInt8) {
			_, outside := bits.Sub64(span, cells[at].number()-low, 0)
			positions[n] = int32(i)
			n += int(1 - outside)
		} else if tag != 0 {
			break
		}
	}
	return i, n
}

// SelectText is Select for the values that are this string.
func (c Column) SelectText(positions []int32, handles []Handle, text string) []int32 {
	want := String(text)
	if c.values == nil || text == "" {
		return c.Select(positions, handles, want.Equal)
	}
	var cells []cell
	var pointers []unsafe.Pointer
	var base Handle
	for i, h := range handles {
		if uint(h-base) >= uint(len(cells)) {
			cells, pointers, base = c.values.cells.Page(uint32(h)), c.values.pointers.Page(uint32(h)), pageBase(h)
		}
		switch at := uint(h - base); {
		case at >= uint(len(cells)) || cells[at].tag == 0:
			continue
		case cells[at].tag == uint8(KindString+1)|cellPointer:
			if cells[at].number() != want.bits || *(*byte)(pointers[at]) != text[0] || unsafe.String((*byte)(pointers[at]), len(text)) != text {
				continue
			}
		case !c.Any(h, want.Equal):
			continue
		}
		positions = append(positions, int32(i))
	}
	return positions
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

// Indexed reports whether the key has an index.
func (c Column) Indexed() bool {
	return c.g != nil && (c.kind == KindNode || c.kind == KindEdge) && c.g.indexOf(c.kind, c.key) != nil
}
