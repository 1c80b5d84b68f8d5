package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/replica"
)

func restoreCommand() *cobra.Command {
	s := newSettings()
	command := &cobra.Command{
		Use:   "restore --db nats://HOST:PORT/NAME FILE",
		Short: "Move a database or a backup into a NATS cluster",
		Long: `Copy a database or a backup into a NATS cluster, whole, with its IDs, indexes and declarations.
The database there must be new. FILE is not changed. wend backup takes the database out again.`,
		Example: "  wend restore --db nats://nats1:4222/air air.wend",
		Args:    arguments(1, 1, "one FILE: the database or backup to copy"),
		RunE: func(command *cobra.Command, args []string) error {
			if !database.IsReplicated(s.db) || database.Scheme(args[0]) != "" {
				return errors.New("restore copies a FILE to a --db that starts with nats:// or tls://; to restore to a path, copy the backup there")
			}
			return s.perform(command, interruptible(func(ctx context.Context, r *runner.Runner) error {
				info, err := restore(ctx, r.DB, args[0])
				if err == nil {
					_, err = fmt.Fprintln(command.OutOrStdout(), "copied", counts(info), "to", output.Visible(database.Redact(s.db)))
				}
				return err
			}))
		},
	}
	s.requireDatabase(command)
	return command
}

func restore(ctx context.Context, target *database.Handle, path string) (wend.Info, error) {
	source := database.New(path)
	defer source.Close()
	from, err := source.Reader()
	if err != nil {
		return wend.Info{}, err
	}
	return from.Info(), target.Write(func(db *wend.DB) error { return replica.Restore(ctx, db, database.Current(from)) })
}

// A noteHandler shows what a replica logs as notes on standard error.
type noteHandler struct {
	slog.Handler
	runner *runner.Runner
}

func notesOf(r *runner.Runner) *slog.Logger { return slog.New(noteHandler{slog.DiscardHandler, r}) }

// Enabled leaves out errors, which the command reports itself.
func (noteHandler) Enabled(_ context.Context, level slog.Level) bool { return level == slog.LevelWarn }

func (h noteHandler) Handle(_ context.Context, record slog.Record) error {
	var details []string
	record.Attrs(func(a slog.Attr) bool {
		details = append(details, a.Key+": "+a.Value.String())
		return true
	})
	h.runner.Note("warning: %s (%s)", record.Message, strings.Join(details, ", "))
	return nil
}
