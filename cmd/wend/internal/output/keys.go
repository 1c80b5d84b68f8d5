package output

import (
	"strconv"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
)

// keyNames gives distinct keys distinct names. A string is its own name. Any other key is named as it
// prints, or, if that name is taken, with a number after it: "id#2".
func keyNames(keys []graph.Value) []string {
	names := make([]string, len(keys))
	allText := true
	for i, key := range keys {
		names[i] = key.String()
		allText = allText && isText(key)
	}
	if allText {
		return names
	}
	uses := make(map[string]int, len(keys))
	for _, key := range keys {
		if isText(key) {
			uses[key.Text()] = 1
		}
	}
	for i, key := range keys {
		if isText(key) {
			continue
		}
		wanted := names[i]
		if !utf8.ValidString(wanted) {
			wanted = string([]rune(wanted)) // as JSON will have it
		}
		for names[i] = wanted; uses[names[i]] > 0; {
			uses[wanted]++
			names[i] = wanted + "#" + strconv.Itoa(uses[wanted])
		}
		uses[names[i]] = 1
	}
	return names
}

func isText(v graph.Value) bool { return v.Kind() == graph.KindString && utf8.ValidString(v.Text()) }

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
