package table

// A Reader reads a Vec that is not being written. It remembers its page, so nearby items cost one comparison.
type Reader[T any] struct {
	vec  *Vec[T]
	base uint32
	page []T
	zero T
}

// NewReader returns a Reader of v.
func NewReader[T any](v *Vec[T]) Reader[T] { return Reader[T]{vec: v} }

// At returns item i for reading. It is never nil.
func (r *Reader[T]) At(i uint32) *T {
	if at := uint(i - r.base); at < uint(len(r.page)) {
		return &r.page[at]
	}
	return r.turnTo(i)
}

func (r *Reader[T]) turnTo(i uint32) *T {
	r.base = i &^ (PageSize - 1)
	r.page = r.vec.Run(r.base)
	if int(i-r.base) < len(r.page) {
		return &r.page[i-r.base]
	}
	return &r.zero
}
