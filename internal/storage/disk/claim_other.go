//go:build !linux

package disk

func (file) Claim() error { return nil }
