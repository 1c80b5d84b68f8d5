package storage

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/storage/table"
)

// fill gives values to handles that have none.
func (c *column) fill(handles []uint32, values []Value) error {
	var cells table.Filler[cell]
	page := ^uint32(0) // the start of a page that is known to exist
	for i, h := range handles {
		v := &values[i]
		if pageStart(Handle(h)) == page && v.ptr == nil && v.aux == 0 {
			at := cells.At(h)
			if at.tag != 0 {
				return broken("handle %d is given twice", h)
			}
			at.put(*v, 0)
			c.count++
			continue
		}
		count := c.count
		c.set(Handle(h), *v, 0)
		if c.count == count {
			return broken("handle %d is given twice", h)
		}
		page = ^uint32(0)
		if v.ptr == nil && c.hasPage(Handle(h)) {
			cells, page = table.NewFiller(&c.cells, c.owner), pageStart(Handle(h))
		}
	}
	return nil
}

func (r *restorer) takeIDs(c *Chunk) error {
	g, kind := r.g, KindOf(c.Table)
	t := g.Table(kind)
	if err := r.liveHandles(kind, c.Numbers[0]); err != nil {
		return err
	}
	t.ids.column.owner = g.stamp
	if err := t.ids.column.fill(c.Numbers[0], c.Values[0]); err != nil {
		return err
	}
	direct, directBound := table.NewFiller(&t.ids.direct, g.stamp), g.directIDBound()
	for i, h := range c.Numbers[0] {
		id := &c.Values[0][i]
		if n := id.integer(); n > g.lastID && n < counterCeiling || !IsID(*id) {
			return broken("a %s cannot have the ID %s", kind, id)
		}
		var taken bool
		if id.kind.isInt() && id.bits < directBound {
			at := direct.At(uint32(id.bits))
			taken, *at = *at != 0, Handle(h)
		} else {
			_, taken = t.FindID(*id)
			t.ids.hashed.Add(HashID(*id), h, t.verifyID)
		}
		if taken {
			return broken("two %ss have the ID %s", kind, id)
		}
	}
	return nil
}

func (r *restorer) countIDs() error {
	if next := intValue(r.g.lastID + 1); r.g.idTaken(next) {
		return broken("the next ID, %s, is taken", next)
	}
	for _, kind := range OwnerKinds {
		if t := r.g.Table(kind); int(t.ids.column.count) != t.count {
			return broken("only %d of %d %ss have an ID", t.ids.column.count, t.count, kind)
		}
	}
	return nil
}

func (r *restorer) takeProps(c *Chunk) error {
	g, kind := r.g, KindOf(c.Table)
	t, key := g.Table(kind), g.InternKey(c.Name)
	rows, checked := table.NewReader(&t.rows), inPropList
	for _, h := range c.Numbers[0] {
		if keyOrder := rows.At(h).keyOrder; keyOrder != checked {
			checked = keyOrder
			if !slices.Contains(g.symbols.keyOrders.Items(keyOrder), key) {
				return broken("the key order of %s %d lacks the key %s", kind, h, c.Name)
			}
		}
	}
	g.propCount += c.Rows()
	return t.props.edit(g.stamp, key).fill(c.Numbers[0], c.Values[0])
}

func (r *restorer) countProps() error {
	if r.g.propCount != r.ordinaryProps {
		return broken("only %d of %d props have a value", r.g.propCount, r.ordinaryProps)
	}
	return nil
}

func (r *restorer) takeListedProps(c *Chunk) error {
	g, kind := r.g, KindOf(c.Table)
	if err := r.liveHandles(kind, c.Numbers[0]); err != nil {
		return err
	}
	keys, values, types, ids := c.Values[0], c.Values[1], c.Values[2], c.Values[3]
	for i, h := range c.Numbers[0] {
		if g.Table(kind).row(Handle(h)).keyOrder != 0 || types[i].kind != KindString {
			return broken("%s %d cannot have the listed prop %s", kind, h, keys[i])
		}
		owner := listOwner{kind, Handle(h)}
		record := NewRecord(g.InternKey(keys[i]), values[i], g.InternType(types[i].text()), ids[i])
		record.Serial = c.Numbers[1][i]
		r.listed[owner] = append(r.listed[owner], record)
	}
	g.propCount += c.Rows()
	return nil
}

type listOwner struct {
	kind   Kind
	handle Handle
}

func (r *restorer) finishListed() error {
	if err := r.awaitLinks(); err != nil {
		return err
	}
	for owner, records := range r.listed {
		t, h := r.g.Table(owner.kind), owner.handle
		if !r.mirrorAll(t, h, records) {
			return broken("the props of %s %d are numbered out of order", owner.kind, h)
		}
		t.rows.Edit(r.g.stamp, uint32(h)).keyOrder = inPropList
		t.lists.Set(r.g.stamp, uint32(h), newPropList(r.g.stamp, records))
	}
	return nil
}

// mirrorAll is [Version.mirror] for every key in one pass. It fails unless the serial numbers of each key ascend.
func (r *restorer) mirrorAll(t *Table, h Handle, records []Record) bool {
	serials := map[uint32]uint32{}
	for _, record := range records {
		before, repeats := serials[record.Key]
		if repeats && record.Serial <= before {
			return false
		}
		serials[record.Key] = record.Serial
		if !hasColumn(record.Key) {
			continue
		}
		if c := t.props.edit(r.g.stamp, record.Key); repeats {
			first, _ := c.get(h)
			c.set(h, first, cellSeveral)
		} else {
			c.set(h, record.Value, 0)
		}
	}
	return true
}

func (r *restorer) takeMetaProps(c *Chunk) error {
	kind := KindOf(c.Table)
	for i, h := range c.Numbers[0] {
		records, position := r.listed[listOwner{kind, Handle(h)}], c.Numbers[1][i]
		if position >= uint32(len(records)) {
			return broken("%s %d has no listed prop %d", kind, h, position)
		}
		record, key := &records[position], r.g.InternKey(c.Values[0][i])
		if _, repeats := record.MetaValue(key); repeats || key == 0 {
			return broken("a prop of %s %d has a key that is null or repeated", kind, h)
		}
		record.extras = &extras{record.Type(), record.ID(), append(record.Metas(), Meta{key, c.Values[1][i]})}
	}
	return nil
}

func (r *restorer) takeFacets(c *Chunk) error {
	g, kind, name := r.g, KindOf(c.Table), c.Name.text()
	if err := r.liveHandles(kind, c.Numbers[0]); err != nil {
		return err
	}
	facet := g.InternFacet(name)
	if facet == 0 || facet > FacetAlias && strings.HasPrefix(name, "~") ||
		facet == FacetType && kind == KindEdge || facet == FacetAlias && kind != KindNode {
		return broken("a %s cannot have the facet %q", kind, c.Name)
	}
	textual := facet == FacetType || facet == FacetAlias
	unique := facet == FacetAlias || facet == FacetData && kind == KindLabel
	for i, h := range c.Numbers[0] {
		v := c.Values[0][i]
		taken := !g.Table(kind).Facet(Handle(h), facet).isNull()
		if unique && !taken {
			_, taken = g.Table(kind).Holder(facet, v)
		}
		if taken || v.isNull() || textual && v.text() == "" {
			return broken("%s %d cannot have the %s %s", kind, h, name, v)
		}
		g.SetFacet(kind, Handle(h), facet, v)
	}
	return nil
}

func (r *restorer) countLabelNames() error {
	if named := len(r.g.labels.InFacet(FacetData)); named != r.g.labels.count {
		return broken("only %d of %d labels have a name", named, r.g.labels.count)
	}
	return nil
}

func (r *restorer) takeIndexes(c *Chunk) error {
	for _, key := range c.Values[0] {
		symbol := r.g.InternKey(key)
		if _, taken := r.g.IndexSize(symbol); taken || symbol == 0 {
			return broken("the index %s is null or repeated", key)
		}
		r.g.CreateIndex(symbol)
	}
	return nil
}
