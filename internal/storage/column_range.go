package storage

import (
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A Range decides a test for the values of some kinds from their cells alone, without a call.
//
// The eight bytes of such a cell map to a rank that has the order of the values, and the value is in the range if
// rank-low <= span, unsigned. For ages from 30 to 39, low is 30 and span 9: 35 gives 5, and 20 wraps around to a
// huge number. The loops take that bit for 64 cells in a row without a branch. A value of any other kind, and
// an element with several, is left to the caller's test.
type Range struct {
	low, span uint64
	empty     bool
	firstTag  uint8 // the cells that the range decides have this tag, or one of the next moreTags
	moreTags  uint8
	tagMask   uint8
	floats    bool
	times     bool   // a cell has only the seconds, so those at either end are left to the test
	also      *Range // for the floats of a column that mixes those with integers
}

// With returns a range of integers that also decides floats as another does.
func (r Range) With(floats Range) Range {
	if !r.empty && !floats.empty {
		r.also = &floats
	}
	return r
}

// IntRange says that the signed integers that pass are those from low to high.
func IntRange(low, high int64) Range {
	return Range{
		low: uint64(low), span: uint64(high - low), empty: low > high,
		firstTag: uint8(KindInt8 + 1), moreTags: uint8(KindInt64 - KindInt8), tagMask: math.MaxUint8,
	}
}

// FloatRange says that the floats of one kind that pass are those with low <= f && f <= high, as Go compares them.
func FloatRange(kind Kind, low, high float64) Range {
	if low == 0 {
		low = math.Copysign(0, -1)
	}
	if high == 0 {
		high = 0 // and not its negative
	}
	r := IntRange(int64(floatRank(math.Float64bits(low))), int64(floatRank(math.Float64bits(high))))
	r.empty = r.empty || math.IsNaN(low) || math.IsNaN(high)
	r.firstTag, r.moreTags, r.floats = uint8(kind+1), 0, true
	return r
}

// TimeRange says that the times between low and high pass, and those outside do not. The test decides at the ends.
func TimeRange(low, high time.Time) Range {
	r := IntRange(low.Unix(), high.Unix())
	r.firstTag, r.moreTags, r.tagMask, r.times = uint8(KindTime+1), 0, cellKind|cellSeveral, true
	return r
}

// floatRank maps the bits of floats to signed integers in the same order. NaNs lie beyond the infinities.
func floatRank(bits uint64) uint64 { return bits ^ uint64(int64(bits)>>63)>>1 }

func (r *Range) decides(at *cell) bool { return at.tag&r.tagMask-r.firstTag <= r.moreTags }

// SelectRange is [Column.Select] for a test that a range describes in part.
func (c Column) SelectRange(positions []int32, handles []Handle, r Range, test func(Value) bool) []int32 {
	if c.values == nil || r.empty {
		return c.Select(positions, handles, test)
	}
	var room table.Room[cell]
	n := len(positions)
	positions = slices.Grow(positions, len(handles))[:n+len(handles)]
	for done := 0; done < len(handles); {
		cells := c.values.gatherCells(handles[done:], &room)
		n += selectCells(positions[n:], cells, int32(done), &r, func(i int) bool { return c.passesAt(&cells[i], handles[done+i], test) })
		done += len(cells)
	}
	return positions[:n]
}

// ScanRange is [Table.AppendLive] for the elements that [Column.SelectRange] would select.
func (c Column) ScanRange(handles []Handle, from, to Handle, r Range, test func(Value) bool) []Handle {
	if !c.Used() {
		return handles
	}
	t := c.g.Table(c.kind)
	if c.values == nil || r.empty {
		return append(handles, slices.DeleteFunc(t.AppendLive(nil, from, to), func(h Handle) bool { return !c.Any(h, test) })...)
	}
	for to = min(to, t.Bound()); from < to; from = Handle(pageStart(from)) + table.PageSize {
		cells := c.values.cells.Run(uint32(from))
		if cells == nil {
			handles = c.scanScattered(handles, from, min(to, Handle(pageStart(from))+table.PageSize), test)
			continue
		}
		cells = cells[:min(len(cells), int(to-from))]
		n := len(handles)
		handles = slices.Grow(handles, len(cells))[:n+len(cells)]
		handles = handles[:n+selectCells(handles[n:], cells, from, &r, func(i int) bool { return c.passesAt(&cells[i], from+Handle(i), test) })]
	}
	return handles
}

func (c Column) scanScattered(handles []Handle, from, to Handle, test func(Value) bool) []Handle {
	for h, at := range c.values.scattered.From(uint32(from)) {
		if Handle(h) >= to {
			break
		}
		if c.passesAt(&at.cell, Handle(h), test) {
			handles = append(handles, Handle(h))
		}
	}
	return handles
}

func (c Column) passesAt(at *cell, h Handle, test func(Value) bool) bool {
	if at.tag-1 < cellKind {
		return test(scalar(at.kind(), at.number()))
	}
	return c.Any(h, test)
}

// A place is a position in a batch, or a handle.
type place interface{ int32 | Handle }

// selectCells puts in room the place of each cell that is in a range, or has another value that passes.
// It returns their number.
func selectCells[P place](room []P, cells []cell, first P, r *Range, passes func(cell int) bool) (n int) {
	for i := 0; i < len(cells); i++ {
		var read, found int
		if r.also != nil {
			read, found = selectMixed(room[n:], cells[i:], first+P(i), r, r.also)
		} else {
			read, found = selectDecided(room[n:], cells[i:], first+P(i), r)
		}
		if r.times {
			found = len(slices.DeleteFunc(room[n:n+found], func(at P) bool {
				offset := cells[at-first].number() - r.low
				return (offset == 0 || offset == r.span) && !passes(int(at-first))
			}))
		}
		i += read
		n += found
		if i < len(cells) && passes(i) {
			room[n] = first + P(i)
			n++
		}
	}
	return n
}

// selectDecided reads up to the first value that the range does not decide. It has no branch on a value, and
// stands alone so that all it needs stays in registers.
//
//go:noinline
func selectDecided[P place](places []P, cells []cell, first P, r *Range) (read, found int) {
	for ; len(cells)-read >= blockOfCells && (r.decides(&cells[read]) || cells[read].tag == 0); read += blockOfCells {
		var inside uint64
		var alike bool
		if block := (*[blockOfCells]cell)(cells[read:]); r.floats {
			inside, alike = markFloats(block, r.low, r.span)
		} else {
			inside, alike = markInts(block, r.low, r.span)
		}
		if !alike {
			break
		}
		for ; inside != 0 && cells[read].tag != 0; inside &= inside - 1 {
			places[found] = first + P(read+bits.TrailingZeros64(inside))
			found++
		}
	}
	for ; read < len(cells); read++ {
		if at := &cells[read]; r.decides(at) {
			rank := at.number()
			if r.floats {
				rank = floatRank(rank)
			}
			_, outside := bits.Sub64(r.span, rank-r.low, 0)
			places[found] = first + P(read)
			found += int(1 - outside)
		} else if at.tag != 0 {
			break
		}
	}
	return read, found
}

// selectMixed is selectDecided for two ranges. It tests each cell by both, since it could not be foreseen which applies.
func selectMixed[P place](places []P, cells []cell, first P, ints, floats *Range) (read, found int) {
	for ; read < len(cells); read++ {
		at := &cells[read]
		isInt, isFloat := slice.OneIf(at.tag-ints.firstTag <= ints.moreTags), slice.OneIf(at.tag == floats.firstTag)
		if isInt|isFloat|slice.OneIf(at.tag == 0) == 0 {
			break
		}
		inInts := slice.OneIf(at.number()-ints.low <= ints.span)
		inFloats := slice.OneIf(floatRank(at.number())-floats.low <= floats.span)
		places[found] = first + P(read)
		found += isInt&inInts | isFloat&inFloats
	}
	return read, found
}

const blockOfCells = 64

// pushOutside shifts in a bit that says whether a rank is outside a range.
func pushOutside(outside, rank, low, span uint64) uint64 {
	_, borrow := bits.Sub64(span, rank-low, 0)
	outside, _ = bits.Add64(outside, outside, borrow)
	return outside
}

// markInts returns a bit for each number in a range, provided that all cells have the tag of the first.
func markInts(cells *[blockOfCells]cell, low, span uint64) (inside uint64, alike bool) {
	var outside uint64
	for i, tag := 0, cells[0].tag; i <= len(cells)-4; i += 4 {
		if cells[i].tag != tag || cells[i+1].tag != tag || cells[i+2].tag != tag || cells[i+3].tag != tag {
			return 0, false
		}
		outside = pushOutside(outside, cells[i].number(), low, span)
		outside = pushOutside(outside, cells[i+1].number(), low, span)
		outside = pushOutside(outside, cells[i+2].number(), low, span)
		outside = pushOutside(outside, cells[i+3].number(), low, span)
	}
	return ^bits.Reverse64(outside), true
}

// markFloats is markInts for floats. It is written out again so that integers do not pay for their ranks.
func markFloats(cells *[blockOfCells]cell, low, span uint64) (inside uint64, alike bool) {
	var outside uint64
	for i, tag := 0, cells[0].tag; i <= len(cells)-4; i += 4 {
		if cells[i].tag != tag || cells[i+1].tag != tag || cells[i+2].tag != tag || cells[i+3].tag != tag {
			return 0, false
		}
		outside = pushOutside(outside, floatRank(cells[i].number()), low, span)
		outside = pushOutside(outside, floatRank(cells[i+1].number()), low, span)
		outside = pushOutside(outside, floatRank(cells[i+2].number()), low, span)
		outside = pushOutside(outside, floatRank(cells[i+3].number()), low, span)
	}
	return ^bits.Reverse64(outside), true
}
