package graph

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/internal/storage/identity"
	"github.com/wendgraph/wend/internal/storage/table"
)

// cellRoom is what the loops over a column gather scattered cells into.
type cellRoom struct {
	cells    table.Room[cell]
	pointers table.Room[unsafe.Pointer]
}

// gather returns the cells of one or more of the first handles, and their pointers if the column has any.
func (c *column) gather(handles []Handle, room *cellRoom) ([]cell, []unsafe.Pointer) {
	cells := table.Gather(&c.cells, handles, &room.cells)
	if c.pointers.Len() == 0 {
		return cells, nil
	}
	pointers := table.Gather(&c.pointers, handles[:len(cells)], &room.pointers)
	return cells[:len(pointers)], pointers
}

const textTag = uint8(KindString+1) | cellPointer

func (c *cell) isOneInt() bool { return c.tag-uint8(KindInt8+1) <= uint8(KindInt64-KindInt8) }

// AppendEach appends the one value of each element in turn. It stops before an element that has none or several.
func (c Column) AppendEach(values []Value, handles []Handle) []Value {
	if c.values == nil {
		return values
	}
	if len(handles) == 1 { // as in a point query, which would spend a tenth of its time on clearing room
		if v, count := c.Get(handles[0]); count == 1 {
			values = append(values, v)
		}
		return values
	}
	var room cellRoom
	values = slices.Grow(values, len(handles))
	for reach := 16; len(handles) > 0; reach *= 8 { // short at first, for a column with many gaps
		cells, pointers := c.values.gather(handles[:min(reach, len(handles))], &room)
		n := readCells(values[len(values):][:len(cells)], cells, pointers)
		if values, handles, reach = values[:len(values)+n], handles[n:], min(reach, table.PageSize); n < len(cells) {
			break
		}
	}
	return values
}

// readCells returns the number of leading cells that have one value, which it has put in values.
func readCells(values []Value, cells []cell, pointers []unsafe.Pointer) int {
	values = values[:len(cells)]
	for i := range cells {
		switch at := &cells[i]; {
		case at.tag-1 < cellKind:
			values[i] = scalar(at.kind(), at.number())
		case at.tag&^cellKind == cellPointer:
			values[i] = pointing(at.kind(), pointers[i], at.number())
		case at.tag&^cellKind == cellBoxed:
			values[i] = *(*Value)(pointers[i])
		default:
			return i
		}
	}
	return len(cells)
}

// AppendIdentities appends a key for the value of each element. It is for package pipe, and no part of the stable API.
func (c Column) AppendIdentities(keys []identity.Key, handles []Handle) []identity.Key {
	n := len(keys)
	keys = slices.Grow(keys, len(handles))[:n+len(handles)]
	if c.values == nil {
		clear(keys[n:])
		return keys
	}
	var room cellRoom
	for rest := keys[n:]; len(handles) > 0; {
		cells, pointers := c.values.gather(handles, &room)
		identify(rest, cells, pointers)
		rest, handles = rest[len(cells):], handles[len(cells):]
	}
	return keys
}

func identify(keys []identity.Key, cells []cell, pointers []unsafe.Pointer) {
	keys = keys[:len(cells)]
	for i := range cells {
		switch at := &cells[i]; {
		case at.tag == textTag:
			keys[i] = identity.OfText(pointers[i], at.number())
		case at.tag-1 < cellKind:
			keys[i] = identity.OfNumber(at.tag, int64(at.number()))
		case at.tag == 0:
			keys[i] = identity.Absent
		default:
			keys[i] = identity.None
		}
	}
}

// Select appends the position of each handle whose element has a value that passes a test.
func (c Column) Select(positions []int32, handles []Handle, test func(Value) bool) []int32 {
	if c.values == nil {
		for i := 0; i < len(handles) && c.listsOnly(); i++ {
			if c.Any(handles[i], test) {
				positions = append(positions, int32(i))
			}
		}
		return positions
	}
	var room cellRoom
	for done := 0; done < len(handles); {
		cells, pointers := c.values.gather(handles[done:], &room)
		for i := range cells {
			var passes bool
			switch at := &cells[i]; {
			case at.tag-1 < cellKind:
				passes = test(scalar(at.kind(), at.number()))
			case at.tag&^cellKind == cellPointer:
				passes = test(pointing(at.kind(), pointers[i], at.number()))
			case at.tag != 0:
				passes = c.Any(handles[done+i], test)
			}
			if passes {
				positions = append(positions, int32(done+i))
			}
		}
		done += len(cells)
	}
	return positions
}

// SelectInts is Select where the signed integers that pass are those from low to high, and so need no call.
func (c Column) SelectInts(positions []int32, handles []Handle, low, high int64, test func(Value) bool) []int32 {
	if c.values == nil || low > high {
		return c.Select(positions, handles, test)
	}
	var room table.Room[cell]
	n := len(positions)
	positions = slices.Grow(positions, len(handles))[:n+len(handles)]
	for done := 0; done < len(handles); {
		cells := table.Gather(&c.values.cells, handles[done:], &room)
		n += selectCells(positions[n:], cells, int32(done), low, high, func(i int) bool { return c.passesAt(&cells[i], handles[done+i], test) })
		done += len(cells)
	}
	return positions[:n]
}

// ScanInts is [Tables.AppendLive] for the elements that [Column.SelectInts] would select.
func (c Column) ScanInts(handles []Handle, from, to Handle, low, high int64, test func(Value) bool) []Handle {
	if !c.Used() {
		return handles
	}
	if c.values == nil || low > high {
		live := c.g.Tables().AppendLive(nil, c.kind, from, to)
		return append(handles, slices.DeleteFunc(live, func(h Handle) bool { return !c.Any(h, test) })...)
	}
	for to = min(to, Handle(c.values.cells.Len())); from < to; from = from&^(table.PageSize-1) + table.PageSize {
		cells := c.values.cells.Run(uint32(from))
		cells = cells[:min(len(cells), int(to-from))]
		n := len(handles)
		handles = slices.Grow(handles, len(cells))[:n+len(cells)]
		handles = handles[:n+selectCells(handles[n:], cells, from, low, high, func(i int) bool { return c.passesAt(&cells[i], from+Handle(i), test) })]
	}
	return handles
}

// A placeNumber is a position in a batch, or a handle.
type placeNumber interface{ int32 | Handle }

// selectCells puts in room the place of each cell that has an integer in a range, or another value that passes.
// It returns their number.
func selectCells[P placeNumber](room []P, cells []cell, first P, low, high int64, passes func(cell int) bool) (n int) {
	for i := 0; i < len(cells); i++ {
		read, found := selectInts(room[n:], cells[i:], first+P(i), uint64(low), uint64(high-low))
		if i, n = i+read, n+found; i < len(cells) && passes(i) {
			room[n] = first + P(i)
			n++
		}
	}
	return n
}

func (c Column) passesAt(at *cell, h Handle, test func(Value) bool) bool {
	if at.tag-1 < cellKind {
		return test(scalar(at.kind(), at.number()))
	}
	return c.Any(h, test)
}

// selectInts reads up to the first value that is not one integer. It has no branch on a value, and stands
// alone so that all it needs stays in registers.
//
//go:noinline
func selectInts[P placeNumber](positions []P, cells []cell, first P, low, span uint64) (read, found int) {
	for ; len(cells)-read >= blockOfCells && (cells[read].isOneInt() || cells[read].tag == 0); read += blockOfCells {
		inside, alike := markInts((*[blockOfCells]cell)(cells[read:]), low, span)
		if !alike {
			break
		}
		for ; inside != 0 && cells[read].tag != 0; inside &= inside - 1 {
			positions[found] = first + P(read+bits.TrailingZeros64(inside))
			found++
		}
	}
	for ; read < len(cells); read++ {
		if at := &cells[read]; at.isOneInt() {
			_, outside := bits.Sub64(span, at.number()-low, 0)
			positions[found] = first + P(read)
			found += int(1 - outside)
		} else if at.tag != 0 {
			break
		}
	}
	return read, found
}

const blockOfCells = 64

// markInts returns a bit for each number in a range, provided that all cells have the tag of the first.
func markInts(cells *[blockOfCells]cell, low, span uint64) (inside uint64, alike bool) {
	push := func(outside uint64, at *cell) uint64 {
		_, borrow := bits.Sub64(span, at.number()-low, 0)
		outside, _ = bits.Add64(outside, outside, borrow)
		return outside
	}
	var outside uint64
	for i, tag := 0, cells[0].tag; i <= len(cells)-4; i += 4 {
		if cells[i].tag != tag || cells[i+1].tag != tag || cells[i+2].tag != tag || cells[i+3].tag != tag {
			return 0, false
		}
		outside = push(push(push(push(outside, &cells[i]), &cells[i+1]), &cells[i+2]), &cells[i+3])
	}
	return ^bits.Reverse64(outside), true
}

// SelectText is Select for the values that are this string.
func (c Column) SelectText(positions []int32, handles []Handle, text string) []int32 {
	want := String(text)
	if c.values == nil || text == "" {
		return c.Select(positions, handles, want.Equal)
	}
	if len(handles) == 1 {
		if c.Any(handles[0], want.Equal) {
			positions = append(positions, 0)
		}
		return positions
	}
	var room cellRoom
	for done, last := 0, len(text)-1; done < len(handles); {
		cells, pointers := c.values.gather(handles[done:], &room)
		for i := range cells {
			if at := &cells[i]; at.tag == textTag {
				if at.number() != want.bits {
					continue
				}
				// Strings of one length differ at their end more often than at their start.
				if own := unsafe.String((*byte)(pointers[i]), len(text)); own[last] != text[last] || own != text {
					continue
				}
			} else if at.tag&cellSeveral == 0 || !c.Any(handles[done+i], want.Equal) {
				continue
			}
			positions = append(positions, int32(done+i))
		}
		done += len(cells)
	}
	return positions
}
