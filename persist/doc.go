// Package persist keeps a graph in files, so that a crash at any instant loses no commit.
//
// A database at PATH is a snapshot in PATH and, in PATH-log, a record of each transaction since.
// [Open] reads both into memory. [Save] and [Load] write and read a snapshot alone, on any stream.
// docs/durability.md says what is promised, and docs/format.md describes the files.
//
// The subpackages read and write other programs' formats.
package persist
