package graph

import (
	"cmp"
	"slices"

	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

type chunk = stored.Chunk[Value]

// Dump describes the version exactly, for [Restore]. A chunk is good until emit returns.
// It is for package persist, and no part of the stable API: use persist.Save.
func (g *Graph) Dump(emit func(*chunk) error) error {
	d := &dumper{g: g.Snapshot(), emit: emit}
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
	for key := range d.g.Indexes() {
		d.row(nil, key)
	}
	d.flush()
	return d.err
}

type dumper struct {
	g      *Graph
	emit   func(*chunk) error
	err    error
	chunk  chunk
	rows   int
	weight int

	types, labelLists, shapes, keys renumbering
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
		about = tableOf(kind)
	}
	d.chunk.Reset(section, about, name)
}

func (d *dumper) row(numbers []uint32, values ...Value) {
	const maxWeight = 4 << 20
	for i, n := range numbers {
		d.chunk.Numbers[i] = append(d.chunk.Numbers[i], n)
	}
	for i, v := range values {
		d.chunk.Values[i] = append(d.chunk.Values[i], v)
		if v.ptr != nil {
			d.weight += v.weight()
		}
	}
	if d.rows++; d.rows == stored.MaxRows || d.weight > maxWeight {
		d.flush()
	}
}

// weight is roughly the bytes that a value takes in a file.
func (v Value) weight() int {
	weight := 8
	if v.kind == KindString || v.kind == KindBytes {
		return weight + int(v.bits)
	}
	for _, item := range v.items() {
		weight += item.weight()
	}
	for _, pair := range v.pairs() {
		weight += pair.Key.weight() + pair.Value.weight()
	}
	return weight
}

func (d *dumper) flush() {
	if d.rows > 0 && d.err == nil {
		d.err = d.emit(&d.chunk)
	}
	d.rows, d.weight = 0, 0
	d.chunk.Reset(d.chunk.Section, d.chunk.Table, d.chunk.Name)
}

// eachRow visits every handle of a table, with the row as a file has it.
func (d *dumper) eachRow(kind Kind, visit func(row)) {
	t, classes := d.g.table(kind), &d.labelLists
	if kind == KindEdge {
		classes = &d.types
	}
	rows := table.NewReader(&t.rows)
	for h := uint32(1); h < uint32(t.bound()); h++ {
		switch r := *rows.At(h); {
		case r.slot == 0:
			visit(row{})
		case r.shape == shapeListed:
			visit(row{slot: r.slot, class: classes.of(r.class)})
		default:
			visit(row{slot: r.slot, class: classes.of(r.class), shape: d.shapes.of(r.shape)})
		}
	}
}

func (d *dumper) numberSymbols() {
	s := d.g.symbols
	d.types.numbers = make([]uint32, s.types.Len())
	d.labelLists.numbers = make([]uint32, s.labelLists.Len())
	d.shapes.numbers = make([]uint32, s.shapes.Len())
	d.keys.numbers = make([]uint32, s.keys.Len())
	for _, kind := range ownerKinds {
		d.eachRow(kind, func(row) {})
	}
}

func (d *dumper) dictionaries() {
	s := d.g.symbols
	d.begin(stored.Counter, KindNull, Value{})
	d.row(nil, Int64(d.g.lastID))
	d.begin(stored.Types, KindNull, Value{})
	for _, symbol := range d.types.used {
		d.row(nil, String(s.types.Value(symbol)))
	}
	d.begin(stored.LabelLists, KindNull, Value{})
	for _, list := range d.labelLists.used {
		for _, label := range s.labelLists.Value(list) {
			d.row([]uint32{d.labelLists.of(list), label})
		}
	}
	d.begin(stored.Shapes, KindNull, Value{})
	for _, shape := range d.shapes.used {
		for _, key := range s.shapes.Value(shape) {
			d.keys.of(key)
			d.row([]uint32{d.shapes.of(shape)}, s.keys.Value(key))
		}
	}
}

func (d *dumper) elements() {
	for _, kind := range tableKinds {
		d.begin(stored.Elements, kind, Value{})
		d.eachRow(kind, func(r row) { d.row([]uint32{r.slot, r.class, r.shape}) })
	}
}

func (d *dumper) unused() {
	for _, kind := range tableKinds {
		dumpStack(d, stored.FreeHandles, kind, &d.g.table(kind).free)
	}
	for _, kind := range tableKinds {
		dumpStack(d, stored.RetiredHandles, kind, &d.g.table(kind).retired)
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
			for _, node := range form.nodes {
				d.row([]uint32{h, uint32(node), uint32(Bool(form.inverted).bits)})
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
		for node := range d.g.nodes.bound() {
			if links = a.appendLinks(links[:0], node); ascendByEdge(links) {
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
func (d *dumper) column(t *elements, c *column, withListed bool) {
	if c == nil {
		return
	}
	rows := table.NewReader(&t.rows)
	for first := uint32(0); first < c.cells.Len(); first += table.PageSize {
		cells := c.cells.Run(first)
		for i := range cells {
			h := first + uint32(i)
			if r := rows.At(h); cells[i].tag != 0 && r.slot != 0 && (withListed || r.shape != shapeListed) {
				d.row([]uint32{h}, c.valueOf(&cells[i], Handle(h)))
			}
		}
	}
}

func (d *dumper) ids() {
	for _, kind := range ownerKinds {
		d.begin(stored.IDs, kind, Value{})
		d.column(d.g.table(kind), &d.g.table(kind).ids.column, true)
	}
}

func (d *dumper) props() {
	for _, kind := range ownerKinds {
		for _, key := range d.keys.used {
			d.begin(stored.Props, kind, d.g.symbols.keys.Value(key))
			d.column(d.g.table(kind), d.g.table(kind).props.get(key), false)
		}
	}
}

func (d *dumper) eachRecord(section stored.Section, visit func(h, position uint32, record propRecord)) {
	for _, kind := range ownerKinds {
		d.begin(section, kind, Value{})
		lists := &d.g.table(kind).lists
		for h := range lists.Len() {
			if list := lists.Get(h); list != nil {
				for i, record := range list.all() {
					visit(h, uint32(i), record)
				}
			}
		}
	}
}

func (d *dumper) listedProps() {
	s := d.g.symbols
	d.eachRecord(stored.ListedProps, func(h, _ uint32, r propRecord) {
		d.row([]uint32{h, r.serial}, s.keys.Value(r.key), r.value, String(s.types.Value(r.class)), r.id)
	})
}

func (d *dumper) metaProps() {
	d.eachRecord(stored.MetaProps, func(h, position uint32, r propRecord) {
		for _, meta := range r.meta {
			d.row([]uint32{h, position}, d.g.symbols.keys.Value(meta.key), meta.value)
		}
	})
}

func (d *dumper) facets() {
	names := d.g.symbols.facets
	for _, kind := range tableKinds {
		t := d.g.table(kind)
		var facets []uint32
		for facet := range t.facets.list {
			facets = append(facets, uint32(facet))
		}
		slices.SortFunc(facets, func(a, b uint32) int { return cmp.Compare(names.Value(a), names.Value(b)) })
		for _, facet := range facets {
			d.begin(stored.Facets, kind, String(names.Value(facet)))
			d.column(t, t.facets.get(facet), true)
		}
	}
}
