package shell

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// complete offers what could stand in place of the word before the cursor, whose position counts characters.
func (s *shell) complete(line string, cursor int) (head string, candidates []string, tail string) {
	runes := []rune(line)
	before, tail := string(runes[:cursor]), string(runes[cursor:])
	word, all := s.candidates(before, tail)
	for _, candidate := range all {
		// The editor prints candidates as they are, so one that a terminal would obey is left out.
		if strings.HasPrefix(candidate, word) && output.Visible(candidate) == candidate {
			candidates = append(candidates, candidate)
		}
	}
	slices.Sort(candidates)
	return strings.TrimSuffix(before, word), slices.Compact(candidates), tail
}

func (s *shell) candidates(before, after string) (word string, all []string) {
	name, _, isCommand := cutCommand(before)
	c, _ := find(name)
	if !isCommand || c.takes == takesQuery && strings.TrimSpace(before) != ":"+name {
		return s.inQuery(before, after)
	}
	word = before[strings.LastIndexByte(before, ' ')+1:]
	switch {
	case word == ":"+name:
		return word, slice.Map(commands(), func(c command) string { return ":" + c.name })
	case c.takes == takesFiles:
		return word, paths(word)
	case c.takes == takesTopic:
		return word, stepNames()
	case c.takes == takesKeys:
		return word, s.names(keys)
	case c.takes == takesDeclaration, c.takes == takesDeclared:
		return word, database.Kinds
	}
	return word, c.choices
}

func (s *shell) inQuery(before, after string) (word string, all []string) {
	if start := openQuote(before); start >= 0 {
		quote := before[start : start+1]
		escape := strings.NewReplacer(`\`, `\\`, quote, `\`+quote)
		if strings.HasPrefix(after, quote) {
			quote = ""
		}
		all = append(s.names(labels, keys), s.language.Words().Quoted...)
		return before[start+1:], slice.Map(all, func(name string) string { return escape.Replace(name) + quote })
	}
	word = before[len(strings.TrimRightFunc(before, isWordCharacter)):]
	words := s.language.Words()
	all = words.Bare
	if words.BareNames {
		all = append(all, slices.DeleteFunc(s.names(labels, keys), func(name string) bool {
			return strings.TrimFunc(name, isWordCharacter) != ""
		})...)
	}
	return word, all
}

func isWordCharacter(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '@'
}

// openQuote returns where the string starts that text ends in, or -1.
func openQuote(text string) int {
	start := -1
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case start < 0 && (c == '\'' || c == '"'):
			start = i
		case start >= 0 && c == '\\':
			i++
		case start >= 0 && c == text[start]:
			start = -1
		}
	}
	return start
}

func (s *shell) names(sources ...func(*graph.Graph) []string) (names []string) {
	if g, err := s.Runner.Graph(); err == nil {
		for _, source := range sources {
			names = append(names, source(g)...)
		}
	}
	return names
}

func labels(g *graph.Graph) (names []string) {
	for label := range g.Labels() {
		names = append(names, label.Data().String())
	}
	seen := map[string]bool{}
	for edge := range g.Edges() {
		if name := edge.Label(); !seen[name] {
			seen[name], names = true, append(names, name)
		}
	}
	return names
}

func keys(g *graph.Graph) (names []string) {
	for _, kind := range []graph.Kind{graph.KindNode, graph.KindEdge} {
		for key := range g.Keys(kind) {
			if key.Kind() == graph.KindString {
				names = append(names, key.Text())
			}
		}
	}
	return names
}

// paths lists the folder that a partial path is in.
func paths(partial string) (all []string) {
	folder, _ := filepath.Split(partial)
	entries, _ := os.ReadDir(filepath.Clean(expandHome(folder)))
	for _, entry := range entries {
		name := folder + entry.Name()
		if entry.IsDir() {
			name += string(filepath.Separator)
		}
		all = append(all, name)
	}
	return all
}
