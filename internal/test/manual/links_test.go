package manual

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

var (
	heading     = regexp.MustCompile(`^#+ +(.*)`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
	inlineCode  = regexp.MustCompile("`[^`]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)`)
)

// anchors returns the names that GitHub gives the page's headings.
func (p page) anchors() (names []string) {
	seen := map[string]int{}
	for _, line := range p.prose {
		if m := heading.FindStringSubmatch(line); m != nil {
			name := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-")
			if seen[name]++; seen[name] > 1 {
				name = fmt.Sprintf("%s-%d", name, seen[name]-1)
			}
			names = append(names, name)
		}
	}
	return names
}

func (p page) relativeLinks() (targets []string) {
	for _, line := range p.prose {
		for _, m := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(line, ""), -1) {
			if !strings.Contains(m[1], "://") {
				targets = append(targets, m[1])
			}
		}
	}
	return targets
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	links := readPage(t, "README.md").relativeLinks()
	for _, p := range pages(t)[1:] {
		assert.Contains(t, links, p.name)
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, p := range pages(t) {
		for _, target := range p.relativeLinks() {
			file, anchor, _ := strings.Cut(target, "#")
			name := p.name
			if file != "" {
				name = filepath.Join(filepath.Dir(p.name), file)
			}
			_, err := os.Stat(filepath.Join(root, name))
			if assert.NoError(t, err, "%s links to %s", p.name, target) && anchor != "" {
				assert.Contains(t, readPage(t, name).anchors(), anchor, "%s links to %s", p.name, target)
			}
		}
	}
}
