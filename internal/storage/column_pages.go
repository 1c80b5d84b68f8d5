package storage

import (
	"unsafe"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A column's pages must not cost much more than bytesPerValue for each value in them, however its values are spread.
//
// A range of 512 handles gets a page once it has enough scattered values to pay for it: 50 numbers, or 101 values
// with pointers. It also gets one at once if the column's other pages are full enough to pay for one more twice over,
// so a column that is filled in order has no scattered values beyond its first range. When deletions have made
// the pages too empty on average, those that do not pay for themselves are scattered again.
const (
	bytesPerValue  = 96
	cellPageBytes  = 4864 // with the allocator's rounding; a page of pointers takes the same
	scatteredBytes = 48

	// The first few keys get one page for nothing, so that a small graph reads as fast as a large one.
	favouredColumns = 32
)

func pageStart(h Handle) uint32 { return uint32(h) &^ (table.PageSize - 1) }

func (c *column) hasPage(h Handle) bool { return c.cells.At(pageStart(h)) != nil }

func (c *column) pageBytes() int64 {
	if c.hasPointers {
		return 2 * cellPageBytes
	}
	return cellPageBytes
}

// pagePrice is the number of values that pay for a page.
func (c *column) pagePrice() int { return int(c.pageBytes() / bytesPerValue) }

// pagesToPay is the number of pages that the column's values must pay for.
func (c *column) pagesToPay() int {
	if c.frugal {
		return int(c.pages)
	}
	return int(c.pages) - 1
}

func (c *column) valuesInPages() int { return int(c.count) - c.scattered.Len() }

// earnsPage reports whether the range of a handle, which has no page, should get one.
func (c *column) earnsPage(h Handle) bool {
	if c.valuesInPages() >= 2*(c.pagesToPay()+1)*c.pagePrice() {
		return true
	}
	missing := c.pagePrice()
	for other := range c.scattered.From(pageStart(h)) {
		if missing == 0 || other >= pageStart(h)+table.PageSize {
			break
		}
		missing--
	}
	return missing == 0
}

// openPage makes the page of a handle, and moves the scattered values of its range there.
func (c *column) openPage(h Handle) {
	c.pages++
	c.cells.Edit(c.owner, pageStart(h))
	var moved []uint32
	for other, at := range c.scattered.From(pageStart(h)) {
		if other >= pageStart(h)+table.PageSize {
			break
		}
		c.cells.Set(c.owner, other, at.cell)
		if at.pointed() {
			c.pointers.Set(c.owner, other, at.pointer)
		}
		moved = append(moved, other)
	}
	for _, other := range moved {
		c.scattered.Delete(c.owner, other)
	}
}

// dropThinPages waits until the pages are a third short of their price, which keeps its cost constant per write.
func (c *column) dropThinPages() {
	if 3*c.valuesInPages() >= 2*c.pagesToPay()*c.pagePrice() {
		return
	}
	oldCells, oldPointers := c.cells, c.pointers
	c.cells, c.pointers, c.pages = table.Vec[cell]{}, table.Vec[unsafe.Pointer]{}, 0
	for first := uint32(0); first < oldCells.Len(); first += table.PageSize {
		cells, values := oldCells.Run(first), 0
		for i := range cells {
			values += int(min(cells[i].tag, 1))
		}
		keep := values >= c.pagePrice()
		if keep {
			c.pages++
		}
		for i, at := range cells {
			switch h := first + uint32(i); {
			case at.tag == 0:
			case !keep:
				*c.scattered.Edit(c.owner, h) = scatteredCell{oldPointers.Get(h), at}
			default:
				c.cells.Set(c.owner, h, at)
				if at.pointed() {
					c.pointers.Set(c.owner, h, oldPointers.Get(h))
				}
			}
		}
	}
}

// cellRoom is what the loops over a column gather cells into.
type cellRoom struct {
	cells    table.Room[cell]
	pointers table.Room[unsafe.Pointer]
}

// gatherCells returns the cells of one or more of the first handles, for reading.
func (c *column) gatherCells(handles []Handle, room *table.Room[cell]) []cell {
	cells := table.Gather(&c.cells, handles, room)
	if wholePage := &cells[0] != &room[0]; wholePage || c.scattered.Len() == 0 {
		return cells
	}
	var gapStart, gapEnd uint32 // no value is scattered between these, which spares most searches in a scan
	for i, handle := range handles[:len(cells)] {
		h := uint32(handle)
		if cells[i].tag != 0 || gapStart <= h && h < gapEnd {
			continue
		}
		gapStart, gapEnd = h, MaxSlots
		for next, at := range c.scattered.From(h) {
			if next == h {
				cells[i] = at.cell
			}
			gapEnd = next
			break
		}
	}
	return cells
}

// gather is gatherCells, with the cells' pointers if the column has any.
func (c *column) gather(handles []Handle, room *cellRoom) ([]cell, []unsafe.Pointer) {
	cells := c.gatherCells(handles, &room.cells)
	if !c.hasPointers {
		return cells, nil
	}
	pointers := table.Gather(&c.pointers, handles[:len(cells)], &room.pointers)
	if wholePage := &pointers[0] != &room.pointers[0]; !wholePage && c.scattered.Len() > 0 {
		for i := range pointers {
			if pointers[i] == nil && cells[i].pointed() {
				pointers[i] = c.pointerAt(handles[i])
			}
		}
	}
	return cells[:len(pointers)], pointers
}
