package load

import (
	"regexp"
	"strings"

	"github.com/wendgraph/wend/internal/base/slice"
)

var plainWord = regexp.MustCompile(`^[\pL\pN_./,:=+@-]+$`)

// ShellWords joins words so that a shell would take them as they are.
func ShellWords(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// TableFlags spells flags that apply to one source, for advice in a message.
func (s *Source) TableFlags(flags ...string) string {
	if s.Name == "" {
		return ShellWords(flags...)
	}
	return ShellWords(append([]string{"--table", s.Name}, flags...)...)
}

// TrialCommand returns a command that shows how a source reads with some flags. It changes nothing.
func (l *Loader) TrialCommand(s *Source, flags ...string) string {
	if l.Options.Encoding != "" {
		flags = append(flags, "--encoding", l.Options.Encoding)
	}
	if l.Options.Delimiter != 0 {
		flags = append(flags, "--delimiter", strings.Replace(string(l.Options.Delimiter), "\t", "tab", 1))
	}
	return "wend import --dry-run " + s.TableFlags(flags...)
}

// NoteLabelProp tells that a column of edges, which looks meant as their type, is a prop.
func (l *Loader) NoteLabelProp(s *Source, name string) {
	l.Note(s, "the edges' column %s stays a prop; %s makes it their label", Quote(name), s.TableFlags("--label-column", name))
}

// QuoteAll lists names from a file, for a message.
func QuoteAll(names []string) string {
	const most = 30
	quoted := slice.Map(names[:min(len(names), most)], Quote)
	if len(names) > most {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}

// NetworkXCommand returns a command that converts a file to GraphML with one of NetworkX's readers.
func NetworkXCommand(reader, path string) string {
	program := "import sys, networkx as nx; nx.write_graphml(nx." + reader + "(sys.argv[1]), sys.argv[2])"
	return ShellWords("python3", "-c", program, path, "graph.graphml")
}
