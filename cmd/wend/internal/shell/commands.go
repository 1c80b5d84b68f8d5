package shell

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/lang"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/graph"
)

// A command is an entry that is for the shell, and no query. It starts with a colon.
type command struct {
	name    string
	takes   string   // what follows the name, if it is not one of the choices
	choices []string // what may follow the name
	help    string   // empty for another name of a listed command
	run     func(s *shell, ctx context.Context, rest string) error
}

const (
	takesQuery = "QUERY"
	takesFiles = "[flags] FILE..."
	takesKeys  = "[KEY...]"
	takesTopic = "[STEP]"

	takesDeclaration = "[KIND SUBJECT]"
	takesDeclared    = "KIND SUBJECT"
)

var switches = []string{"on", "off"}

func commands() []command {
	quit := func(*shell, context.Context, string) error { return errQuit }
	all := []command{
		{name: "help", takes: takesTopic, help: "show this, or what a step does; :help steps lists them", run: (*shell).help},
		{name: "schema", help: "show labels, keys, types, counts and indexes", run: (*shell).schema},
		{name: "explain", takes: takesQuery, help: "show the plan of a query", run: acting(runner.Explain)},
		{name: "profile", takes: takesQuery, help: "run a query; show each pipe's rows and time", run: acting(runner.Profile)},
		{name: "load", takes: takesFiles, help: "import files, as wend import does", run: (*shell).load},
		{name: "index", takes: takesKeys, help: "index keys, or list the indexes", run: (*shell).index},
		{name: "declare", takes: takesDeclaration, help: "add an index, ordered, unique or derived; or list", run: (*shell).declare},
		{name: "undeclare", takes: takesDeclared, help: "drop one, as in :undeclare unique user.email", run: (*shell).undeclare},
		{name: "lang", choices: lang.Names, help: "switch the language", run: (*shell).setLanguage},
		{name: "format", choices: output.Formats, help: "switch the format of results", run: (*shell).setFormat},
		{name: "timing", choices: switches, help: "show the time of each statement", run: (*shell).setTiming},
		{name: "quit", help: "leave, as Ctrl-D does", run: quit},
		{name: "exit", run: quit},
		{name: "q", run: quit},
	}
	for _, name := range lang.Names {
		all = append(all, command{name: name, run: func(s *shell, ctx context.Context, _ string) error { return s.setLanguage(ctx, name) }})
	}
	return all
}

func find(name string) (command, bool) {
	for _, c := range commands() {
		if strings.EqualFold(c.name, name) {
			return c, true
		}
	}
	return command{}, false
}

// bareCommands need no colon, since no query in any language starts with one of them.
var bareCommands = []string{"help", "exit", "quit"}

// cutCommand takes apart an entry that is a command.
func cutCommand(entry string) (name, rest string, isCommand bool) {
	name, isCommand = strings.CutPrefix(strings.TrimLeftFunc(entry, unicode.IsSpace), ":")
	if end := strings.IndexFunc(name, unicode.IsSpace); end >= 0 {
		name, rest = name[:end], strings.TrimSpace(name[end:])
	}
	if bare := strings.ToLower(strings.TrimRight(name, "();")); slices.Contains(bareCommands, bare) {
		return bare, rest, true
	}
	return name, rest, isCommand
}

// acting returns the command that does something with the query after it.
func acting(action runner.Action) func(*shell, context.Context, string) error {
	return func(s *shell, ctx context.Context, query string) error {
		if query == "" {
			return errors.New("put a query after the command")
		}
		return s.act(ctx, action, query)
	}
}

func (s *shell) schema(ctx context.Context, _ string) error {
	g, err := s.Runner.Graph()
	if err != nil {
		return err
	}
	result, err := describe(ctx, g)
	if err != nil {
		return err
	}
	return s.Runner.Printer.Print(ctx, result)
}

func (s *shell) load(ctx context.Context, rest string) error {
	args, err := splitWords(rest)
	if err != nil {
		return err
	}
	for i := range args {
		args[i] = expandHome(args[i])
	}
	summary, err := s.Load(ctx, args)
	if err != nil {
		return err
	}
	return s.say(summary)
}

func (s *shell) index(ctx context.Context, rest string) error {
	keys, err := splitWords(rest)
	if err != nil {
		return err
	}
	var filling database.Filling
	for _, key := range keys {
		filling.Declarations = append(filling.Declarations, graph.Declaration{Kind: database.Index, Key: key})
	}
	if _, err := s.Runner.Fill(ctx, filling); err != nil {
		return err
	}
	g, err := s.Runner.Graph()
	if err != nil {
		return err
	}
	result := output.Result{Columns: []string{"index", "props"}}
	for key, count := range g.Indexes() {
		result.Rows = append(result.Rows, graph.List(key, graph.Int64(int64(count))))
	}
	return s.Runner.Printer.Print(ctx, result)
}

// choose changes a setting, or shows it if no word is given.
func choose[T ~string](s *shell, setting *T, word string, choices []string) error {
	word = strings.ToLower(word)
	switch {
	case word == "":
		return s.say(string(*setting))
	case !slices.Contains(choices, word):
		return fmt.Errorf("%q is none of %s", word, strings.Join(choices, ", "))
	}
	*setting = T(word)
	return nil
}

func (s *shell) setLanguage(_ context.Context, name string) error {
	err := choose(s, &s.Language, name, lang.Names)
	s.language = lang.New(s.Language, s.Settings)
	return err
}

func (s *shell) setFormat(_ context.Context, name string) error {
	return choose(s, &s.Runner.Printer.Format, name, output.Formats)
}

func (s *shell) setTiming(_ context.Context, word string) error {
	state := "off"
	if s.Runner.Timing {
		state = "on"
	}
	err := choose(s, &state, word, switches)
	s.Runner.Timing = state == "on"
	return err
}

// splitWords splits at blanks outside quotes. A backslash is itself, as in a path on Windows.
func splitWords(text string) (words []string, err error) {
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		end := strings.IndexFunc(text+" ", unicode.IsSpace)
		word, rest := text[:end], text[end:]
		if quote := text[:1]; quote == `"` || quote == `'` {
			var closed bool
			word, rest, closed = strings.Cut(text[1:], quote)
			if !closed {
				return nil, fmt.Errorf("the quote %s is not closed", quote)
			}
		}
		words, text = append(words, word), rest
	}
	return words, nil
}

func expandHome(path string) string {
	rest, inHome := strings.CutPrefix(path, "~/")
	if home, err := os.UserHomeDir(); inHome && err == nil {
		return home + string(filepath.Separator) + rest
	}
	return path
}
