package storage

import (
	"encoding/binary"
	"iter"
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A column holds at most one value for each handle. A nil column is empty.
//
// Where values are close together they are in pages, indexed by handle. Numbers live in cells, which the garbage
// collector skips, and pointers get pages only where there are some. A page takes as much memory for one value
// as for 512, so the values of a range that has no page are in an ordered map; column_pages.go decides which.
// A key on the nodes 1 to 2,000 and on node 90,000 thus has four pages and one scattered value.
type column struct {
	owner     table.Stamp
	cells     table.Vec[cell]
	pointers  table.Vec[unsafe.Pointer]
	scattered table.Map[scatteredCell]
	count     int32
	irregular int32 // cells that have a map, or the flag cellSeveral

	pages       int32
	hasPointers bool // some value has had one, which doubles the cost of a page
	frugal      bool // even the first page must be earned

	common *commonStrings
}

type cell struct {
	bits [8]byte
	tag  uint8 // zero for no value, else the kind plus one, and flags
}

type scatteredCell struct {
	pointer unsafe.Pointer
	cell
}

const (
	cellKind    = 0x1f
	cellPointer = 0x20 // the value's pointer is beside the cell
	cellBoxed   = 0x40 // the pointer beside the cell is to the whole value
	cellSeveral = 0x80 // the element has more props of this key, in its prop list
)

func (c *cell) kind() Kind { return Kind(c.tag&cellKind - 1) }

func (c *cell) number() uint64 { return binary.LittleEndian.Uint64(c.bits[:]) }

func (c *cell) pointed() bool { return c.tag&(cellPointer|cellBoxed) != 0 }

func (c *cell) put(v Value, flags uint8) {
	c.tag = uint8(v.kind+1) | flags
	binary.LittleEndian.PutUint64(c.bits[:], v.bits)
}

// value puts together the value of a cell that has one.
func (c *cell) value(pointer unsafe.Pointer) Value {
	if c.tag&cellBoxed != 0 {
		return *(*Value)(pointer)
	}
	return pointing(c.kind(), pointer, c.number())
}

// read returns a handle's value, and the tag of its cell.
func (c *column) read(h Handle) (Value, uint8) {
	if c == nil {
		return Value{}, 0
	}
	switch at := c.cells.At(uint32(h)); {
	case at == nil:
		if at := c.scattered.At(uint32(h)); at != nil {
			return at.value(at.pointer), at.tag
		}
	case at.pointed():
		return at.value(*c.pointers.At(uint32(h))), at.tag
	case at.tag != 0:
		return scalar(at.kind(), at.number()), at.tag
	}
	return Value{}, 0
}

func (c *column) get(h Handle) (Value, bool) {
	v, tag := c.read(h)
	return v, tag != 0
}

// pointerAt returns the pointer beside a handle's cell, or nil.
func (c *column) pointerAt(h Handle) unsafe.Pointer {
	if at := c.pointers.At(uint32(h)); at != nil {
		return *at
	}
	if at := c.scattered.At(uint32(h)); at != nil {
		return at.pointer
	}
	return nil
}

// valueOf returns the value of a handle's cell.
func (c *column) valueOf(at *cell, h Handle) Value {
	if at.pointed() {
		return at.value(c.pointerAt(h))
	}
	return scalar(at.kind(), at.number())
}

// filled yields the cells that have a value, in the order of their handles.
func (c *column) filled() iter.Seq2[Handle, *cell] {
	return func(yield func(Handle, *cell) bool) {
		if c == nil {
			return
		}
		page := uint32(0) // the first handle of the next page to yield
		yieldPagesBelow := func(end uint32) bool {
			for ; page < min(end, c.cells.Len()); page += table.PageSize {
				cells := c.cells.Run(page)
				for i := range cells {
					if cells[i].tag != 0 && !yield(Handle(page)+Handle(i), &cells[i]) {
						return false
					}
				}
			}
			return true
		}
		for h, at := range c.scattered.From(0) {
			if !yieldPagesBelow(h) || !yield(Handle(h), &at.cell) {
				return
			}
		}
		yieldPagesBelow(MaxSlots)
	}
}

// set gives a handle a value, and returns an estimate of the bytes that this has added.
func (c *column) set(h Handle, v Value, flags uint8) (added int64) {
	v = c.shareString(v)
	added = v.heapBytes()
	pointer := v.ptr
	if v.aux != 0 {
		pointer, flags = unsafe.Pointer(new(v)), flags|cellBoxed
		added += int64(unsafe.Sizeof(v))
	} else if pointer != nil {
		flags |= cellPointer
	}
	if pointer != nil && !c.hasPointers {
		c.hasPointers = true
		c.dropThinPages()
	}
	if !c.hasPage(h) {
		if !c.earnsPage(h) {
			at := c.scattered.Edit(c.owner, uint32(h))
			if at.tag == 0 {
				c.count++
				added += scatteredBytes
			}
			at.pointer = pointer
			c.put(&at.cell, v, flags)
			return added
		}
		c.openPage(h)
		added += c.pageBytes()
	}
	at := c.cells.Edit(c.owner, uint32(h))
	if pointer != nil || at.pointed() {
		c.pointers.Set(c.owner, uint32(h), pointer)
	}
	if at.tag == 0 {
		c.count++
	}
	c.put(at, v, flags)
	return added
}

func (c *column) put(at *cell, v Value, flags uint8) {
	c.irregular -= int32(slice.OneIf(isIrregular(at.tag)))
	at.put(v, flags)
	c.irregular += int32(slice.OneIf(isIrregular(at.tag)))
}

func isIrregular(tag uint8) bool {
	return tag&cellSeveral != 0 || tag == uint8(KindMap+1)|cellPointer || tag == uint8(KindMap+1)|cellBoxed
}

func (c *column) clear(h Handle) {
	_, tag := c.read(h)
	if tag == 0 {
		return
	}
	c.count--
	c.irregular -= int32(slice.OneIf(isIrregular(tag)))
	if !c.hasPage(h) {
		c.scattered.Delete(c.owner, uint32(h))
		return
	}
	at := c.cells.Edit(c.owner, uint32(h))
	if at.pointed() {
		c.pointers.Set(c.owner, uint32(h), nil)
	}
	*at = cell{}
	c.dropThinPages()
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

func (cs *columns) own(writer table.Stamp) {
	if cs.owner != writer {
		cs.owner, cs.list = writer, slices.Clone(cs.list)
	}
}

func (cs *columns) edit(writer table.Stamp, symbol uint32) *column {
	if c := cs.get(symbol); c != nil && c.owner == writer {
		return c
	}
	cs.own(writer)
	for int(symbol) >= len(cs.list) {
		cs.list = append(cs.list, nil)
	}
	own := &column{frugal: symbol > favouredColumns}
	if shared := cs.list[symbol]; shared != nil {
		*own = *shared
	}
	own.owner, cs.list[symbol] = writer, own
	return own
}

func (cs *columns) dropEmpty(writer table.Stamp) {
	cs.own(writer)
	length := 0
	for symbol, c := range cs.list {
		if c != nil && c.count > 0 {
			length = symbol + 1
		} else {
			cs.list[symbol] = nil
		}
	}
	cs.list = cs.list[:length]
}
