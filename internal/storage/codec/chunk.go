package codec

import (
	"math"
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
