package storage

import (
	"iter"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/table"
)

// An ordinary element has a value in the column of each of its keys, and its row has the number of its key order:
// the interned list of those keys. An element with anything more (a repeated key, a meta-property, a prop with a
// type or ID or no key, very many or very rare keys) is listed: its props are records in a propList. The columns
// then mirror the first value of each key, so that scans need not know.
//
// So {name: Ada, age: 36} is two cells and the order [name, age]. Given a second name, the element gets a list of
// three records, and its cell in the column of names still says Ada, with the flag cellSeveral.
const (
	inPropList      = ^uint32(0) // as a key order
	maxColumns      = 4096
	longestKeyOrder = 256
	maxKeyOrders    = 1 << 20
	// Dropping a key makes a new order for each key after it, so elements with more than this are listed instead.
	longestToShorten = 64
)

func hasColumn(key uint32) bool { return key != 0 && key < maxColumns }

func (t *Table) list(h Handle) *propList { return t.lists.Get(uint32(h)) }

// propLists yields the lists of the listed elements.
func (t *Table) propLists() iter.Seq2[Handle, *propList] {
	return func(yield func(Handle, *propList) bool) {
		for first := uint32(0); first < t.lists.Len(); first += table.PageSize {
			for i, list := range t.lists.Run(first) {
				if list != nil && !yield(Handle(first)+Handle(i), list) {
					return
				}
			}
		}
	}
}

// KeyOrder returns an ordinary element's keys for reading, or false for a listed one. It brings their values into
// the cache: here the misses overlap, and in the caller's loop they would not.
func (g *Version) KeyOrder(kind Kind, h Handle) ([]uint32, bool) {
	const fewColumns = 8 // so few that touching all beats waiting for the row
	t := g.Table(kind)
	var sum Handle
	few := len(t.props.list) <= fewColumns
	order := t.row(h).keyOrder
	for i := 0; few && i < len(t.props.list); i++ {
		sum += t.props.list[i].touch(h)
	}
	if order == inPropList {
		return nil, false
	}
	keys := g.symbols.keyOrders.Items(order)
	for i := 0; !few && i < len(keys); i++ {
		sum += t.props.get(keys[i]).touch(h)
	}
	consume(sum)
	return keys, true
}

func (c *column) touch(h Handle) (sum Handle) {
	if c == nil {
		return 0
	}
	if at := c.cells.At(uint32(h)); at != nil {
		sum = Handle(at.tag)
	}
	if pointer := c.pointers.At(uint32(h)); pointer != nil {
		sum += Handle(uintptr(*pointer))
	}
	return sum
}

// FirstValue returns the value of an element's first prop of a key, and whether it has one.
func (t *Table) FirstValue(h Handle, key uint32) (Value, bool) {
	if hasColumn(key) {
		return t.props.get(key).get(h)
	}
	if list := t.list(h); list != nil {
		for record := range list.ofKey(key) {
			return record.Value, true
		}
	}
	return Value{}, false
}

func (t *Table) appendValues(values []Value, h Handle, key uint32) []Value {
	if list := t.list(h); list != nil {
		for record := range list.ofKey(key) {
			values = append(values, record.Value)
		}
	} else if v, ok := t.FirstValue(h, key); ok {
		values = append(values, v)
	}
	return values
}

// Record returns one of an element's props, and whether it has it.
func (t *Table) Record(h Handle, key, serial uint32) (Record, bool) {
	if list := t.list(h); list != nil {
		if found := list.find(key, serial); found != nil {
			return *found, true
		}
	} else if v, ok := t.props.get(key).get(h); ok && serial == 0 {
		return Record{Key: key, Value: v}, true
	}
	return Record{}, false
}

// Serials returns the serial numbers of an element's props of a key, of which it has at least one.
func (t *Table) Serials(h Handle, key uint32) (serials []uint32) {
	list := t.list(h)
	if list == nil {
		return []uint32{0}
	}
	for record := range list.ofKey(key) {
		serials = append(serials, record.Serial)
	}
	return serials
}

// Records returns an element's props, for reading.
func (g *Version) Records(kind Kind, h Handle) []Record {
	t := g.Table(kind)
	if list := t.list(h); list != nil {
		return list.all()
	}
	keys := g.symbols.keyOrders.Items(t.row(h).keyOrder)
	records := make([]Record, len(keys))
	for i, key := range keys {
		records[i].Key = key
		records[i].Value, _ = t.props.get(key).get(h)
	}
	return records
}

// Keys returns, in ascending order, the keys that some element of a kind has.
func (g *Version) Keys(kind Kind) (keys []uint32) {
	t := g.Table(kind)
	for key, c := range t.props.list {
		if c != nil && c.count > 0 {
			keys = append(keys, uint32(key))
		}
	}
	if g.symbols.keys.Len() <= maxColumns {
		return keys
	}
	for _, list := range t.propLists() {
		for _, record := range list.all() {
			if record.Key >= maxColumns {
				keys = append(keys, record.Key)
			}
		}
	}
	return slice.SortedSet(keys)
}
