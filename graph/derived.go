package graph

// The values of derived props come from a keeper, which package wend gives each of its transactions. This package
// passes the writes on to it, refuses those that it reserves, and commits nothing that it has not settled.

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

type derivation = stored.Derivation[Value, Handle]

var errUnsettled = fmt.Errorf("%w: only a transaction of a wend.DB keeps derived props true, so write through one, or undeclare them", ErrDerived)

// unsettled reports whether a write may have made a derived prop untrue.
func (g *Graph) unsettled() bool {
	return g.version.HasDerived() && !g.derivation.IsSettled(g.version.Writes())
}

// isRecorded reports whether a journal or a keeper is told of each change.
func (g *Graph) isRecorded() bool { return g.journal != nil || g.derivation.Keeper != nil }

// labelsDeriving returns the labels or edge types on which a key cannot be written now.
func (g *Graph) labelsDeriving(kind Kind, key Value) []string {
	if g.derivation.Importing || key.kind != KindString {
		return nil
	}
	return g.derivation.Keeper.LabelsDeriving(storage.TableOf(kind.stored()), key.Text())
}

func refuseDerived(label string, key Value) error {
	return fmt.Errorf("%s.%s cannot be written: it is a %w, which follows from the rest of the graph", label, key, ErrDerived)
}

// checkUnderived refuses a write to a derived prop of an element that exists.
func (e Element) checkUnderived(key Value) error {
	if e.g == nil || e.g.derivation.Keeper == nil {
		return nil
	}
	return e.checkUnderivedSlowly(key)
}

// checkUnderivedSlowly is a function of its own so that checkUnderived is small enough to inline.
func (e Element) checkUnderivedSlowly(key Value) error {
	if e.kind == KindProp { // its meta-properties would be lost with its next value
		e, key = e.g.element(e.host, e.handle), e.g.keyName(e.key)
	}
	for _, label := range e.g.labelsDeriving(e.kind, key) {
		if e.hasLabelOrType(label) {
			return refuseDerived(label, key)
		}
	}
	return nil
}

// hasLabelOrType reports whether a node has a label, or an edge a type, counting the defaults.
func (e Element) hasLabelOrType(label string) bool {
	if e.kind == KindEdge {
		return Edge{e}.Label() == label
	}
	return Node{e}.HasLabel(label) || label == DefaultNodeLabel && Node{e}.Label() == label
}

// checkNewUnderived refuses a derived prop among those of a new node or edge.
func (g *Graph) checkNewUnderived(kind Kind, props []Pair, labels ...string) error {
	if g.derivation.Keeper == nil {
		return nil
	}
	for _, prop := range props {
		for _, label := range g.labelsDeriving(kind, prop.Key) {
			if slices.Contains(labels, label) || len(labels) == 0 && label == DefaultNodeLabel {
				return refuseDerived(label, prop.Key)
			}
		}
	}
	return nil
}
