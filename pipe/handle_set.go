package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// A handleSet is a set of handles, one bit each. Emptying it costs in proportion to what it held.
// The zero handleSet is empty.
type handleSet struct {
	words   []uint64
	touched []uint32
}

// Add puts a handle in the set, and reports whether it is new.
func (s *handleSet) Add(h graph.Handle) bool {
	if at := int(h / 64); at >= len(s.words) || s.words[at] == 0 {
		s.touch(at)
	}
	word, bit := &s.words[h/64], uint64(1)<<(h%64)
	isNew := *word&bit == 0
	*word |= bit
	return isNew
}

func (s *handleSet) touch(word int) {
	s.words, s.touched = pad(s.words, word+1, 0), append(s.touched, uint32(word))
}

// Remove takes a handle out of the set.
func (s *handleSet) Remove(h graph.Handle) {
	if int(h/64) >= len(s.words) {
		return
	}
	// Where handles leave in the reverse of their order, the list of words does not grow.
	if s.words[h/64] &^= 1 << (h % 64); s.words[h/64] == 0 && len(s.touched) > 0 && s.touched[len(s.touched)-1] == uint32(h/64) {
		s.touched = s.touched[:len(s.touched)-1]
	}
}

// Has reports whether a handle is in the set.
func (s *handleSet) Has(h graph.Handle) bool {
	return int(h/64) < len(s.words) && s.words[h/64]>>(h%64)&1 != 0
}

// Reset empties the set.
func (s *handleSet) Reset() {
	for _, word := range s.touched {
		s.words[word] = 0
	}
	s.touched = s.touched[:0]
}

// keepNew adds the handles, moves those that were new to the front, and returns their number.
func (s *handleSet) keepNew(handles []graph.Handle) (n int) {
	for _, h := range handles {
		if at := int(h / 64); at >= len(s.words) || s.words[at] == 0 {
			s.touch(at)
		}
		word := s.words[h/64]
		s.words[h/64], handles[n] = word|1<<(h%64), h
		n += int(^word >> (h % 64) & 1)
	}
	return n
}

// appendUnknown appends the nodes of the links that are not in the set, and have this type unless anyType
// is set. In a wide search those are few.
func (s *handleSet) appendUnknown(nodes []graph.Handle, links []graph.Link, id graph.TypeID, anyType bool) []graph.Handle {
	n := len(nodes)
	nodes = slices.Grow(nodes, len(links))
	room := nodes[n:][:len(links)]
	found := placesOfUnknown(room, links, s.words)
	kept := 0
	for _, place := range room[:found] {
		link := &links[place]
		room[kept] = link.Node
		kept += oneIf(anyType) | oneIf(link.Type == id)
	}
	return nodes[:n+kept]
}

//go:noinline
func placesOfUnknown(room []graph.Handle, links []graph.Link, words []uint64) (n int) {
	for i := range links {
		if h := uint(links[i].Node); h/64 >= uint(len(words)) || words[h/64]&(1<<(h%64)) == 0 {
			room[n] = graph.Handle(i)
			n++
		}
	}
	return n
}
