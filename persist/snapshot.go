package persist

import (
	"cmp"
	"io"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// Save writes a snapshot of g. In a file, it is a database that [Open] accepts.
func Save(w io.Writer, g *graph.Graph) error {
	return writeSnapshot(w, header{database: uuid.New()}, g)
}

// Load reads one snapshot, and nothing after it, into a writable graph that stands alone.
//
// The snapshot of a database lacks the commits that are still in its log. [Open] reads both.
func Load(r io.Reader) (*graph.Graph, error) {
	_, frames, err := readHeader(r, snapshotMagic)
	if err != nil {
		return nil, err
	}
	return readGraph(frames)
}

// writeSnapshot raises the format of the header to what g needs.
func writeSnapshot(w io.Writer, h header, g *graph.Graph) error {
	h.format = max(h.format, formatFor(g))
	at, err := h.write(w, snapshotMagic)
	if err != nil {
		return err
	}
	e := codec.NewEncoder()
	writeFrame := func() (err error) {
		at, err = finishFrame(e, at)
		if err == nil {
			_, err = w.Write(e.Bytes())
		}
		startFrame(e)
		return err
	}
	startFrame(e)
	err = raw.Dump(g, func(c *codec.Chunk) error {
		e.Chunk(c)
		return writeFrame()
	})
	if err != nil {
		return err
	}
	return writeFrame() // an empty one marks the end
}

func readGraph(frames *frameReader) (*graph.Graph, error) {
	var readErr error
	g, err := raw.Restore(func(yield func(*codec.Chunk) bool) { readErr = readChunks(frames, yield) })
	if err != nil {
		err = damaged(frames.start, err)
	}
	if err := cmp.Or(readErr, err); err != nil {
		return nil, err
	}
	return g, nil
}

func readChunks(frames *frameReader, yield func(*codec.Chunk) bool) error {
	d, chunk := codec.NewDecoder(nil), new(codec.Chunk)
	for {
		payload, err := frames.next()
		if err != nil || len(payload) == 0 {
			return err
		}
		d.Reset(payload)
		d.Chunk(chunk)
		if err := d.Finish(); err != nil {
			return damaged(frames.start, err)
		}
		if !yield(chunk) {
			return nil
		}
	}
}
