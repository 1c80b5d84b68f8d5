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
	root, length := v.root, v.length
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

func countsUp[I ~uint32](indexes []I) bool {
	next := indexes[0]
	if indexes[len(indexes)-1] != next+I(len(indexes)-1) {
		return false
	}
	// The compiler reads each pair with one load.
	pair := func(two []I) uint64 { return uint64(two[0]) | uint64(two[1])<<32 }
	const two = 2<<32 | 2
	for want := uint64(next) | uint64(next+1)<<32; len(indexes) >= 8; indexes, next, want = indexes[8:], next+8, want+4*two {
		if pair(indexes) != want || pair(indexes[2:]) != want+two || pair(indexes[4:]) != want+2*two || pair(indexes[6:]) != want+3*two {
			return false
		}
	}
	for i, index := range indexes {
		if index != next+I(i) {
			return false
		}
	}
	return true
}
