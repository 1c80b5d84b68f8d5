package disk

import (
	"errors"
	"math"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Claim locks one byte far past the end of the file, so that it stops no reader even where locks are
// mandatory, as on SMB. The lock belongs to the open file and not to the process.
func (f file) Claim() error {
	if err := f.setClaim(unix.F_WRLCK); errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EACCES) {
		return ErrLocked
	}
	return nil // a file system without such locks still has the lock file
}

// Close ends the claim first, since a child process that is just starting may share the open file.
func (f file) Close() error {
	_ = f.setClaim(unix.F_UNLCK)
	return f.File.Close()
}

func (f file) setClaim(kind int16) error {
	return unix.FcntlFlock(f.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: kind, Start: math.MaxInt64 - 1, Len: 1})
}

// Unchanged does not ask for the file's times. After such a question Linux stamps the next write
// with a precise time, which nearly doubles the cost of an append.
func (f file) Unchanged(size int64) bool {
	var stat unix.Statx_t
	var emptyPath byte // which unix.Statx would allocate
	_, _, errno := unix.Syscall6(unix.SYS_STATX, f.Fd(), uintptr(unsafe.Pointer(&emptyPath)),
		unix.AT_EMPTY_PATH, unix.STATX_SIZE|unix.STATX_NLINK, uintptr(unsafe.Pointer(&stat)), 0)
	return errno == 0 && int64(stat.Size) == size && stat.Nlink > 0
}
