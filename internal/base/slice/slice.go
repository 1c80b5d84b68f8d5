// Package slice has the functions on slices that the standard library lacks.
package slice

import "slices"

// Map returns the result of a function for each item.
func Map[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// Every reports whether a condition holds for all items.
func Every[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// Keep moves the items at some positions, which ascend, to the front, and returns them.
func Keep[T any](items []T, positions []int32) []T {
	for to, from := range positions {
		items[to] = items[from]
	}
	return items[:len(positions)]
}

// OneIf turns a condition into 1 or 0, and compiles to no branch. A hot loop that filters writes each item and
// then advances by this, where a branch would be unpredictable.
func OneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// Beside returns a new Head and n items, in one allocation if the items are few. Allocating is most of the cost
// of a query that is built anew for each run.
func Beside[Head, Item any](n int) (*Head, []Item) {
	switch n {
	case 1:
		block := new(block[Head, [1]Item])
		return &block.head, block.items[:]
	case 2:
		block := new(block[Head, [2]Item])
		return &block.head, block.items[:]
	case 3:
		block := new(block[Head, [3]Item])
		return &block.head, block.items[:]
	case 4:
		block := new(block[Head, [4]Item])
		return &block.head, block.items[:]
	}
	return new(Head), make([]Item, n)
}

type block[Head, Array any] struct {
	head  Head
	items Array
}
