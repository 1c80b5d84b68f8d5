package slice

import (
	"cmp"
	"slices"
)

// SortedSet sorts items in place, and returns them with each only once.
func SortedSet[T cmp.Ordered](items []T) []T {
	slices.Sort(items)
	return slices.Compact(items)
}
