package table

// Room is where [Gather] copies scattered items to. It is small enough for the stack.
type Room[T any] [64]T

// Gather returns, for reading, the items at one or more of the first indexes. A loop over them needs no
// look-ups, and the cache misses of scattered ones have overlapped. Indexes in a row cost no copy.
func Gather[T any, I ~uint32](v *Vec[T], indexes []I, room *Room[T]) []T {
	if len(indexes) > 1 && indexes[1] == indexes[0]+1 {
		run := v.Run(uint32(indexes[0]))
		if n := min(len(run), len(indexes)); n > 0 && countsUp(indexes[:n]) {
			return run[:n]
		}
	}
	root, length := v.branches(), v.length
	items := room[:min(len(room), len(indexes))]
	for at, index := range indexes[:len(items)] {
		if i := uint32(index); i < length {
			if b := root[i>>spanBits]; b != nil {
				if page := b.pages[i>>pageBits%branchSize]; page != nil {
					items[at] = page[i%PageSize]
					continue
				}
			}
		}
		items[at] = *new(T)
	}
	return items
}

// countsUp reports whether each index is one more than the one before.
func countsUp[I ~uint32](indexes []I) bool {
	first := indexes[0]
	if indexes[len(indexes)-1] != first+I(len(indexes)-1) {
		return false
	}
	const two = 2<<32 | 2
	i := 0
	for want := uint64(first) | uint64(first+1)<<32; i+8 <= len(indexes); i, want = i+8, want+4*two {
		eight := (*[8]I)(indexes[i : i+8])
		pair := func(at int) uint64 { return uint64(eight[at]) | uint64(eight[at+1])<<32 } // one load
		if pair(0) != want || pair(2) != want+two || pair(4) != want+2*two || pair(6) != want+3*two {
			return false
		}
	}
	for ; i < len(indexes); i++ {
		if indexes[i] != first+I(i) {
			return false
		}
	}
	return true
}
