package output

import "github.com/wendgraph/wend/graph"

// A keySet numbers keys in order of first appearance.
type keySet struct {
	keys   []graph.Value
	byHash map[uint64][]int
}

// number returns the number of a key, which it adds if need be. Rows tend to repeat their keys in order,
// so it tries the guess first.
func (s *keySet) number(key graph.Value, guess int) int {
	if guess < len(s.keys) && s.keys[guess].Equal(key) {
		return guess
	}
	hash := key.Hash()
	for _, i := range s.byHash[hash] {
		if s.keys[i].Equal(key) {
			return i
		}
	}
	if s.byHash == nil {
		s.byHash = map[uint64][]int{}
	}
	s.byHash[hash] = append(s.byHash[hash], len(s.keys))
	s.keys = append(s.keys, key)
	return len(s.keys) - 1
}
