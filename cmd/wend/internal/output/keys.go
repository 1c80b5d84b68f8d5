package output

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A keySet numbers keys in order of first appearance.
type keySet struct{ table.Set[graph.Value] }

// number returns the number of a key, which it adds if need be. Rows tend to repeat their keys in order,
// so it tries the guess first.
func (s *keySet) number(key graph.Value, guess int) int {
	if guess < s.Len() && s.Keys()[guess].Equal(key) {
		return guess
	}
	number, _ := s.Add(key)
	return number
}
