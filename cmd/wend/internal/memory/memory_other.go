//go:build !linux

package memory

func available() (bytes int64, limited bool) { return 0, false }
