package table

// A Filler writes a Vec that no snapshot shares and that nothing else writes meanwhile.
// It remembers its page, so nearby items cost little more than a slice's.
type Filler[T any] struct {
	vec    *Vec[T]
	writer Stamp
	number uint32 // of the page
	page   *[PageSize]T
}

// NewFiller returns a Filler of v.
func NewFiller[T any](v *Vec[T], writer Stamp) Filler[T] {
	return Filler[T]{vec: v, writer: writer, number: ^uint32(0)}
}

// At returns item i for writing.
func (f *Filler[T]) At(i uint32) *T {
	if i>>pageBits != f.number {
		f.turnTo(i)
	}
	f.vec.length = max(f.vec.length, i+1)
	return &f.page[i%PageSize]
}

func (f *Filler[T]) turnTo(i uint32) {
	f.vec.Edit(f.writer, i)
	f.number, f.page = i>>pageBits, f.vec.branches()[i>>spanBits].pages[i>>pageBits%branchSize]
}
