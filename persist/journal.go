package persist

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/disk"
	"github.com/wendgraph/wend/internal/storage/stored"
)

const (
	// minLogLimit keeps a small database from a checkpoint every few commits.
	minLogLimit = 1 << 20
	// maxRecord bounds the memory that a transaction's record takes.
	maxRecord = 64 << 20
)

// A journal makes a store's transactions durable. Its Recorder encodes each change as it is made, and it
// commits a group of transactions by appending their records to the log, with one write and one sync.
type journal struct {
	files
	noSync   bool
	minLimit int64 // minLogLimit, except in tests

	*codec.Recorder
	recordLimit atomic.Int64 // read without mu, which is held through a sync
	format      atomic.Int64 // of the snapshot; likewise

	// rewriting is held while a snapshot is written, and is taken before mu.
	rewriting sync.Mutex

	mu sync.Mutex // guards the rest
	state
	custody
	log           disk.File
	scratch       [4096]byte // for the frames of a small group
	inDoubt       bool       // the files may lack a commit, or hold one that was refused
	checkpointAt  int64      // the size of the log at which the next checkpoint starts
	checkpointErr error      // of the last one
}

// logLimit is the size from which a log is slower to read than a new snapshot is to write.
func (j *journal) logLimit() int64 { return max(j.minLimit, j.snapshotSize) }

// noteSnapshotSize also limits a record to the size from which a new snapshot is the cheaper commit.
func (j *journal) noteSnapshotSize(size int64) {
	j.snapshotSize = size
	j.recordLimit.Store(min(j.logLimit(), maxRecord))
}

func (j *journal) Syncs() bool { return !j.noSync }

type commit = stored.Commit[*graph.Graph]

func (j *journal) Commit(group []commit) error {
	appended, err := j.append(group)
	if !appended && err == nil {
		err = j.commitSnapshot(group)
	}
	if err != nil {
		return fmt.Errorf("commit to %s: %w", j.name, err)
	}
	return nil
}

// append commits by way of the log, if the log can be appended to and no record has passed the limit.
func (j *journal) append(group []commit) (appended bool, err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if err := j.checkBeforeAppend(); err != nil {
		return false, err
	}
	if !j.appendable || slices.ContainsFunc(group, func(c commit) bool { return c.Record == nil }) {
		return false, nil
	}
	if err := j.rewriteInherited(); err != nil {
		return false, err
	}
	frames, at := frameGroup(j.scratch[:0], group, j.at)
	if err := j.write(frames, j.logSize); err != nil {
		return false, errors.Join(err, j.cutTail())
	}
	j.version, j.at = group[len(group)-1].Version, at
	j.logSize += int64(len(frames))
	j.checkpointIfDue()
	return true, nil
}

// frameGroup appends the frames of a group's records, which follow a position, and returns the position of the last.
func frameGroup(frames []byte, group []commit, at position) ([]byte, position) {
	size := 0
	for _, c := range group {
		size += headSize + len(c.Record)
	}
	frames = slices.Grow(frames, size)
	for i, c := range group {
		start := len(frames)
		frames = append(append(frames, blankHead[:]...), c.Record...)
		at = fillHead(frames[start:], at, grouping{withPrevious: i > 0, withNext: i < len(group)-1})
	}
	return frames, at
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
