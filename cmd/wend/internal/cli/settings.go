package cli

import (
	"context"
	"math"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/lang"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/session/script"
	"github.com/wendgraph/wend/persist/exchange"
)

// settings hold the flags that commands share. Each method below adds one group of them.
type settings struct {
	db      string
	filling database.Filling

	files   exchange.Options
	skipBad bool

	language    string
	agdbRelease agdb.Release
	format      output.Format
	params      map[string]any
	timeout     time.Duration
	timing      bool
	keepGoing   bool
	limits      wend.Limits
}

func newSettings() *settings {
	return &settings{language: "gremlin", agdbRelease: agdb.Release010, format: output.Table, params: map[string]any{}}
}

func (s *settings) requireDatabase(command *cobra.Command) {
	command.Flags().SortFlags = false
	command.Flags().Var(path(&s.db, "PATH"), "db", "the database (required)")
	_ = command.MarkFlagRequired("db")
}

func (s *settings) addSources(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(path(&s.db, "PATH"), "db", "the database; without it the graph is in memory")
	flags.StringArrayVar(&s.filling.Files, "load", nil, "first import a `FILE`, or a folder of them; repeatable")
	choice(command, &s.filling.Sample, "sample", database.Samples, "first add a small built-in graph")
}

func addAgdbRelease(command *cobra.Command, release *agdb.Release) {
	choice(command, release, "agdb-release", []string{string(agdb.Release010), string(agdb.Release013)}, "the release of agdb whose answers to give")
}

func (s *settings) addStatements(command *cobra.Command) {
	flags := command.Flags()
	choice(command, &s.language, "lang", lang.Names, "the query language")
	addAgdbRelease(command, &s.agdbRelease)
	choice(command, &s.format, "format", output.Formats, "how to print results")
	flags.Var(parameters(s.params), "param", "give a variable a value, written as in Gremlin; repeatable")
	flags.BoolVar(&s.timing, "timing", false, "print each statement's time on standard error")
	flags.Var(duration(&s.timeout), "timeout", "fail a statement that takes longer, such as 30s")

	defaults := wend.Limits{}.OrDefault()
	flags.Var(size(&s.limits.Memory, defaults.Memory), "max-memory", "the memory that a statement may hold")
	flags.Var(count(&s.limits.Cores, runtime.GOMAXPROCS(0), math.MaxInt), "max-cores", "the cores that a statement may work on at once")
	flags.Var(count(&s.limits.Created, defaults.Created, math.MaxInt), "max-created", "the nodes and edges that a statement may add")
	flags.Var(count(&s.limits.Nesting, defaults.Nesting, limit.MaxNesting), "max-nesting", "the depth of brackets and conditions")
	flags.Var(size(&s.limits.QueryLength, int64(defaults.QueryLength)), "max-query", "the length of a statement")
}

func (s *settings) options() []wend.Option {
	return []wend.Option{wend.WithLimits(s.limits), wend.AllowIO()}
}

func (s *settings) languageSettings() lang.Settings {
	variables := new(script.Scope)
	for name, value := range s.params {
		_ = variables.Bind(name, value) // the flag has made it a graph.Value
	}
	return lang.Settings{Options: s.options(), Params: s.params, Variables: variables, AgdbRelease: s.agdbRelease}
}

func (s *settings) runner(command *cobra.Command) *runner.Runner {
	return &runner.Runner{
		DB:      database.New(s.db, s.options()...),
		Printer: output.NewPrinter(command.OutOrStdout(), s.format),
		Stderr:  command.ErrOrStderr(),
		Timeout: s.timeout, Timing: s.timing, KeepGoing: s.keepGoing,
		Import: s.files, SkipBad: s.skipBad,
	}
}

// start adds what the flags ask for. A database that is yet to be created reads as empty until then.
func (s *settings) start(ctx context.Context, r *runner.Runner) error {
	if r.DB.Missing() != nil && !s.filling.HasElements() {
		r.StandIn = wend.OpenMemory(s.options()...)
		r.DB.DeclareOnCreation(s.filling.Declarations)
		return nil
	}
	_, err := r.Fill(ctx, s.filling)
	return err
}
