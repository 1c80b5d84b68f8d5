package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage"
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
func (p Prop) Key() Value { return p.Graph().keyName(cmp.Or(p.meta, p.key)) }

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
	symbol, ok := e.Graph().version.FindKey(key.stored())
	if !ok {
		return Value{}, false
	}
	if e.kind == KindProp {
		record, _ := e.record()
		v, ok := record.MetaValue(symbol)
		return fromStorage(v), ok
	}
	v, ok := e.table().FirstValue(e.handle, symbol)
	return fromStorage(v), ok
}

// keyOrder returns the element's keys, provided that it has one plain prop of each.
func (e Element) keyOrder() ([]uint32, bool) {
	if e.kind == KindProp {
		return nil, false
	}
	return e.Graph().version.KeyOrder(e.kind.stored(), e.handle)
}

// Pairs yields the key and value of each of the element's props, in order of insertion.
func (e Element) Pairs() iter.Seq2[Value, Value] {
	return func(yield func(Value, Value) bool) {
		if keys, plain := e.keyOrder(); plain {
			watch := e.Graph().watchDrops()
			defer watch.stop()
			for _, key := range keys {
				v, ok := e.table().FirstValue(e.handle, key)
				if ok && !watch.dropped(e.prop(key, 0).Element) && !yield(e.g.keyName(key), fromStorage(v)) {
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
	keys, plain := e.keyOrder()
	if !plain {
		for _, prop := range e.collectProps() {
			pairs = append(pairs, Pair{prop.Key(), prop.Data()})
		}
		return pairs
	}
	t := e.table()
	for _, key := range keys {
		v, _ := t.FirstValue(e.handle, key)
		pairs = append(pairs, Pair{e.g.keyName(key), fromStorage(v)})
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
		for _, meta := range record.Metas() {
			props = append(props, Prop{e.metaProp(meta.Key)})
		}
		return props
	}
	for _, record := range e.Graph().version.Records(e.host.stored(), e.handle) {
		props = append(props, e.prop(record.Key, record.Serial))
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
	if err := cmp.Or(e.checkOwner(), checkKeyed(key, value), e.checkUnderived(key)); err != nil {
		return err
	}
	e.put(key, value)
	return nil
}

func (e Element) put(key, value Value) {
	version := &e.g.version
	version.CountWrite()
	if e.g.isRecorded() { // spares a bulk load the making of the change
		e.note(change{Op: stored.OpPut, Key: key, Value: value})
	}
	symbol := version.InternKey(key.stored())
	if e.kind == KindProp {
		e.putMeta(symbol, value)
		return
	}
	if e.g.drops.watched() {
		e.noteReplaced(symbol)
	}
	version.PutProp(e.kind.stored(), e.handle, symbol, value.stored())
}

// noteReplaced tells the running loops what a Put is about to delete: all props of the key but the first,
// and the meta-properties of that one.
func (e Element) noteReplaced(key uint32) {
	for i, serial := range e.table().Serials(e.handle, key) {
		prop := e.prop(key, serial)
		if i > 0 {
			e.g.noteDrop(prop.Element)
			continue
		}
		for _, meta := range prop.collectProps() {
			e.g.noteDrop(meta.Element)
		}
	}
}

func (e Element) putMeta(key uint32, value Value) {
	e.g.version.PutMeta(e.host.stored(), e.handle, e.key, e.serial, storage.Meta{Key: key, Value: value.stored()})
}

// AddProp gives a node or edge one more prop, beside any with the same key.
func (e Element) AddProp(spec PropSpec) (Prop, error) {
	if err := cmp.Or(e.checkOwner(), spec.Key.checkStorable(), spec.Value.checkStorable(), spec.ID.checkStorable()); err != nil {
		return Prop{}, err
	}
	if e.kind == KindProp {
		return Prop{}, fmt.Errorf("%w: a meta-property of %s is set with Put", ErrInvalid, e)
	}
	if err := e.checkUnderived(spec.Key); err != nil {
		return Prop{}, err
	}
	e.note(change{Op: stored.OpAddProp, Key: spec.Key, Value: spec.Value, Name: spec.Type, ID: spec.ID})
	version := &e.g.version
	key := version.InternKey(spec.Key.stored())
	record := storage.NewRecord(key, spec.Value.stored(), version.InternType(spec.Type), spec.ID.stored())
	return e.prop(key, version.AddProp(e.kind.stored(), e.handle, record)), nil
}

// Remove deletes the element's props with a key, and reports whether it had any.
func (e Element) Remove(key Value) (bool, error) {
	if err := e.checkOwner(); err != nil {
		return false, err
	}
	if _, ok := e.Lookup(key); !ok {
		return false, nil
	}
	if err := e.checkUnderived(key); err != nil {
		return false, err
	}
	e.note(change{Op: stored.OpRemove, Key: key})
	symbol := e.g.version.InternKey(key.stored())
	if e.kind == KindProp {
		e.metaProp(symbol).deleteProp()
		return true, nil
	}
	for _, serial := range slices.Backward(e.table().Serials(e.handle, symbol)) {
		e.prop(symbol, serial).deleteProp()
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

// A propRecord is what is stored of a prop, with its value and the ID that it was given as the model has them.
type propRecord struct {
	storage.Record
	value, id Value
}

// record returns what is stored of a prop. For a meta-property that is its value alone.
func (e Element) record() (propRecord, bool) {
	record, ok := e.table().Record(e.handle, e.key, e.serial)
	if e.meta != 0 {
		value, has := record.MetaValue(e.meta)
		record, ok = storage.Record{Value: value}, has
	}
	return propRecord{record, fromStorage(record.Value), fromStorage(record.ID())}, ok
}

func (e Element) deleteProp() {
	e.g.noteDrop(e)
	if e.meta != 0 {
		e.g.version.RemoveMeta(e.host.stored(), e.handle, e.key, e.serial, e.meta)
	} else {
		e.g.version.RemoveProp(e.host.stored(), e.handle, e.key, e.serial)
	}
}
