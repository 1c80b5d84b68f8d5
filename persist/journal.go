package persist

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sync"

	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/disk"
)

const (
	// minLogLimit keeps a small database from a checkpoint every few commits.
	minLogLimit = 1 << 20
	// maxRecord bounds the memory that a transaction's record takes.
	maxRecord = 64 << 20
)

// A journal makes a store's transactions durable.
type journal struct {
	files
	noSync   bool
	minLimit int64

	// These are the open transaction's.
	record      *codec.Encoder
	changes     uint32
	recordLimit int64
	oversize    bool

	// rewriting is held while a snapshot is written, and is taken before mu.
	rewriting sync.Mutex

	mu sync.Mutex
	state
	log           disk.File
	inDoubt       bool  // after a failure, the files may hold a commit that was refused
	checkpointAt  int64 // the size of the log at which the next one starts
	checkpointErr error // of the last one
}

// logLimit is the size from which a log is slower to read than a new snapshot is to write.
func (j *journal) logLimit() int64 { return max(j.minLimit, j.snapshotSize) }

// Record gives up on a record that outgrows the snapshot, since a new snapshot is then the cheaper commit.
func (j *journal) Record(c codec.Change) {
	if j.oversize {
		return
	}
	if j.changes == 0 {
		j.mu.Lock()
		j.recordLimit = min(j.logLimit(), maxRecord)
		j.mu.Unlock()
		startFrame(j.record)
		j.record.Write([]byte{msgpcode.Array32, 0, 0, 0, 0}) // the length comes at the commit
	}
	j.changes++
	j.record.Change(&c)
	j.oversize = int64(j.record.Len()) > j.recordLimit
}

func (j *journal) Rollback() {
	j.changes, j.oversize = 0, false
	if j.record.Cap() > 2*minLogLimit {
		j.record = codec.NewEncoder()
	}
}

func (j *journal) Commit(next *graph.Graph) error {
	appended, err := j.append(next)
	if !appended && err == nil {
		err = j.commitSnapshot(next)
	}
	if err != nil {
		return fmt.Errorf("commit to %s: %w", j.name, err)
	}
	j.Rollback() // the record is spent
	return nil
}

// append commits by way of the log, if the log and the record are fit for it.
func (j *journal) append(next *graph.Graph) (appended bool, err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.oversize || !j.appendable {
		return false, nil
	}
	binary.BigEndian.PutUint32(j.record.Bytes()[headSize+1:], j.changes)
	at, err := finishFrame(j.record, j.at)
	if err != nil {
		return false, err
	}
	if err := j.secureInherited(); err != nil {
		return false, err
	}
	if err := j.write(j.record.Bytes(), j.logSize); err != nil {
		return false, errors.Join(err, j.cutTail())
	}
	j.version, j.at = next, at
	j.logSize += int64(j.record.Len())
	if j.logSize > j.checkpointAt && j.rewriting.TryLock() {
		go func() {
			defer j.rewriting.Unlock()
			_ = j.checkpoint() // kept in checkpointErr
		}()
	}
	return true, nil
}

func (j *journal) write(record []byte, offset int64) error {
	_, err := j.log.WriteAt(record, offset)
	if err == nil && !j.noSync {
		err = j.log.Sync()
	}
	return err
}

// secureInherited writes the last writer's last record again, before another comes to rest on it.
// If that writer's sync failed and it died at once, the record is only in the page cache, where no sync finds it.
func (j *journal) secureInherited() error {
	if j.inherited == nil {
		return nil
	}
	err := j.write(j.inherited, j.logSize-int64(len(j.inherited)))
	if err == nil {
		j.inherited = nil
	}
	return err
}

// cutTail durably drops what follows the last commit. A sync that failed is never trusted to work when
// tried again: Linux has by then marked the pages clean. So nothing that it covered is kept.
func (j *journal) cutTail() error {
	err := j.log.Truncate(j.logSize)
	if err == nil {
		err = j.log.Sync()
	}
	if err != nil {
		j.distrustFiles()
	}
	return err
}

// distrustFiles makes the next commit, checkpoint or Close write both files afresh.
func (j *journal) distrustFiles() { j.appendable, j.inDoubt = false, true }

// resume readies the recovered files for commits. The last writer may have been killed
// before it synced what it wrote or renamed, and commits must not come to rest on that.
func (j *journal) resume() (err error) {
	j.checkpointAt = j.logLimit()
	if !j.appendable {
		return j.dir.Sync()
	}
	if j.log, err = j.dir.Open(j.name+logSuffix, true); err != nil {
		j.log = nil
		return err
	}
	if j.tornSize > 0 {
		err = j.cutTail()
	} else {
		err = j.log.Sync()
	}
	return errors.Join(err, j.dir.Sync())
}

// close leaves files that are synced and quick to open, or says why not.
func (j *journal) close() error {
	j.rewriting.Lock()
	defer j.rewriting.Unlock()
	var err error
	if j.noSync && j.appendable {
		err = j.log.Sync()
	}
	if j.inDoubt || j.checkpointErr != nil || j.appendable && j.logSize > j.logLimit() {
		if failed := j.checkpoint(); failed != nil {
			err = errors.Join(err, fmt.Errorf("checkpoint: %w", failed))
		}
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	closeFile(j.log)
	j.log = nil
	return err
}
