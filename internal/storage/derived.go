package storage

import (
	"slices"

	"github.com/wendgraph/wend/internal/storage/stored"
)

// HasDerived reports whether a derived prop is declared.
func (g *Version) HasDerived() bool {
	return g.schema != nil && slices.ContainsFunc(g.schema.declarations, func(d stored.Declaration) bool { return d.Kind == stored.Derived })
}
