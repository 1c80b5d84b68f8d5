package identity

// A Memo remembers a number for each key, until the keys turn out to be too many to be worth it.
// The zero Memo is empty.
type Memo struct {
	buckets      []bucket // open addressing, and mostly empty so that a key is nearly always in its first bucket
	filled       []uint32 // the buckets in use
	texts        []string // kept alive, so that their addresses are not reused
	hits, misses int
}

type bucket struct {
	key    Key
	number int32
}

const (
	fewestBuckets = 1 << 8
	mostBuckets   = 1 << 16
	bucketsPerKey = 8
)

func home(key Key, mask uint32) uint32 { return uint32(uint64(key)*0x9e3779b97f4a7c15>>40) & mask }

// Pays reports whether the memo is still worth asking: after a trial, at least one key in 16 must have been a hit.
// A column of a few thousand distinct values meets that from the start.
func (m *Memo) Pays() bool {
	const trial, missesPerHit = 256, 16
	return m.misses <= trial+missesPerHit*m.hits
}

// Fill sets the number of each key from start on, and returns the position of the first that has none.
func (m *Memo) Fill(numbers []int32, keys []Key, start int) int {
	i := start
	for mask := uint32(len(m.buckets) - 1); len(m.buckets) > 0; i++ {
		i += fillFromHome(numbers[i:], keys[i:], m.buckets)
		if i == len(keys) {
			break
		}
		at := home(keys[i], mask)
		for m.buckets[at].key != keys[i] && m.buckets[at].key != None {
			at = (at + 1) & mask
		}
		if m.buckets[at].key == None {
			break
		}
		numbers[i] = m.buckets[at].number
	}
	m.hits += i - start
	return i
}

// fillFromHome returns the number of leading keys that it found in their first bucket.
//
//go:noinline
func fillFromHome(numbers []int32, keys []Key, buckets []bucket) int {
	numbers, mask := numbers[:len(keys)], uint32(len(buckets)-1)
	for i, key := range keys {
		s := &buckets[home(key, mask)]
		if s.key != key || key == None {
			return i
		}
		numbers[i] = s.number
	}
	return len(keys)
}

// Put remembers the number of a key that Fill has stopped at. text is the value, if that is a string.
func (m *Memo) Put(key Key, number int32, text string) {
	m.misses++
	if key == None {
		return
	}
	if bucketsPerKey*len(m.filled) >= len(m.buckets) {
		if len(m.buckets) == mostBuckets {
			m.hits = 0
			return
		}
		m.grow()
	}
	m.place(bucket{key, number})
	if text != "" {
		m.texts = append(m.texts, text)
	}
}

func (m *Memo) place(s bucket) {
	mask := uint32(len(m.buckets) - 1)
	at := home(s.key, mask)
	for m.buckets[at].key != None {
		at = (at + 1) & mask
	}
	m.buckets[at], m.filled = s, append(m.filled, at)
}

func (m *Memo) grow() {
	old, filled := m.buckets, m.filled
	m.buckets, m.filled = make([]bucket, max(4*len(old), fewestBuckets)), filled[:0]
	for _, at := range filled {
		m.place(old[at])
	}
}

// Reset forgets every key, in time proportional to their number.
func (m *Memo) Reset() {
	for _, at := range m.filled {
		m.buckets[at] = bucket{}
	}
	clear(m.texts)
	*m = Memo{buckets: m.buckets, filled: m.filled[:0], texts: m.texts[:0]}
}
