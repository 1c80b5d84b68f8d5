package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/stored"
)

// A Prop is a value, with a key or without, that belongs to one node or edge. A key may be any value and
// may repeat. A prop can have keyed props of its own, called meta-properties.
type Prop struct{ Element }

// PropSpec describes a new prop. Every field is optional.
type PropSpec struct {
	Key   Value
	Value Value
	Type  string
	ID    Value // not checked for uniqueness
}

func (e Element) prop(key, serial uint32) Prop {
	e.kind, e.key, e.serial, e.meta = KindProp, key, serial, 0
	return Prop{e}
}

func (e Element) metaProp(key uint32) Element {
	e.meta = key
	return e
}

// Key returns the prop's key, or null. Its value is its [Element.Data].
func (p Prop) Key() Value { return p.Graph().symbols.keys.Value(cmp.Or(p.meta, p.key)) }

// Owner returns the node, edge or prop that has the prop.
func (p Prop) Owner() Element {
	if p.kind != KindProp {
		return Element{}
	}
	if p.meta != 0 {
		return p.prop(p.key, p.serial).Element
	}
	return p.g.element(p.host, p.handle)
}

// Get returns the value of the element's first prop with a key, or null.
func (e Element) Get(key string) Value {
	v, _ := e.Lookup(String(key))
	return v
}

// Lookup returns the value of the element's first prop with a key of any kind, and whether there is one.
func (e Element) Lookup(key Value) (Value, bool) {
	symbol, ok := e.Graph().symbols.findKey(key)
	if !ok {
		return Value{}, false
	}
	if e.kind == KindProp {
		record, _ := e.record()
		return record.metaValue(symbol)
	}
	return e.table().firstValue(e.handle, symbol)
}

// Pairs yields the key and value of each of the element's props, in order of insertion.
func (e Element) Pairs() iter.Seq2[Value, Value] {
	return func(yield func(Value, Value) bool) {
		keys, t := e.Graph().symbols.keys, e.table()
		if shape := t.row(e.handle).shape; e.kind != KindProp && shape != shapeListed {
			watch := e.Graph().watchDrops()
			defer watch.stop()
			own := e.Graph().symbols.shapes.Value(shape)
			t.prefetch(e.handle, own)
			for _, key := range own {
				if v, ok := e.table().props.get(key).get(e.handle); ok && !watch.dropped(e.prop(key, 0).Element) && !yield(keys.Value(key), v) {
					return
				}
			}
			return
		}
		for prop := range e.Props() {
			if !yield(prop.Key(), prop.Data()) {
				return
			}
		}
	}
}

// AppendPairs appends what [Element.Pairs] yields, in less time.
func (e Element) AppendPairs(pairs []Pair) []Pair {
	symbols, t := e.Graph().symbols, e.table()
	fetched := t.prefetchAll(e.handle)
	shape := t.row(e.handle).shape
	if e.kind == KindProp || shape == shapeListed {
		for _, prop := range e.collectProps() {
			pairs = append(pairs, Pair{prop.Key(), prop.Data()})
		}
		return pairs
	}
	own := symbols.shapes.Value(shape)
	if !fetched {
		t.prefetch(e.handle, own)
	}
	for _, key := range own {
		v, _ := t.props.get(key).get(e.handle)
		pairs = append(pairs, Pair{symbols.keys.Value(key), v})
	}
	return pairs
}

// Props yields the element's props in order of insertion.
func (e Element) Props() iter.Seq[Prop] {
	return func(yield func(Prop) bool) {
		watch := e.Graph().watchDrops()
		defer watch.stop()
		for _, prop := range e.collectProps() {
			if watch.survived(prop.Element) && !yield(prop) {
				return
			}
		}
	}
}

func (e Element) collectProps() (props []Prop) {
	if e.kind == KindProp {
		record, _ := e.record()
		for _, meta := range record.meta {
			props = append(props, Prop{e.metaProp(meta.key)})
		}
		return props
	}
	for _, record := range e.Graph().records(e.host, e.handle) {
		props = append(props, e.prop(record.key, record.serial))
	}
	return props
}

// HasProp reports whether one of the element's props, with a key or without, has this value.
// It is how a marker is found.
func (e Element) HasProp(value Value) bool {
	for _, held := range e.Pairs() {
		if held.Equal(value) {
			return true
		}
	}
	return false
}

// Set is [Element.Put] for a string key and a Go value, which [ValueOf] converts.
func (e Element) Set(key string, value any) error {
	v, err := ValueOf(value)
	if err != nil {
		return fmt.Errorf("prop %s of %s: %w", key, e, err)
	}
	return e.Put(String(key), v)
}

// Put makes a new prop the element's only one with this key. It takes the place of the first that it replaces.
func (e Element) Put(key, value Value) error {
	if err := cmp.Or(e.checkOwner(), checkKeyed(key, value)); err != nil {
		return err
	}
	e.put(key, value)
	return nil
}

func (e Element) put(key, value Value) {
	if e.g.writes++; e.g.journal != nil {
		e.note(change{Op: stored.OpPut, Key: key, Value: value})
	}
	if symbol := e.g.symbols.internKey(key); e.kind == KindProp {
		e.g.putMeta(e, symbol, value)
	} else {
		e.g.putProp(e.kind, e.handle, symbol, value)
	}
}

// AddProp gives a node or edge one more prop, beside any with the same key.
func (e Element) AddProp(spec PropSpec) (Prop, error) {
	if err := cmp.Or(e.checkOwner(), spec.Key.checkStorable(), spec.Value.checkStorable(), spec.ID.checkStorable()); err != nil {
		return Prop{}, err
	}
	if e.kind == KindProp {
		return Prop{}, fmt.Errorf("%w: a meta-property of %s is set with Put", ErrInvalid, e)
	}
	e.note(change{Op: stored.OpAddProp, Key: spec.Key, Value: spec.Value, Name: spec.Type, ID: spec.ID})
	key := e.g.symbols.internKey(spec.Key)
	record := propRecord{key: key, value: spec.Value, id: spec.ID, class: internName(e.g.symbols.types, spec.Type)}
	return e.prop(key, e.g.addProp(e.kind, e.handle, record)), nil
}

// Remove deletes the element's props with a key, and reports whether it had any.
func (e Element) Remove(key Value) (bool, error) {
	if err := e.checkOwner(); err != nil {
		return false, err
	}
	if _, ok := e.Lookup(key); !ok {
		return false, nil
	}
	e.note(change{Op: stored.OpRemove, Key: key})
	if symbol := e.g.symbols.internKey(key); e.kind == KindProp {
		e.g.deleteProp(e.metaProp(symbol))
	} else {
		for _, serial := range slices.Backward(e.table().serials(e.handle, symbol)) {
			e.g.removeProp(e.kind, e.handle, symbol, serial)
		}
	}
	return true, nil
}

func (e Element) checkOwner() error {
	if err := e.checkWritable(); err != nil {
		return err
	}
	if e.kind == KindLabel || e.meta != 0 {
		return fmt.Errorf("%w: %s cannot have props", ErrInvalid, e)
	}
	return nil
}

func checkKeyed(key, value Value) error {
	if key.IsNull() {
		return fmt.Errorf("%w: a key cannot be null; AddProp adds a prop without one", ErrInvalid)
	}
	if err := cmp.Or(key.checkStorable(), value.checkStorable()); err != nil {
		return fmt.Errorf("prop %s: %w", key, err)
	}
	return nil
}

// record returns what is stored of a prop. For a meta-property that is its value alone.
func (e Element) record() (record propRecord, ok bool) {
	t := e.table()
	if list := t.list(e.handle); list != nil {
		if found := list.find(e.key, e.serial); found != nil {
			record, ok = *found, true
		}
	} else if e.serial == 0 {
		record.value, ok = t.props.get(e.key).get(e.handle)
	}
	if e.meta != 0 {
		value, ok := record.metaValue(e.meta)
		return propRecord{value: value}, ok
	}
	return record, ok
}

func (g *Graph) deleteProp(p Element) {
	if p.meta == 0 {
		g.removeProp(p.host, p.handle, p.key, p.serial)
		return
	}
	g.noteDrop(p)
	record := g.editRecord(p)
	record.meta = slices.DeleteFunc(slices.Clone(record.meta), func(m metaRecord) bool { return m.key == p.meta })
}

func (g *Graph) putMeta(p Element, key uint32, value Value) {
	record := g.editRecord(p)
	record.meta = slices.Clone(record.meta)
	if i := slices.IndexFunc(record.meta, func(m metaRecord) bool { return m.key == key }); i >= 0 {
		record.meta[i].value = value
	} else {
		record.meta = append(record.meta, metaRecord{key, value})
	}
}

func (g *Graph) setPropFacet(p Element, facet uint32, v Value) {
	switch {
	case facet == facetType:
		g.editRecord(p).class = internName(g.symbols.types, v.Text())
	case p.meta != 0:
		g.putMeta(p, p.meta, v)
	case p.table().list(p.handle) == nil:
		g.putProp(p.host, p.handle, p.key, v)
	default:
		old := p.Data()
		g.editRecord(p).value = v
		g.mirror(p.host, p.handle, p.key)
		g.countOut(p.host, p.key, old)
		g.countIn(p.host, p.handle, p.key, v)
	}
}
