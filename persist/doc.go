// Package persist keeps a graph in files, so that a crash at any instant loses no commit.
//
// A database at PATH is a snapshot in PATH and, in PATH-log, a record of each transaction since.
// [Open] reads both into memory. [Save] and [Load] write and read a snapshot alone, on any stream.
// docs/durability.md says what is promised, and docs/format.md describes the files.
//
// The subpackages read and write other programs' formats.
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
)

func damaged(offset int64, cause error) error {
	return fmt.Errorf("%w at byte %d: %v", ErrDamaged, offset, cause) //nolint:errorlint // a replayed ErrNotFound is no answer to the caller
}
