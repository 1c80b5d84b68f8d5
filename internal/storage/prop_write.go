package storage

import "slices"

// editList returns an element's list of props for writing. An ordinary element gets one first: see prop_store.go.
func (g *Version) editList(kind Kind, h Handle) *propList {
	t := g.edit(kind)
	list := t.list(h)
	switch {
	case list == nil:
		records := g.Records(kind, h)
		list = newPropList(g.stamp, records)
		t.rows.Edit(g.stamp, uint32(h)).keyOrder = inPropList
		g.added += recordBytes * int64(1+len(records))
		g.trimKeyOrders()
	case list.owner != g.stamp:
		list = list.copyFor(g.stamp)
	default:
		return list
	}
	t.lists.Set(g.stamp, uint32(h), list)
	return list
}

// mirror brings the column of a key up to date with a listed element's records.
func (g *Version) mirror(kind Kind, h Handle, key uint32) {
	t := g.Table(kind)
	switch first, several := t.list(h).first(key); {
	case !hasColumn(key):
	case first == nil:
		t.props.edit(g.stamp, key).clear(h)
	case several:
		g.added += t.props.edit(g.stamp, key).set(h, first.Value, cellSeveral) - first.Value.heapBytes()
	default:
		g.added += t.props.edit(g.stamp, key).set(h, first.Value, 0) - first.Value.heapBytes()
	}
}

// PutProp makes a new prop an element's only one of a key, in the place of the first that it replaces.
func (g *Version) PutProp(kind Kind, h Handle, key uint32, value Value) {
	t := g.edit(kind)
	old, had := t.FirstValue(h, key)
	switch {
	case !had:
		if !g.addOrdinary(kind, h, key, value) {
			g.addListed(kind, h, Record{Key: key, Value: value})
		}
		return
	case t.list(h) == nil:
		g.added += t.props.edit(g.stamp, key).set(h, value, 0)
	default:
		serials := t.Serials(h, key)
		for _, serial := range serials[1:] {
			g.RemoveProp(kind, h, key, serial)
		}
		*g.editList(kind, h).edit(key, serials[0]) = Record{Key: key, Serial: serials[0], Value: value}
		g.added += value.heapBytes()
		g.mirror(kind, h, key)
	}
	g.propRemoved(kind, h, key, old)
	g.propAdded(kind, h, key, value)
}

// AddProp gives an element one more prop, beside any of the same key, and returns its serial number.
func (g *Version) AddProp(kind Kind, h Handle, record Record) (serial uint32) {
	_, repeats := g.edit(kind).FirstValue(h, record.Key)
	if !repeats && record.extras == nil && g.addOrdinary(kind, h, record.Key, record.Value) {
		return 0
	}
	return g.addListed(kind, h, record)
}

// addOrdinary adds a prop of a key that the element lacks, unless that needs a list.
func (g *Version) addOrdinary(kind Kind, h Handle, key uint32, value Value) bool {
	t, orders := g.Table(kind), g.symbols.keyOrders
	r := t.rows.Edit(g.stamp, uint32(h))
	if r.keyOrder == inPropList || !hasColumn(key) {
		return false
	}
	order, known := orders.Appended(r.keyOrder, key)
	if !known {
		if len(orders.Items(r.keyOrder)) >= longestKeyOrder || orders.Count() >= maxKeyOrders {
			return false
		}
		order = g.appendToList(orders, r.keyOrder, key)
	}
	r.keyOrder = order
	g.added += t.props.edit(g.stamp, key).set(h, value, 0)
	g.propAdded(kind, h, key, value)
	return true
}

func (g *Version) addListed(kind Kind, h Handle, record Record) (serial uint32) {
	list := g.editList(kind, h)
	record.Serial = list.nextSerial(record.Key)
	list.add(record)
	g.added += recordBytes + record.Value.heapBytes() + record.ID().heapBytes()
	g.mirror(kind, h, record.Key)
	g.propAdded(kind, h, record.Key, record.Value)
	return record.Serial
}

// RemoveProp deletes a prop that an element has.
func (g *Version) RemoveProp(kind Kind, h Handle, key, serial uint32) {
	t, orders := g.edit(kind), g.symbols.keyOrders
	old, _ := t.Record(h, key, serial)
	order := t.row(h).keyOrder
	if order != inPropList && len(orders.Items(order)) <= longestToShorten && orders.Count() < maxKeyOrders {
		t.rows.Edit(g.stamp, uint32(h)).keyOrder = g.removeFromList(orders, order, key)
		t.props.edit(g.stamp, key).clear(h)
	} else {
		g.editList(kind, h).remove(key, serial)
		g.mirror(kind, h, key)
	}
	g.propRemoved(kind, h, key, old.Value)
	g.trimKeyOrders()
}

// trimKeyOrders drops the unused key orders if there are many. It follows a write that may have put one out of use.
func (g *Version) trimKeyOrders() {
	if g.symbols.keyOrders.Overgrown(g.slack()) {
		g.forgetKeyOrders()
	}
}

// SetPropValue changes the value of a prop that an element has, and keeps the rest.
func (g *Version) SetPropValue(kind Kind, h Handle, key, serial uint32, value Value) {
	if g.Table(kind).list(h) == nil {
		g.PutProp(kind, h, key, value)
		return
	}
	record := g.editList(kind, h).edit(key, serial)
	old := record.Value
	record.Value = value
	g.added += value.heapBytes()
	g.mirror(kind, h, key)
	g.propRemoved(kind, h, key, old)
	g.propAdded(kind, h, key, value)
}

// editExtras returns the extras of a prop that an element has, for writing.
func (g *Version) editExtras(kind Kind, h Handle, key, serial uint32) *extras {
	record := g.editList(kind, h).edit(key, serial)
	if record.extras == nil {
		g.added += recordBytes
	}
	record.extras = &extras{record.Type(), record.ID(), slices.Clone(record.Metas())}
	return record.extras
}

// SetPropType changes the type of a prop that an element has.
func (g *Version) SetPropType(kind Kind, h Handle, key, serial uint32, name string) {
	g.editExtras(kind, h, key, serial).propType = g.InternType(name)
}

// PutMeta sets a meta-property of a prop that an element has.
func (g *Version) PutMeta(kind Kind, h Handle, key, serial uint32, meta Meta) {
	own := g.editExtras(kind, h, key, serial)
	g.added += meta.Value.heapBytes()
	if i := slices.IndexFunc(own.metas, func(m Meta) bool { return m.Key == meta.Key }); i >= 0 {
		own.metas[i] = meta
	} else {
		own.metas = append(own.metas, meta)
		g.added += symbolBytes
	}
}

// RemoveMeta deletes a meta-property of a prop that an element has.
func (g *Version) RemoveMeta(kind Kind, h Handle, key, serial, metaKey uint32) {
	own := g.editExtras(kind, h, key, serial)
	own.metas = slices.DeleteFunc(own.metas, func(m Meta) bool { return m.Key == metaKey })
}

func (g *Version) clearProps(kind Kind, h Handle) {
	t, records := g.Table(kind), g.Records(kind, h)
	t.rows.Edit(g.stamp, uint32(h)).keyOrder = 0
	if t.list(h) != nil {
		t.lists.Set(g.stamp, uint32(h), nil)
	}
	for _, record := range records {
		if hasColumn(record.Key) {
			t.props.edit(g.stamp, record.Key).clear(h)
		}
		g.propRemoved(kind, h, record.Key, record.Value)
	}
}
