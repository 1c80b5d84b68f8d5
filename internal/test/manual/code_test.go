package manual

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// unindented joins lines so that one text contains another only if it has its whole lines, in a row.
func unindented(lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString("\n" + strings.TrimSpace(line))
	}
	return text.String() + "\n"
}

func goSources(t *testing.T) (sources []string) {
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && slices.Contains([]string{".git", "testdata", "node_modules"}, entry.Name()) {
			return fs.SkipDir
		}
		if filepath.Ext(path) == ".go" {
			sources = append(sources, unindented(readLines(t, path)))
		}
		return nil
	})
	require.NoError(t, err)
	return sources
}

func TestGoBlocksAreQuotedFromTheRepository(t *testing.T) {
	sources, checked := goSources(t), 0
	for _, p := range pages(t) {
		for _, b := range p.blocks {
			if b.language != "go" {
				continue
			}
			checked++
			quote := unindented(b.lines)
			found := slices.ContainsFunc(sources, func(source string) bool { return strings.Contains(source, quote) })
			assert.True(t, found, "%s: no Go file has these lines in a row:%s", b.place, quote)
		}
	}
	assert.NotZero(t, checked)
}
