package database

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"slices"

	"github.com/nats-io/nats.go"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/replica"
)

// IsReplicated reports whether a location is that of a database in a NATS cluster.
func IsReplicated(location string) bool {
	return Scheme(location) == "nats" || Scheme(location) == "tls"
}

// LogTo says where a replicated database reports on its cluster.
func (h *Handle) LogTo(logger *slog.Logger) { h.logger = logger }

// connect opens a replicated database. That takes no lock, so one instance serves to read and to write.
func (h *Handle) connect(options ...wend.Option) (err error) {
	if !IsReplicated(h.path) {
		return fmt.Errorf("cannot open %s: here --db takes a path, or a URL that starts with nats:// or tls://", Redact(h.path))
	}
	options = slices.Concat(h.options, options, []wend.Option{replica.WithLogger(h.logger), replica.WithNATS(credentialsFromEnvironment()...)})
	h.db, err = replica.Open(context.Background(), h.path, options...)
	return err
}

// credentialsFromEnvironment keeps secrets off the command line, which other users can see.
func credentialsFromEnvironment() (options []nats.Option) {
	if user := os.Getenv("NATS_USER"); user != "" {
		options = append(options, nats.UserInfo(user, os.Getenv("NATS_PASSWORD")))
	}
	if token := os.Getenv("NATS_TOKEN"); token != "" {
		options = append(options, nats.Token(token))
	}
	return options
}

// missingReplica has to connect to find out. Any other failure is kept for the call that wants the database, so that
// a command waits for an absent cluster only once.
func (h *Handle) missingReplica() error {
	if h.db != nil || h.unreached != nil {
		return nil
	}
	err := h.connect(wend.MustExist())
	if errors.Is(err, fs.ErrNotExist) && !errors.Is(err, replica.ErrUnavailable) { // which a missing certificate is too
		return fmt.Errorf("%w at %s: it does not exist, and only a write creates one", ErrMissing, Redact(h.path))
	}
	h.unreached = err
	return nil
}

// openReplica creates the database if Missing has not found one.
func (h *Handle) openReplica() error {
	if err := h.unreached; err != nil {
		h.unreached = nil
		return err
	}
	if h.db != nil {
		return nil
	}
	return h.connect()
}

// checkRereadable fails for a file that an import has used up, such as a pipe.
func checkRereadable(files []string) error {
	for _, file := range files {
		if info, err := os.Stat(file); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
			return fmt.Errorf("another instance committed during the import, and %s cannot be read again: nothing was added", file)
		}
	}
	return nil
}
