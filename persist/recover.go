package persist

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk"
)

// state is what the files hold.
type state struct {
	version      *graph.Graph
	database     uuid.UUID
	openedFormat int64    // of the snapshot that was read; 0 for a new database
	at           position // of version
	snapshotSize int64
	logSize      int64 // without a torn tail
	tornSize     int64
	snapshotFile fs.FileInfo
	logFile      fs.FileInfo // nil if there is no log
	logHeader    string      // the log's bytes before its first record
	inherited    []byte      // the previous writer's last write, until this one has repeated it
	appendable   bool        // the log ends with version, so that a record can follow
}

var errNoDatabase = fmt.Errorf("no database is there: %w", fs.ErrNotExist)

// recover loads the snapshot and replays the log on it. It writes nothing; writable makes it fail early if it could not.
func (f files) recover(writable bool) (state, error) {
	// A checkpoint replaces the snapshot first. Opened in the other order, the log never starts after the snapshot.
	log, err := f.open(logSuffix, writable)
	if err != nil {
		return state{}, err
	}
	defer closeFile(log)
	snapshot, err := f.open("", writable)
	if err != nil {
		return state{}, err
	}
	if snapshot == nil {
		return state{}, f.withoutSnapshot(log, errNoDatabase)
	}
	defer closeFile(snapshot)

	source := stream(snapshot)
	h, frames, err := readHeader(source, snapshotMagic)
	switch {
	case errors.Is(err, errEmpty):
		return state{}, f.withoutSnapshot(log, err)
	case err != nil:
		return state{}, err
	case h.logged && log == nil:
		return state{}, fmt.Errorf("%w: %s, which has the commits after transaction %d; move or copy both files, or use a backup",
			ErrMissingFile, f.name+logSuffix, h.at.number)
	}
	s := state{database: h.database, openedFormat: h.format, at: h.at}
	s.version, err = readGraph(frames)
	if err != nil {
		return state{}, err
	}
	if _, err := source.ReadByte(); err == nil {
		return state{}, damaged(frames.end, errors.New("there is more after the end of the snapshot"))
	} else if !errors.Is(err, io.EOF) {
		return state{}, err
	}
	s.snapshotSize = frames.end
	s.snapshotFile, err = snapshot.Stat()
	if err != nil {
		return state{}, err
	}
	if log != nil {
		err = s.replayLog(log)
	}
	s.appendable = s.appendable && h.logged
	return s, f.naming(logSuffix, err)
}

// withoutSnapshot returns absent, unless the log shows that a database was here. Creation writes an empty log first.
func (f files) withoutSnapshot(log disk.File, absent error) error {
	if log == nil {
		return absent
	}
	h, records, err := readLog(stream(log))
	switch {
	case err != nil:
		return f.naming(logSuffix, err)
	case h.at.number > 0 || len(records.rest) > 0:
		return fmt.Errorf("%w: the snapshot %s is gone or empty; put it back, or delete %s to start afresh",
			ErrMissingFile, f.name, f.name+logSuffix)
	}
	return absent
}

// replayLog brings a state that has only the snapshot up to the end of the log.
func (s *state) replayLog(log disk.File) error {
	h, records, err := readLog(stream(log))
	if err != nil {
		return err
	}
	if h.database != s.database {
		return fmt.Errorf("%w: its ID is %s, and the snapshot's is %s", ErrForeignLog, h.database, s.database)
	}
	start := make([]byte, records.end)
	if _, err := log.ReadAt(start, 0); err != nil {
		return err
	}
	s.appendable, err = records.replay(s.version, s.at)
	if err != nil {
		return err
	}
	if s.appendable {
		s.at = records.at
	}
	s.logHeader, s.logSize, s.tornSize = string(start), records.end, int64(len(records.rest))
	s.inherited = bytes.Clone(records.lastGroup)
	s.logFile, err = log.Stat()
	return err
}

// recoverUnlocked is recover beside a possible writer. One that creates the files or takes back a failed
// record meanwhile can make them look wrong, so an error counts only if the log has stayed as it was.
func (f files) recoverUnlocked() (s state, err error) {
	const attempts = 3
	for range attempts {
		size, modified := f.logStamp()
		s, err = f.recover(false)
		if err == nil {
			break
		}
		if sizeNow, modifiedNow := f.logStamp(); sizeNow == size && modifiedNow.Equal(modified) {
			break
		}
	}
	return s, err
}

func (f files) logStamp() (size int64, modified time.Time) {
	if info := f.stat(logSuffix); info != nil {
		return info.Size(), info.ModTime()
	}
	return -1, modified
}
