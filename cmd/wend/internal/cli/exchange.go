package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

func importCommand() *cobra.Command {
	s := newSettings()
	var dryRun bool
	command := &cobra.Command{
		Use:   "import --db PATH [flags] FILE...",
		Short: "Add the nodes and edges of files to a database",
		Long: `Add the nodes and edges of files to a database, which is created if need be.

The files may be CSV, edge lists, Matrix Market, GraphML, GEXF, GML, GraphSON, JSON Lines,
or the JSON of NetworkX, D3, Cytoscape and EliasDB; plain or gzipped, and in any order.
An import is one transaction: after an error or Ctrl-C nothing is kept. An element whose
id is there already is updated.

--table FILE names a file, and the flags after it say what its columns mean. Name a file
twice to get both nodes and the edges of a foreign key from it.`,
		Example: `  wend import --db air.wend nodes.csv edges.csv
  wend import --dry-run export/
  wend import --db shop.wend --decimal , --dates dmy --type zip=string --skip-bad customers.csv
  wend import --db shop.wend --missing NULL \
    --table customers.csv --id customerID --id-space customer --label Customer \
    --table orders.csv --id orderID --id-space order --label Order \
    --table orders.csv --source customerID --target orderID --id-space customer,order --label placed`,
		RunE: func(command *cobra.Command, files []string) error {
			s.filling.Files = append(files, s.filling.Files...)
			switch {
			case len(s.filling.Files) == 0:
				return errors.New("import takes one FILE or more")
			case dryRun:
				return s.perform(command, interruptible(func(ctx context.Context, r *runner.Runner) error {
					return r.DryRun(ctx, s.filling.Files, command.OutOrStdout())
				}))
			case s.db == "":
				return errors.New(`required flag(s) "db" not set; only --dry-run needs no database`)
			}
			return s.perform(command, interruptible(func(ctx context.Context, r *runner.Runner) error {
				report, err := r.Fill(ctx, s.filling)
				if err == nil {
					_, err = fmt.Fprintln(command.OutOrStdout(), runner.Summary(report))
				}
				return err
			}))
		},
	}
	command.Flags().SortFlags = false
	command.Flags().Var(path(&s.db, "PATH"), "db", "the database (required, except with --dry-run)")
	command.Flags().BoolVar(&dryRun, "dry-run", false, "show what would be made of each file, and change nothing")
	s.addIndex(command)
	s.addFiles(command)
	return command
}

type export struct {
	*settings
	as             format.Format
	lossy          bool
	withoutDerived bool
}

func exportCommand() *cobra.Command {
	e := &export{settings: newSettings()}
	command := &cobra.Command{
		Use:   "export --db PATH --format csv|graphml|graphson|elias|nodelink|gexf|dot [flags] OUT",
		Short: "Write the graph in another program's format",
		Long: `Write the graph in another program's format.

OUT is a file, or - for standard output. For csv it is a folder, which gets nodes.csv and
edges.csv. If OUT ends in .gz the files are gzipped. With --load or --sample in place of
--db, export converts between formats.`,
		Example: `  wend export --db air.wend --format graphml air.graphml
  wend export --load air.graphml --format csv air
  wend export --sample norse --format dot - | dot -Tsvg > norse.svg`,
		Args: arguments(1, 1, "one OUT: a file, a folder for csv, or - for standard output"),
		RunE: func(command *cobra.Command, args []string) error {
			switch {
			case (e.db != "") == e.filling.HasElements():
				return errors.New("export takes its graph either from --db, or from --load and --sample")
			case e.as == format.CSV && args[0] == "-":
				return errors.New("csv is two files, so OUT must be a folder")
			}
			return e.perform(command, interruptible(func(ctx context.Context, r *runner.Runner) error {
				return e.run(ctx, r, args[0], command.OutOrStdout())
			}))
		},
	}
	e.addSources(command)
	choice(command, &e.as, "format", []string{"csv", "graphml", "graphson", "elias", "nodelink", "gexf", "dot"}, "the format to write (required)")
	_ = command.MarkFlagRequired("format")
	command.Flags().BoolVar(&e.lossy, "lossy", false, "drop or simplify what the format cannot hold")
	command.Flags().BoolVar(&e.withoutDerived, "without-derived", false, "leave out the derived props")
	e.addFiles(command)
	return command
}

func (e *export) run(ctx context.Context, r *runner.Runner, out string, stdout io.Writer) error {
	if _, err := r.Fill(ctx, e.filling); err != nil {
		return err
	}
	g, err := r.Graph()
	if err == nil && e.withoutDerived {
		g, err = wend.WithoutDerived(g)
	}
	if err != nil {
		return err
	}
	if out == "-" {
		return exchange.Write(ctx, g, e.as, stdout, exchange.Options{Lossy: e.lossy})
	}
	progress := r.Progress("exporting", false)
	defer progress.Clear()
	return exchange.Export(ctx, g, e.as, out, exchange.Options{Lossy: e.lossy, Progress: progress.Update})
}
