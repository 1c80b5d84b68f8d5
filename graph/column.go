package graph

import (
	"encoding/binary"
	"iter"
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A column holds at most one value for each handle. Numbers live in cells, which the garbage collector
// skips; pointers get pages only where there are some. A nil column is empty.
type column struct {
	owner    table.Stamp
	cells    table.Vec[cell]
	pointers table.Vec[unsafe.Pointer]
	count    int
	common   *commonStrings
	byValue  table.Hints // for the facets that can be looked up
}

type cell struct {
	bits [8]byte
	tag  uint8 // zero for no value, else the kind plus one, and flags
}

const (
	cellKind    = 0x1f
	cellPointer = 0x20 // the value's pointer is in the pointer table
	cellBoxed   = 0x40 // the pointer table has the whole value
	cellSeveral = 0x80 // the element has more props of this key, in its prop list
)

func (c *cell) kind() Kind { return Kind(c.tag&cellKind - 1) }

func (c *cell) number() uint64 { return binary.LittleEndian.Uint64(c.bits[:]) }

// cellAt returns nil where there is no value.
func (c *column) cellAt(h Handle) *cell {
	if c != nil {
		if at := c.cells.At(uint32(h)); at != nil && at.tag != 0 {
			return at
		}
	}
	return nil
}

// filled yields the cells that have a value.
func (c *column) filled() iter.Seq2[Handle, *cell] {
	return func(yield func(Handle, *cell) bool) {
		for base := uint32(0); c != nil && base < c.cells.Len(); base += table.PageSize {
			cells := c.cells.Run(base)
			for i := range cells {
				if cells[i].tag != 0 && !yield(Handle(base)+Handle(i), &cells[i]) {
					return
				}
			}
		}
	}
}

func (c *column) get(h Handle) (Value, bool) {
	at := c.cellAt(h)
	if at == nil {
		return Value{}, false
	}
	return c.valueOf(at, h), true
}

func (c *column) valueOf(at *cell, h Handle) Value {
	v := scalar(at.kind(), at.number())
	if at.tag&(cellPointer|cellBoxed) != 0 {
		if v.ptr = *c.pointers.At(uint32(h)); at.tag&cellBoxed != 0 {
			return *(*Value)(v.ptr)
		}
	}
	return v
}

func (c *column) set(h Handle, v Value, flags uint8) {
	v = c.shareString(v)
	pointer := v.ptr
	if v.aux != 0 {
		pointer, flags = unsafe.Pointer(new(v)), flags|cellBoxed
	} else if pointer != nil {
		flags |= cellPointer
	}
	at := c.cells.Edit(c.owner, uint32(h))
	if pointer != nil || at.tag&(cellPointer|cellBoxed) != 0 {
		c.pointers.Set(c.owner, uint32(h), pointer)
	}
	if at.tag == 0 {
		c.count++
	}
	at.tag = uint8(v.kind+1) | flags
	binary.LittleEndian.PutUint64(at.bits[:], v.bits)
}

func (c *column) clear(h Handle) {
	if c.cellAt(h) != nil {
		c.set(h, Value{}, 0)
		c.cells.Set(c.owner, uint32(h), cell{})
		c.count--
	}
}

// columns is a versioned row of columns, by symbol.
type columns struct {
	owner table.Stamp
	list  []*column
}

func (cs *columns) get(symbol uint32) *column {
	if int(symbol) < len(cs.list) {
		return cs.list[symbol]
	}
	return nil
}

func (cs *columns) edit(writer table.Stamp, symbol uint32) *column {
	if c := cs.get(symbol); c != nil && c.owner == writer {
		return c
	}
	if cs.owner != writer {
		cs.owner, cs.list = writer, slices.Clone(cs.list)
	}
	for int(symbol) >= len(cs.list) {
		cs.list = append(cs.list, nil)
	}
	own := new(column)
	if shared := cs.list[symbol]; shared != nil {
		*own = *shared
	}
	own.owner, cs.list[symbol] = writer, own
	return own
}
