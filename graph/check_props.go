package graph

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/wendgraph/wend/internal/storage/table"
)

// check verifies that every cell can be read, and holds what may be stored.
func (c *column) check() error {
	count := 0
	for h, at := range c.filled() {
		kind := at.kind()
		pointed := at.tag&(cellPointer|cellBoxed) != 0
		if kind > KindMap || pointed != (c.pointers.Get(uint32(h)) != nil) || !pointed && needsPointer(kind, at.number()) {
			return fmt.Errorf("the cell at handle %d cannot be read", h)
		}
		if err := c.valueOf(at, h).checkStorable(); err != nil {
			return fmt.Errorf("the cell at handle %d: %s", h, err.Error())
		}
		count++
	}
	if c != nil && count != c.count {
		return fmt.Errorf("the column counts %d values, but has %d", c.count, count)
	}
	return nil
}

func needsPointer(kind Kind, length uint64) bool {
	return kind == KindBigInt || kind == KindDecimal || kind >= KindString && kind != KindTime && length > 0
}

func (g *Graph) checkFacets(kind Kind) error {
	for i, c := range g.table(kind).facets.list {
		if c == nil {
			continue
		}
		if i == 0 || i >= g.symbols.facets.Len() {
			return fmt.Errorf("the %s layer %d is unknown", kind, i)
		}
		if err := g.checkFacet(kind, uint32(i), c); err != nil {
			return fmt.Errorf("%s layer %s: %w", kind, g.symbols.facets.Value(uint32(i)), err)
		}
	}
	return nil
}

func (g *Graph) checkFacet(kind Kind, facet uint32, c *column) error {
	if err := c.check(); err != nil {
		return err
	}
	named := facet == facetType || facet == facetAlias
	misplaced := facet == facetAlias && kind != KindNode || facet == facetType && kind == KindEdge
	unique := facet == facetAlias || facet == facetData && kind == KindLabel
	var taken table.Set[Value]
	lookup := auditHints(&c.byValue)
	for h, at := range c.filled() {
		v := c.valueOf(at, h)
		switch {
		case !g.table(kind).live(h):
			return faultAt(kind, h, "it does not exist, but has a value")
		case misplaced || v.IsNull() || named && (v.kind != KindString || v.bits == 0):
			return faultAt(kind, h, "it cannot have the %s %q", v.kind, v)
		case facet <= facetAlias && !lookup.expect(uint32(v.Hash()), h):
			return faultAt(kind, h, "it cannot be found by %q", v)
		case unique:
			if _, added := taken.Add(v); !added {
				return faultAt(kind, h, "another %s has the name %q too", kind, v)
			}
		}
	}
	return lookup.checkCount("the lookup")
}

func (g *Graph) checkProps() error {
	total := 0
	for _, kind := range tableKinds {
		audit := propAudit{g: g, t: g.table(kind), owned: make([]int, maxColumns), soundShapes: map[uint32]bool{0: true}}
		if err := audit.run(kind); err != nil {
			return err
		}
		total += audit.total
	}
	if total != g.propCount {
		return fmt.Errorf("the prop count is %d, but there are %d", g.propCount, total)
	}
	return nil
}

// A propAudit compares the shapes, lists and columns of one table.
type propAudit struct {
	g           *Graph
	t           *elements
	total       int
	owned       []int // by key: the cells that some element accounts for
	soundShapes map[uint32]bool
}

func (a *propAudit) run(kind Kind) error {
	for key, c := range a.t.props.list {
		if c != nil && (!hasColumn(uint32(key)) || key >= a.g.symbols.keys.Len()) {
			return fmt.Errorf("%s props: key %d cannot have a column", kind, key)
		}
		if err := c.check(); err != nil {
			return fmt.Errorf("%s prop %s: %w", kind, a.keyName(uint32(key)), err)
		}
	}
	for h := range max(a.t.bound(), Handle(a.t.lists.Len())) {
		if err := a.checkOwner(h, kind != KindLabel && a.t.live(h)); err != nil {
			return faultAt(kind, h, "%w", err)
		}
	}
	for key, c := range a.t.props.list {
		if c != nil && c.count != a.owned[key] {
			return fmt.Errorf("%s prop %s: the column has %d values, but %d elements have the key", kind, a.keyName(uint32(key)), c.count, a.owned[key])
		}
	}
	return nil
}

func (a *propAudit) keyName(key uint32) Value { return a.g.symbols.keys.Value(key) }

func (a *propAudit) checkOwner(h Handle, mayOwn bool) error {
	shape, list := a.t.row(h).shape, a.t.list(h)
	switch {
	case (shape == shapeListed) != (list != nil):
		return errors.New("its shape and its prop list disagree")
	case shape != 0 && !mayOwn:
		return errors.New("it cannot have props, but has")
	case list != nil:
		return a.checkList(h, list)
	}
	if err := a.checkShape(shape); err != nil {
		return err
	}
	for _, key := range a.g.symbols.shapes.Value(shape) {
		if at := a.t.props.get(key).cellAt(h); at == nil || at.tag&cellSeveral != 0 {
			return fmt.Errorf("its shape has the key %s, but the column has not one value", a.keyName(key))
		}
		a.owned[key]++
		a.total++
	}
	return nil
}

func (a *propAudit) checkShape(shape uint32) error {
	if a.soundShapes[shape] {
		return nil
	}
	if int(shape) >= a.g.symbols.shapes.Len() {
		return fmt.Errorf("its shape %d is unknown", shape)
	}
	a.soundShapes[shape] = true
	return a.checkKeys("shape", a.g.symbols.shapes.Value(shape))
}

// checkKeys requires keys to be known, distinct and not null.
func (a *propAudit) checkKeys(where string, keys []uint32) error {
	met := map[uint32]bool{0: true}
	for _, key := range keys {
		if met[key] || int(key) >= a.g.symbols.keys.Len() {
			return fmt.Errorf("key %d in its %s is null, unknown or repeated", key, where)
		}
		met[key] = true
	}
	return nil
}

func (a *propAudit) checkList(h Handle, list *propList) error {
	type run struct {
		first         Value
		count, serial uint32
	}
	runs, records := map[uint32]run{}, list.all()
	if list.long != nil && (list.long.count != len(records) || list.short != nil) {
		return fmt.Errorf("its prop list counts %d props, but has %d", list.long.count, len(records)+len(list.short))
	}
	for _, record := range records {
		if err := a.checkRecord(record); err != nil {
			return err
		}
		r := runs[record.key]
		if r.count == 0 {
			r.first = record.value
		} else if record.serial <= r.serial {
			return fmt.Errorf("its props of key %s are out of order", a.keyName(record.key))
		}
		runs[record.key] = run{r.first, r.count + 1, record.serial}
		a.total++
	}
	for _, record := range records {
		r := runs[record.key]
		if list.long != nil && !list.reaches(record, r.serial, r.count) {
			return fmt.Errorf("its prop list cannot find the props of key %s", a.keyName(record.key))
		}
		if hasColumn(record.key) && record.serial == r.serial {
			c := a.t.props.get(record.key)
			if at := c.cellAt(h); at == nil || !c.valueOf(at, h).Equal(r.first) || (at.tag&cellSeveral != 0) != (r.count > 1) {
				return fmt.Errorf("the column of key %s does not mirror its prop list", a.keyName(record.key))
			}
			a.owned[record.key]++
		}
	}
	return nil
}

// reaches reports whether the list finds a record and, at the last of its key, whether it walks them all.
func (l *propList) reaches(record propRecord, lastSerial, count uint32) bool {
	if found := l.find(record.key, record.serial); found == nil || record.serial != lastSerial {
		return found != nil
	}
	walked := uint32(0)
	for other := range l.ofKey(record.key) {
		if walked++; other == nil || other.key != record.key || walked > count {
			return false
		}
	}
	return walked == count && l.nextSerial(record.key) == lastSerial+1
}

func (a *propAudit) checkRecord(record propRecord) error {
	if int(record.key) >= a.g.symbols.keys.Len() || int(record.class) >= a.g.symbols.types.Len() {
		return fmt.Errorf("a prop has the unknown key %d or type %d", record.key, record.class)
	}
	err := cmp.Or(record.value.checkStorable(), record.id.checkStorable())
	keys := make([]uint32, len(record.meta))
	for i, meta := range record.meta {
		keys[i], err = meta.key, cmp.Or(err, meta.value.checkStorable())
	}
	if err != nil {
		return fmt.Errorf("prop %s: %s", a.keyName(record.key), err.Error())
	}
	return a.checkKeys("meta-properties", keys)
}

func (g *Graph) checkIndexes() error {
	met := map[uint32]bool{0: true}
	for i := range g.indexes {
		ix := &g.indexes[i]
		if met[ix.key] || int(ix.key) >= g.symbols.keys.Len() {
			return fmt.Errorf("index %d has a null, unknown or repeated key", i)
		}
		met[ix.key] = true
		for k, kind := range ownerKinds {
			if err := g.checkIndex(kind, ix.key, auditHints(&ix.hints[k])); err != nil {
				return fmt.Errorf("index %s: %w", g.symbols.keys.Value(ix.key), err)
			}
		}
	}
	return nil
}

func (g *Graph) checkIndex(kind Kind, key uint32, audit *hintAudit) error {
	for h, v := range g.table(kind).valuesOf(key) {
		if !audit.expect(uint32(v.Hash()), h) {
			return faultAt(kind, h, "it cannot be found by %q", v)
		}
	}
	return audit.checkCount("the " + kind.String() + " table")
}
