package storage

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A schema is the declarations of a version, and the ordered indexes that they ask for. Most versions have none.
type schema struct {
	owner        table.Stamp
	declarations []stored.Declaration // never changed in place
	ordered      []orderedKey
}

type orderedKey struct {
	key     uint32
	indexes [len(OwnerKinds)]*OrderedIndex
}

func (g *Version) editSchema() *schema {
	switch s := g.schema; {
	case s == nil:
		g.schema = &schema{owner: g.stamp}
	case s.owner != g.stamp:
		g.schema = &schema{g.stamp, s.declarations, slices.Clone(s.ordered)}
	}
	return g.schema
}

// Declarations returns the version's declarations in the order that they were made. Later writes leave the slice alone.
func (g *Version) Declarations() []stored.Declaration {
	if g.schema == nil {
		return nil
	}
	return g.schema.declarations
}

// HasDerived reports whether a derived prop is declared.
func (g *Version) HasDerived() bool {
	return g.schema != nil && slices.ContainsFunc(g.schema.declarations, func(d stored.Declaration) bool { return d.Kind == stored.Derived })
}

func (g *Version) orderedKeys() []orderedKey {
	if g.schema == nil {
		return nil
	}
	return g.schema.ordered
}

// Declare adds a declaration whose subject the version lacks, and builds the index that it needs.
func (g *Version) Declare(d stored.Declaration) {
	s := g.editSchema()
	s.declarations = append(slices.Clip(s.declarations), d)
	switch key := g.InternKey(textValue(d.Key)); d.Kind {
	case stored.Unique:
		if g.findIndex(key) < 0 {
			g.indexes = append(g.indexes, index{key: key, hints: g.hintsFor(key), implied: true})
		}
	case stored.Ordered:
		added := orderedKey{key: key}
		for i, kind := range OwnerKinds {
			added.indexes[i] = newOrderedIndex(g.stamp, g.Table(kind).valuesOf(key))
			g.added += orderedBytes * int64(added.indexes[i].Len())
		}
		s.ordered = append(s.ordered, added)
	}
}

// Undeclare removes the declaration with a subject, and the index that only it needed.
func (g *Version) Undeclare(d stored.Declaration) {
	s := g.editSchema()
	s.declarations = slices.DeleteFunc(slices.Clone(s.declarations), d.SameSubject)
	switch key := g.InternKey(textValue(d.Key)); d.Kind {
	case stored.Unique:
		if g.indexes[g.findIndex(key)].implied {
			g.DropIndex(key)
		}
	case stored.Ordered:
		s.ordered = slices.DeleteFunc(s.ordered, func(o orderedKey) bool { return o.key == key })
	}
}

// isConstrained reports whether a unique constraint needs the index of a key.
func (g *Version) isConstrained(key uint32) bool {
	return slices.ContainsFunc(g.Declarations(), func(d stored.Declaration) bool {
		return d.Kind == stored.Unique && g.KeyName(key).Equal(textValue(d.Key))
	})
}

// editOrdered returns the ordered index of a key for writing, or nil if there is none.
func (g *Version) editOrdered(kind Kind, key uint32) *OrderedIndex {
	for i, o := range g.orderedKeys() {
		if o.key != key {
			continue
		}
		at := &g.editSchema().ordered[i].indexes[kind-KindNode]
		if (*at).owner != g.stamp {
			*at = (*at).copyFor(g.stamp)
		}
		return *at
	}
	return nil
}

// Ordered returns the key's ordered index, or nil if it has none.
func (c Column) Ordered() *OrderedIndex {
	if c.g == nil || c.kind != KindNode && c.kind != KindEdge {
		return nil
	}
	for _, o := range c.g.orderedKeys() {
		if o.key == c.key {
			return o.indexes[c.kind-KindNode]
		}
	}
	return nil
}

func (d *dumper) declarations() {
	d.begin(stored.Declarations, KindNull, Value{})
	for _, each := range d.g.Declarations() {
		d.row(nil, textValue(string(each.Kind)), textValue(each.Label), textValue(each.Key), textValue(each.Text))
	}
}

func (r *restorer) takeDeclarations(c *Chunk) error {
	for row := range c.Rows() {
		kind, label, key, text := c.Values[0][row], c.Values[1][row], c.Values[2][row], c.Values[3][row]
		if slices.ContainsFunc([]Value{kind, label, key, text}, func(v Value) bool { return v.kind != KindString }) {
			return broken("a part of the declaration %s %s.%s is not a string", kind, label, key)
		}
		d := stored.Declaration{Kind: stored.DeclarationKind(kind.text()), Label: label.text(), Key: key.text(), Text: text.text()}
		if err := Model.CheckDeclaration(d); err != nil {
			return broken("%s", err.Error())
		}
		if slices.ContainsFunc(r.g.Declarations(), d.SameSubject) {
			return broken("the declaration %s %s.%s is repeated", kind, label, key)
		}
		r.g.Declare(d)
	}
	return nil
}

// checkSchema requires the indexes that the declarations ask for, and no others.
func (g *Version) checkSchema() error {
	ordered := 0
	for _, d := range g.Declarations() {
		key := NewKey(textValue(d.Key))
		switch column := g.Column(KindNode, &key); {
		case d.Kind == stored.Unique && !column.Indexed(), d.Kind == stored.Ordered && column.Ordered() == nil:
			return fmt.Errorf("the %s key %s has no index", d.Kind, d.Key)
		case d.Kind == stored.Ordered:
			ordered++
		}
	}
	unneeded := func(ix index) bool { return ix.implied && !g.isConstrained(ix.key) }
	if ordered != len(g.orderedKeys()) || slices.ContainsFunc(g.indexes, unneeded) {
		return errors.New("an index has outlived its declaration")
	}
	for _, o := range g.orderedKeys() {
		for i, kind := range OwnerKinds {
			if err := o.indexes[i].check(kind, g.Table(kind).valuesOf(o.key)); err != nil {
				return fmt.Errorf("ordered index %s: %w", g.KeyName(o.key), err)
			}
		}
	}
	return nil
}
