package cli

import (
	"context"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/graph"
)

// readOnlyCommand gives a command the flag --db, and makes it open that database read-only and print what do returns.
func readOnlyCommand(command *cobra.Command, do func(db *wend.DB, args []string) (string, error)) *cobra.Command {
	s := newSettings()
	s.requireDatabase(command)
	if command.Args == nil {
		command.Args = arguments(0, 0, "no arguments: name the database with --db")
	}
	command.RunE = func(command *cobra.Command, args []string) error {
		return s.perform(command, func(ctx context.Context, r *runner.Runner) error {
			db, err := r.DB.Reader()
			if err != nil {
				return err
			}
			result, err := output.Text(do(db, args))
			if err != nil {
				return err
			}
			return r.Printer.Print(ctx, result)
		})
	}
	return command
}

func infoCommand() *cobra.Command {
	return readOnlyCommand(&cobra.Command{
		Use:     "info --db PATH",
		Short:   "Show the counts, indexes and file sizes of a database",
		Example: "  wend info --db air.wend",
	}, describe)
}

func describe(db *wend.DB, _ []string) (string, error) {
	var b strings.Builder
	line := func(name string, value any) { fmt.Fprintf(&b, "%-13s%v\n", name+":", value) }
	info := db.Info()
	line("nodes", info.Nodes)
	line("edges", info.Edges)
	line("labels", info.Labels)
	line("props", info.Props)
	line("indexes", indexNames(database.Current(db)))
	if names := declarationNames(database.Current(db)); names != "" {
		line("declared", names)
	}
	line("transaction", info.Transaction)
	line("snapshot", output.Count(int(info.SnapshotBytes), "byte"))
	line("log", output.Count(int(info.LogBytes), "byte"))
	line("format", info.Format)
	line("id", info.ID)
	return b.String() + tornNote(info), nil
}

func indexNames(g *graph.Graph) string {
	var names []string
	for key := range g.Indexes() {
		names = append(names, output.Visible(key.String()))
	}
	if names == nil {
		return "(none)"
	}
	return strings.Join(names, ", ")
}

func declarationNames(g *graph.Graph) string {
	var names []string
	for d := range g.Declarations() {
		names = append(names, output.Visible(d.String()))
	}
	return strings.Join(names, ", ")
}

func tornNote(info wend.Info) string {
	if info.TornBytes == 0 {
		return ""
	}
	return fmt.Sprintf("The log ends in an unfinished commit of %s, which is ignored.\n", output.Count(int(info.TornBytes), "byte"))
}

func counts(info wend.Info) string {
	return output.Count(info.Nodes, "node") + " and " + output.Count(info.Edges, "edge")
}

func checkCommand() *cobra.Command {
	return readOnlyCommand(&cobra.Command{
		Use:     "check --db PATH",
		Short:   "Verify the files of a database and the graph in them",
		Long:    "Verify the checksums of a database's files and the invariants of its graph. Nothing is changed.",
		Example: "  wend check --db air.wend",
	}, func(db *wend.DB, _ []string) (string, error) {
		return "ok: " + counts(db.Info()) + "\n" + tornNote(db.Info()), db.Check()
	})
}

func backupCommand() *cobra.Command {
	return readOnlyCommand(&cobra.Command{
		Use:   "backup --db PATH OUT",
		Short: "Copy a database to one file, even while it is in use",
		Long: `Copy a database to one file, even while it is in use. The copy is a database that --db
accepts. OUT may be an earlier backup, but no other file is replaced.`,
		Example: "  wend backup --db air.wend monday.wend",
		Args:    arguments(1, 1, "one OUT: the file to write"),
	}, func(db *wend.DB, args []string) (string, error) {
		return "copied " + counts(db.Info()) + " to " + output.Visible(args[0]), db.Backup(args[0])
	})
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Show the version of wend",
		Example: "  wend version",
		Args:    arguments(0, 0, "no arguments"),
		Run:     func(command *cobra.Command, _ []string) { command.Println("wend", version()) },
	}
}

func version() string {
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}
