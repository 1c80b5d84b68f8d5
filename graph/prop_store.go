package graph

import (
	"slices"

	"github.com/wendgraph/wend/internal/table"
)

// An ordinary element has a value in the column of each of its keys, and a shape that lists those keys in
// order. An element with anything more (a repeated key, a meta-property, a prop with a type or ID or no key,
// very many or very rare keys) is listed: its props are records in a propList. The columns then mirror the
// first value of each key, so that scans need not know.
const (
	shapeListed = ^uint32(0)
	maxColumns  = 4096
	maxShapeLen = 256
	maxShapes   = 1 << 20
)

type propList struct {
	owner   table.Stamp
	records []propRecord
}

type propRecord struct {
	key    uint32
	serial uint32 // tells apart the props of one key
	class  uint32 // the type
	value  Value
	id     Value
	meta   []metaRecord // shared between versions, so replaced and never changed
}

type metaRecord struct {
	key   uint32
	value Value
}

func hasColumn(key uint32) bool { return key != 0 && key < maxColumns }

func (r propRecord) metaValue(key uint32) (Value, bool) {
	for _, meta := range r.meta {
		if meta.key == key {
			return meta.value, true
		}
	}
	return Value{}, false
}

func (l *propList) find(key, serial uint32) int {
	for i := range l.records {
		if l.records[i].key == key && l.records[i].serial == serial {
			return i
		}
	}
	return -1
}

func (l *propList) first(key uint32) int {
	for i := range l.records {
		if l.records[i].key == key {
			return i
		}
	}
	return -1
}

func (t *elements) list(h Handle) *propList { return t.lists.Get(uint32(h)) }

func (t *elements) firstValue(h Handle, key uint32) (Value, bool) {
	if hasColumn(key) {
		return t.props.get(key).get(h)
	}
	if list := t.list(h); list != nil {
		if i := list.first(key); i >= 0 {
			return list.records[i].value, true
		}
	}
	return Value{}, false
}

func (t *elements) appendValues(values []Value, h Handle, key uint32) []Value {
	if list := t.list(h); list != nil {
		for i := range list.records {
			if list.records[i].key == key {
				values = append(values, list.records[i].value)
			}
		}
	} else if v, ok := t.firstValue(h, key); ok {
		values = append(values, v)
	}
	return values
}

// records returns an element's props, for reading.
func (g *Graph) records(kind Kind, h Handle) []propRecord {
	t := g.table(kind)
	if list := t.list(h); list != nil {
		return list.records
	}
	keys := g.symbols.shapes.Value(t.row(h).shape)
	records := make([]propRecord, len(keys))
	for i, key := range keys {
		records[i].key = key
		records[i].value, _ = t.props.get(key).get(h)
	}
	return records
}

// editList makes an element listed, and returns its list for writing.
func (g *Graph) editList(kind Kind, h Handle) *propList {
	t := g.table(kind)
	list := t.list(h)
	if list == nil || list.owner != g.stamp {
		list = &propList{g.stamp, slices.Clone(g.records(kind, h))}
		t.lists.Set(g.stamp, uint32(h), list)
		t.rows.Edit(g.stamp, uint32(h)).shape = shapeListed
	}
	return list
}

func (g *Graph) editRecord(p Element) *propRecord {
	list := g.editList(p.host, p.handle)
	return &list.records[list.find(p.key, p.serial)]
}

// mirror brings the column of a key up to date with a listed element's records.
func (g *Graph) mirror(kind Kind, h Handle, key uint32) {
	if !hasColumn(key) {
		return
	}
	t := g.table(kind)
	c, list := t.props.edit(g.stamp, key), t.list(h)
	first := list.first(key)
	if first < 0 {
		c.clear(h)
		return
	}
	var flags uint8
	if rest := (propList{records: list.records[first+1:]}); rest.first(key) >= 0 {
		flags = cellSeveral
	}
	c.set(h, list.records[first].value, flags)
}

func (g *Graph) putProp(kind Kind, h Handle, key uint32, value Value) {
	t := g.table(kind)
	if _, had := t.firstValue(h, key); !had {
		if !g.addOrdinary(kind, h, key, value) {
			g.addProp(kind, h, propRecord{key: key, value: value})
		}
		return
	}
	if t.list(h) == nil {
		t.props.edit(g.stamp, key).set(h, value, 0)
	} else {
		list := g.editList(kind, h)
		first := &list.records[list.first(key)]
		kept := first.serial
		*first = propRecord{key: key, serial: kept, value: value}
		g.removeProps(kind, h, key, func(r propRecord) bool { return r.serial != kept })
	}
	g.countOut(kind, key, 1)
	g.countIn(kind, h, key, value)
}

// addOrdinary adds a prop of a key that the element lacks, unless that needs a list.
func (g *Graph) addOrdinary(kind Kind, h Handle, key uint32, value Value) bool {
	t, shapes := g.table(kind), g.symbols.shapes
	r := t.rows.Edit(g.stamp, uint32(h))
	if r.shape == shapeListed || !hasColumn(key) || len(shapes.Value(r.shape)) >= maxShapeLen || shapes.Len() >= maxShapes {
		return false
	}
	r.shape = shapes.Append(r.shape, key)
	t.props.edit(g.stamp, key).set(h, value, 0)
	g.countIn(kind, h, key, value)
	return true
}

func (g *Graph) addProp(kind Kind, h Handle, record propRecord) (serial uint32) {
	_, repeats := g.table(kind).firstValue(h, record.key)
	if !repeats && record.class == 0 && record.id.IsNull() && g.addOrdinary(kind, h, record.key, record.value) {
		return 0
	}
	list := g.editList(kind, h)
	for i := len(list.records) - 1; repeats; i-- {
		if last := &list.records[i]; last.key == record.key {
			record.serial = last.serial + 1
			break
		}
	}
	list.records = append(list.records, record)
	g.mirror(kind, h, record.key)
	g.countIn(kind, h, record.key, record.value)
	return record.serial
}

// removeProps deletes those props of a key that doomed picks. The element has at least one of the key.
func (g *Graph) removeProps(kind Kind, h Handle, key uint32, doomed func(propRecord) bool) {
	t := g.table(kind)
	if t.list(h) == nil {
		r := t.rows.Edit(g.stamp, uint32(h))
		r.shape = g.symbols.shapes.Remove(r.shape, key)
		t.props.edit(g.stamp, key).clear(h)
		g.countOut(kind, key, 1)
		return
	}
	list := g.editList(kind, h)
	before := len(list.records)
	list.records = slices.DeleteFunc(list.records, func(r propRecord) bool { return r.key == key && doomed(r) })
	g.mirror(kind, h, key)
	g.countOut(kind, key, before-len(list.records))
}

func (g *Graph) clearProps(kind Kind, h Handle) {
	t, records := g.table(kind), g.records(kind, h)
	t.rows.Edit(g.stamp, uint32(h)).shape = 0
	if t.list(h) != nil {
		t.lists.Set(g.stamp, uint32(h), nil)
	}
	for _, record := range records {
		if hasColumn(record.key) {
			t.props.edit(g.stamp, record.key).clear(h)
		}
		g.countOut(kind, record.key, 1)
	}
}

// countIn and countOut follow every change to props, once it is stored, and keep the count and the indexes.
func (g *Graph) countIn(kind Kind, h Handle, key uint32, value Value) {
	g.propCount++
	if hints := g.indexOf(kind, key); hints != nil {
		hints.Add(uint32(value.Hash()), uint32(h), g.table(kind).propVerifier(key))
	}
}

func (g *Graph) countOut(kind Kind, key uint32, props int) {
	g.propCount -= props
	if hints := g.indexOf(kind, key); hints != nil {
		for range props {
			hints.Remove(g.table(kind).propVerifier(key))
		}
	}
}
