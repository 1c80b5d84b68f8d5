package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/stored"
)

// A DeclarationKind says what a [Declaration] declares.
type DeclarationKind string

const (
	// Unique is a constraint: no two nodes with the Label, and no two edges of that type, share a value of the Key.
	// Numbers are compared by value, and null and NaN are exempt. A [Store] checks it when a transaction
	// commits, and fails with a [UniqueError]. On a graph that stands alone, only [Graph.Check] does.
	Unique DeclarationKind = "unique"
	// Ordered is an index of the Key on all nodes and edges, which serves ranges, prefixes and sorting. It has no Label.
	Ordered DeclarationKind = "ordered"
	// Derived is a prop of the nodes with the Label, or the edges of that type, whose value is given by the
	// traversal in Text, such as "__.both('knows').count()". Package wend checks the text and computes the values: see
	// its Derive. Writes that are not made in one of its transactions can then be neither committed nor saved.
	Derived DeclarationKind = "derived"
)

// declarationKinds says which parts a declaration of each kind has, beside its key.
var declarationKinds = map[DeclarationKind]struct{ label, text bool }{
	Unique:  {label: true},
	Ordered: {},
	Derived: {label: true, text: true},
}

// A Declaration is a rule or an index that is part of a graph. It is committed, rolled back and saved with the data.
// A graph has at most one for each kind, label and key.
type Declaration struct {
	Kind  DeclarationKind
	Label string // of nodes, or the type of edges
	Key   string
	Text  string // a definition, for a kind that has one
}

// String returns the kind and what it is about, such as "unique user.email" or "ordered created".
func (d Declaration) String() string {
	if d.Label == "" {
		return fmt.Sprintf("%s %s", d.Kind, d.Key)
	}
	return fmt.Sprintf("%s %s.%s", d.Kind, d.Label, d.Key)
}

func (d Declaration) stored() stored.Declaration {
	return stored.Declaration{Kind: stored.DeclarationKind(d.Kind), Label: d.Label, Key: d.Key, Text: d.Text}
}

func declarationOf(d stored.Declaration) Declaration {
	return Declaration{DeclarationKind(d.Kind), d.Label, d.Key, d.Text}
}

func (d Declaration) asChange(op stored.Op) change {
	return change{Op: op, Name: string(d.Kind), ID: String(d.Label), Key: String(d.Key), Value: String(d.Text)}
}

func declarationIn(c change) Declaration {
	return Declaration{DeclarationKind(c.Name), c.ID.Text(), c.Key.Text(), c.Value.Text()}
}

// check requires the parts that the kind has, and no others.
func (d Declaration) check() error {
	var fault string
	switch has, known := declarationKinds[d.Kind]; {
	case !known:
		fault = fmt.Sprintf("is of the unknown kind %q", d.Kind)
	case d.Key == "":
		fault = "needs a key"
	case has.label && d.Label == "":
		fault = "needs a label or an edge type"
	case !has.label && d.Label != "":
		fault = "takes no label, since it covers all nodes and edges"
	case has.text && d.Text == "":
		fault = "needs a text"
	case !has.text && d.Text != "":
		fault = "takes no text"
	default:
		return nil
	}
	return fmt.Errorf("%w: the declaration %q %s", ErrInvalid, d, fault)
}

// Declare adds a declaration. It does nothing if the graph has that very one, so a program can declare what it
// needs each time it starts. A [Unique] constraint that the graph breaks fails with a [UniqueError] for each
// of the first few duplicates.
//
// From its first declaration on, a database has file format 2.
func (g *Graph) Declare(d Declaration) error {
	if err := cmp.Or(g.checkWritable(), d.check()); err != nil {
		return err
	}
	switch old, exists := g.declared(d); {
	case exists && old == d:
		return nil
	case exists:
		return fmt.Errorf("%s %w, with the text %q", d, ErrExists, old.Text)
	}
	if d.Kind == Unique {
		if err := g.checkNoDuplicates(d); err != nil {
			return fmt.Errorf("cannot declare %s: %w", d, err)
		}
	}
	g.note(d.asChange(stored.OpDeclare))
	g.version.Declare(d.stored())
	return nil
}

// Undeclare removes the declaration that has the kind, label and key of d, or fails with [ErrNotFound].
func (g *Graph) Undeclare(d Declaration) error {
	if err := g.checkWritable(); err != nil {
		return err
	}
	if _, exists := g.declared(d); !exists {
		return fmt.Errorf("%s %w", d, ErrNotFound)
	}
	g.note(d.asChange(stored.OpUndeclare))
	g.version.Undeclare(d.stored())
	return nil
}

// declared returns the graph's declaration with the kind, label and key of d.
func (g *Graph) declared(d Declaration) (Declaration, bool) {
	all := g.version.Declarations()
	if i := slices.IndexFunc(all, d.stored().SameSubject); i >= 0 {
		return declarationOf(all[i]), true
	}
	return Declaration{}, false
}

// Declarations yields the declarations that the graph has when the loop begins, oldest first.
func (g *Graph) Declarations() iter.Seq[Declaration] {
	return func(yield func(Declaration) bool) {
		for _, d := range g.version.Declarations() {
			if !yield(declarationOf(d)) {
				return
			}
		}
	}
}
