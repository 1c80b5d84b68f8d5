// Package replica shares one database among several processes, and keeps it through the loss of any one machine.
//
// [Open] returns an ordinary [wend.DB]. Its commits go to a replicated stream of NATS JetStream, and its snapshots to
// an object store there. Each instance holds the whole graph in memory, reads it without the network, and can write.
//
// Transactions are serializable across instances. One that loses a race is run again on the newer version, so the
// function given to Update may run more than once, and must have no effect outside its transaction.
//
// An instance reads its own writes at once, and those of others a moment later. [Sync] and [Wait] close that gap.
// docs/replicas.md says how to run a cluster.
package replica

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/hooks/backend"
	"github.com/wendgraph/wend/persist"
)

var (
	// ErrUnavailable means that the cluster cannot be reached or cannot take a write. Nothing was committed.
	ErrUnavailable = backend.ErrUnavailable
	// ErrUnknownOutcome means that a transaction may be committed, now or later, or never. It is never committed twice.
	ErrUnknownOutcome = backend.ErrUnknownOutcome
	// ErrConflict means that a transaction lost to other instances each time that it ran. Nothing was committed.
	ErrConflict = backend.ErrConflict
)

var bridge = backend.Wend.(backend.Bridge[*wend.DB, wend.Option])

// Open connects to the database at a URL such as nats://host:4222/NAME, and creates it if there is none. It returns
// once the instance has caught up. ctx bounds only that.
//
// The URL may list several servers, with commas, and may have USER:PASSWORD@ or TOKEN@ before them. With the scheme
// tls it requires TLS. Its parameters creds, nkey, ca, cert and key name files.
//
// Open takes the options of package wend, as well as those here. With [wend.ReadOnly] an instance cannot write, but
// still follows the others. [wend.NoSync] has no effect.
func Open(ctx context.Context, url string, options ...wend.Option) (*wend.DB, error) {
	where, err := parseLocation(url)
	if err != nil {
		return nil, err
	}
	return bridge.Open(options, func(common persist.Options, own backend.Settings) (backend.Shared, error) {
		s := settings{Options: common, timeout: defaultTimeout, minLogSize: defaultMinLogSize, logger: silent}
		for _, set := range own {
			set.(func(*settings))(&s)
		}
		in, err := open(ctx, where, s)
		if err != nil {
			return nil, fmt.Errorf("open %s: %w", where, err)
		}
		return in, nil
	})
}

const (
	defaultTimeout    = 20 * time.Second // several elections
	defaultMinLogSize = 8 << 20
)

var silent = slog.New(slog.DiscardHandler)

type settings struct {
	persist.Options
	nats       []nats.Option
	timeout    time.Duration
	logger     *slog.Logger
	minLogSize int64 // below which no checkpoint is due
}

func option(set func(*settings)) wend.Option { return bridge.Option(set) }

// WithNATS adds options to the connection, such as [nats.UserCredentials] or [nats.Secure].
func WithNATS(options ...nats.Option) wend.Option {
	return option(func(s *settings) { s.nats = append(s.nats, options...) })
}

// WithTimeout sets how long to go on trying while the cluster gives no answer. The default is 20 seconds.
func WithTimeout(timeout time.Duration) wend.Option {
	return option(func(s *settings) {
		if timeout > 0 {
			s.timeout = timeout
		}
	})
}

// WithLogger reports a log with fewer than three replicas, the loss and return of the cluster, a checkpoint that
// failed, and a fault that stops the instance. Without it nothing is logged.
func WithLogger(logger *slog.Logger) wend.Option {
	return option(func(s *settings) {
		if logger != nil {
			s.logger = logger
		}
	})
}

func instanceOf(db *wend.DB) (*instance, error) {
	if db != nil {
		if in, ok := bridge.SharedOf(db).(*instance); ok {
			return in, nil
		}
	}
	return nil, errors.New("the database is not one from replica.Open")
}

// Sync returns once db shows every commit that any instance had made when Sync was called. It costs a small append
// to the log, which concurrent calls share. Do not call it inside Update.
func Sync(ctx context.Context, db *wend.DB) error {
	in, err := instanceOf(db)
	if err != nil {
		return err
	}
	return in.wrap("sync with", in.sync(ctx))
}

// Wait returns once db shows the commit with this number. After an Update, that instance's Info().Transaction is a
// number that covers it. Do not call Wait inside Update.
func Wait(ctx context.Context, db *wend.DB, commit uint64) error {
	in, err := instanceOf(db)
	if err != nil {
		return err
	}
	return in.wrap(fmt.Sprintf("wait for commit %d of", commit), in.awaitCommit(ctx, commit))
}

// Restore makes a copy of g, with its IDs, indexes and declarations, the first commit of db.
// If db has a commit already, it fails with an error that wraps fs.ErrExist.
func Restore(ctx context.Context, db *wend.DB, g *graph.Graph) error {
	in, err := instanceOf(db)
	if err != nil {
		return err
	}
	return in.wrap("restore to", in.restore(ctx, g))
}

// A Status says how an instance stands with its cluster.
type Status struct {
	// Commit is the number of the last commit that readers see.
	Commit uint64
	// Lag is the time since the instance last confirmed that it shows the whole log. It does so every second.
	Lag time.Duration
	// Behind is how many entries of the log it knows of and does not show yet.
	Behind uint64
	// Replicas is how many servers are to keep the log. With fewer than three, the loss of one stops or destroys it.
	Replicas int
	// Err is nil while the cluster answers. It wraps [ErrUnavailable] while it does not, and otherwise says why the
	// instance has stopped for good.
	Err error
}

// StatusOf returns the status of db, without using the network.
func StatusOf(db *wend.DB) Status {
	in, err := instanceOf(db)
	if err != nil {
		return Status{Err: err}
	}
	return in.status()
}
