package wend

import (
	"context"
	"errors"
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/derive"
)

// Derive declares a prop of the nodes with a label, or of the edges of a type, whose value is the first result of
// a traversal from that element. An element for which it has none lacks the prop.
//
//	wend.Derive(ctx, db, "person", "friends", wend.Anon.Both("knows").Count())
//
// From then on each transaction keeps the prop true, and a write to it fails with [graph.ErrDerived]. The
// declaration is saved, as one of the kind [graph.Derived], and making the same one again does nothing.
// A traversal is refused with [graph.ErrInvalid] if it writes, is random, has a Go function, can lead arbitrarily far,
// or reads its own prop, even by way of others.
func Derive(ctx context.Context, in Source, label, key string, value Traversal) error {
	if in.G().isRemote() {
		return fmt.Errorf("%w: Gremlin has no way to declare a derived prop, so do that on the server", errors.ErrUnsupported)
	}
	return in.G().write(ctx, func(tx *Tx) error {
		d := graph.Declaration{Kind: graph.Derived, Label: label, Key: key}
		definition, err := value.Program()
		if err == nil {
			d.Text, err = derive.Text(definition, &tx.db.planner().Edition().Config)
		}
		if err != nil {
			return fmt.Errorf("%w: %s: %w", graph.ErrInvalid, d, err)
		}
		return derive.Declare(tx.graph, d)
	})
}

// Refresh brings the derived props up to date with the transaction's writes, for reading them through the core API.
// Queries and the commit do that by themselves. After an error the transaction cannot commit.
func (tx *Tx) Refresh() error { return tx.Err() }

// settle is [Tx.Refresh] for a transaction that is open. It leaves the graph alone under a running statement.
func (tx *Tx) settle() {
	if tx.ctx == nil || tx.running > 0 || tx.failure != nil {
		return
	}
	tx.failure = tx.db.derived.Settle(tx.ctx, tx.graph)
}

// WithoutDerived returns a read-only copy of a version that lacks the derived props and their declarations, as
// for an export that has only the source of truth.
func WithoutDerived(g *graph.Graph) (*graph.Graph, error) { return derive.Without(g) }
