package raw

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage"
)

func toStorage(values []graph.Value) []storage.Value { return storage.Cast[[]storage.Value](values) }

type (
	// A Key is a prop key that remembers where its column is. It is not safe for concurrent use.
	Key = graph.Key
	// A Column reads the props of one key on nodes or on edges.
	Column = graph.Column
)

// NewKey returns the Key of a name.
func NewKey(name graph.Value) Key { return graph.NewKey(name) }

// Column returns the column of a key.
func (t *Tables) Column(kind graph.Kind, key *Key) Column {
	return storage.Cast[*graph.Tables](t).Column(kind, key)
}
