package raw

import (
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// TypeFacet is the name in a change to an element's type.
const TypeFacet = storage.NameType

var errUnsettled = fmt.Errorf("%w: the graph has writes that its derived props have not followed; write in a transaction of a wend.DB, or undeclare them", graph.ErrDerived)

// HasDerived reports whether a derived prop is declared.
func (t *Tables) HasDerived() bool { return t.version.HasDerived() }

// Derivation returns the state of the derived props, which the writer of a graph may change.
func (t *Tables) Derivation() *stored.Derivation[graph.Value, graph.Handle] { return &t.derivation }
