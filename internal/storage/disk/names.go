package disk

import (
	"strings"
)

// The files beside a database's snapshot have its name and one of these.
const (
	LogSuffix  = "-log"
	LockSuffix = "-lock"
	TempSuffix = "-tmp~"
)

// A snapshot and a log each start with one of these msgpack strings.
const (
	SnapshotMagic = "\xadwend snapshot"
	LogMagic      = "\xa8wend log"
)

// BelongsToDatabase reports whether writing a file at path would harm a database or a backup, whatever
// links and spelling lead there.
func BelongsToDatabase(path string) bool {
	dir, name, err := Locate(path)
	if err != nil {
		return false
	}
	defer dir.Close()
	_, reserved := ReservedBy(dir, name)
	return reserved || holdsData(dir, name)
}

// ReservedBy returns the database in dir that uses a name for its log, its lock or its temporary file,
// whether or not that file exists now. It ignores the case of the suffix, as some file systems do.
func ReservedBy(dir Dir, name string) (database string, reserved bool) {
	for _, suffix := range []string{LogSuffix, LockSuffix, TempSuffix} {
		cut := len(name) - len(suffix)
		if cut <= 0 || !strings.EqualFold(name[cut:], suffix) {
			continue
		}
		database = name[:cut]
		return database, holdsData(dir, database) || holdsData(dir, database+LogSuffix)
	}
	return "", false
}

// holdsData reports whether a file starts as a snapshot or a log does.
func holdsData(dir Dir, name string) bool {
	if info, err := dir.Stat(name); err != nil || !info.Mode().IsRegular() { // opening a pipe would block
		return false
	}
	f, err := dir.Open(name, false)
	if err != nil {
		return false
	}
	defer f.Close()
	start := make([]byte, len(SnapshotMagic))
	n, _ := f.ReadAt(start, 0) // a file may be shorter
	return string(start[:n]) == SnapshotMagic || strings.HasPrefix(string(start[:n]), LogMagic)
}
