package output

import (
	"strconv"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
)

// keyNames names keys as they print. Where two would have one name, a token such as T.id keeps it before a
// string does, and a string before any other key. The rest get a number: "id#2".
func keyNames(keys []graph.Value) []string {
	names := make([]string, len(keys))
	allText := true
	for i, key := range keys {
		if names[i] = key.String(); !utf8.ValidString(names[i]) {
			names[i] = string([]rune(names[i])) // as JSON will have it
		}
		allText = allText && claim(key) == textClaim
	}
	if allText {
		return names
	}
	uses := make(map[string]int, len(keys))
	var displaced []int
	for rank := range otherClaim + 1 {
		for i, key := range keys {
			if claim(key) != rank {
				continue
			}
			if uses[names[i]] > 0 {
				displaced = append(displaced, i)
			}
			uses[names[i]] = 1
		}
	}
	for _, i := range displaced {
		for wanted := names[i]; uses[names[i]] > 0; {
			uses[wanted]++
			names[i] = wanted + "#" + strconv.Itoa(uses[wanted])
		}
		uses[names[i]] = 1
	}
	return names
}

const (
	tokenClaim = iota
	textClaim
	otherClaim
)

func claim(key graph.Value) int {
	switch {
	case key.Kind() == graph.KindToken:
		return tokenClaim
	case key.Kind() == graph.KindString && utf8.ValidString(key.Text()):
		return textClaim
	}
	return otherClaim
}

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
