package shell

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/wendgraph/wend/cmd/wend/internal/runner"
)

// maxEntry bounds an entry that never completes. Each of its lines has the whole entry looked at again.
const maxEntry = 1 << 20

// piped reads entries from input that is not typed.
type piped struct {
	lines   *bufio.Reader
	regular bool // looking ahead never waits
}

func newPiped(ctx context.Context, r io.Reader, encoding string) piped {
	file, isFile := r.(fs.File)
	return piped{bufio.NewReaderSize(runner.Decode(ctx, r, encoding), 64<<10), isFile && runner.IsRegular(file)}
}

// entry returns the next entry, which at the end of the input may be incomplete.
func (p piped) entry(isComplete func(string) bool) (string, error) {
	var entry strings.Builder
	for {
		line, err := p.lines.ReadSlice('\n')
		entry.Write(line)
		text := strings.TrimSuffix(entry.String(), "\n")
		switch {
		case entry.Len() > maxEntry:
			return "", fmt.Errorf("an entry is longer than %d bytes: run it with wend query --file", maxEntry)
		case errors.Is(err, bufio.ErrBufferFull):
		case errors.Is(err, io.EOF) && text != "":
			return text, nil
		case err != nil:
			return "", err
		case !p.dotFollows() && isComplete(text):
			return text, nil
		}
	}
}

// dotFollows reports whether the next line of code, if it has arrived, continues a traversal.
func (p piped) dotFollows() bool {
	ahead, _ := p.lines.Peek(p.lines.Buffered())
	if p.regular && len(ahead) < 4096 {
		ahead, _ = p.lines.Peek(4096)
	}
	for {
		if ahead = bytes.TrimSpace(ahead); !bytes.HasPrefix(ahead, []byte("//")) {
			return bytes.HasPrefix(ahead, []byte("."))
		}
		_, ahead, _ = bytes.Cut(ahead, []byte("\n"))
	}
}
