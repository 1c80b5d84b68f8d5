package graph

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

func hasColumn(key uint32) bool { return key != 0 && key < maxColumns }

func (t *elements) list(h Handle) *propList { return t.lists.Get(uint32(h)) }

// prefetch brings an element's values into the cache. Here the misses overlap, and between yields they do not.
func (t *elements) prefetch(h Handle, keys []uint32) {
	var sum Handle
	for _, key := range keys {
		sum += t.props.get(key).touch(h)
	}
	consume(sum)
}

// prefetchAll is prefetch before the element's keys are known, which spares waiting for them.
// It reports false if the columns are too many for that.
func (t *elements) prefetchAll(h Handle) bool {
	const fewColumns = 8
	if len(t.props.list) > fewColumns {
		return false
	}
	sum := Handle(t.row(h).shape)
	for _, c := range t.props.list {
		if c != nil {
			sum += c.touch(h)
		}
	}
	consume(sum)
	return true
}

func (c *column) touch(h Handle) (sum Handle) {
	if at := c.cells.At(uint32(h)); at != nil {
		sum = Handle(at.tag)
	}
	if pointer := c.pointers.At(uint32(h)); pointer != nil {
		sum += Handle(uintptr(*pointer))
	}
	return sum
}

func (t *elements) firstValue(h Handle, key uint32) (Value, bool) {
	if hasColumn(key) {
		return t.props.get(key).get(h)
	}
	if list := t.list(h); list != nil {
		for record := range list.ofKey(key) {
			return record.value, true
		}
	}
	return Value{}, false
}

func (t *elements) appendValues(values []Value, h Handle, key uint32) []Value {
	if list := t.list(h); list != nil {
		for record := range list.ofKey(key) {
			values = append(values, record.value)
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
		return list.all()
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
	switch {
	case list == nil:
		list = newPropList(g.stamp, g.records(kind, h))
		t.rows.Edit(g.stamp, uint32(h)).shape = shapeListed
	case list.owner != g.stamp:
		list = list.copyFor(g.stamp)
	default:
		return list
	}
	t.lists.Set(g.stamp, uint32(h), list)
	return list
}

func (g *Graph) editRecord(p Element) *propRecord {
	return g.editList(p.host, p.handle).edit(p.key, p.serial)
}

// mirror brings the column of a key up to date with a listed element's records.
func (g *Graph) mirror(kind Kind, h Handle, key uint32) {
	if !hasColumn(key) {
		return
	}
	t := g.table(kind)
	switch first, several := t.list(h).first(key); {
	case first == nil:
		t.props.edit(g.stamp, key).clear(h)
	case several:
		t.props.edit(g.stamp, key).set(h, first.value, cellSeveral)
	default:
		t.props.edit(g.stamp, key).set(h, first.value, 0)
	}
}

func (g *Graph) putProp(kind Kind, h Handle, key uint32, value Value) {
	t := g.table(kind)
	old, had := t.firstValue(h, key)
	switch {
	case !had:
		if !g.addOrdinary(kind, h, key, value) {
			g.addProp(kind, h, propRecord{key: key, value: value})
		}
		return
	case t.list(h) == nil:
		t.props.edit(g.stamp, key).set(h, value, 0)
	default:
		serials := t.serials(h, key)
		for _, serial := range serials[1:] {
			g.removeProp(kind, h, key, serial)
		}
		first := g.editList(kind, h).edit(key, serials[0])
		for _, meta := range first.meta {
			g.noteDrop(g.element(kind, h).prop(key, first.serial).metaProp(meta.key))
		}
		*first = propRecord{key: key, serial: first.serial, value: value}
		g.mirror(kind, h, key)
	}
	g.countOut(kind, key, old)
	g.countIn(kind, h, key, value)
}

// serials returns the serial numbers of an element's props of a key, of which it has at least one.
func (t *elements) serials(h Handle, key uint32) (serials []uint32) {
	list := t.list(h)
	if list == nil {
		return []uint32{0}
	}
	for record := range list.ofKey(key) {
		serials = append(serials, record.serial)
	}
	return serials
}

// addOrdinary adds a prop of a key that the element lacks, unless that needs a list.
func (g *Graph) addOrdinary(kind Kind, h Handle, key uint32, value Value) bool {
	t, shapes := g.table(kind), g.symbols.shapes
	r := t.rows.Edit(g.stamp, uint32(h))
	if r.shape == shapeListed || !hasColumn(key) {
		return false
	}
	shape, known := shapes.Appended(r.shape, key)
	if !known {
		if len(shapes.Value(r.shape)) >= maxShapeLen || shapes.Len() >= maxShapes {
			return false
		}
		shape = shapes.Append(r.shape, key)
	}
	r.shape = shape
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
	record.serial = list.nextSerial(record.key)
	list.add(record)
	g.mirror(kind, h, record.key)
	g.countIn(kind, h, record.key, record.value)
	return record.serial
}

// removeProp deletes a prop that the element has.
func (g *Graph) removeProp(kind Kind, h Handle, key, serial uint32) {
	t, prop := g.table(kind), g.element(kind, h).prop(key, serial)
	old := prop.Data()
	// Dropping a key makes a new shape for each key after it, which wide elements would soon run out of.
	if r := t.row(h); r.shape != shapeListed && len(g.symbols.shapes.Value(r.shape)) <= maxShortList && g.symbols.shapes.Len() < maxShapes {
		t.rows.Edit(g.stamp, uint32(h)).shape = g.symbols.shapes.Remove(r.shape, key)
		t.props.edit(g.stamp, key).clear(h)
	} else {
		g.editList(kind, h).remove(key, serial)
		g.mirror(kind, h, key)
	}
	g.noteDrop(prop.Element)
	g.countOut(kind, key, old)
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
		g.countOut(kind, record.key, record.value)
	}
}

// countIn and countOut follow every change to props, once it is stored, and keep the count and the indexes.
func (g *Graph) countIn(kind Kind, h Handle, key uint32, value Value) {
	g.propCount++
	if hints := g.indexOf(kind, key); hints != nil {
		hints.Add(uint32(value.Hash()), uint32(h), g.table(kind).propVerifier(key))
	}
}

func (g *Graph) countOut(kind Kind, key uint32, value Value) {
	g.propCount--
	if hints := g.indexOf(kind, key); hints != nil {
		hints.Remove(uint32(value.Hash()), g.table(kind).propVerifier(key))
	}
}
