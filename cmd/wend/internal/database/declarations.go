package database

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
)

// Index is the kind under which the command line lists a plain index among the declarations.
const Index graph.DeclarationKind = "index"

// Kinds lists the kinds of declaration.
var Kinds = []string{string(Index), string(graph.Ordered), string(graph.Unique), string(graph.Derived)}

// ParseDeclaration reads what follows a kind: KEY, LABEL.KEY or LABEL.KEY=TRAVERSAL. The label ends at the first dot.
func ParseDeclaration(kind graph.DeclarationKind, subject string) (graph.Declaration, error) {
	d := graph.Declaration{Kind: kind, Key: subject}
	switch kind {
	case Index:
	case graph.Ordered:
		if subject == "" {
			return d, errors.New("the key is empty")
		}
	case graph.Unique:
		d.Label, d.Key, _ = strings.Cut(subject, ".")
		if d.Label == "" || d.Key == "" {
			return d, errors.New("use LABEL.KEY, such as user.email")
		}
	case graph.Derived:
		name, text, _ := strings.Cut(subject, "=")
		d.Label, d.Key, _ = strings.Cut(strings.TrimSpace(name), ".")
		text = strings.TrimSpace(text)
		if d.Label == "" || d.Key == "" || text == "" {
			return d, errors.New("use LABEL.KEY=TRAVERSAL, such as person.friends=both('knows').count()")
		}
		if !strings.HasPrefix(text, "__.") && !strings.HasPrefix(text, "g.") {
			text = "__." + text
		}
		definition := wend.Anon.Parse(text)
		if _, err := definition.Program(); err != nil {
			return d, fmt.Errorf("in %s: %w", text, err)
		}
		d.Text = definition.String()
	default:
		return d, unknownKind(kind)
	}
	return d, nil
}

func unknownKind(kind graph.DeclarationKind) error {
	return fmt.Errorf("the kind %q is none of %s", kind, strings.Join(Kinds, ", "))
}

// Declarations returns the plain indexes of a graph, and then its declarations.
func Declarations(g *graph.Graph) (all []graph.Declaration) {
	for key := range g.Indexes() {
		all = append(all, graph.Declaration{Kind: Index, Key: key.String()})
	}
	return slices.AppendSeq(all, g.Declarations())
}

func isDeclared(g *graph.Graph, d graph.Declaration) bool {
	if d.Kind == Index {
		return g.HasIndex(graph.String(d.Key))
	}
	return slices.Contains(slices.Collect(g.Declarations()), d)
}

func declare(ctx context.Context, tx *wend.Tx, d graph.Declaration) error {
	switch {
	case isDeclared(tx.Graph(), d):
		return nil
	case d.Kind == Index:
		return tx.Graph().CreateIndex(graph.String(d.Key))
	case d.Kind == graph.Derived:
		return wend.Derive(ctx, tx, d.Label, d.Key, wend.Anon.Parse(d.Text))
	}
	return tx.Graph().Declare(d)
}

// Undeclare drops the index or declaration whose subject is KEY or LABEL.KEY.
func (h *Handle) Undeclare(ctx context.Context, kind graph.DeclarationKind, subject string) error {
	if !slices.Contains(Kinds, string(kind)) {
		return unknownKind(kind)
	}
	if err := h.Missing(); err != nil {
		return err
	}
	return h.Write(func(db *wend.DB) error {
		return db.Update(ctx, func(tx *wend.Tx) error { return undeclare(tx.Graph(), kind, subject) })
	})
}

// undeclare goes by what a listing shows, so it also finds a label with a dot and a key that is no string.
func undeclare(g *graph.Graph, kind graph.DeclarationKind, subject string) error {
	name := string(kind) + " " + subject
	for d := range g.Declarations() {
		if d.String() == name {
			return g.Undeclare(d)
		}
	}
	for key := range g.Indexes() {
		if kind == Index && key.String() == subject {
			return g.DropIndex(key)
		}
	}
	return fmt.Errorf("%s %w", name, graph.ErrNotFound)
}
