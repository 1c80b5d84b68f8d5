package persist

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/disk"
)

const (
	snapshotMagic = disk.SnapshotMagic
	logMagic      = disk.LogMagic
)

// A header is the first frame of a snapshot or a log.
type header struct {
	format   int64
	database uuid.UUID
	at       position // of the last transaction in the snapshot, or before the log
	logged   bool     // later commits are in a log, which must be there; false in a backup
}

const headerItems = 5

var errEmpty = fmt.Errorf("%w: the file is empty", ErrNotDatabase)

// write starts a file, and returns the position of its header.
func (h header) write(w io.Writer, magic string) (position, error) {
	e := codec.NewEncoder()
	startFrame(e)
	e.Array(headerItems)
	e.Uint(uint64(max(h.format, firstFormat)))
	e.Bin(h.database[:])
	e.Uint(h.at.number)
	e.Uint(uint64(h.at.sum))
	e.Bool(h.logged)
	at, err := finishFrame(e, position{})
	if err == nil {
		_, err = w.Write(append([]byte(magic), e.Bytes()...))
	}
	return at, err
}

// readHeader checks that a file starts with magic, and returns its header and a reader of the frames after that.
func readHeader(source io.Reader, magic string) (header, *frameReader, error) {
	frames := &frameReader{source: source}
	start, err := frames.read(int64(len(magic)))
	switch {
	case err != nil && !errors.Is(err, ErrDamaged):
		return header{}, nil, err
	case len(start) == 0:
		return header{}, nil, errEmpty
	case string(start) == magic:
	case magic == snapshotMagic && len(start) > len(logMagic) && string(start[:len(logMagic)]) == logMagic:
		return header{}, nil, fmt.Errorf("%w, but the log of one: leave %q off the path", ErrNotDatabase, logSuffix)
	default:
		return header{}, nil, ErrNotDatabase
	}
	payload, err := frames.next()
	if err != nil {
		return header{}, nil, err
	}
	d := codec.NewDecoder(payload)
	items, format := d.Array(), d.Uint(math.MaxUint64)
	if format > newestFormat {
		return header{}, nil, fmt.Errorf("%w: it has format %d, and this release reads up to %d", ErrNewerFormat, format, newestFormat)
	}
	h := header{int64(format), d.UUID(), position{d.Uint(math.MaxInt64), uint32(d.Uint(math.MaxUint32))}, d.Bool()}
	if d.Finish() != nil || items != headerItems || format < firstFormat {
		return header{}, nil, damaged(frames.start, errors.New("the header is malformed"))
	}
	return h, frames, nil
}
