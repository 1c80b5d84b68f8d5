package session

import (
	"context"
	"hash/maphash"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/wire"
)

// The reads of a transaction are run again while it holds the writer's turn, so they must be few and quick.
// Past one of these bounds, any commit since the snapshot counts as a conflict.
const (
	mostReads     = 256
	mostReadBytes = 4 << 20 // of the queries and of their encoded rows
	mostCheckTime = time.Second
)

// A readLog remembers the queries that ran on a snapshot, each with a digest of its rows.
type readLog struct {
	reads      []read
	bytes      int64
	incomplete bool
}

type read struct {
	query  *query
	digest uint64
}

func (l *readLog) isEmpty() bool { return len(l.reads) == 0 && !l.incomplete }

// record runs a query on the snapshot, and remembers it.
func (l *readLog) record(ctx context.Context, q *query, db *wend.DB, g *graph.Graph, row rowFunc) error {
	if l.incomplete {
		return q.run(ctx, db, g, row)
	}
	l.bytes += limit.ShareOf(ctx).Held() // so far, that is the request itself
	d := newDigest(mostReadBytes - l.bytes)
	err := q.run(ctx, db, g, func(v graph.Value, bulk int64) error {
		d.add(v, bulk)
		return row(v, bulk)
	})
	// An error may depend on the data too, and tells the client something that has no digest.
	if err != nil || d.room < 0 || len(l.reads) == mostReads {
		*l = readLog{incomplete: true}
		return err
	}
	l.bytes = mostReadBytes - d.room
	l.reads = append(l.reads, read{q, d.hash.Sum64()})
	return nil
}

// holdIn reports whether every read is known to give the same rows in another version.
func (l *readLog) holdIn(ctx context.Context, db *wend.DB, g *graph.Graph) bool {
	ctx, cancel := context.WithTimeout(ctx, mostCheckTime)
	defer cancel()
	for _, r := range l.reads {
		d := newDigest(mostReadBytes)
		err := r.query.run(ctx, db, g, func(v graph.Value, bulk int64) error {
			d.add(v, bulk)
			if d.room < 0 {
				return errConflict
			}
			return nil
		})
		if err != nil || d.hash.Sum64() != r.digest {
			return false
		}
	}
	return !l.incomplete
}

// A digest hashes rows as they are sent. That covers the props of a node, which its equality does not.
type digest struct {
	hash    maphash.Hash
	batch   wire.Batch
	encoded []byte
	room    int64 // negative once the rows are too many to hash
}

var digestSeed = maphash.MakeSeed()

func newDigest(room int64) *digest {
	d := &digest{room: room}
	d.hash.SetSeed(digestSeed)
	d.batch.Reset(wire.GraphBinary, wire.Style{Traversers: true, MaxBytes: mostReadBytes})
	return d
}

func (d *digest) add(v graph.Value, bulk int64) {
	if d.room < 0 || d.batch.Add(v, bulk) != nil {
		d.room = -1
		return
	}
	d.room -= int64(d.batch.Size())
	d.encoded = d.batch.AppendResponse(d.encoded[:0], wire.Header{Status: wire.StatusOK})
	d.hash.Write(d.encoded)
}
