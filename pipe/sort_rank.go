package pipe

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/wendgraph/wend/graph"
)

// Comparing values is slow, so many rows are sorted by ranks: integers that never contradict the order of one key,
// though unequal values may share one. Rows of one rank mostly have one value, and are then ranked by the next key.
// Only where they do not, as with Bergamot and Bergamotte, whose first eight bytes are their rank, are they compared.

type rankedRow struct {
	rank uint64
	row  int32
}

// sortRows sorts rows that ascend and agree in the keys before one.
func (s *sorter) sortRows(rows []int32, key int) {
	if key == len(s.keys) || len(rows) < 2 {
		return
	}
	ranked := s.ranked(rows, key)
	if ranked == nil {
		s.compareRows(rows, key)
		return
	}
	for start, end := 0, 0; start < len(ranked) && !s.run.Stopped(); start = end {
		isOneValue := true
		for ; end < len(ranked) && ranked[end].rank == ranked[start].rank; end++ {
			rows[end] = ranked[end].row
			isOneValue = isOneValue && (end == start || s.row(int(rows[end]))[key].Equal(s.row(int(rows[start]))[key]))
		}
		if isOneValue {
			s.sortRows(rows[start:end], key+1)
		} else {
			s.compareRows(rows[start:end], key)
		}
	}
}

// ranked returns rows in order of rank and then of arrival. It returns nil if they are few, if the key's values are not all numbers
// or all strings, or if the budget has no room.
func (s *sorter) ranked(rows []int32, key int) []rankedRow {
	const worthRanking, worthCounting, size = 64, 256, 32
	if len(rows) < worthRanking || s.keys[key].Compare != nil || size*int64(len(rows)) > s.run.limits.Memory-s.run.held {
		return nil
	}
	ranked, isText := make([]rankedRow, len(rows)), s.row(int(rows[0]))[key].Kind() == graph.KindString
	var differ uint64
	for i, row := range rows {
		rank, ok := rankOf(s.row(int(row))[key], isText)
		if !ok {
			return nil
		}
		if s.keys[key].Descending {
			rank = ^rank
		}
		ranked[i] = rankedRow{rank, row}
		differ |= rank ^ ranked[0].rank
	}
	if len(rows) < worthCounting {
		slices.SortFunc(ranked, func(a, b rankedRow) int { return cmp.Or(cmp.Compare(a.rank, b.rank), int(a.row-b.row)) })
		return ranked
	}
	spare := make([]rankedRow, len(rows))
	for shift := 0; shift < 64 && !s.run.Stopped(); shift += 8 {
		if uint8(differ>>shift) != 0 {
			sortByByte(spare, ranked, shift)
			ranked, spare = spare, ranked
		}
	}
	return ranked
}

func rankOf(v graph.Value, isText bool) (uint64, bool) {
	if isText {
		var prefix [8]byte
		copy(prefix[:], v.Text())
		return binary.BigEndian.Uint64(prefix[:]), v.Kind() == graph.KindString
	}
	const sign = 1 << 63
	switch f := v.Float(); {
	case math.IsNaN(f):
		return math.MaxUint64, true
	case f < 0:
		return ^math.Float64bits(f), true
	default:
		return math.Float64bits(f) | sign, v.Kind().IsNumber()
	}
}

// sortByByte is a counting sort, which keeps the order of equals.
func sortByByte(to, from []rankedRow, shift int) {
	var next [256]int
	for i := range from {
		next[uint8(from[i].rank>>shift)]++
	}
	start := 0
	for i, count := range next {
		next[i], start = start, start+count
	}
	for _, row := range from {
		at := &next[uint8(row.rank>>shift)]
		to[*at] = row
		*at++
	}
}
