package manual

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const root = "../../.."

// A page is a Markdown file, split into fenced blocks and the lines outside them.
type page struct {
	name   string // from the root of the repository
	prose  []string
	blocks []block
}

type block struct {
	place    string
	language string
	lines    []string
}

func pages(t *testing.T) (all []page) {
	names := []string{"README.md", "CONTRIBUTING.md"}
	docs, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	require.NoError(t, err)
	require.NotEmpty(t, docs)
	for _, path := range docs {
		names = append(names, "docs/"+filepath.Base(path))
	}
	for _, name := range names {
		all = append(all, readPage(t, name))
	}
	return all
}

func readLines(t *testing.T, path string) []string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n")
}

func readPage(t *testing.T, name string) page {
	p := page{name: name}
	var open *block
	for i, line := range readLines(t, filepath.Join(root, name)) {
		language, isFence := strings.CutPrefix(strings.TrimSpace(line), "```")
		switch {
		case isFence && open == nil:
			open = &block{place: fmt.Sprintf("%s:%d", name, i+1), language: language}
		case isFence:
			p.blocks, open = append(p.blocks, *open), nil
		case open != nil:
			open.lines = append(open.lines, line)
		default:
			p.prose = append(p.prose, line)
		}
	}
	require.Nil(t, open, "a block is not closed")
	return p
}
