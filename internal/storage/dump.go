package storage

import (
	"cmp"
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A Chunk is some rows of one section of a file.
type Chunk = stored.Chunk[Value]

// TableOf returns what a file calls the table of a kind.
func TableOf(kind Kind) stored.Table { return stored.Nodes + stored.Table(kind-KindNode) }

// KindOf is the reverse of [TableOf]. It gives KindNull for no table.
func KindOf(t stored.Table) Kind {
	if t < stored.Nodes || t > stored.Labels {
		return KindNull
	}
	return KindNode + Kind(t-stored.Nodes)
}

// Dump describes a read-only version exactly, for [Version.Restore], one section after another in the order of
// package stored. What can be derived is left out: adjacency lists, counts and the contents of indexes.
// A chunk is good until emit returns.
func (g *Version) Dump(emit func(*Chunk) error) error {
	d := &dumper{g: g, emit: emit}
	d.numberSymbols()
	d.dictionaries()
	d.elements()
	d.unused()
	d.ends()
	d.linkOrder()
	d.ids()
	d.props()
	d.listedProps()
	d.metaProps()
	d.facets()
	d.begin(stored.Indexes, KindNull, Value{})
	for _, key := range g.IndexedKeys() {
		d.row(nil, g.KeyName(key))
	}
	d.declarations()
	d.flush()
	return d.err
}

type dumper struct {
	g     *Version
	emit  func(*Chunk) error
	err   error
	chunk Chunk
	rows  int
	bytes int64 // that the values in the chunk point to

	types, labelLists, keyOrders, keys renumbering
}

// A renumbering numbers symbols from 1 in order of first use, because their own numbers depend on
// writes that are long undone. Symbol 0 keeps its number.
type renumbering struct {
	numbers []uint32
	used    []uint32
}

func (r *renumbering) of(symbol uint32) uint32 {
	if r.numbers[symbol] != 0 || symbol == 0 {
		return r.numbers[symbol]
	}
	r.used = append(r.used, symbol)
	r.numbers[symbol] = uint32(len(r.used))
	return r.numbers[symbol]
}

func (d *dumper) begin(section stored.Section, kind Kind, name Value) {
	d.flush()
	about := stored.NoTable
	if kind != KindNull {
		about = TableOf(kind)
	}
	d.chunk.Reset(section, about, name)
}

func (d *dumper) row(numbers []uint32, values ...Value) {
	const maxBytes = 4 << 20
	for i, n := range numbers {
		d.chunk.Numbers[i] = append(d.chunk.Numbers[i], n)
	}
	for i, v := range values {
		d.chunk.Values[i] = append(d.chunk.Values[i], v)
		d.bytes += v.heapBytes()
	}
	d.rows++
	if d.rows == stored.MaxRows || d.bytes > maxBytes {
		d.flush()
	}
}

func (d *dumper) flush() {
	if d.rows > 0 && d.err == nil {
		d.err = d.emit(&d.chunk)
	}
	d.rows, d.bytes = 0, 0
	d.chunk.Reset(d.chunk.Section, d.chunk.Table, d.chunk.Name)
}

// eachRow visits every handle of a table, with the row as a file has it.
func (d *dumper) eachRow(kind Kind, visit func(row)) {
	t, classes := d.g.Table(kind), &d.labelLists
	if kind == KindEdge {
		classes = &d.types
	}
	rows := table.NewReader(&t.rows)
	for h := uint32(1); h < uint32(t.Bound()); h++ {
		switch r := *rows.At(h); {
		case r.slot == 0:
			visit(row{})
		case r.keyOrder == inPropList:
			visit(row{slot: r.slot, class: classes.of(r.class)})
		default:
			visit(row{slot: r.slot, class: classes.of(r.class), keyOrder: d.keyOrders.of(r.keyOrder)})
		}
	}
}

func (d *dumper) numberSymbols() {
	s := d.g.symbols
	d.types.numbers = make([]uint32, s.types.Len())
	d.labelLists.numbers = make([]uint32, s.labelLists.Len())
	d.keyOrders.numbers = make([]uint32, s.keyOrders.Len())
	d.keys.numbers = make([]uint32, s.keys.Len())
	for _, kind := range OwnerKinds {
		d.eachRow(kind, func(row) {})
	}
}

func (d *dumper) dictionaries() {
	s := d.g.symbols
	d.begin(stored.Counter, KindNull, Value{})
	d.row(nil, intValue(d.g.lastID))
	d.begin(stored.Types, KindNull, Value{})
	for _, symbol := range d.types.used {
		d.row(nil, textValue(s.types.text(symbol)))
	}
	d.begin(stored.LabelLists, KindNull, Value{})
	for _, list := range d.labelLists.used {
		for _, label := range s.labelLists.Items(list) {
			d.row([]uint32{d.labelLists.of(list), label})
		}
	}
	d.begin(stored.Shapes, KindNull, Value{})
	for _, keyOrder := range d.keyOrders.used {
		for _, key := range s.keyOrders.Items(keyOrder) {
			d.keys.of(key)
			d.row([]uint32{d.keyOrders.of(keyOrder)}, s.keys.Item(key))
		}
	}
}

func (d *dumper) elements() {
	for _, kind := range tableKinds {
		d.begin(stored.Elements, kind, Value{})
		d.eachRow(kind, func(r row) { d.row([]uint32{r.slot, r.class, r.keyOrder}) })
	}
}

func (d *dumper) unused() {
	for _, kind := range tableKinds {
		dumpStack(d, stored.FreeHandles, kind, &d.g.Table(kind).free)
	}
	for _, kind := range tableKinds {
		dumpStack(d, stored.RetiredHandles, kind, &d.g.Table(kind).retired)
	}
	dumpStack(d, stored.FreeSlots, KindNull, &d.g.freeSlots)
}

func dumpStack[T ~uint32](d *dumper, section stored.Section, kind Kind, stack *table.Stack[T]) {
	d.begin(section, kind, Value{})
	for i := range stack.Len() {
		d.row([]uint32{uint32(stack.Get(i))})
	}
}

func (d *dumper) ends() {
	g := d.g
	d.begin(stored.Ends, KindNull, Value{})
	rows, ends, wide := table.NewReader(&g.edges.rows), table.NewReader(&g.ends), table.NewReader(&g.wide)
	for h := range g.edges.rows.Len() {
		if rows.At(h).slot != 0 && (g.wideCount == 0 || *wide.At(h) == nil) {
			at := ends.At(h)
			d.row([]uint32{h, uint32(at.from), uint32(at.to)})
		}
	}
	d.begin(stored.WideEdges, KindNull, Value{})
	for h := range g.wide.Len() {
		if form := *wide.At(h); form != nil {
			for _, node := range form.Nodes {
				d.row([]uint32{h, uint32(node), uint32(slice.OneIf(form.Inverted))})
			}
		}
	}
}

// linkOrder lists the edges of those nodes whose order is not that of the handles.
func (d *dumper) linkOrder() {
	d.begin(stored.LinkOrder, KindNull, Value{})
	var links []Link
	for dir := range d.g.adjacency {
		a := &d.g.adjacency[dir]
		for node := range d.g.nodes.Bound() {
			links = a.appendLinks(links[:0], node)
			if ascendByEdge(links) {
				continue
			}
			for _, edge := range a.edges(node) {
				d.row([]uint32{uint32(dir), uint32(node), uint32(edge)})
			}
		}
	}
}

func ascendByEdge(links []Link) bool {
	for i := 1; i < len(links); i++ {
		if links[i].Edge() < links[i-1].Edge() {
			return false
		}
	}
	return true
}

// column writes a column's values for the live elements, or for those of them that are not listed.
func (d *dumper) column(t *Table, c *column, withListed bool) {
	rows := table.NewReader(&t.rows)
	for h, at := range c.filled() {
		if r := rows.At(uint32(h)); r.slot != 0 && (withListed || r.keyOrder != inPropList) {
			d.row([]uint32{uint32(h)}, c.valueOf(at, h))
		}
	}
}

func (d *dumper) ids() {
	for _, kind := range OwnerKinds {
		d.begin(stored.IDs, kind, Value{})
		d.column(d.g.Table(kind), &d.g.Table(kind).ids.column, true)
	}
}

func (d *dumper) props() {
	for _, kind := range OwnerKinds {
		for _, key := range d.keys.used {
			d.begin(stored.Props, kind, d.g.symbols.keys.Item(key))
			d.column(d.g.Table(kind), d.g.Table(kind).props.get(key), false)
		}
	}
}

func (d *dumper) eachRecord(section stored.Section, visit func(h, position uint32, record Record)) {
	for _, kind := range OwnerKinds {
		d.begin(section, kind, Value{})
		for h, list := range d.g.Table(kind).propLists() {
			for i, record := range list.all() {
				visit(uint32(h), uint32(i), record)
			}
		}
	}
}

func (d *dumper) listedProps() {
	s := d.g.symbols
	d.eachRecord(stored.ListedProps, func(h, _ uint32, r Record) {
		d.row([]uint32{h, r.Serial}, s.keys.Item(r.Key), r.Value, textValue(s.types.text(r.Type())), r.ID())
	})
}

func (d *dumper) metaProps() {
	d.eachRecord(stored.MetaProps, func(h, position uint32, r Record) {
		for _, meta := range r.Metas() {
			d.row([]uint32{h, position}, d.g.symbols.keys.Item(meta.Key), meta.Value)
		}
	})
}

func (d *dumper) facets() {
	names := d.g.symbols.facets
	for _, kind := range tableKinds {
		t := d.g.Table(kind)
		var facets []uint32
		for facet := range t.facets().list {
			facets = append(facets, uint32(facet))
		}
		slices.SortFunc(facets, func(a, b uint32) int { return cmp.Compare(names.text(a), names.text(b)) })
		for _, facet := range facets {
			d.begin(stored.Facets, kind, textValue(names.text(facet)))
			d.column(t, t.facets().get(facet), true)
		}
	}
}
