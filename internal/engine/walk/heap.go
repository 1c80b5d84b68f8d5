package walk

// A Heap is a priority queue. Unlike container/heap, it does not allocate for each item.
type Heap[T any] struct {
	Precedes func(a, b T) bool
	items    []T
}

// Len returns the number of items.
func (h *Heap[T]) Len() int { return len(h.items) }

// First returns the item that precedes all others.
func (h *Heap[T]) First() T { return h.items[0] }

// Reset empties the heap.
func (h *Heap[T]) Reset() { h.items = h.items[:0] }

// Push adds an item.
func (h *Heap[T]) Push(item T) {
	h.items = append(h.items, item)
	h.rise(len(h.items)-1, item)
}

// Pop removes the first item and returns it. The hole sinks to the bottom, and the last item rises from there.
func (h *Heap[T]) Pop() T {
	first, last, hole := h.items[0], len(h.items)-1, 0
	for child := 1; child < last; child = 2*hole + 1 {
		if child+1 < last && h.Precedes(h.items[child+1], h.items[child]) {
			child++
		}
		h.items[hole], hole = h.items[child], child
	}
	h.rise(hole, h.items[last])
	h.items = h.items[:last]
	return first
}

func (h *Heap[T]) rise(at int, item T) {
	for ; at > 0 && h.Precedes(item, h.items[(at-1)/2]); at = (at - 1) / 2 {
		h.items[at] = h.items[(at-1)/2]
	}
	h.items[at] = item
}
