package identity

// A Memo remembers a number for each key, until the keys turn out to be too many to be worth it.
// The zero Memo is empty.
type Memo struct {
	slots        []slot   // open addressing, and mostly empty so that a key is nearly always at home
	filled       []uint32 // the slots in use
	texts        []string // kept alive, so that their addresses are not reused
	hits, misses int
}

type slot struct {
	key    Key
	number int32
}

const (
	fewestSlots = 1 << 8
	mostSlots   = 1 << 16
	slotsPerKey = 8
)

func home(key Key, mask uint32) uint32 { return uint32(uint64(key)*0x9e3779b97f4a7c15>>40) & mask }

// Pays reports whether the memo is still worth asking. Among a few thousand distinct keys, enough come
// again early on.
func (m *Memo) Pays() bool {
	const trial, missesPerHit = 256, 16
	return m.misses <= trial+missesPerHit*m.hits
}

// Fill sets the number of each key from start on, and returns the position of the first that has none.
func (m *Memo) Fill(numbers []int32, keys []Key, start int) int {
	i := start
	for mask := uint32(len(m.slots) - 1); len(m.slots) > 0; i++ {
		if i += fillFromHome(numbers[i:], keys[i:], m.slots); i == len(keys) {
			break
		}
		at := home(keys[i], mask)
		for m.slots[at].key != keys[i] && m.slots[at].key != None {
			at = (at + 1) & mask
		}
		if m.slots[at].key == None {
			break
		}
		numbers[i] = m.slots[at].number
	}
	m.hits += i - start
	return i
}

// fillFromHome returns the number of leading keys that it found in their first slot.
//
//go:noinline
func fillFromHome(numbers []int32, keys []Key, slots []slot) int {
	numbers, mask := numbers[:len(keys)], uint32(len(slots)-1)
	for i, key := range keys {
		s := &slots[home(key, mask)]
		if s.key != key || key == None {
			return i
		}
		numbers[i] = s.number
	}
	return len(keys)
}

// Put remembers the number of a key that Fill has stopped at. text is the value, if that is a string.
func (m *Memo) Put(key Key, number int32, text string) {
	if m.misses++; key == None {
		return
	}
	if slotsPerKey*len(m.filled) >= len(m.slots) {
		if len(m.slots) == mostSlots {
			m.hits = 0
			return
		}
		m.grow()
	}
	if m.place(slot{key, number}); text != "" {
		m.texts = append(m.texts, text)
	}
}

func (m *Memo) place(s slot) {
	mask := uint32(len(m.slots) - 1)
	at := home(s.key, mask)
	for m.slots[at].key != None {
		at = (at + 1) & mask
	}
	m.slots[at], m.filled = s, append(m.filled, at)
}

func (m *Memo) grow() {
	old, filled := m.slots, m.filled
	m.slots, m.filled = make([]slot, max(4*len(old), fewestSlots)), filled[:0]
	for _, at := range filled {
		m.place(old[at])
	}
}

// Reset forgets every key, in time proportional to their number.
func (m *Memo) Reset() {
	for _, at := range m.filled {
		m.slots[at] = slot{}
	}
	clear(m.texts)
	*m = Memo{slots: m.slots, filled: m.filled[:0], texts: m.texts[:0]}
}
