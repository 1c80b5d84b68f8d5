package replica

import (
	"bytes"
	"context"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist"
)

// A checkpoint is a version with its place in the log.
type checkpoint struct {
	at      position
	version *graph.Graph
}

// upkeep is what decides when the next snapshot is due.
type upkeep struct {
	snapshot header // the announcement of the newest
	logSize  int64  // since then
	failedAt int64  // the logSize at which a checkpoint failed
	err      error  // of this instance's last checkpoint
}

// noteSize counts an entry. The caller holds the lock.
func (in *instance) noteSize(h header) {
	u := &in.upkeep
	switch {
	case h.Kind != kindSnapshot:
		u.logSize += int64(headerSize+sumSize) + int64(h.Size)
	case h.At.Sequence > u.snapshot.At.Sequence:
		*u = upkeep{snapshot: h}
		in.snapshotSize.Store(int64(h.Size))
	}
}

// checkpointIfDue starts a checkpoint once the log has outgrown the snapshot. It is for an instance that has just appended.
//
// The log is trimmed only up to the snapshot before, so that an instance which is a little behind need not load one.
func (in *instance) checkpointIfDue() {
	u := peek(in, func() upkeep { return in.upkeep })
	if in.ReadOnly || u.logSize-u.failedAt <= max(in.minLogSize, int64(u.snapshot.Size)) || !in.checkpointing.TryLock() {
		return
	}
	go func() {
		defer in.checkpointing.Unlock()
		_, err := in.writeSnapshot()
		if err == nil && u.snapshot.At.Sequence > 0 {
			err = in.stream.trim(in.life, u.snapshot.At)
		}
		in.noteCheckpoint(err)
		if err != nil {
			in.logger.Warn("a checkpoint failed, so the log grows", "database", in.where.String(), "error", err)
		}
	}()
}

// Checkpoint writes a snapshot, and trims all of the log that it covers.
func (in *instance) Checkpoint() error {
	if err := in.writable(); err != nil {
		return in.wrap("checkpoint", err)
	}
	in.checkpointing.Lock()
	defer in.checkpointing.Unlock()
	if err := in.sync(in.life); err != nil {
		return in.wrap("checkpoint", err)
	}
	at, err := in.writeSnapshot()
	if err == nil {
		err = in.stream.trim(in.life, at)
	}
	in.noteCheckpoint(err)
	return in.wrap("checkpoint", err)
}

func (in *instance) noteCheckpoint(err error) {
	in.locked(func() {
		in.upkeep.err = err
		if err != nil {
			in.upkeep.failedAt = in.upkeep.logSize
		}
	})
}

// writeSnapshot stores a version that has all commits read so far, and only then announces it in the log.
func (in *instance) writeSnapshot() (position, error) {
	var c checkpoint
	wanted := in.position().Commit
	err := in.await(context.Background(), func() error {
		c = in.applied
		if c.at.Commit == in.head.Commit { // only marks have come since
			c.at = in.head
		}
		if c.at.Commit < wanted {
			return errNotYet
		}
		return nil
	})
	if err != nil {
		return c.at, err
	}
	var data bytes.Buffer
	if err := persist.Save(&data, c.version); err != nil {
		return c.at, err
	}
	h := header{Kind: kindSnapshot, At: c.at, Size: uint64(data.Len()), BodySum: checksum(data.Bytes())}
	if err := in.stream.put(in.life, &h, data.Bytes()); err != nil {
		return c.at, err
	}
	return c.at, in.mark(in.life, h)
}
