// Package cli has the commands of wend and their flags.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/persist"
)

// The exit statuses.
const (
	exitOK = iota
	exitFailed
	exitUsage
)

// Run runs the command that args name, and returns its exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:   "wend",
		Short: "wend is an embedded graph database that speaks Gremlin, agdb's queries and EQL",
		Example: `  wend query --sample norse "g.V().has('name','Thor').out('parents').values('name')"
  wend import --db air.wend nodes.csv edges.csv
  wend shell --db air.wend`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("wend {{.Version}}\n")
	root.SetArgs(append([]string{}, args...)) // nil would stand for the arguments of the process
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.AddCommand(queryCommand(), shellCommand(), serveCommand(), importCommand(), exportCommand(), copyCommand(),
		declareCommand(), undeclareCommand(), infoCommand(), checkCommand(), backupCommand(), restoreCommand(), versionCommand())
	addCompletion(root)

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitOK
	case errors.Is(err, runner.ErrReported):
		return exitFailed
	}
	fmt.Fprintf(stderr, "wend: %s\nSee '%s --help'.\n", output.VisibleLines(tidy.Replace(strings.TrimSpace(err.Error()))), command.CommandPath())
	return exitUsage
}

// tidy puts cobra's suggestions on the line of its error.
var tidy = strings.NewReplacer("\n\nDid you mean this?\n\t", "; did you mean ", "\n\t", " or ")

// A job is the work of a command whose usage was right.
type job func(ctx context.Context, r *runner.Runner) error

// perform does a job, reports its failure and closes the database. Any error that a command returns without
// having come through here is one of usage.
func (s *settings) perform(command *cobra.Command, work job) error {
	r := s.runner(command)
	r.DB.LogTo(notesOf(r))
	err := work(command.Context(), r)
	if isClosedPipe(err) {
		err = nil
	}
	if err != nil && !errors.Is(err, runner.ErrReported) {
		if errors.Is(err, output.ErrWrite) {
			r.Note("%v", err)
		} else {
			r.Report(err)
		}
	}
	if closeErr := r.DB.Close(); errors.Is(closeErr, persist.ErrCheckpoint) {
		r.Note("warning: %v", closeErr) // a failure would make a script repeat writes that are saved
	} else if closeErr != nil {
		r.Note("%v", closeErr)
		err = closeErr
	}
	if err != nil {
		return runner.ErrReported
	}
	return nil
}

// interruptible lets Ctrl-C end a job in good order.
func interruptible(work job) job {
	return func(ctx context.Context, r *runner.Runner) error {
		ctx, stop := runner.Interruptible(ctx)
		defer stop()
		return runner.Explained(ctx, work(ctx, r))
	}
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // on Windows
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.Example = "  source <(wend completion bash)"
	completion.RunE = func(*cobra.Command, []string) error {
		return errors.New("name a shell: bash, zsh, fish or powershell")
	}
	for _, shell := range completion.Commands() {
		shell.Example = fmt.Sprintf("  wend completion %s > wend.%[1]s", shell.Name())
	}
}
