package storage

import (
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/internal/storage/identity"
	"github.com/wendgraph/wend/internal/storage/table"
)

const textTag = uint8(KindString+1) | cellPointer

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
		values, handles, reach = values[:len(values)+n], handles[n:], min(reach, table.PageSize)
		if n < len(cells) {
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

// AppendIdentities appends a key for the value of each element.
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

// SelectText is Select for the values that are this string.
func (c Column) SelectText(positions []int32, handles []Handle, text string) []int32 {
	want := textValue(text)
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

// SelectTexts is [Column.Select] for a test that passes only strings, and none with fewer than some bytes.
// A cell has its string's length, so a short one is not read.
func (c Column) SelectTexts(positions []int32, handles []Handle, shortest int, test func(string) bool) []int32 {
	passes := func(v Value) bool { return v.kind == KindString && test(v.text()) }
	if c.values == nil || shortest == 0 || len(handles) == 1 {
		return c.Select(positions, handles, passes)
	}
	var room cellRoom
	for done := 0; done < len(handles); {
		cells, pointers := c.values.gather(handles[done:], &room)
		for i := range cells {
			if at := &cells[i]; at.tag == textTag {
				length := int(at.number())
				if length < shortest || !test(unsafe.String((*byte)(pointers[i]), length)) {
					continue
				}
			} else if at.tag&cellSeveral == 0 || !c.Any(handles[done+i], passes) {
				continue
			}
			positions = append(positions, int32(done+i))
		}
		done += len(cells)
	}
	return positions
}
