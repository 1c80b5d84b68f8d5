package persist

// This file is how a writer starts and ends its hold on the files.

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk"
)

// openForWriting locks the database and reads it, or creates it. After an error the caller calls abandon.
func (j *journal) openForWriting(mustExist bool) (created bool, err error) {
	if err := j.checkBeforeLocking(mustExist); err != nil {
		return false, err
	}
	j.lock, err = j.takeLock(j.stat(""))
	if err != nil {
		return false, err
	}
	if err := j.claimLog(); err != nil {
		return false, err
	}
	j.state, err = j.recover(true)
	absent := errors.Is(err, errNoDatabase) || err == errEmpty //nolint:errorlint // an empty log comes wrapped, and is no reason to create
	switch {
	case absent && !mustExist:
		return true, j.create()
	case err != nil:
		return false, err
	}
	return false, errors.Join(j.resume(), j.removeTemp())
}

// checkBeforeLocking keeps a lock file from appearing beside what is not a database, and must not become one.
func (j *journal) checkBeforeLocking(mustExist bool) error {
	h, err := j.peek("", snapshotMagic)
	switch {
	case h != nil || err != nil:
		return err
	case mustExist:
		_, err = j.recoverUnlocked() // for its account of what is missing
		return err
	}
	return j.checkUnreserved()
}

// checkUnreserved fails if the name is that of another database's log, lock or temporary file.
func (f files) checkUnreserved() error {
	if database, reserved := disk.ReservedBy(f.dir, f.name); reserved {
		return fmt.Errorf("%w: the database %s uses that name", fs.ErrExist, database)
	}
	return nil
}

// claimLog opens the log, if there is one. The claim keeps out a writer who finds the lock's file removed.
func (j *journal) claimLog() (err error) {
	j.log, err = j.open(logSuffix, true)
	if j.log == nil {
		return err
	}
	return inUseIfLocked(j.log.Claim())
}

// create makes an empty database.
func (j *journal) create() error {
	j.state = state{version: graph.New().Snapshot(), database: uuid.New()}
	if err := j.replaceLog(j.at, 0); err != nil {
		return err
	}
	d, err := j.draftSnapshot(j.model(), j.version, j.at)
	if err != nil {
		return err
	}
	if err := d.installSnapshot(); err != nil {
		return err
	}
	j.adoptSnapshot(d)
	j.checkpointAt = j.logLimit()
	return nil
}

// resume readies the recovered files for commits. The previous writer may have been killed
// before it synced what it wrote or renamed, and new commits must not depend on that.
func (j *journal) resume() (err error) {
	j.noteSnapshotSize(j.snapshotSize)
	j.checkpointAt = j.logLimit()
	switch {
	case !j.appendable:
	case j.log == nil:
		return fmt.Errorf("%w: %s appeared while it was being opened", ErrInUse, j.name+logSuffix)
	case j.tornSize > 0:
		err = j.cutTail()
	default:
		err = j.log.Sync()
	}
	return errors.Join(err, j.dir.Sync())
}

// abandon undoes an openForWriting that failed. A lock file that was there before stays.
func (j *journal) abandon() {
	closeFile(j.log)
	if j.lock != nil {
		_ = j.lock.Release(false)
	}
}

// close leaves files that are synced and quick to open, or says why not, and lets the next writer in.
func (j *journal) close() error {
	j.rewriting.Lock()
	defer j.rewriting.Unlock()
	j.mu.Lock()
	defer j.mu.Unlock()
	return errors.Join(j.settleFiles(), j.releaseFiles())
}

func (j *journal) settleFiles() error {
	custodyErr := j.checkCustody()
	var syncErr error
	if j.noSync && j.appendable {
		syncErr = j.log.Sync()
	}
	if custodyErr != nil {
		if fate, err := j.fateOfFiles(); j.appendable && err == nil && fate == fileIntact {
			return syncErr // whoever has the files now has every commit
		}
		return errors.Join(custodyErr, syncErr)
	}
	due := j.inDoubt || j.checkpointErr != nil || j.appendable && j.logSize > j.logLimit()
	if !due {
		return syncErr
	}
	err := j.checkpoint()
	switch {
	case err == nil:
		return syncErr
	case j.filesLost:
		return fmt.Errorf("%w or was replaced, and writing it afresh failed: %w", ErrMissingFile, err)
	case syncErr != nil || j.lockLapsed:
		return errors.Join(syncErr, fmt.Errorf("checkpoint: %w", err))
	}
	return fmt.Errorf("%w: %w", ErrCheckpoint, err)
}
