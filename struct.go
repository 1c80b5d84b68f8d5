package wend

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/internal/values/structs"
	"github.com/wendgraph/wend/pipe"
)

// ErrAmbiguous means that several elements have a key's value, where one was needed.
var ErrAmbiguous = errors.New("several elements match")

// A Source is where structs are saved and loaded: a [*DB], where each call is a transaction of its own, or a [*Tx].
// The client and the transactions of package remote are sources too.
type Source interface{ G() Traversal }

// Save writes a struct as a node or an edge. If its ID is zero, it adds an element and sets the ID.
// Otherwise it writes to the element with that ID, and adds it if there is none.
//
// Each exported field is a prop under the field's name, and the fields of an embedded struct count as the
// outer one's. A field that is nil removes its prop. Props for which the struct has no field stay.
// A field for a derived prop is loaded and never saved, so its value may be out of date.
// A type with a MarshalText method is stored as its text, unless the graph has a kind for it, as for a time.
//
//	ID    int64                             // the element's ID; so is any field tagged `wend:",id"`
//	Label string                            // its label; so is any field tagged `wend:",label"`
//	_     struct{} `wend:"user,label"`      // one label for the whole type, which finds no element without it
//	Mail  string   `wend:"email"`           // another key
//	Nick  string   `wend:"nick,omitempty"`  // no prop while it is zero
//	Cache []byte   `wend:"-"`               // not stored
//	Code  string   `wend:"id,prop"`         // a prop, in spite of its name
//	Owner int64    `wend:",from"`           // with ",to", the IDs of the ends: the struct is an edge
func Save[T any](ctx context.Context, to Source, v *T) error {
	return writeStruct(ctx, to, v, "", true)
}

// Update is [Save] for an element that exists. If there is none with the struct's ID, the error is [graph.ErrNotFound].
func Update[T any](ctx context.Context, to Source, v *T) error {
	return writeStruct(ctx, to, v, "", false)
}

// UpdateBy is [Update] for the element that has the struct's value of a key, and its label if it has one.
// It sets the struct's ID. If several elements match, the error is [ErrAmbiguous].
// Index the key, or each call scans.
func UpdateBy[T any](ctx context.Context, to Source, key string, v *T) error {
	if key == "" {
		return errNoKey
	}
	return writeStruct(ctx, to, v, key, false)
}

// Upsert is [UpdateBy], except that it adds the element if none matches.
func Upsert[T any](ctx context.Context, to Source, key string, v *T) error {
	if key == "" {
		return errNoKey
	}
	return writeStruct(ctx, to, v, key, true)
}

var errNoKey = fmt.Errorf("%w: the key to find a struct by is empty", graph.ErrInvalid)

// Load returns the element with an ID as a struct, whose fields are as [Save] describes.
// If there is none, the error is [graph.ErrNotFound].
func Load[T any](ctx context.Context, from Source, id any) (T, error) {
	return readStruct[T](ctx, from, "", id)
}

// LoadBy is [Load] for the element that has this value of a key. If several do, the error is [ErrAmbiguous].
// Index the key, or each call scans.
func LoadBy[T any](ctx context.Context, from Source, key string, value any) (T, error) {
	if key == "" {
		return *new(T), errNoKey
	}
	return readStruct[T](ctx, from, key, value)
}

func readStruct[T any](ctx context.Context, from Source, key string, sought any) (result T, err error) {
	layout, err := layoutOf(structs.Pointee(reflect.TypeFor[T]()))
	if err != nil {
		return result, err
	}
	value, err := fieldValue(reflect.ValueOf(sought))
	if err != nil {
		return result, err
	}
	e, err := address{kind: kindOf(layout), label: layout.Label, key: key, value: value}.find(ctx, from.G())
	if err != nil {
		return result, err
	}
	if err := e.Value().Decode(&result); err != nil {
		return *new(T), fmt.Errorf("%s: %w", e, err)
	}
	return result, nil
}

// An address says which element a struct stands for.
type address struct {
	kind  graph.Kind
	label string // that the element must have, or empty
	key   string // or empty for the ID
	value graph.Value
}

func (a address) String() string {
	what := a.kind.String()
	if a.label != "" {
		what = a.label + " " + what
	}
	if a.key == "" {
		return fmt.Sprintf("%s with ID %.80s", what, a.value)
	}
	return fmt.Sprintf("%s with %s %.80s", what, a.key, a.value)
}

// find returns the one element at the address. g is a traversal without steps.
func (a address) find(ctx context.Context, g Traversal) (graph.Element, error) {
	if g.db == nil || g.last != nil {
		return graph.Element{}, fmt.Errorf("%w: the source of a struct is a DB or a Tx", graph.ErrInvalid)
	}
	if a.key == "" && !g.isRemote() {
		return a.findByID(ctx, g)
	}
	if a.key == "" && (a.value.IsNull() || kinds.IsCollection(a.value)) {
		return graph.Element{}, fmt.Errorf("%s %w", a, graph.ErrNotFound) // V() would take it for any number of IDs
	}
	found, err := Collect[graph.Element](ctx, a.candidates(g).Limit(2))
	switch {
	case err != nil:
		return graph.Element{}, err
	case len(found) == 0:
		return graph.Element{}, fmt.Errorf("%s %w", a, graph.ErrNotFound)
	case len(found) > 1:
		return graph.Element{}, fmt.Errorf("%w: %s and %s are both a %s", ErrAmbiguous, found[0], found[1], a)
	}
	return found[0], nil
}

func (a address) findByID(ctx context.Context, g Traversal) (graph.Element, error) {
	version, err := g.version()
	if err != nil {
		return graph.Element{}, err
	}
	if ctx.Err() != nil {
		return graph.Element{}, context.Cause(ctx)
	}
	if e, ok := pipe.Find(version, a.kind, a.value); ok && (a.label == "" || hasLabel(e, a.label)) {
		return e, nil
	}
	return graph.Element{}, fmt.Errorf("%s %w", a, graph.ErrNotFound)
}

// candidates returns the traversal to the elements at the address.
func (a address) candidates(g Traversal) Traversal {
	var ids []any
	if a.key == "" {
		ids = []any{a.value}
	}
	t := g.V(ids...)
	if a.kind == graph.KindEdge {
		t = g.E(ids...)
	}
	if a.label != "" {
		t = t.HasLabel(a.label)
	}
	if a.key != "" {
		t = t.Has(a.key, a.value)
	}
	return t
}

func hasLabel(e graph.Element, label string) bool {
	if e.Kind() == graph.KindEdge {
		return e.Value().Edge().Label() == label
	}
	node := e.Value().Node()
	return node.HasLabel(label) || node.Label() == label
}
