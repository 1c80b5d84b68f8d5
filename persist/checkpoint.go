package persist

// A checkpoint shortens the log by writing a new snapshot. Say the snapshot has transactions up to 10, and the
// log 11 to 50. A snapshot of 50 is written while the writer goes on and appends 51 and 52. It is renamed into
// place, and then, with the writer held up, so is a new log with 51 and 52. A crash between the two renames leaves
// the snapshot of 50 beside the log of 11 to 52, and opening skips the records that the snapshot has.
//
// Every way of writing the files keeps to two rules. A snapshot that needs a log is installed only once there
// is one. A log is replaced only once a snapshot is on disk that has all that the new log lacks.
//
// Unless a comment says otherwise, the caller of each method here holds rewriting and mu.

import (
	"bytes"
	"io"
	"io/fs"
	"math/rand/v2"

	"github.com/wendgraph/wend/graph"
)

// checkpointIfDue starts a checkpoint in the background. The caller holds mu alone.
func (j *journal) checkpointIfDue() {
	if j.logSize <= j.checkpointAt || !j.rewriting.TryLock() {
		return
	}
	go func() {
		defer j.rewriting.Unlock()
		j.mu.Lock()
		defer j.mu.Unlock()
		_ = j.checkpoint() // kept in checkpointErr
	}()
}

// checkpoint folds the log into a new snapshot. It lets go of mu for the slow parts, if the log can take commits meanwhile.
func (j *journal) checkpoint() (err error) {
	defer func() { j.noteCheckpoint(err) }()
	if err := j.checkCustody(); err != nil {
		return err
	}
	start := j.state
	if j.appendable {
		if err := j.snapshotBesideCommits(); err != nil {
			return err
		}
	}
	if j.appendable { // still
		return j.replaceLog(start.at, start.logSize)
	}
	if err := j.rewriteSnapshot(j.version, j.at); err != nil {
		return err
	}
	return j.replaceLog(j.at, j.logSize)
}

// snapshotBesideCommits installs a snapshot of the present version, which the log goes on from.
func (j *journal) snapshotBesideCommits() error {
	like, version, at := j.model(), j.version, j.at
	j.mu.Unlock()
	d, err := j.draftSnapshot(like, version, at)
	j.mu.Lock()
	if err != nil {
		return err
	}
	if err := j.announceSnapshot(d); err != nil {
		return err
	}
	j.mu.Unlock()
	err = d.installSnapshot()
	j.mu.Lock()
	if err != nil {
		return err
	}
	j.adoptSnapshot(d)
	return j.checkCustody()
}

// noteCheckpoint puts off the next try after a failure, until the log has grown as much again.
func (j *journal) noteCheckpoint(err error) {
	j.checkpointErr = err
	j.checkpointAt = j.logLimit()
	if err != nil {
		j.checkpointAt += j.logSize
	}
}

// commitSnapshot commits by a new snapshot in place of records. The caller holds neither lock.
func (j *journal) commitSnapshot(group []commit) error {
	j.rewriting.Lock()
	defer j.rewriting.Unlock()
	j.mu.Lock()
	defer j.mu.Unlock()
	if err := j.checkCustody(); err != nil {
		return err
	}
	next := group[len(group)-1].Version
	at := position{j.at.number + uint64(len(group)), rand.Uint32()} // there is no record to take the sum of
	if err := j.rewriteSnapshot(next, at); err != nil {
		return err
	}
	err := j.replaceLog(at, j.logSize)
	if err != nil && j.filesLost {
		return err
	}
	j.version, j.at = next, at
	j.noteCheckpoint(err) // beside the old log, the commit stands all the same
	return nil
}

// rewriteSnapshot installs a snapshot that the log does not lead up to.
func (j *journal) rewriteSnapshot(version *graph.Graph, at position) error {
	if j.logFile == nil { // the database was a backup until now
		lost := j.filesLost
		if err := j.replaceLog(j.at, 0); err != nil {
			return err
		}
		j.appendable, j.filesLost = false, lost // the snapshot does not ask for this log yet
	}
	d, err := j.draftSnapshot(j.model(), version, at)
	if err != nil {
		return err
	}
	if err := j.announceSnapshot(d); err != nil {
		return err
	}
	j.distrustFiles() // from here on, a failure may have changed the database
	if err := d.installSnapshot(); err != nil {
		return err
	}
	j.adoptSnapshot(d)
	j.format.Store(max(j.format.Load(), formatFor(version)))
	return nil
}

// draftSnapshot needs rewriting alone.
func (j *journal) draftSnapshot(like fs.FileInfo, version *graph.Graph, at position) (*draft, error) {
	return j.draft(like, func(w io.Writer) error {
		return writeSnapshot(w, header{j.format.Load(), j.database, at, true}, version)
	})
}

// announceSnapshot comes just before a draft is installed. Much can have happened to the files while it was written.
func (j *journal) announceSnapshot(d *draft) error {
	if err := j.checkCustody(); err != nil {
		d.discard()
		return err
	}
	if found := j.stat(""); found != nil && j.nextSnapshot != nil && j.dir.SameFile(found, j.nextSnapshot) {
		j.snapshotFile = j.nextSnapshot // an earlier install failed only after its rename
	}
	j.nextSnapshot = d.info
	return nil
}

func (j *journal) adoptSnapshot(d *draft) {
	j.snapshotFile, j.nextSnapshot = d.info, nil
	j.noteSnapshotSize(d.size)
}

// replaceLog installs a log that starts after a position, with the present log's records from an offset on.
func (j *journal) replaceLog(after position, offset int64) error {
	var start bytes.Buffer
	if _, err := (header{j.format.Load(), j.database, after, true}).write(&start, logMagic); err != nil {
		return err
	}
	d, err := j.draft(j.model(), func(w io.Writer) error {
		_, err := w.Write(start.Bytes())
		if size := j.logSize - offset; err == nil && size > 0 {
			_, err = io.CopyN(w, io.NewSectionReader(j.log, offset, size), size)
		}
		return err
	})
	if err != nil {
		return err
	}
	_ = d.file.Claim() // no one else has the new file
	closeFile(j.log)   // not every file system of Windows replaces an open file
	j.log = nil
	if err := d.install(logSuffix); err != nil {
		j.distrustFiles()
		if found := j.stat(logSuffix); found != nil && j.dir.SameFile(found, d.info) {
			j.logFile = d.info // it failed only after the rename
		}
		return err
	}
	j.log, j.logFile, j.logHeader, j.logSize, j.inherited = d.file, d.info, start.String(), d.size, nil
	j.appendable, j.inDoubt, j.filesLost = true, false, false
	return nil
}
