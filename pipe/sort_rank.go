package pipe

import (
	"encoding/binary"
	"math"

	"github.com/wendgraph/wend/graph"
)

// A rankedRow has a rank that never contradicts the order of the rows' first keys, though unequal keys may share one.
type rankedRow struct {
	rank uint64
	row  int32
}

// ranked returns the rows in order of rank and then of arrival, or nil unless their first keys are all numbers
// or all strings, and the budget has room. That leaves to comparisons only the rows of one rank.
func (s *sorter) ranked() []rankedRow {
	const worthRanking, size = 256, 32
	if s.rows.Len() < worthRanking || s.keys[0].Compare != nil || size*int64(s.rows.Len()) > s.run.limits.Memory-s.run.held {
		return nil
	}
	rows, isText := make([]rankedRow, s.rows.Len()), s.values[0].Kind() == graph.KindString
	var differ uint64
	for i := range rows {
		rank, ok := rankOf(s.values[i*len(s.keys)], isText)
		if !ok {
			return nil
		}
		if s.keys[0].Descending {
			rank = ^rank
		}
		rows[i] = rankedRow{rank, int32(i)}
		differ |= rank ^ rows[0].rank
	}
	spare := make([]rankedRow, len(rows))
	for shift := 0; shift < 64 && !s.run.Stopped(); shift += 8 {
		if uint8(differ>>shift) != 0 {
			sortByByte(spare, rows, shift)
			rows, spare = spare, rows
		}
	}
	return rows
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
