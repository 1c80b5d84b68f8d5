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

// A journal makes a store's transactions durable. It encodes each change as it is made, and commits by
// appending that record to the log.
type journal struct {
	files
	noSync   bool
	minLimit int64 // minLogLimit, except in tests

	// These are the open transaction's.
	record      *codec.Encoder
	changes     uint32
	recordLimit int64
	oversize    bool

	// rewriting is held while a snapshot is written, and is taken before mu.
	rewriting sync.Mutex

	mu sync.Mutex // guards the rest
	state
	custody
	log           disk.File
	inDoubt       bool  // the files may lack a commit, or hold one that was refused
	checkpointAt  int64 // the size of the log at which the next checkpoint starts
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
	if err := j.checkBeforeAppend(); err != nil {
		return false, err
	}
	if j.oversize || !j.appendable {
		return false, nil
	}
	binary.BigEndian.PutUint32(j.record.Bytes()[headSize+1:], j.changes)
	at, err := finishFrame(j.record, j.at)
	if err != nil {
		return false, err
	}
	if err := j.rewriteInherited(); err != nil {
		return false, err
	}
	if err := j.write(j.record.Bytes(), j.logSize); err != nil {
		return false, errors.Join(err, j.cutTail())
	}
	j.version, j.at = next, at
	j.logSize += int64(j.record.Len())
	j.checkpointIfDue()
	return true, nil
}

func (j *journal) write(records []byte, offset int64) error {
	_, err := j.log.WriteAt(records, offset)
	if err == nil && !j.noSync {
		err = j.log.Sync()
	}
	return err
}

// rewriteInherited repeats the previous writer's last write, before a new record comes to depend on it.
// If that writer's sync failed and it died at once, the bytes are only in the page cache, marked as clean.
func (j *journal) rewriteInherited() error {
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
