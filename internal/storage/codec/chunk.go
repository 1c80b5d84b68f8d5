package codec

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// A Chunk is some rows of a snapshot.
type Chunk = stored.Chunk[graph.Value]

// chunkItems come before the columns: section, table, name and number of rows.
const chunkItems = 4

// Chunk appends a chunk. It takes at least a byte for each row, which bounds what a file can make a reader allocate.
func (e *Encoder) Chunk(c *Chunk) {
	start := e.Len()
	e.Array(chunkItems + len(c.Numbers) + len(c.Values) + 1)
	e.text(stored.Layouts[c.Section].Name)
	e.Uint(uint64(c.Table))
	e.Value(c.Name)
	e.Uint(uint64(c.Rows()))
	for _, column := range c.Numbers {
		words := e.scratch(len(column))
		for i, n := range column {
			words[i] = uint64(n)
		}
		e.packed(words)
	}
	for _, column := range c.Values {
		e.column(column)
	}
	e.Bin(make([]byte, max(0, c.Rows()-(e.Len()-start))))
}

// Chunk reads a message that is one chunk into c, whose memory it reuses.
func (d *Decoder) Chunk(c *Chunk) {
	items, name := d.Array(), d.text()
	section := slices.IndexFunc(stored.Layouts[:], func(l stored.Layout) bool { return l.Name == name })
	table := d.table()
	if section < 0 || !stored.Layouts[section].Allows(table) {
		d.failf("there is no section %q of table %d", name, table)
		return
	}
	c.Reset(stored.Section(section), table, d.Value())
	d.wantItems(items, chunkItems+len(c.Numbers)+len(c.Values)+1)
	rows := int(d.Uint(uint64(min(stored.MaxRows, len(d.data)))))
	if rows == 0 {
		d.failf("a chunk has no rows")
	}
	for i, column := range c.Numbers {
		c.Numbers[i] = d.numbers(slices.Grow(column, rows)[:rows])
	}
	for i, column := range c.Values {
		c.Values[i] = slices.Grow(column, rows)[:rows]
		d.column(c.Values[i])
	}
	d.Bin()
}

func (d *Decoder) numbers(column []uint32) []uint32 {
	var all uint64
	for i, word := range d.packed(len(column)) {
		column[i] = uint32(word)
		all |= word
	}
	if all > math.MaxUint32 {
		d.failf("a number does not fit 32 bits")
	}
	return column
}

func (e *Encoder) scratch(n int) []uint64 {
	e.words = slices.Grow(e.words[:0], n)[:n]
	return e.words
}

// packed appends [base, step, rest]: word i is base + step*i + item i of rest, whose items are equally wide.
func (e *Encoder) packed(words []uint64) {
	var step uint64
	base, width := spread(words, 0)
	if rising, narrower := spread(words, 1); narrower < width {
		base, width, step = rising, narrower, 1
	}
	e.Array(3)
	e.Int(base)
	e.Uint(step)
	e.binHeader(len(words) * width)
	if width == 0 {
		return
	}
	e.Grow(len(words)*width + 8)
	rest := e.AvailableBuffer()[:len(words)*width+8]
	for i, word := range words {
		binary.LittleEndian.PutUint64(rest[i*width:], word-uint64(base)-step*uint64(i))
	}
	e.Write(rest[:len(words)*width])
}

// spread returns the least of the words less step times their position, and the bytes that the others need above it.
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
