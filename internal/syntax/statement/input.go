package statement

import (
	"io"
	"io/fs"
	"time"
)

const (
	chunkSize = 64 << 10
	// A program that copies a file into a pipe writes blocks of at least bulkSize, which can end at any line.
	// After such a block the next is given bulkGrace to arrive.
	bulkSize  = 4096
	bulkGrace = 200 * time.Millisecond
)

type chunk struct {
	data []byte
	err  error
}

// An input reads chunks, and can tell whether one has arrived without waiting for it.
type input struct {
	r        io.Reader
	buffers  [2][]byte  // one for the caller, one for the read in progress
	ahead    chan chunk // nil if reads never wait for a writer
	lastSize int
}

func newInput(r io.Reader) *input {
	in := &input{r: r, buffers: [2][]byte{make([]byte, chunkSize), make([]byte, chunkSize)}}
	if !isStored(r) {
		in.ahead = make(chan chunk, 1)
		in.readAhead()
	}
	return in
}

// isStored reports whether r is a regular file, or text in memory.
func isStored(r io.Reader) bool {
	if file, ok := r.(fs.File); ok {
		info, err := file.Stat()
		return err == nil && info.Mode().IsRegular()
	}
	_, inMemory := r.(interface{ Len() int })
	return inMemory
}

func (in *input) read(buffer []byte) chunk {
	n, err := in.r.Read(buffer)
	return chunk{buffer[:n], err}
}

func (in *input) readAhead() {
	in.buffers[0], in.buffers[1] = in.buffers[1], in.buffers[0]
	buffer := in.buffers[0]
	go func() { in.ahead <- in.read(buffer) }()
}

// next returns a chunk that is valid until the next call. Unless told to wait, it may report that none has arrived.
func (in *input) next(wait bool) (c chunk, arrived bool) {
	switch {
	case in.ahead == nil:
		return in.read(in.buffers[0]), true
	case wait || len(in.ahead) > 0:
		c = <-in.ahead
	case in.lastSize < bulkSize:
		return chunk{}, false
	default:
		select {
		case c = <-in.ahead:
		case <-time.After(bulkGrace):
			return chunk{}, false
		}
	}
	in.lastSize = len(c.data)
	if c.err == nil {
		in.readAhead()
	}
	return c, true
}
