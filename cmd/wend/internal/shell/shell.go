// Package shell is the interactive prompt, with its colon commands.
package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/wendgraph/wend/cmd/wend/internal/lang"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
)

// Config is what a shell starts with.
type Config struct {
	Runner   *runner.Runner
	Stdin    io.Reader
	Stdout   io.Writer
	Encoding string // of input that is not typed
	Language string
	Settings lang.Settings
	// Load does what :load is asked: it imports files, with the flags of the import command.
	Load func(ctx context.Context, args []string) (summary string, err error)
}

type shell struct {
	Config
	language lang.Language
}

var (
	errQuit      = errors.New("quit")
	errAbandoned = errors.New("the entry was abandoned")
)

// Run reads entries until the input ends. On a terminal Ctrl-C stops one entry. With other input it stops
// the shell, and the failure of any entry makes the result [runner.ErrReported].
func Run(ctx context.Context, config Config) error {
	s := &shell{Config: config, language: lang.New(config.Language, config.Settings)}
	// The line editor works only on the streams of the process.
	if s.Stdin == os.Stdin && s.Stdout == os.Stdout && runner.IsTerminal(s.Stdin) && runner.IsTerminal(s.Stdout) {
		return s.interact(ctx)
	}
	return s.runPiped(ctx)
}

// interact runs entries that are typed on a terminal.
func (s *shell) interact(ctx context.Context) error {
	held := make(chan os.Signal, 1) // so that no Ctrl-C ends the process, however many come
	signal.Notify(held, os.Interrupt)
	defer signal.Stop(held)

	terminal := openTerminal(s.complete, s.Runner.Note)
	defer terminal.close()
	fmt.Fprintln(s.Stdout, "Type :help for help, and Ctrl-D to leave.")
	for {
		entry, err := s.prompt(terminal)
		switch {
		case errors.Is(err, errAbandoned):
			continue
		case errors.Is(err, io.EOF):
			fmt.Fprintln(s.Stdout)
			return nil
		case err != nil:
			return err
		}
		terminal.remember(entry)
		ctx, stop := runner.Interruptible(ctx, os.Interrupt)
		err = s.do(ctx, entry)
		stop()
		switch {
		case errors.Is(err, errQuit):
			return nil
		case errors.Is(err, output.ErrWrite):
			fmt.Fprintln(s.Stdout)
			s.Runner.Note("%v", err)
		}
	}
}

// prompt asks for lines until they make an entry.
func (s *shell) prompt(terminal *terminal) (string, error) {
	entry, err := terminal.ask(s.Language + "> ")
	for err == nil && !s.isComplete(entry) {
		var line string
		line, err = terminal.ask(strings.Repeat(".", len(s.Language)) + "> ")
		if errors.Is(err, io.EOF) {
			fmt.Fprintln(s.Stdout)
			return entry, nil // for the parser to say what is missing
		}
		entry += "\n" + line
	}
	return entry, err
}

// runPiped runs entries from a file or a pipe, without prompts.
func (s *shell) runPiped(ctx context.Context) (failure error) {
	ctx, stop := runner.Interruptible(ctx)
	defer stop()
	input := newPiped(ctx, s.Stdin, s.Encoding)
	for ctx.Err() == nil {
		entry, err := input.entry(s.endsBefore)
		if errors.Is(err, io.EOF) {
			return failure
		}
		if err != nil {
			return runner.Explained(ctx, err)
		}
		switch err := s.do(ctx, entry); {
		case errors.Is(err, errQuit):
			return failure
		case errors.Is(err, output.ErrWrite):
			return err
		case err != nil:
			failure = err
		}
	}
	return runner.ErrReported
}

func (s *shell) isComplete(entry string) bool {
	query, ok := queryOf(entry)
	return !ok || s.language.Complete(query)
}

// queryOf returns the part of an entry that is in the query language, if it has one.
func queryOf(entry string) (query string, ok bool) {
	name, rest, isCommand := cutCommand(entry)
	if !isCommand {
		return entry, true
	}
	c, _ := find(name)
	return rest, c.takes == takesQuery
}

// do runs an entry, and reports its failure.
func (s *shell) do(ctx context.Context, entry string) error {
	name, rest, isCommand := cutCommand(entry)
	if !isCommand {
		return s.act(ctx, runner.Run, entry)
	}
	err := fmt.Errorf("there is no command :%s; :help lists them", name)
	if c, known := find(name); known {
		err = c.run(s, ctx, rest)
	}
	if err == nil || errors.Is(err, errQuit) || errors.Is(err, runner.ErrReported) || errors.Is(err, output.ErrWrite) {
		return err
	}
	s.Runner.Report(runner.Explained(ctx, err))
	return runner.ErrReported
}

// act does something with each statement in a text.
func (s *shell) act(ctx context.Context, action runner.Action, text string) error {
	if s.countStatements(text) == 0 { // only blanks and comments
		return nil
	}
	return s.Runner.Do(ctx, action, runner.Script{Statements: s.language.Statements(text)})
}

// say confirms a command. Formats for programs keep standard output for results.
func (s *shell) say(text string) error {
	to := s.Stdout
	if s.Runner.Printer.Format != output.Table {
		to = s.Runner.Stderr
	}
	_, err := fmt.Fprintln(to, output.Visible(text))
	return err
}
