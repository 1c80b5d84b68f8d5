package agdb

import (
	"fmt"
	"math"
	"reflect"
	"strconv"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// An ID identifies an element: a node by its slot, an edge by the negative of its slot. 0 is no element.
// It is not the ID that Gremlin sees, and is given to a new element once this one is removed.
type ID int64

// IDOf returns the ID of a node or edge of the graph, and 0 for anything else.
func IDOf(e graph.Element) ID {
	if e.Kind() == graph.KindEdge {
		return -ID(e.Slot())
	}
	return ID(e.Slot())
}

// In returns the node or edge that has the ID in a version of the graph.
func (id ID) In(g *graph.Graph) (graph.Element, bool) {
	if id < -math.MaxInt32 || id > math.MaxInt32 {
		return graph.Element{}, false
	}
	if e, ok := g.AtSlot(int(max(id, -id))); ok && (e.Kind() == graph.KindEdge) == (id < 0) {
		return e, true
	}
	return graph.Element{}, false
}

// A QueryID names an element by ID or by alias. The zero QueryID is the ID 0, which means unset or new.
type QueryID struct {
	id   ID
	text string // the alias, or why a builder could not make a QueryID
	form idForm
}

type idForm uint8

const (
	byID idForm = iota
	byAlias
	faultyID
)

// ByID names an element by its ID.
func ByID(id ID) QueryID { return QueryID{id: id} }

// ByAlias names a node by its alias.
func ByAlias(alias string) QueryID { return QueryID{text: alias, form: byAlias} }

// ID returns the ID, or 0 for an alias.
func (q QueryID) ID() ID { return q.id }

// Alias returns the alias, and whether the QueryID is one.
func (q QueryID) Alias() (string, bool) {
	if q.form != byAlias {
		return "", false
	}
	return q.text, true
}

// String returns the number, or the alias in quotes.
func (q QueryID) String() string {
	if q.form == byID {
		return strconv.FormatInt(int64(q.id), 10)
	}
	return strconv.Quote(q.text)
}

func (q QueryID) check() error {
	if q.form == faultyID {
		return invalid("%s", q.text)
	}
	return nil
}

func (q QueryID) unset() bool { return q == QueryID{} }

func (q QueryID) find(g *graph.Graph) (graph.Element, bool) {
	if q.form == byID {
		return q.id.In(g)
	}
	node, ok := g.Aliased(q.text)
	return node.Element, ok
}

func (q QueryID) resolve(g *graph.Graph) (graph.Element, error) {
	e, ok := q.find(g)
	switch {
	case ok:
		return e, nil
	case q.form == byID:
		return e, notFound("id '%d' not found", q.id)
	}
	return e, notFound("alias '%s' not found", q.text)
}

// toID converts an argument of a builder.
func toID(x any) QueryID {
	switch x := x.(type) {
	case int:
		return ByID(ID(x))
	case QueryID:
		return x
	case Element:
		return ByID(x.ID)
	}
	switch r := reflect.ValueOf(x); {
	case r.CanInt():
		return ByID(ID(r.Int()))
	case r.CanUint() && r.Uint() <= math.MaxInt64:
		return ByID(ID(r.Uint()))
	case r.Kind() == reflect.String:
		return ByAlias(r.String())
	}
	return faultyIDf("an id is an integer or an alias, and this %T is neither", x)
}

func faultyIDf(format string, args ...any) QueryID {
	return QueryID{text: fmt.Sprintf(format, args...), form: faultyID}
}

// toIDList converts ids, slices of them and results.
func toIDList(ids []any) []QueryID {
	list := make([]QueryID, 0, len(ids))
	for _, x := range ids {
		if result, ok := x.(Result); ok {
			x = result.IDs()
		}
		for item := range spread(x) {
			list = append(list, toID(item))
		}
	}
	return list
}

// spread yields the items of a slice, and any other value itself.
func spread(x any) func(yield func(any) bool) {
	return func(yield func(any) bool) {
		r := reflect.ValueOf(x)
		if r.Kind() != reflect.Slice {
			yield(x)
			return
		}
		for i := 0; i < r.Len() && yield(r.Index(i).Interface()); i++ {
			continue
		}
	}
}

// A ref is a node or edge of the graph that a query runs on: its handle times two, plus one for an edge.
type ref uint32

func refOf(kind graph.Kind, h graph.Handle) ref { return ref(h)<<1 | ref(kind-graph.KindNode) }

func refTo(e graph.Element) ref { return refOf(e.Kind(), e.Handle()) }

func (r ref) handle() graph.Handle { return graph.Handle(r >> 1) }
func (r ref) kind() graph.Kind     { return graph.KindNode + graph.Kind(r&1) }
func (r ref) isEdge() bool         { return r&1 != 0 }

func (r ref) in(g *graph.Graph) graph.Element { return raw.Of(g).Element(r.kind(), r.handle()) }
