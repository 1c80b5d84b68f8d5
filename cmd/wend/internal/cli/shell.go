package cli

import (
	"context"
	"errors"
	"io"
	"maps"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/cmd/wend/internal/shell"
)

func shellCommand() *cobra.Command {
	s := newSettings()
	command := &cobra.Command{
		Use:   "shell [flags]",
		Short: "Explore a graph at a prompt",
		Long: `Explore a graph at a prompt, with line editing, history and completion. Type :help there.

History is kept in ~/.wend_history, or in the file that WEND_HISTORY names.`,
		Example: `  wend shell --sample norse
  wend shell --db air.wend --lang eql`,
		Args: arguments(0, 0, "no arguments: name a database with --db, or a file with --load"),
		RunE: func(command *cobra.Command, _ []string) error {
			return s.perform(command, s.onServer(func(ctx context.Context, r *runner.Runner) error {
				if err := interruptible(s.startShell)(ctx, r); err != nil {
					return err
				}
				return shell.Run(ctx, shell.Config{
					Runner: r, Stdin: command.InOrStdin(), Stdout: command.OutOrStdout(), Encoding: s.files.Encoding,
					Language: s.language, Settings: s.languageSettingsFor(r),
					Load: func(ctx context.Context, args []string) (string, error) { return load(ctx, *r, args) },
				})
			}))
		},
	}
	s.addSources(command)
	s.addIndex(command)
	s.addStatements(command)
	s.addFiles(command)
	return command
}

// startShell opens the database before the first prompt, so that a fault in it shows at once.
func (s *settings) startShell(ctx context.Context, r *runner.Runner) error {
	if err := s.start(ctx, r); err != nil || r.Server != nil {
		return err
	}
	if missing := r.DB.Missing(); missing != nil {
		r.Note("%v", missing)
	}
	_, err := r.Graph()
	return err
}

// load is the shell's :load. Its flags go on top of those that the shell was started with, for this import only.
func load(ctx context.Context, r runner.Runner, args []string) (string, error) {
	s, command := newSettings(), &cobra.Command{}
	s.addFiles(command)
	s.files, s.skipBad = r.Import, r.SkipBad
	s.files.Types = maps.Clone(s.files.Types)
	s.files.Tables = sharedTables(s.files.Tables)
	command.Flags().SetOutput(io.Discard)
	if err := command.Flags().Parse(args); err != nil {
		return "", err
	}
	s.filling.Files = append(command.Flags().Args(), s.filling.Files...)
	if len(s.filling.Files) == 0 {
		return "", errors.New("name a file to load")
	}
	r.Import, r.SkipBad = s.files, s.skipBad
	report, err := r.Fill(ctx, s.filling)
	return runner.Summary(report), err
}
