//go:build !unix

package disk

import (
	"errors"
	"io/fs"
	"os"
)

// Rename flushes the file under its new name, since Windows cannot flush a folder that is open for reading.
func (d folder) Rename(from, to string) error {
	if err := d.Root.Rename(from, to); err != nil {
		return err
	}
	f, err := d.Open(to, true)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

func syncFolder(dir *os.File, err error) error {
	if err != nil {
		return err
	}
	return dir.Close()
}

func copyOwner(*os.File, fs.FileInfo) (groupKept bool) { return true }
