package walk

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A Set is a set of handles, one bit each. Emptying it costs in proportion to what it held.
// The zero Set is empty.
type Set struct {
	words   []uint64
	touched []uint32 // the words that may have a bit
}

// Add puts a handle in the set, and reports whether it is new.
func (s *Set) Add(h graph.Handle) bool {
	if at := int(h / 64); at >= len(s.words) || s.words[at] == 0 {
		s.touch(at)
	}
	word, bit := &s.words[h/64], uint64(1)<<(h%64)
	isNew := *word&bit == 0
	*word |= bit
	return isNew
}

func (s *Set) touch(word int) {
	if missing := word + 1 - len(s.words); missing > 0 {
		s.words = append(s.words, make([]uint64, missing)...)
	}
	s.touched = append(s.touched, uint32(word))
}

// Remove takes a handle out of the set.
func (s *Set) Remove(h graph.Handle) {
	if int(h/64) >= len(s.words) {
		return
	}
	// Where handles leave in the reverse of their order, the list of words does not grow.
	s.words[h/64] &^= 1 << (h % 64)
	if s.words[h/64] == 0 && len(s.touched) > 0 && s.touched[len(s.touched)-1] == uint32(h/64) {
		s.touched = s.touched[:len(s.touched)-1]
	}
}

// Has reports whether a handle is in the set.
func (s *Set) Has(h graph.Handle) bool {
	return int(h/64) < len(s.words) && s.words[h/64]>>(h%64)&1 != 0
}

// Positions returns the positions of those handles that are in the set. It overwrites the buffer.
func (s *Set) Positions(buffer []int32, handles []graph.Handle) []int32 {
	positions, words, n := slices.Grow(buffer[:0], len(handles))[:len(handles)], s.words, 0
	for i, h := range handles {
		positions[n] = int32(i)
		if at := int(h / 64); at < len(words) {
			n += int(words[at] >> (h % 64) & 1) // without a branch on the bit, which would often be guessed wrong
		}
	}
	return positions[:n]
}

// Reset empties the set.
func (s *Set) Reset() {
	for _, word := range s.touched {
		s.words[word] = 0
	}
	s.touched = s.touched[:0]
}

// KeepNew adds the handles, moves those that were new to the front, and returns their number.
func (s *Set) KeepNew(handles []graph.Handle) (n int) {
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

// CopyNew adds the handles, copies those that were new to some room, and returns their number. It suits handles of which few are.
func (s *Set) CopyNew(room, handles []graph.Handle) (n int) {
	for _, h := range handles {
		if !s.Has(h) {
			s.Add(h)
			room[n] = h
			n++
		}
	}
	return n
}

// AppendUnseen appends the node of each link, unless it is in the set.
func (s *Set) AppendUnseen(nodes []graph.Handle, links []raw.Link) []graph.Handle {
	return s.appendUnseen(nodes, links, 0, true)
}

// appendUnseen tests the set first and the type second, because in a wide search few nodes are new.
func (s *Set) appendUnseen(nodes []graph.Handle, links []raw.Link, id raw.TypeID, anyType bool) []graph.Handle {
	n := len(nodes)
	nodes = slices.Grow(nodes, len(links))
	room := nodes[n:][:len(links)]
	found := positionsOfUnseen(room, links, s.words)
	kept := 0
	for _, position := range room[:found] {
		link := &links[position]
		room[kept] = link.Node
		kept += slice.OneIf(anyType) | slice.OneIf(link.Type == id)
	}
	return nodes[:n+kept]
}

//go:noinline
func positionsOfUnseen(room []graph.Handle, links []raw.Link, words []uint64) (n int) {
	for i := range links {
		if h := uint(links[i].Node); h/64 >= uint(len(words)) || words[h/64]&(1<<(h%64)) == 0 {
			room[n] = graph.Handle(i)
			n++
		}
	}
	return n
}
