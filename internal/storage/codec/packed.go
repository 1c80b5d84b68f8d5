package codec

// A column of numbers is packed as [base, step, rest]. Number i is base + step*i + item i of rest, and all items
// have the width of the largest. The step is 0 or 1, whichever makes them narrower. So the years 2019, 2024, 2020
// become [2019, 0, bytes 0 5 1], and the handles 70001, 70002, 70003 become [70001, 1, no bytes].

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

func (e *Encoder) scratch(n int) []uint64 {
	e.words = slices.Grow(e.words[:0], n)[:n]
	return e.words
}

// packed appends a column of numbers.
func (e *Encoder) packed(words []uint64) {
	var step uint64
	base, width := spread(words, 0)
	if risingBase, risingWidth := spread(words, 1); risingWidth < width {
		base, width, step = risingBase, risingWidth, 1
	}
	e.Array(3)
	e.Int(base)
	e.Uint(step)
	e.binHeader(len(words) * width)
	if width == 0 {
		return
	}
	// Each item is written as 8 bytes, of which the next item overwrites those beyond the width.
	e.Grow(len(words)*width + 8)
	rest := e.AvailableBuffer()[:len(words)*width+8]
	for i, word := range words {
		binary.LittleEndian.PutUint64(rest[i*width:], word-uint64(base)-step*uint64(i))
	}
	e.Write(rest[:len(words)*width])
}

// spread returns the base and the width in bytes that the words need with a step.
func spread(words []uint64, step uint64) (least int64, width int) {
	least, most := int64(math.MaxInt64), int64(math.MinInt64)
	for i, word := range words {
		n := int64(word - step*uint64(i))
		least, most = min(least, n), max(most, n)
	}
	return least, (bits.Len64(uint64(most-least)) + 7) / 8
}

// packed reads n words, which are good until the next call.
func (d *Decoder) packed(n int) []uint64 {
	d.wantItems(d.Array(), 3)
	next, step, rest := uint64(d.Int(64)), d.Uint(1), d.Bin()
	width := len(rest) / max(n, 1)
	if width > 8 || len(rest) != width*n {
		d.failf("%d bytes cannot hold %d numbers", len(rest), n)
		width = 0
	}
	d.words = slices.Grow(d.words[:0], n)[:n]
	unpack(d.words, next, step, rest, width)
	return d.words
}

// unpack reads 8 bytes for each item and masks off the surplus, except at the end, where fewer are left.
func unpack(words []uint64, next, step uint64, rest []byte, width int) {
	for i := range words {
		words[i] = next
		next += step
	}
	if width == 0 {
		return
	}
	i, mask := 0, uint64(1)<<(8*width)-1
	for ; len(rest) >= 8; i, rest = i+1, rest[width:] {
		words[i] += binary.LittleEndian.Uint64(rest) & mask
	}
	for ; i < len(words); i, rest = i+1, rest[width:] {
		var last [8]byte
		copy(last[:], rest[:width])
		words[i] += binary.LittleEndian.Uint64(last[:])
	}
}
