package runner

import (
	"context"
	"io"
	"io/fs"

	"github.com/wendgraph/wend/internal/base/text"
)

// Decode returns the text of a query file as UTF-8 with plain line ends. A read that waits for a pipe or a
// terminal ends with ctx.
//
// A splitter looks ahead for a line that starts with a dot. So that it can, the reader of a regular file
// is still a file, and that of a pipe gives all that has arrived in one read.
func Decode(ctx context.Context, r io.Reader, encoding string) io.Reader {
	if file, ok := r.(fs.File); ok && IsRegular(file) {
		return decodedFile{file, text.UnixLines(text.NewReader(file, encoding))}
	}
	raw := &backgroundReader{ctx: ctx, source: r, buffer: make([]byte, 64<<10), done: make(chan readResult, 1)}
	return decodedPipe{raw, text.UnixLines(text.NewReader(raw, encoding))}
}

// IsRegular reports whether a file can be read again, and without waiting.
func IsRegular(file fs.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}

type decodedFile struct {
	fs.File
	text io.Reader
}

func (d decodedFile) Read(p []byte) (int, error) { return d.text.Read(p) }

type decodedPipe struct {
	raw  *backgroundReader
	text io.Reader
}

// Read goes on decoding for as long as that needs no new read from the pipe.
func (d decodedPipe) Read(p []byte) (int, error) {
	total := 0
	for {
		n, err := d.text.Read(p[total:])
		total += n
		if err != nil || total == len(p) || len(d.raw.unread) == 0 {
			return total, err
		}
	}
}

// A backgroundReader reads its source on another goroutine, as not every read can be interrupted.
type backgroundReader struct {
	ctx    context.Context
	source io.Reader
	buffer []byte
	done   chan readResult
	readResult
}

type readResult struct {
	unread []byte
	err    error
}

func (a *backgroundReader) Read(p []byte) (int, error) {
	if len(a.unread) == 0 && a.err == nil {
		go func() {
			n, err := a.source.Read(a.buffer)
			a.done <- readResult{a.buffer[:n], err}
		}()
		select {
		case a.readResult = <-a.done:
		case <-a.ctx.Done():
			a.err = a.ctx.Err()
		}
	}
	n := copy(p, a.unread)
	a.unread = a.unread[n:]
	if n > 0 {
		return n, nil
	}
	return 0, a.err
}
