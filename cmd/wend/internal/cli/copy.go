package cli

import (
	"context"
	"errors"
	"net/url"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/cmd/wend/internal/transfer"
)

type copying struct {
	*settings
	target, state string
	lossy, dryRun bool
	transfer      transfer.Options
}

func copyCommand() *cobra.Command {
	c := &copying{settings: newSettings(), transfer: transfer.Options{Batch: 200}}
	command := &cobra.Command{
		Use:   "copy --db PATH [flags] (URL | --dry-run)",
		Short: "Copy a database to an empty graph on a Gremlin server",
		Long: `Copy a database to an empty graph on a Gremlin server, in batches. It first says what will
not carry over. If it stops, run it again, and it goes on from there.

The login is that of the URL, or WEND_USER and WEND_PASSWORD.`,
		Example: `  wend copy --db air.wend --dry-run
  wend copy --db air.wend ws://localhost:8182/gremlin`,
		Args:              arguments(0, 1, "one URL"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, args []string) error {
			c.target = strings.Join(args, "")
			switch {
			case isServer(c.db):
				return errors.New("--db names the database to copy from, and the server's URL comes last")
			case !isServer(c.target) && (!c.dryRun || c.target != ""):
				return errors.New("give the server's URL, such as ws://localhost:8182/gremlin")
			}
			return c.perform(command, interruptible(c.run))
		},
	}
	c.requireDatabase(command)
	flags := command.Flags()
	flags.BoolVar(&c.dryRun, "dry-run", false, "only say what will not carry over")
	flags.BoolVar(&c.lossy, "lossy", false, "copy although something will be lost")
	flags.BoolVar(&c.transfer.Plain, "plain", false, "send only what every engine holds: one bool, number or string for each key")
	flags.StringVar(&c.transfer.IDKey, "id-key", "wend_id", "the `KEY` of the prop that keeps an ID which the engine does not take")
	flags.Var(count(&c.transfer.Batch, c.transfer.Batch, transfer.MaxBatch), "batch", "the most elements in one request")
	flags.Var(path(&c.state, "FILE"), "state", "where to record the progress; by default the database's path with .copy")
	return command
}

func (c *copying) run(ctx context.Context, r *runner.Runner) error {
	g, err := r.Graph()
	if err != nil {
		return err
	}
	source, err := transfer.Survey(ctx, g, c.transfer)
	if err != nil {
		return err
	}
	counts := output.Count(source.Nodes, "node") + " and " + output.Count(source.Edges, "edge")
	if c.dryRun {
		lines := append(source.Findings(), "dry run: would copy "+counts)
		return printText(ctx, r, strings.Join(lines, "\n"))
	}
	for _, finding := range source.Findings() {
		r.Note("%s", finding)
	}
	if source.Loses() && !c.lossy {
		return errors.New("nothing was copied: use --lossy to accept the losses")
	}

	client, err := c.dial(ctx, c.target)
	if err != nil {
		return err
	}
	defer client.Close()
	progress := r.Progress("copying", false)
	err = source.CopyTo(ctx, client, transfer.Destination{
		Name:      withoutSecrets(c.target),
		StateFile: c.stateFile(),
		Progress:  reportingTo(r, progress),
		Note:      r.Note,
	})
	progress.Clear()
	if errors.Is(err, transfer.ErrUnfinished) {
		r.Report(runner.Explained(ctx, err))
		r.Note("run the same command again to go on from there")
		return runner.ErrReported
	}
	if err != nil {
		return err
	}
	return printText(ctx, r, "copied "+counts)
}

func printText(ctx context.Context, r *runner.Runner, text string) error {
	result, _ := output.Text(text, nil)
	return r.Printer.Print(ctx, result)
}

func (c *copying) stateFile() string {
	switch {
	case c.state != "":
		return c.state
	case database.Scheme(c.db) != "":
		return "wend.copy"
	}
	return c.db + ".copy"
}

// withoutSecrets returns the parts of a URL that say which graph it is.
func withoutSecrets(location string) string {
	u, _ := url.Parse(location) // it has been dialled
	name := u.Host + u.Path
	if source := u.Query().Get("source"); source != "" {
		name += "?source=" + source
	}
	return name
}

// reportingTo shows progress as a bar on a terminal, and elsewhere, as in the log of a long job, as a line now and then.
func reportingTo(r *runner.Runner, bar *runner.Progress) func(done, total int64) {
	if runner.IsTerminal(r.Stderr) {
		return bar.Update
	}
	last := time.Now()
	return func(done, total int64) {
		if time.Since(last) > 5*time.Second {
			last = time.Now()
			r.Note("copied %d of %d elements", done, total)
		}
	}
}
