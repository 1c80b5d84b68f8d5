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
	regular bool // the input is a file, so looking ahead never waits
}

func newPiped(ctx context.Context, r io.Reader, encoding string) piped {
	file, isFile := r.(fs.File)
	return piped{bufio.NewReaderSize(runner.Decode(ctx, r, encoding), 64<<10), isFile && runner.IsRegular(file)}
}

// entry returns the next entry, which at the end of the input may be incomplete.
func (p piped) entry(ends func(entry string, ahead []byte) bool) (string, error) {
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
		case ends(text, p.arrived()):
			return text, nil
		}
	}
}

// arrived returns the input that can be looked at without waiting for its writer.
func (p piped) arrived() []byte {
	size := p.lines.Buffered()
	if p.regular {
		size = max(size, 4096)
	}
	ahead, _ := p.lines.Peek(size)
	return ahead
}

// endsBefore reports whether an entry is complete, and the next line of code does not continue it. A line such as
// ".out()" continues an entry if the two together are no more statements than the entry alone.
func (s *shell) endsBefore(entry string, ahead []byte) bool {
	if !s.isComplete(entry) {
		return false
	}
	query, ok := queryOf(entry)
	if !ok {
		return true
	}
	for line := range bytes.Lines(ahead) {
		next := string(line)
		if _, _, isCommand := cutCommand(next); isCommand {
			break
		}
		if s.countStatements(next) > 0 {
			return s.countStatements(query+"\n"+next) > s.countStatements(query)
		}
	}
	return true
}

// countStatements returns the number of statements in a text.
func (s *shell) countStatements(text string) (n int) {
	for _, err := range s.language.Split(strings.NewReader(text)) {
		n++
		if err != nil {
			break
		}
	}
	return n
}
