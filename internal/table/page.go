package table

// Page returns, for reading, the page that holds item i, as far as it was written. Item i is at i%PageSize.
// It is small enough to inline, so a loop that keeps the page while its items stay on it makes no call.
func (v *Vec[T]) Page(i uint32) []T {
	if i &^= PageSize - 1; i < v.length {
		if b := v.root[i>>spanBits]; b != nil {
			if page := b.pages[i>>pageBits%branchSize]; page != nil {
				return page[:min(PageSize, v.length-i)]
			}
		}
	}
	return nil
}
