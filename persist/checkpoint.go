package persist

import (
	"io"
	"math/rand/v2"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
)

// Every way of writing the files keeps to two rules. A snapshot that needs a log is installed only once there
// is one. A log is replaced only once a snapshot is on disk that has all that the new log lacks.

// checkpoint folds the log into a new snapshot. The caller holds rewriting. The writer is held up only
// at the end, while the records that it has added meanwhile move to a new log.
func (j *journal) checkpoint() (err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	defer func() { j.noteCheckpoint(err) }()
	if !j.appendable {
		if err := j.rewriteSnapshot(j.version, j.at); err != nil {
			return err
		}
		return j.replaceLog(j.at, j.logSize)
	}
	start := j.state
	j.mu.Unlock()
	size, err := j.replaceSnapshot(start.version, start.at, func() {})
	j.mu.Lock()
	if err != nil {
		return err
	}
	j.snapshotSize = size
	return j.replaceLog(start.at, start.logSize)
}

// noteCheckpoint puts off the next try after a failure, until the log has grown as much again.
func (j *journal) noteCheckpoint(err error) {
	if j.checkpointErr, j.checkpointAt = err, j.logLimit(); err != nil {
		j.checkpointAt += j.logSize
	}
}

// commitSnapshot commits a transaction without a record.
func (j *journal) commitSnapshot(next *graph.Graph) error {
	j.rewriting.Lock()
	defer j.rewriting.Unlock()
	j.mu.Lock()
	defer j.mu.Unlock()
	at := position{j.at.number + 1, rand.Uint32()} // there is no record to take the sum of
	if err := j.rewriteSnapshot(next, at); err != nil {
		return err
	}
	j.version, j.at = next, at
	j.noteCheckpoint(j.replaceLog(at, j.logSize)) // the commit stands even if this fails
	return nil
}

// rewriteSnapshot installs a snapshot that the log does not lead up to.
func (j *journal) rewriteSnapshot(version *graph.Graph, at position) error {
	if j.logSize == 0 {
		if err := j.replaceLog(j.at, 0); err != nil {
			return err
		}
		j.appendable = false // the snapshot does not ask for this log yet
	}
	size, err := j.replaceSnapshot(version, at, j.distrustFiles)
	if err == nil {
		j.snapshotSize = size
	}
	return err
}

// replaceSnapshot calls installing at the point after which a failure may have changed the database.
func (j *journal) replaceSnapshot(version *graph.Graph, at position, installing func()) (size int64, err error) {
	d, err := j.draft(j.stat(""), func(w io.Writer) error { return writeSnapshot(w, header{j.database, at, true}, version) })
	if err != nil {
		return 0, err
	}
	installing()
	if err := d.install(""); err != nil {
		return 0, err
	}
	closeFile(d.file)
	return d.size, nil
}

// replaceLog installs a log that starts after a position, with the present log's records from an offset on.
func (j *journal) replaceLog(after position, offset int64) error {
	d, err := j.draft(j.stat(""), func(w io.Writer) error {
		_, err := header{j.database, after, true}.write(w, logMagic)
		if records := j.logSize - offset; err == nil && records > 0 {
			_, err = io.CopyN(w, io.NewSectionReader(j.log, offset, records), records)
		}
		return err
	})
	if err != nil {
		return err
	}
	closeFile(j.log) // not every file system of Windows replaces an open file
	j.log = nil
	if err := d.install(logSuffix); err != nil {
		j.distrustFiles()
		return err
	}
	j.log, j.logSize, j.inherited = d.file, d.size, nil
	j.appendable, j.inDoubt = true, false
	return nil
}

// create makes an empty database.
func (j *journal) create() (err error) {
	j.state = state{version: graph.New().Snapshot(), database: uuid.New()}
	if err := j.replaceLog(j.at, 0); err != nil {
		return err
	}
	j.snapshotSize, err = j.replaceSnapshot(j.version, j.at, func() {})
	j.checkpointAt = j.logLimit()
	return err
}
