package raw

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

type (
	// An OrderedIndex lists the elements that have a key, by the rank of their value.
	OrderedIndex = storage.OrderedIndex
	// A Rank is the place of a value in an ordered index.
	Rank = storage.Rank
	// A Span is some consecutive entries of an ordered index.
	Span = storage.Span
)

// RankOf returns the rank of a value.
func RankOf(v graph.Value) Rank { return storage.RankOf(storage.Cast[storage.Value](v)) }

// Declarations returns the version's declarations, for reading.
func (t *Tables) Declarations() []stored.Declaration { return t.version.Declarations() }
