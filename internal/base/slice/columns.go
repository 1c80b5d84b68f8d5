package slice

import "slices"

// The engine keeps its rows by column, in buffers that it uses again and again. The functions that take a buffer
// return their result in its room.

// Sized returns a slice of some length, without clearing it.
func Sized[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

// Zeros returns n zeros.
func Zeros[T any](buffer []T, n int) []T {
	buffer = Sized(buffer, n)
	clear(buffer)
	return buffer
}

// Filled returns n copies of a value.
func Filled[T any](buffer []T, n int, value T) []T { return Padded(buffer[:0], n, value) }

// Padded appends copies of a value until there are at least so many items.
func Padded[T any](items []T, length int, value T) []T {
	n := len(items)
	if n >= length {
		return items
	}
	items = slices.Grow(items, length-n)[:length]
	for i := n; i < length; i++ {
		items[i] = value
	}
	return items
}

// Doubled makes room for n more items. Where append would add a quarter to a large slice, and so copy each item five times, it doubles it.
func Doubled[T any](items []T, n int) []T {
	if len(items)+n <= cap(items) {
		return items
	}
	return slices.Grow(items, max(n, len(items)))
}

// Gather returns the items at some positions. The buffer may be the items themselves if the positions ascend.
func Gather[T any](buffer, items []T, positions []int32) []T {
	buffer = Sized(buffer, len(positions))
	for to, from := range positions {
		buffer[to] = items[from]
	}
	return buffer
}

// CountUp returns the positions from 0 up to, but without, n.
func CountUp(buffer []int32, n int) []int32 {
	buffer = Sized(buffer, n)
	for i := range buffer {
		buffer[i] = int32(i)
	}
	return buffer
}

// AppendPositive appends the positions of the numbers above zero. None is negative.
func AppendPositive[N int32 | int64](positions []int32, numbers []N) []int32 {
	n := len(positions)
	positions = slices.Grow(positions, len(numbers))[:n+len(numbers)]
	for i, number := range numbers {
		positions[n] = int32(i)
		n += int(uint64(-int64(number)) >> 63) // the sign bit, to spare a branch
	}
	return positions[:n]
}
