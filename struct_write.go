package wend

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/derive"
	"github.com/wendgraph/wend/internal/values/structs"
	"github.com/wendgraph/wend/pipe"
)

// writeStruct writes a struct to the element that it stands for, which is found by a key or else by its ID.
// The struct changes only if that succeeds.
func writeStruct[T any](ctx context.Context, to Source, v *T, key string, mayAdd bool) error {
	layout, err := layoutOf(reflect.TypeFor[T]())
	if err != nil {
		return err
	}
	if v == nil {
		return fmt.Errorf("%w: the pointer to the %T is nil", graph.ErrInvalid, *new(T))
	}
	r, err := newRecord(reflect.ValueOf(v).Elem(), layout)
	if err != nil {
		return err
	}
	id, err := r.save(ctx, to.G(), key, mayAdd)
	if err == nil && id.IsValid() {
		r.idField().Set(id)
	}
	return err
}

// save writes the record, and returns the value for the struct's ID field.
func (r *record) save(ctx context.Context, g Traversal, key string, mayAdd bool) (id reflect.Value, err error) {
	if g.isRemote() {
		e, err := r.writeRemote(ctx, g, key, mayAdd)
		if err != nil {
			return id, err
		}
		id, err = r.idFor(e)
		if err != nil {
			return id, fmt.Errorf("%s was written, but its ID does not fit the %w", e, err)
		}
		return id, nil
	}
	err = g.write(ctx, func(tx *Tx) error {
		e, err := r.write(ctx, tx, key, mayAdd)
		if err != nil {
			return err
		}
		id, err = r.idFor(e)
		return err
	})
	return id, err
}

// write runs a statement in the traversal's transaction, or else in one of its own.
func (t Traversal) write(ctx context.Context, statement func(*Tx) error) error {
	switch {
	case t.db == nil:
		return errAnonymous
	case t.tx == nil:
		return t.db.Update(ctx, statement)
	case t.tx.Err() != nil:
		return t.tx.Err()
	case !t.tx.graph.Writable():
		return fmt.Errorf("%w: this writes, so it needs Update and not View", graph.ErrReadOnly)
	}
	return t.tx.atomically(func() error { return statement(t.tx) })
}

// idField returns the struct's field for the ID, or the zero Value if it has none.
func (r *record) idField() reflect.Value {
	if f, ok := r.layout.Field(structs.ID); ok {
		if field, err := f.Reach(r.source); err == nil {
			return field
		}
	}
	return reflect.Value{}
}

// idFor returns an element's ID in the type of the struct's field for it, if it has one.
func (r *record) idFor(e graph.Element) (reflect.Value, error) {
	f, ok := r.layout.Field(structs.ID)
	if !ok || !r.idField().IsValid() {
		return reflect.Value{}, nil
	}
	id, target := e.ID(), reflect.New(f.Type)
	if structs.Pointee(f.Type).Kind() == reflect.String {
		id = graph.String(id.String())
	}
	if err := id.Decode(target.Interface()); err != nil {
		return reflect.Value{}, fmt.Errorf("field %s of %s: %w", f.Key, r.source.Type(), err)
	}
	return target.Elem(), nil
}

func (r *record) write(ctx context.Context, tx *Tx, key string, mayAdd bool) (graph.Element, error) {
	at, err := r.address(key)
	if err != nil {
		return graph.Element{}, err
	}
	e, err := at.find(ctx, tx.G())
	if errors.Is(err, graph.ErrNotFound) && mayAdd {
		return r.add(tx.graph)
	}
	if err != nil {
		return e, err
	}
	if err := r.checkIdentity(e, key); err != nil {
		return e, err
	}
	if err := r.relabel(e); err != nil {
		return e, err
	}
	for _, prop := range r.props {
		if err := updateProp(e, r.storedKey(e, prop.Key), prop.Value); err != nil && !errors.Is(err, graph.ErrDerived) {
			return e, err
		}
	}
	return e, nil
}

func (r *record) address(key string) (address, error) {
	if label := r.parts[structs.Label]; !label.IsNull() && label.Kind() != graph.KindString {
		return address{}, fmt.Errorf("%w: the label of a %s must be a string, not the %s %s", graph.ErrInvalid, r.source.Type(), label.Kind(), label)
	}
	at := address{kind: kindOf(r.layout), label: r.layout.Label, value: r.parts[structs.ID]}
	if key == "" {
		return at, nil
	}
	value, known := r.prop(key)
	if !known {
		keys := slice.Map(r.props, func(prop graph.Pair) string { return prop.Key.Text() })
		return at, fmt.Errorf("%w: a %s has no key %s, only %s", graph.ErrInvalid, r.source.Type(), key, strings.Join(keys, ", "))
	}
	if value.IsNull() {
		return at, fmt.Errorf("%w: the %s has no value for the key %s to find it by", graph.ErrInvalid, r.source.Type(), key)
	}
	at.label, at.key, at.value = r.parts[structs.Label].Text(), key, value
	return at, nil
}

// newID returns the ID to add the record's element with, or null to leave it to the graph.
func (r *record) newID() graph.Value {
	id := r.parts[structs.ID]
	if f, ok := r.layout.Field(structs.ID); ok && id.IsNull() && structs.Pointee(f.Type) == reflect.TypeFor[uuid.UUID]() {
		return graph.UUID(uuid.New()) // the graph's own IDs are integers
	}
	return id
}

func (r *record) add(g *graph.Graph) (graph.Element, error) {
	id, label := r.newID(), r.parts[structs.Label].Text()
	props := slices.DeleteFunc(slices.Clone(r.props), func(prop graph.Pair) bool {
		return prop.Value.IsNull() || derive.IsDerived(g, kindOf(r.layout), label, prop.Key.Text())
	})
	if kindOf(r.layout) == graph.KindNode {
		spec := graph.NodeSpec{ID: id, Props: props}
		if label != "" && label != graph.DefaultNodeLabel {
			spec.Labels = []string{label}
		}
		node, err := g.AddNode(spec)
		return node.Element, err
	}
	spec := graph.EdgeSpec{ID: id, Type: label, Props: props}
	for _, end := range []structs.Role{structs.From, structs.To} {
		node, ok := pipe.Find(g, graph.KindNode, r.parts[end])
		if !ok {
			return graph.Element{}, fmt.Errorf("the %s leads %s the node with ID %s, which was %w", r.source.Type(), end, r.parts[end], graph.ErrNotFound)
		}
		spec.Nodes = append(spec.Nodes, graph.Node{Element: node})
	}
	edge, err := g.AddEdge(spec)
	return edge.Element, err
}

// checkIdentity refuses a struct that contradicts what cannot change in its element: the ID and an edge's ends.
func (r *record) checkIdentity(e graph.Element, key string) error {
	differs := func(role structs.Role, want graph.Element) bool {
		given, _ := pipe.Find(e.Graph(), want.Kind(), r.parts[role])
		return !r.parts[role].IsNull() && given != want
	}
	// An untagged field ID is loaded from a prop of that name, if the element has one. So the struct's ID may
	// be such a prop of some other element, and a write would go to the wrong one.
	if f, ok := r.layout.Field(structs.ID); ok && f.Implied && key == "" {
		prop := e.Get(r.storedKey(e, graph.String(f.Key)).Text())
		isSet := !prop.IsNull() && !reflect.ValueOf(prop.Any()).IsZero()
		if isSet && prop.String() != e.ID().String() {
			return fmt.Errorf(`%w: %s has a prop %s besides its ID: tag that field of %s ",id" or ",prop"`, graph.ErrInvalid, e, f.Key, r.source.Type())
		}
	}
	if differs(structs.ID, e) {
		return fmt.Errorf("the %s has the ID %s, but %s %w with its %s", r.source.Type(), r.parts[structs.ID], e, graph.ErrExists, key)
	}
	if edge := e.Value().Edge(); edge.Exists() && (differs(structs.From, edge.From().Element) || differs(structs.To, edge.To().Element)) {
		return fmt.Errorf("%w: the ends of %s cannot change", graph.ErrInvalid, e)
	}
	return nil
}

// relabel puts the struct's label in the place of an edge's type or of a node's first label.
func (r *record) relabel(e graph.Element) error {
	name := r.parts[structs.Label].Text()
	if key, ok := r.labelProp(e); ok {
		return updateProp(e, key, graph.String(name))
	}
	if name == "" || hasLabel(e, name) {
		return nil
	}
	if e.Kind() == graph.KindEdge {
		return e.SetType(name)
	}
	node := e.Value().Node()
	old := slices.Collect(node.Labels())
	var err error
	for _, label := range old {
		err = cmp.Or(err, label.Detach(node))
	}
	if name != graph.DefaultNodeLabel {
		first, failure := e.Graph().FindOrAddLabel(graph.String(name))
		err = cmp.Or(err, failure, first.Attach(node))
	}
	for _, label := range old[min(1, len(old)):] {
		err = cmp.Or(err, label.Attach(node))
	}
	return err
}

// labelProp returns the key of the prop that the struct's label field is loaded from, if it is loaded from one.
func (r *record) labelProp(e graph.Element) (graph.Value, bool) {
	f, ok := r.layout.Field(structs.Label)
	if !ok || !f.Implied || r.parts[structs.Label].Text() == "" {
		return graph.Value{}, false
	}
	key := r.storedKey(e, graph.String(f.Key))
	return key, e.Get(key.Text()).Text() != ""
}

// storedKey returns the key that a field is loaded from, which may differ from the field's in letter case.
func (r *record) storedKey(e graph.Element, key graph.Value) graph.Value {
	if _, exact := e.Lookup(key); exact {
		return key
	}
	for stored := range e.Pairs() {
		if _, ofOtherField := r.prop(stored.Text()); !ofOtherField && strings.EqualFold(stored.Text(), key.Text()) {
			return stored
		}
	}
	return key
}

// A propChange is what it takes to give a key a value.
type propChange int

const (
	keepProp     propChange = iota // the value is there already
	putProp                        // the key gets the one value
	replaceProps                   // the key's props go, and each item of the value, of which null has none, becomes one
)

// changeOf returns what it takes to give e this value for a key. Several props with one key are loaded as a slice,
// so a slice is saved over them as several props again, and not as one list.
func changeOf(e graph.Element, key, value graph.Value) propChange {
	var old []graph.Value
	for stored, v := range e.Pairs() {
		if stored.Equal(key) {
			old = append(old, v)
		}
	}
	repeats := len(old) > 1 && value.Kind() == graph.KindList
	switch {
	case len(old) == 0 && value.IsNull(), len(old) == 1 && identical(old[0], value):
		return keepProp
	case repeats && slices.EqualFunc(old, slices.Collect(value.Items()), identical):
		return keepProp
	case !repeats && !value.IsNull():
		return putProp
	}
	return replaceProps
}

// updateProp gives a key a value, or for null removes it. It writes nothing if the value is there already.
func updateProp(e graph.Element, key, value graph.Value) error {
	change := changeOf(e, key, value)
	if change == keepProp {
		return nil
	}
	if change == putProp {
		return e.Put(key, value)
	}
	_, err := e.Remove(key)
	for item := range value.Items() {
		if err == nil {
			_, err = e.AddProp(graph.PropSpec{Key: key, Value: item})
		}
	}
	return err
}

// identical also tells apart what is equal but reads differently, as one instant in two time zones does.
func identical(a, b graph.Value) bool {
	return a.Equal(b) && (a.Kind() == graph.KindString || a.String() == b.String())
}
