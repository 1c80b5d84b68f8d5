package cli

import (
	"context"
	"errors"
	"net/url"
	"os"

	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/lang"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/remote"
)

// isServer reports whether a location is the URL of a Gremlin server.
func isServer(location string) bool {
	scheme := database.Scheme(location)
	return scheme == "ws" || scheme == "wss"
}

// dial takes the login from the environment, unless the URL has one.
func (s *settings) dial(ctx context.Context, location string) (*remote.Client, error) {
	options := []remote.Option{remote.WithLimits(s.limits)}
	if parsed, err := url.Parse(location); err == nil && parsed.User == nil {
		options = append(options, remote.WithLogin(os.Getenv("WEND_USER"), os.Getenv("WEND_PASSWORD")))
	}
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.timeout)
		defer cancel()
	}
	return remote.Dial(ctx, location, options...)
}

// onServer has a job's statements run on a server, if --db names one.
func (s *settings) onServer(work job) job {
	if !isServer(s.db) {
		return work
	}
	return func(ctx context.Context, r *runner.Runner) error {
		if s.filling.HasElements() || len(s.filling.Declarations) > 0 {
			return errors.New("--load, --sample and --index cannot change a server: wend copy fills one")
		}
		client, err := s.dial(ctx, s.db)
		if err != nil {
			return err
		}
		defer client.Close()
		r.Server = client
		r.DB = database.New("", s.options()...) // for its limits
		return work(ctx, r)
	}
}

// languageSettingsFor adds the runner's server, if it has one, to the settings of the flags.
func (s *settings) languageSettingsFor(r *runner.Runner) lang.Settings {
	settings := s.languageSettings()
	settings.Server = r.Server
	return settings
}
