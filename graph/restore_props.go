package graph

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/storage/table"
)

// fill gives values to handles that have none.
func (c *column) fill(handles []uint32, values []Value) error {
	cells := table.NewFiller(&c.cells, c.owner)
	for i, h := range handles {
		switch at, v := cells.At(h), &values[i]; {
		case at.tag != 0:
			return broken("handle %d is given twice", h)
		case v.ptr != nil || v.aux != 0:
			c.set(Handle(h), *v, 0)
		default:
			at.tag = uint8(v.kind + 1)
			binary.LittleEndian.PutUint64(at.bits[:], v.bits)
			c.count++
		}
	}
	return nil
}

func (r *restorer) takeIDs(c *chunk) error {
	g, kind := r.g, kindOf(c.Table)
	t := g.table(kind)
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
		if n := id.Int(); n > g.lastID && n < counterCeiling || !id.kind.IsInt() && id.kind != KindString && id.kind != KindUUID {
			return broken("a %s cannot have the ID %s", kind, id)
		}
		var taken bool
		if id.kind.IsInt() && id.bits < directBound {
			at := direct.At(uint32(id.bits))
			taken, *at = *at != 0, Handle(h)
		} else {
			_, taken = t.findID(*id)
			t.ids.hashed.Add(hashID(*id), h, t.verifyID)
		}
		if taken {
			return broken("two %ss have the ID %s", kind, id)
		}
	}
	return nil
}

func (r *restorer) countIDs() error {
	if next := Int64(r.g.lastID + 1); r.g.idTaken(next) {
		return broken("the next ID, %s, is taken", next)
	}
	for _, kind := range ownerKinds {
		if t := r.g.table(kind); t.ids.column.count != t.count {
			return broken("only %d of %d %ss have an ID", t.ids.column.count, t.count, kind)
		}
	}
	return nil
}

func (r *restorer) takeProps(c *chunk) error {
	g, kind := r.g, kindOf(c.Table)
	t, key := g.table(kind), g.symbols.internKey(c.Name)
	rows, checked := table.NewReader(&t.rows), shapeListed
	for _, h := range c.Numbers[0] {
		if shape := rows.At(h).shape; shape != checked {
			if checked = shape; !slices.Contains(g.symbols.shapes.Value(shape), key) {
				return broken("the shape of %s %d lacks the key %s", kind, h, c.Name)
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

func (r *restorer) takeListedProps(c *chunk) error {
	g, kind := r.g, kindOf(c.Table)
	if err := r.liveHandles(kind, c.Numbers[0]); err != nil {
		return err
	}
	keys, values, types, ids := c.Values[0], c.Values[1], c.Values[2], c.Values[3]
	for i, h := range c.Numbers[0] {
		if g.table(kind).row(Handle(h)).shape != 0 || types[i].kind != KindString {
			return broken("%s %d cannot have the listed prop %s", kind, h, keys[i])
		}
		owner := listOwner{kind, Handle(h)}
		r.listed[owner] = append(r.listed[owner], propRecord{
			key: g.symbols.internKey(keys[i]), serial: c.Numbers[1][i], value: values[i],
			class: internName(g.symbols.types, types[i].Text()), id: ids[i],
		})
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
		t, h := r.g.table(owner.kind), owner.handle
		if !r.mirrorAll(t, h, records) {
			return broken("the props of %s %d are numbered out of order", owner.kind, h)
		}
		t.rows.Edit(r.g.stamp, uint32(h)).shape = shapeListed
		t.lists.Set(r.g.stamp, uint32(h), newPropList(r.g.stamp, records))
	}
	return nil
}

// mirrorAll is [Graph.mirror] for every key in one pass. It fails unless the serial numbers of each key ascend.
func (r *restorer) mirrorAll(t *elements, h Handle, records []propRecord) bool {
	serials := map[uint32]uint32{}
	for _, record := range records {
		before, repeats := serials[record.key]
		if repeats && record.serial <= before {
			return false
		}
		if serials[record.key] = record.serial; !hasColumn(record.key) {
			continue
		}
		if c := t.props.edit(r.g.stamp, record.key); repeats {
			c.cells.Edit(c.owner, uint32(h)).tag |= cellSeveral
		} else {
			c.set(h, record.value, 0)
		}
	}
	return true
}

func (r *restorer) takeMetaProps(c *chunk) error {
	kind := kindOf(c.Table)
	for i, h := range c.Numbers[0] {
		records, position := r.listed[listOwner{kind, Handle(h)}], c.Numbers[1][i]
		if position >= uint32(len(records)) {
			return broken("%s %d has no listed prop %d", kind, h, position)
		}
		record, key := &records[position], r.g.symbols.internKey(c.Values[0][i])
		if _, repeats := record.metaValue(key); repeats || key == 0 {
			return broken("a prop of %s %d has a key that is null or repeated", kind, h)
		}
		record.meta = append(record.meta, metaRecord{key, c.Values[1][i]})
	}
	return nil
}

func (r *restorer) takeFacets(c *chunk) error {
	g, kind, name := r.g, kindOf(c.Table), c.Name.Text()
	if err := r.liveHandles(kind, c.Numbers[0]); err != nil {
		return err
	}
	facet := internName(g.symbols.facets, name)
	if facet == 0 || facet > facetAlias && strings.HasPrefix(name, "~") ||
		facet == facetType && kind == KindEdge || facet == facetAlias && kind != KindNode {
		return broken("a %s cannot have the facet %q", kind, c.Name)
	}
	textual := facet == facetType || facet == facetAlias
	unique := facet == facetAlias || facet == facetData && kind == KindLabel
	for i, h := range c.Numbers[0] {
		v := c.Values[0][i]
		taken := !g.element(kind, Handle(h)).facet(facet).IsNull()
		if unique && !taken {
			_, taken = g.withFacet(kind, facet, v)
		}
		if taken || v.IsNull() || textual && v.Text() == "" {
			return broken("%s %d cannot have the %s %s", kind, h, name, v)
		}
		g.setFacet(kind, Handle(h), facet, v)
	}
	return nil
}

func (r *restorer) countLabelNames() error {
	if named := len(r.g.labels.facets.get(facetData).handles()); named != r.g.labels.count {
		return broken("only %d of %d labels have a name", named, r.g.labels.count)
	}
	return nil
}

func (r *restorer) takeIndexes(c *chunk) error {
	for _, key := range c.Values[0] {
		if err := r.g.CreateIndex(key); err != nil {
			return err
		}
	}
	return nil
}
