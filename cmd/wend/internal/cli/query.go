package cli

import (
	"context"
	"errors"
	"io"
	"iter"
	"os"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend/cmd/wend/internal/lang"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
)

type query struct {
	*settings
	text, file string
	stdin      io.Reader
}

func queryCommand() *cobra.Command {
	q := &query{settings: newSettings()}
	command := &cobra.Command{
		Use:   "query [flags] (QUERY | --file FILE | --file -)",
		Short: "Run a query, or a file of them",
		Long: `Run a query, or a file of them. Each statement is one transaction, and its result is
printed after its commit.

With --db, statements that only read leave the files alone, and the first write creates
the database. What --load, --sample and --index add is then saved in it too.
With --db ws://HOST:PORT/gremlin, or wss://, Gremlin statements run on that server.`,
		Example: `  wend query --sample norse "g.V().has('name','Thor').out('parents').values('name')"
  wend query --load nodes.csv --load edges.csv --format json "g.V().groupCount().by(label)"
  wend query --db air.wend --lang eql "get airport where country = IS show code, city"
  wend query --db app.wend --keep-going --file changes.gremlin`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, args []string) error {
			switch {
			case len(args) > 1:
				return errors.New("query takes one QUERY: put it in quotes, and give each file its own --load")
			case len(args) == 1 && q.file != "":
				return errors.New("give a QUERY or --file, not both")
			case len(args) == 1:
				q.text = args[0]
			case q.file == "":
				return errors.New("give a QUERY, or --file FILE, or --file - for standard input")
			}
			q.stdin = command.InOrStdin()
			return q.perform(command, interruptible(q.onServer(q.run)))
		},
	}
	q.addSources(command)
	q.addIndex(command)
	command.Flags().Var(path(&q.file, "FILE"), "file", "run the statements of a file, or with - those of standard input")
	command.Flags().BoolVar(&q.keepGoing, "keep-going", false, "go on after a statement fails")
	q.addStatements(command)
	q.addFiles(command)
	return command
}

// A source is the statements of a query command.
type source struct {
	runner.Script
	again func() iter.Seq2[lang.Statement, error] // reads them apart from Script; nil for a pipe
	close func()
}

func (q *query) open(ctx context.Context, settings lang.Settings) (source, error) {
	language := lang.New(q.language, settings)
	split := func(r io.Reader) iter.Seq2[lang.Statement, error] {
		return language.Split(runner.Decode(ctx, r, q.files.Encoding))
	}
	switch q.file {
	case "":
		again := func() iter.Seq2[lang.Statement, error] { return atLeastOne(language.Statements(q.text)) }
		return source{runner.Script{Statements: again()}, again, func() {}}, nil
	case "-":
		return source{runner.Script{Name: "standard input", Statements: split(q.stdin)}, nil, func() {}}, nil
	}
	file, err := os.Open(q.file)
	if err != nil {
		return source{}, err
	}
	s := source{Script: runner.Script{Name: q.file, Statements: split(file)}, close: func() { _ = file.Close() }}
	if runner.IsRegular(file) {
		s.again = func() iter.Seq2[lang.Statement, error] { return split(io.NewSectionReader(file, 0, 1<<62)) }
	}
	return s, nil
}

func (q *query) run(ctx context.Context, r *runner.Runner) error {
	statements, err := q.open(ctx, q.languageSettingsFor(r))
	if err != nil {
		return err
	}
	defer statements.close()

	// A database that does not exist is either about to be made or a mistyped path. A pipe tells only at its end.
	missing := r.DB.Missing()
	if missing != nil && !q.filling.HasElements() && statements.again != nil && onlyRead(statements.again()) {
		return missing
	}
	if err := q.start(ctx, r); err != nil {
		return err
	}
	err = r.Do(ctx, runner.Run, statements.Script)
	if r.StoodIn && r.DB.Missing() != nil {
		r.Note("%v", missing)
		return runner.ErrReported
	}
	if isClosedPipe(err) && q.file != "" && q.db != "" {
		return runner.ErrReported // the statements that did not run may have been writes
	}
	return err
}

func atLeastOne(statements iter.Seq2[lang.Statement, error]) iter.Seq2[lang.Statement, error] {
	return func(yield func(lang.Statement, error) bool) {
		empty := true
		for statement, err := range statements {
			empty = false
			if !yield(statement, err) {
				return
			}
		}
		if empty {
			yield(lang.Statement{}, errors.New("the query is empty"))
		}
	}
}

// onlyRead reports whether all statements are sound, and none of them writes.
func onlyRead(statements iter.Seq2[lang.Statement, error]) bool {
	for statement, err := range statements {
		if err != nil {
			return false
		}
		if query, err := statement.Prepare(); err != nil || query.Writes() {
			return false
		}
	}
	return true
}
