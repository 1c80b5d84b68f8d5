package storage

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
		pointed := at.pointed()
		if kind > KindMap || pointed != (c.pointerAt(h) != nil) || !pointed && needsPointer(kind, at.number()) {
			return fmt.Errorf("the cell at handle %d cannot be read", h)
		}
		if err := Model.CheckStorable(c.valueOf(at, h)); err != nil {
			return fmt.Errorf("the cell at handle %d: %s", h, err.Error())
		}
		count++
	}
	if c == nil {
		return nil
	}
	if count != int(c.count) {
		return fmt.Errorf("the column counts %d values, but has %d", c.count, count)
	}
	for h := range c.scattered.From(0) {
		if c.hasPage(Handle(h)) {
			return fmt.Errorf("the value at handle %d is outside its page", h)
		}
	}
	return nil
}

func needsPointer(kind Kind, length uint64) bool {
	return kind == KindBigInt || kind == KindDecimal || kind >= KindString && kind != KindTime && length > 0
}

func (g *Version) checkFacets(kind Kind) error {
	for i, c := range g.Table(kind).facets().list {
		if c == nil {
			continue
		}
		if i == 0 || i >= g.symbols.facets.Len() {
			return fmt.Errorf("the %s layer %d is unknown", kind, i)
		}
		if err := g.checkFacet(kind, uint32(i), c); err != nil {
			return fmt.Errorf("%s layer %s: %w", kind, g.symbols.facets.text(uint32(i)), err)
		}
	}
	return nil
}

func (g *Version) checkFacet(kind Kind, facet uint32, c *column) error {
	if err := c.check(); err != nil {
		return err
	}
	named := facet == FacetType || facet == FacetAlias
	misplaced := facet == FacetAlias && kind != KindNode || facet == FacetType && kind == KindEdge
	unique := facet == FacetAlias || facet == FacetData && kind == KindLabel
	var taken table.Set[Value]
	lookup := auditHints(g.Table(kind).lookup(facet))
	for h, at := range c.filled() {
		v := c.valueOf(at, h)
		switch {
		case !g.Table(kind).Live(h):
			return faultAt(kind, h, "it does not exist, but has a value")
		case misplaced || v.isNull() || named && (v.kind != KindString || v.bits == 0):
			return faultAt(kind, h, "it cannot have the %s %q", v.kind, v)
		case facet <= FacetAlias && !lookup.expect(uint32(v.Hash()), h):
			return faultAt(kind, h, "it cannot be found by %q", v)
		case unique:
			if _, added := taken.Add(v); !added {
				return faultAt(kind, h, "another %s has the name %q too", kind, v)
			}
		}
	}
	return lookup.checkCount("the lookup")
}

func (g *Version) checkProps() error {
	total := 0
	for _, kind := range tableKinds {
		audit := propAudit{g: g, t: g.Table(kind), owned: make([]int, maxColumns), soundOrders: map[uint32]bool{0: true}}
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

// A propAudit compares the key orders, lists and columns of one table.
type propAudit struct {
	g           *Version
	t           *Table
	total       int
	owned       []int // by key: the cells that some element accounts for
	soundOrders map[uint32]bool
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
	for h := range max(a.t.Bound(), Handle(a.t.lists.Len())) {
		if err := a.checkOwner(h, kind != KindLabel && a.t.Live(h)); err != nil {
			return faultAt(kind, h, "%w", err)
		}
	}
	for key, c := range a.t.props.list {
		if c != nil && int(c.count) != a.owned[key] {
			return fmt.Errorf("%s prop %s: the column has %d values, but %d elements have the key", kind, a.keyName(uint32(key)), c.count, a.owned[key])
		}
	}
	return nil
}

func (a *propAudit) keyName(key uint32) Value { return a.g.symbols.keys.Item(key) }

func (a *propAudit) checkOwner(h Handle, mayOwn bool) error {
	keyOrder, list := a.t.row(h).keyOrder, a.t.list(h)
	switch {
	case (keyOrder == inPropList) != (list != nil):
		return errors.New("its key order and its prop list disagree")
	case keyOrder != 0 && !mayOwn:
		return errors.New("it cannot have props, but has")
	case list != nil:
		return a.checkList(h, list)
	}
	if err := a.checkKeyOrder(keyOrder); err != nil {
		return err
	}
	for _, key := range a.g.symbols.keyOrders.Items(keyOrder) {
		if _, tag := a.t.props.get(key).read(h); tag == 0 || tag&cellSeveral != 0 {
			return fmt.Errorf("its key order has the key %s, but the column has not one value", a.keyName(key))
		}
		a.owned[key]++
		a.total++
	}
	return nil
}

func (a *propAudit) checkKeyOrder(keyOrder uint32) error {
	if a.soundOrders[keyOrder] {
		return nil
	}
	if int(keyOrder) >= a.g.symbols.keyOrders.Len() {
		return fmt.Errorf("its key order %d is unknown", keyOrder)
	}
	a.soundOrders[keyOrder] = true
	return a.checkKeys("key order", a.g.symbols.keyOrders.Items(keyOrder))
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
	if list.long != nil && list.short != nil {
		return errors.New("its prop list is both short and long")
	}
	for _, record := range records {
		if err := a.checkRecord(record); err != nil {
			return err
		}
		r := runs[record.Key]
		if r.count == 0 {
			r.first = record.Value
		} else if record.Serial <= r.serial {
			return fmt.Errorf("its props of key %s are out of order", a.keyName(record.Key))
		}
		runs[record.Key] = run{r.first, r.count + 1, record.Serial}
		a.total++
	}
	for _, record := range records {
		r := runs[record.Key]
		if list.long != nil && !list.reaches(record, r.serial, r.count) {
			return fmt.Errorf("its prop list cannot find the props of key %s", a.keyName(record.Key))
		}
		if hasColumn(record.Key) && record.Serial == r.serial {
			if v, tag := a.t.props.get(record.Key).read(h); tag == 0 || !v.Equal(r.first) || (tag&cellSeveral != 0) != (r.count > 1) {
				return fmt.Errorf("the column of key %s does not mirror its prop list", a.keyName(record.Key))
			}
			a.owned[record.Key]++
		}
	}
	return nil
}

// reaches reports whether the list finds a record and, at the last of its key, whether it walks them all.
func (l *propList) reaches(record Record, lastSerial, count uint32) bool {
	if found := l.find(record.Key, record.Serial); found == nil || record.Serial != lastSerial {
		return found != nil
	}
	walked := uint32(0)
	for other := range l.ofKey(record.Key) {
		walked++
		if other == nil || other.Key != record.Key || walked > count {
			return false
		}
	}
	return walked == count && l.nextSerial(record.Key) == lastSerial+1
}

func (a *propAudit) checkRecord(record Record) error {
	if int(record.Key) >= a.g.symbols.keys.Len() || int(record.Type()) >= a.g.symbols.types.Len() {
		return fmt.Errorf("a prop has the unknown key %d or type %d", record.Key, record.Type())
	}
	err := cmp.Or(Model.CheckStorable(record.Value), Model.CheckStorable(record.ID()))
	keys := make([]uint32, len(record.Metas()))
	for i, meta := range record.Metas() {
		keys[i], err = meta.Key, cmp.Or(err, Model.CheckStorable(meta.Value))
	}
	if err != nil {
		return fmt.Errorf("prop %s: %s", a.keyName(record.Key), err.Error())
	}
	return a.checkKeys("meta-properties", keys)
}

func (g *Version) checkIndexes() error {
	met := map[uint32]bool{0: true}
	for i := range g.indexes {
		ix := &g.indexes[i]
		if met[ix.key] || int(ix.key) >= g.symbols.keys.Len() {
			return fmt.Errorf("index %d has a null, unknown or repeated key", i)
		}
		met[ix.key] = true
		for k, kind := range OwnerKinds {
			if err := g.checkIndex(kind, ix.key, auditHints(&ix.hints[k])); err != nil {
				return fmt.Errorf("index %s: %w", g.symbols.keys.Item(ix.key), err)
			}
		}
	}
	return nil
}

func (g *Version) checkIndex(kind Kind, key uint32, audit *hintAudit) error {
	for h, v := range g.Table(kind).valuesOf(key) {
		if !audit.expect(uint32(v.Hash()), h) {
			return faultAt(kind, h, "it cannot be found by %q", v)
		}
	}
	return audit.checkCount("the " + kind.String() + " table")
}
