package disk

import (
	"io/fs"
	"os"
)

// An Opener is [os.OpenFile] or [os.Root.OpenFile].
type Opener func(name string, flag int, perm fs.FileMode) (*os.File, error)

// CreateLike makes a file that does not exist, with the permissions and owner of like, if that is not nil.
// At no time can anyone but the process's user read it who could not read like.
func CreateLike(open Opener, name string, like fs.FileInfo) (*os.File, error) {
	const flags = os.O_RDWR | os.O_CREATE | os.O_EXCL
	if like == nil {
		return open(name, flags, 0o666)
	}
	perm := like.Mode().Perm()
	f, err := open(name, flags, forAnyGroup(perm))
	if err != nil {
		return nil, err
	}
	if !copyOwner(f, like) {
		perm = forAnyGroup(perm)
	}
	_ = f.Chmod(perm) // some file systems have no modes
	return f, nil
}

// forAnyGroup leaves the group and the others only the rights that both have, so that no one gains
// by a change of group: 0640 becomes 0600, and 0664 becomes 0644.
func forAnyGroup(perm fs.FileMode) fs.FileMode {
	shared := perm & (perm >> 3) & 0o007
	return perm&0o700 | shared<<3 | shared
}
