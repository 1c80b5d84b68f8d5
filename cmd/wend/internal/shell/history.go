package shell

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A history is the path of a file with an entry on each line, or empty for none.
type history string

const private = 0o600

func userHistory() history {
	if path, set := os.LookupEnv("WEND_HISTORY"); set {
		return history(path)
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return history(filepath.Join(home, ".wend_history"))
}

// load returns the latest lines, and drops the others from a file that has grown to twice as many.
func (h history) load(most int) ([]string, error) {
	if h == "" {
		return nil, nil
	}
	text, err := os.ReadFile(string(h))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	all := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	lines := slice.Map(all[max(len(all)-most, 0):], output.Visible)
	if err == nil && len(all) > 2*most {
		err = os.WriteFile(string(h), []byte(strings.Join(lines, "\n")+"\n"), private)
	}
	return lines, err
}

// add appends a line at once, so that shells which run side by side lose none.
func (h history) add(line string) error {
	if h == "" {
		return nil
	}
	file, err := os.OpenFile(string(h), os.O_WRONLY|os.O_APPEND|os.O_CREATE, private)
	if err != nil {
		return err
	}
	_, err = file.WriteString(line + "\n")
	return errors.Join(err, file.Close())
}

// historyLines joins the lines of an entry, to be recalled as one, unless a comment might swallow the rest.
func historyLines(entry string) (lines []string) {
	for line := range strings.Lines(entry) {
		line = strings.TrimSpace(line)
		if line != "" {
			lines = append(lines, line)
		}
	}
	if len(lines) < 2 || strings.Contains(entry, "//") || strings.Contains(entry, "#") {
		return lines
	}
	return []string{strings.Join(lines, " ")}
}
