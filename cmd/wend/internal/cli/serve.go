package cli

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"net/url"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/cmd/wend/internal/serve"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/server"
)

// serveSettings hold the flags of serve.
type serveSettings struct {
	*settings
	config    serve.Config
	logFormat string
	logLevel  string
}

func serveCommand() *cobra.Command {
	s := &serveSettings{settings: newSettings(), logFormat: "text", logLevel: "info"}
	command := &cobra.Command{
		Use:   "serve [flags]",
		Short: "Serve a graph to Gremlin's drivers and tools",
		Long: `Serve a graph at /gremlin, over WebSocket and HTTP, as Gremlin Server does, and to agdb's clients at /api/v1.

An address other than loopback needs passwords: from the file that --credentials names, or from
WEND_USER and WEND_PASSWORD. Ctrl-C or SIGTERM lets the running requests finish, and closes the database.`,
		Example: `  wend serve --sample norse
  wend serve --db air.wend --read-only
  wend serve --db air.wend --listen :8182 --credentials users.txt --tls-cert cert.pem --tls-key key.pem`,
		Args: arguments(0, 0, "no arguments: name a database with --db, or a file with --load"),
		RunE: func(command *cobra.Command, _ []string) error {
			s.config.User, s.config.Password = os.Getenv("WEND_USER"), os.Getenv("WEND_PASSWORD")
			if err := s.config.Check(); err != nil {
				return err
			}
			s.config.Options.Logger = s.logger(command)
			return s.perform(command, s.serve)
		},
	}
	s.addSources(command)
	s.addIndex(command)
	s.addAccess(command)
	s.addLimits(command)
	s.addLog(command)
	s.config.Options.AgdbRelease = agdb.Release013
	addAgdbRelease(command, &s.config.Options.AgdbRelease)
	s.addFiles(command)
	return command
}

func (s *serveSettings) addAccess(command *cobra.Command) {
	flags, config, options := command.Flags(), &s.config, &s.config.Options
	flags.StringVar(&config.Address, "listen", "127.0.0.1:8182", "the `ADDRESS` to serve on; the port 0 is any free one")
	flags.BoolVar(&options.ReadOnly, "read-only", false, "refuse every query that writes")
	flags.Var(path(&config.Credentials, "FILE"), "credentials", "ask for a password; the file has a line USER:PASSWORD for each user")
	flags.BoolVar(&options.AllowAnonymous, "allow-anonymous", false, "serve without passwords on an address other than loopback")
	flags.Var(path(&config.Certificate, "FILE"), "tls-cert", "serve TLS with this certificate chain, in PEM")
	flags.Var(path(&config.Key, "FILE"), "tls-key", "the certificate's private key, in PEM")
	command.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	flags.Var(value{"URL", "", func(origin string) error {
		if u, err := url.Parse(origin); err != nil || u.Scheme == "" || u.Host == "" || len(u.Path) > 1 {
			return errors.New("use a scheme and a host, such as https://app.example.com")
		}
		options.Origins = append(options.Origins, origin)
		return nil
	}}, "allow-origin", "let the web pages of this origin send requests; repeatable")
	flags.StringArrayVar(&options.Hosts, "allow-host", nil, "answer to this `NAME` on a loopback address, as behind a proxy; repeatable")
	flags.BoolVar(&options.AllowIO, "allow-io", false, "let the io step read and write the server's files")
}

func (s *serveSettings) addLimits(command *cobra.Command) {
	flags, limits := command.Flags(), &s.config.Options.Limits
	defaults, statement := server.Limits{}.OrDefault(), wend.Limits{}.OrDefault()
	flags.Var(period(&limits.Timeout, defaults.Timeout), "timeout", "fail a request that takes longer")
	flags.Var(period(&limits.TransactionIdle, defaults.TransactionIdle), "tx-idle", "roll back a transaction that has written and is idle for this long")
	flags.Var(period(&limits.TransactionTime, defaults.TransactionTime), "tx-timeout", "roll back a transaction this long after its first write")
	flags.Var(period(&s.config.Grace, serve.DefaultGrace), "grace", "how long running requests may go on after Ctrl-C or SIGTERM")
	flags.Var(size(&limits.RequestSize, int64(defaults.RequestSize)), "max-request", "the size of a request")
	flags.Var(size(&limits.ResponseSize, int64(defaults.ResponseSize)), "max-response", "the size of a response, which over HTTP has all the rows")
	flags.Var(count(&limits.Requests, defaults.Requests, math.MaxInt), "max-running", "the requests that run at once")
	flags.Var(count(&limits.Connections, defaults.Connections, math.MaxInt), "max-connections", "the WebSockets that are open at once")
	flags.Var(size(&limits.Memory, defaults.Memory), "max-total-memory", "the memory that all requests may hold together")
	flags.Var(size(&s.limits.Memory, statement.Memory), "max-memory", "the memory that a statement may hold")
	flags.Var(count(&s.limits.Created, statement.Created, math.MaxInt), "max-created", "the nodes and edges that a statement may add")
	flags.Var(count(&s.limits.Nesting, statement.Nesting, limit.MaxNesting), "max-nesting", "the depth of brackets and conditions")
}

// period is a flag for a time that is positive and has a default.
func period(target *time.Duration, initial time.Duration) value {
	return value{"TIME", initial.String(), func(s string) error {
		if err := duration(target).Set(s); err != nil || *target > 0 {
			return err
		}
		return errors.New("use a time of more than 0")
	}}
}

func (s *serveSettings) addLog(command *cobra.Command) {
	command.Flags().Var(period(&s.config.Options.SlowQuery, time.Second), "slow-query", "log a query that takes this long")
	choice(command, &s.logFormat, "log-format", []string{"text", "json"}, "the form of the log, which goes to standard error")
	choice(command, &s.logLevel, "log-level", []string{"debug", "info", "warn", "error"}, "the least that is logged; debug has every request")
}

func (s *serveSettings) logger(command *cobra.Command) *slog.Logger {
	var level slog.Level
	_ = level.UnmarshalText([]byte(s.logLevel)) // the flag has checked it
	options := &slog.HandlerOptions{Level: level}
	if s.logFormat == "json" {
		return slog.New(slog.NewJSONHandler(command.ErrOrStderr(), options))
	}
	return slog.New(slog.NewTextHandler(command.ErrOrStderr(), options))
}

// serve takes the address before it touches the database, so that a server which cannot start has changed nothing.
func (s *serveSettings) serve(ctx context.Context, r *runner.Runner) error {
	listener, err := serve.Listen(s.config)
	if err != nil {
		return err
	}
	defer listener.Close()
	r.DB.LogTo(s.config.Options.Logger)
	var db *wend.DB
	err = interruptible(func(ctx context.Context, r *runner.Runner) (err error) {
		db, err = s.open(ctx, r)
		return err
	})(ctx, r)
	if err != nil {
		return err
	}
	return listener.Serve(ctx, db)
}

// open fills the database as the flags ask. A read-only server that has nothing to add takes no lock on it.
func (s *serveSettings) open(ctx context.Context, r *runner.Runner) (db *wend.DB, err error) {
	if !s.config.Options.ReadOnly || r.DB.Missing() == nil || s.filling.HasElements() {
		if _, err := r.Fill(ctx, s.filling); err != nil {
			return nil, err
		}
	}
	if s.config.Options.ReadOnly {
		return r.DB.Reader()
	}
	err = r.DB.Write(func(open *wend.DB) error {
		db = open
		return nil
	})
	return db, err
}
