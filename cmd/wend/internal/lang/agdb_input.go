package lang

import (
	"bufio"
	"bytes"
	"io"
)

// A jsonInput stands between the input and agdb's decoder, which does not say where it is. Each read stops after
// a closing bracket or a line break, so the decoder never has more than the statement that it is reading, and the
// lines that have been read tell where that statement starts.
type jsonInput struct {
	source *bufio.Reader
	lines  int  // that have ended
	start  int  // the first line that was not blank since start was cleared
	ended  bool // the decoder has asked for more than there is
}

func (in *jsonInput) Read(p []byte) (int, error) {
	if _, err := in.source.Peek(1); err != nil {
		in.ended = true
		return 0, err
	}
	piece, _ := in.source.Peek(min(in.source.Buffered(), len(p)))
	if end := bytes.IndexAny(piece, "}]\n"); end >= 0 {
		piece = piece[:end+1]
	}
	if in.start == 0 && len(bytes.TrimSpace(piece)) > 0 {
		in.start = in.lines + 1
	}
	if bytes.HasSuffix(piece, []byte("\n")) {
		in.lines++
	}
	return in.source.Discard(copy(p, piece))
}

func newJSONInput(r io.Reader) *jsonInput { return &jsonInput{source: bufio.NewReaderSize(r, 64<<10)} }
