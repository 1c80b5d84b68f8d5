//go:build !linux

package disk

func (file) Claim() error { return nil }

func (f file) Unchanged(size int64) bool {
	info, err := f.Stat()
	return err == nil && info.Size() == size
}
