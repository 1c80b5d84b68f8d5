package persist

// A writer keeps its files open, so it could go on appending to a log that someone has removed, or beside
// a second writer who got in because the lock's file was removed. Either would lose acknowledged commits.
// Before it writes, it therefore checks that the three names still lead to the files that it left there.
//
//	lock    snapshot and log      what the writer does
//	kept    removed or replaced   writes both afresh, since memory has every commit
//	lost    unchanged             takes the lock again
//	lost    removed               takes the lock again, and writes both afresh
//	lost    replaced or grown     refuses for good, since they may hold another writer's commits

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/internal/storage/disk"
)

// unsyncedCheckInterval spaces out the checks of commits that are not synced, which take little longer than a check.
const unsyncedCheckInterval = time.Millisecond

// custody is what a writer knows of its hold on the files.
type custody struct {
	lock         disk.Lock
	lockLapsed   bool        // another writer may have had the files since they were last checked
	nextSnapshot fs.FileInfo // the one being installed, which may have its name already
	checkedAt    time.Time
	filesLost    bool  // the files lack commits, until they are written afresh
	ousted       error // why this writer must never write again
}

// A fileFate is what has become of a file. A greater one is worse.
type fileFate int

const (
	fileIntact fileFate = iota
	fileRemoved
	fileAltered // replaced, or written to by someone else
)

// checkBeforeAppend is checkCustody, except that between two unsynced commits in quick succession it looks only at the open log.
func (j *journal) checkBeforeAppend() error {
	if j.noSync && j.appendable && time.Since(j.checkedAt) < unsyncedCheckInterval && j.log.Unchanged(j.logSize) {
		return nil
	}
	return j.checkCustody()
}

// checkCustody fails if the writer must not write now. If the files need writing afresh, it clears appendable.
func (j *journal) checkCustody() error {
	j.checkedAt = time.Time{}
	if j.ousted != nil {
		return j.ousted
	}
	if err := j.keepLock(); err != nil {
		return err
	}
	fate, err := j.fateOfFiles()
	if err != nil {
		return err
	}
	if fate == fileAltered && j.lockLapsed {
		j.ousted = fmt.Errorf("%w, or was: %s was removed and the files have changed since; open the database again, or back this copy up",
			ErrInUse, j.name+lockSuffix)
		return errors.Join(j.ousted, j.releaseFiles())
	}
	if fate != fileIntact {
		j.filesLost = true
		j.distrustFiles()
	}
	if fate == fileAltered {
		if err := errors.Join(j.setAsideIfForeign("", snapshotMagic), j.setAsideIfForeign(logSuffix, logMagic)); err != nil {
			return err
		}
	}
	j.lockLapsed, j.checkedAt = false, time.Now()
	return nil
}

// keepLock takes the lock anew if its file was removed or replaced.
func (j *journal) keepLock() error {
	if held, err := j.lock.Held(); held || err != nil {
		return err
	}
	j.lockLapsed = true
	lock, err := j.takeLock(j.model())
	if errors.Is(err, disk.ErrFolderGone) {
		return fmt.Errorf("%w: %w", ErrMissingFile, err)
	} else if err != nil {
		return fmt.Errorf("%s was removed or replaced: %w", j.name+lockSuffix, err)
	}
	_ = j.lock.Release(false) // it excluded no one
	j.lock = lock
	return nil
}

// fateOfFiles returns the worse of the snapshot's fate and the log's.
func (j *journal) fateOfFiles() (fileFate, error) {
	snapshot, snapshotErr := j.fateOf("", j.snapshotFile != nil, j.isOwnSnapshot)
	log, logErr := j.fateOf(logSuffix, j.logFile != nil, j.isOwnLog)
	return max(snapshot, log), errors.Join(snapshotErr, logErr)
}

func (j *journal) fateOf(suffix string, expected bool, isOwn func(fs.FileInfo) (bool, error)) (fileFate, error) {
	info, err := j.dir.Stat(j.name + suffix)
	switch {
	case errors.Is(err, fs.ErrNotExist) && expected:
		return fileRemoved, nil
	case errors.Is(err, fs.ErrNotExist):
		return fileIntact, nil
	case err != nil:
		return fileIntact, err
	}
	if own, err := isOwn(info); own || err != nil {
		return fileIntact, err
	}
	return fileAltered, nil
}

func (j *journal) isOwnSnapshot(found fs.FileInfo) (bool, error) {
	matches := func(own fs.FileInfo) bool {
		return own != nil && j.dir.SameFile(own, found) && own.Size() == found.Size() && own.ModTime().Equal(found.ModTime())
	}
	return matches(j.snapshotFile) || matches(j.nextSnapshot), nil
}

// isOwnLog also reads the header, since copying another log over this one keeps the file and may keep its size.
func (j *journal) isOwnLog(found fs.FileInfo) (bool, error) {
	if j.logFile == nil || !j.dir.SameFile(j.logFile, found) {
		return false, nil
	}
	if !j.appendable { // after a failure its size is unknown, and it is about to be replaced
		return !j.lockLapsed || found.Size() == j.logSize, nil
	}
	if found.Size() != j.logSize {
		return false, nil
	}
	start := make([]byte, len(j.logHeader))
	_, err := j.log.ReadAt(start, 0)
	return string(start) == j.logHeader, err
}

// setAsideIfForeign renames a file that has taken the place of one of the database's, so that it is not overwritten.
// An empty file, or an older copy of the database's own, holds nothing that memory lacks.
func (j *journal) setAsideIfForeign(suffix, magic string) error {
	h, err := j.peek(suffix, magic)
	foreign := errors.Is(err, ErrNotDatabase) || errors.Is(err, ErrDamaged) || errors.Is(err, ErrNewerFormat)
	if err == nil {
		foreign = h != nil && h.database != j.database
	}
	if !foreign {
		return err
	}
	unique, _, _ := strings.Cut(uuid.NewString(), "-")
	return j.dir.Rename(j.name+suffix, j.name+suffix+".displaced-"+unique)
}

// model describes the file whose permissions and owner a new file gets.
func (j *journal) model() fs.FileInfo {
	if found := j.stat(""); found != nil && (j.snapshotFile == nil || j.dir.SameFile(found, j.snapshotFile)) {
		return found
	}
	return j.snapshotFile
}

// releaseFiles lets the next writer in.
func (j *journal) releaseFiles() error {
	closeFile(j.log)
	j.log, j.appendable = nil, false
	if j.lock == nil {
		return nil
	}
	lock := j.lock
	j.lock = nil
	return lock.Release(true)
}
