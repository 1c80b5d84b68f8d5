package persist

import (
	"errors"
	"fmt"
)

// The errors of this package wrap one of these, or one from the file system, and add what and where.
// A database that fails to open is left as it was.
var (
	// ErrInUse means that the database is open for writing elsewhere.
	ErrInUse = errors.New("the database is in use by another writer")
	// ErrNotDatabase means that a file is not one of wend's.
	ErrNotDatabase = errors.New("not a wend database")
	// ErrNewerFormat means that a file is of a format that this release does not know.
	ErrNewerFormat = errors.New("written by a newer release of wend")
	// ErrDamaged means that a file has changed since it was written, in a way that no crash explains.
	ErrDamaged = errors.New("the database is damaged")
	// ErrForeignLog means that the log does not continue the snapshot beside it.
	ErrForeignLog = errors.New("the log belongs to another database")
	// ErrMissingFile means that there is a snapshot without its log, or a log without its snapshot.
	ErrMissingFile = errors.New("a file of the database is missing")
	// ErrCheckpoint is a warning from [DB.Close]: the database is closed and its files have every commit,
	// but there was no way to write a new snapshot, as on a disk that is nearly full.
	ErrCheckpoint = errors.New("every commit is saved, but the checkpoint failed")
)

// damaged keeps only the text of its cause: a graph.ErrNotFound met in a damaged file is not what callers mean by that error.
func damaged(offset int64, cause error) error {
	return fmt.Errorf("%w at byte %d: %s", ErrDamaged, offset, cause.Error())
}
