package graph

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// A unique constraint is checked as a transaction commits. Each value of each element that it touched is looked up in
// the key's index, and any other element that the constraint covers and that has the value is a violation. So a
// transaction may swap the emails of two users, though they collide halfway. Declaring a constraint reads the whole graph instead.

// A UniqueError says that two elements share a value that is declared [Unique]. It wraps [ErrExists].
type UniqueError struct {
	Kind       Kind // KindNode or KindEdge
	Label, Key string
	Value      Value
	Holder     Value // the ID of the element that has the value: the one that had it before the transaction, if any did
	Duplicate  Value // the ID of the element that cannot have it too
}

func (e *UniqueError) Error() string {
	value := e.Value.String()
	if e.Value.Kind() == KindString {
		value = fmt.Sprintf("%q", value)
	}
	return fmt.Sprintf("%s.%s must be unique: %s %s has %s, so %[3]s %[6]s cannot", e.Label, e.Key, e.Kind, e.Holder, value, e.Duplicate)
}

// Unwrap returns [ErrExists].
func (e *UniqueError) Unwrap() error { return ErrExists }

// A constraint is a unique declaration as it applies to the nodes, or the edges, of one version.
type constraint struct {
	Declaration
	g      *Graph
	kind   Kind
	column storage.Column
	label  Handle // or 0 if the graph has none of that name
}

func (g *Graph) constraint(d Declaration, kind Kind) constraint {
	key := storage.NewKey(String(d.Key).stored())
	label, _ := g.Label(String(d.Label))
	return constraint{d, g, kind, g.version.Column(kind.stored(), &key), label.handle}
}

// covers reports whether a handle is that of an element with the label.
func (c constraint) covers(h Handle) bool {
	switch {
	case !c.g.table(c.kind).Live(h):
		return false
	case c.kind == KindEdge:
		return Edge{c.g.element(KindEdge, h)}.Label() == c.Label
	case len(c.g.version.LabelsOf(h)) == 0:
		return c.Label == DefaultNodeLabel
	}
	return c.g.version.InLabel(h, c.label)
}

// values yields the values that the constraint applies to among those of some elements.
func (c constraint) values(handles iter.Seq[Handle]) iter.Seq2[Handle, Value] {
	return func(yield func(Handle, Value) bool) {
		if !c.column.Used() {
			return
		}
		var values []storage.Value
		for h := range handles {
			values = c.column.AppendAll(values[:0], h)
			if len(values) == 0 || !c.covers(h) {
				continue
			}
			for _, each := range values {
				if v := fromStorage(each); !isExempt(v) && !yield(h, v) {
					return
				}
			}
		}
	}
}

func isExempt(v Value) bool { return v.IsNull() || v.kind.IsNumber() && math.IsNaN(v.Float()) }

// holds reports whether an element is covered by the constraint and has this value.
func (c constraint) holds(h Handle, v Value) bool {
	return c.covers(h) && c.column.Any(h, func(other storage.Value) bool { return sameValue(v, fromStorage(other)) })
}

// sameValue is [Value.Equal], except that numbers are compared by value, also in lists. So a query for a unique
// value finds one element, whichever kind of number it asks with.
func sameValue(a, b Value) bool {
	switch {
	case a.kind == KindList && b.kind == KindList:
		return slices.EqualFunc(a.items(), b.items(), sameValue)
	case !a.kind.IsNumber() || !b.kind.IsNumber():
		return a.Equal(b)
	case a.kind.IsFloat() || b.kind.IsFloat():
		return a.Float() == b.Float()
	case a.kind.IsInt() && b.kind.IsInt():
		return a.Int() == b.Int()
	}
	return exactly(a).Cmp(exactly(b)) == 0
}

// exactly returns an integer or a decimal as a decimal.
func exactly(v Value) *apd.Decimal {
	if v.kind == KindDecimal {
		return v.Decimal()
	}
	return apd.NewWithBigInt(new(apd.BigInt).SetMathBigInt(v.BigInt()), 0)
}

func (c constraint) violation(v Value, holder, duplicate Handle) error {
	return &UniqueError{c.kind, c.Label, c.Key, v, c.g.element(c.kind, holder).ID(), c.g.element(c.kind, duplicate).ID()}
}

// duplicates yields each repeated value, with the first element that has it and the one that repeats it.
func (c constraint) duplicates(yield func(v Value, holder, duplicate Handle)) {
	holders := map[uint64][]Handle{} // by the hash of a value
	for h, v := range c.values(c.g.table(c.kind).Handles()) {
		hash := v.Hash()
		earlier := holders[hash]
		if i := slices.IndexFunc(earlier, func(other Handle) bool { return other != h && c.holds(other, v) }); i >= 0 {
			yield(v, earlier[i], h)
		} else {
			holders[hash] = append(earlier, h)
		}
	}
}

// checkNoDuplicates reads the whole graph, and needs no index. Its error has the first few duplicates.
func (g *Graph) checkNoDuplicates(d Declaration) error {
	const shown = 5
	var first []error
	count := 0
	for _, kind := range []Kind{KindNode, KindEdge} {
		c := g.constraint(d, kind)
		c.duplicates(func(v Value, holder, duplicate Handle) {
			count++
			if count <= shown {
				first = append(first, c.violation(v, holder, duplicate))
			}
		})
	}
	if count < 2 {
		return errors.Join(first...)
	}
	return fmt.Errorf("there are %d duplicates, such as\n%w", count, errors.Join(first...))
}

// checkChanged looks for duplicates of the values of the changed elements. The version before the transaction tells
// which of two had the value first.
func (c constraint) checkChanged(before *Graph, changed iter.Seq[Handle]) error {
	var others []Handle
	for h, v := range c.values(changed) {
		others, _ = c.column.Candidates(others[:0], v.stored())
		for _, other := range others {
			if other == h || !c.holds(other, v) {
				continue
			}
			old := before.constraint(c.Declaration, c.kind)
			if old.holds(h, v) || h < other && !old.holds(other, v) {
				return c.violation(v, h, other)
			}
			return c.violation(v, other, h)
		}
	}
	return nil
}

func (g *Graph) hasConstraints() bool {
	return slices.ContainsFunc(g.version.Declarations(), func(d stored.Declaration) bool { return d.Kind == stored.Unique })
}

// checkConstraints is the last step of a transaction. Until then values may collide, as they do halfway through a swap.
func (t *transaction) checkConstraints() error {
	if !t.next.hasConstraints() {
		return nil
	}
	nodes, edges := t.touched.candidates(t.base, t.next)
	for d := range t.next.Declarations() {
		if d.Kind != Unique {
			continue
		}
		if err := t.next.constraint(d, KindNode).checkChanged(t.base, slices.Values(nodes)); err != nil {
			return err
		}
		if err := t.next.constraint(d, KindEdge).checkChanged(t.base, slices.Values(edges)); err != nil {
			return err
		}
	}
	return nil
}

// checkAllConstraints is the part of [Graph.Check] for unique declarations.
func (g *Graph) checkAllConstraints() error {
	for d := range g.Declarations() {
		if d.Kind != Unique {
			continue
		}
		if err := g.checkNoDuplicates(d); err != nil {
			return fmt.Errorf("%w: %w", ErrCorrupt, err)
		}
	}
	return nil
}
