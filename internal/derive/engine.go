package derive

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// An Engine keeps the derived props of one database. It is safe for concurrent use.
type Engine struct {
	Limits pipe.Limits // of computing one value

	recent   atomic.Pointer[rulebook]
	computed atomic.Int64
}

// Computed returns how many values the engine has computed for writes.
func (e *Engine) Computed() int64 { return e.computed.Load() }

// rulebookOf compiles only when the declarations have changed.
func (e *Engine) rulebookOf(g *graph.Graph) *rulebook {
	var few [8]graph.Declaration
	declared := appendDerived(few[:0], g)
	if len(declared) == 0 {
		return &noRules
	}
	book := e.recent.Load()
	if book == nil || !slices.Equal(book.declared, declared) {
		book = newRulebook(slices.Clone(declared))
		e.recent.Store(book)
	}
	return book
}

// Begin starts to follow a transaction's writes. It comes before the first of them.
func (e *Engine) Begin(g *graph.Graph) {
	if raw.Of(g).HasDerived() {
		raw.Of(g).Derivation().Keeper = &keeper{engine: e, g: g, book: e.rulebookOf(g)}
	}
}

// Settle makes the derived props of a writable graph true. After an error some are not, so the transaction must fail.
func (e *Engine) Settle(ctx context.Context, g *graph.Graph) error {
	tables := raw.Of(g)
	if tables.Derivation().Keeper == nil && tables.HasDerived() { // the transaction has declared the first
		tables.Derivation().Keeper = &keeper{engine: e, g: g, book: &noRules, redeclared: true}
	}
	return Settle(ctx, g)
}

// Settle is [Engine.Settle] for the props that a transaction is known to have. It does nothing to any other graph.
func Settle(ctx context.Context, g *graph.Graph) error {
	if k, ok := raw.Of(g).Derivation().Keeper.(*keeper); ok {
		return k.settle(ctx)
	}
	return nil
}

// Check computes every derived prop again. Its error wraps [graph.ErrCorrupt] if one has another value.
func (e *Engine) Check(ctx context.Context, g *graph.Graph) error {
	book := e.rulebookOf(g)
	if book.err != nil {
		return book.err
	}
	for _, c := range book.columns {
		for _, r := range c.rules {
			for element := range r.members(g) {
				if c.ruleFor(element) != r {
					continue
				}
				want, err := r.value(ctx, element, e.Limits)
				if err != nil {
					return err
				}
				if held := element.Get(c.key); !agree(held, want) {
					return fmt.Errorf("%w: %s of %s is %.80s, but its traversal gives %.80s", graph.ErrCorrupt, r.Declaration, element, held, want)
				}
			}
		}
	}
	return nil
}

// Without returns a version that lacks the derived props and their declarations.
func Without(g *graph.Graph) (*graph.Graph, error) {
	if !raw.Of(g).HasDerived() {
		return g, nil
	}
	bare, book := g.Clone(), new(Engine).rulebookOf(g)
	for _, d := range book.declared {
		if err := bare.Undeclare(d); err != nil {
			return nil, err
		}
	}
	for _, r := range book.rules {
		for element := range r.members(bare) {
			if _, err := element.Remove(graph.String(r.Key)); err != nil {
				return nil, err
			}
		}
	}
	return bare.Snapshot(), book.err
}
