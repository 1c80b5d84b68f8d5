package replica

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/wendgraph/wend/persist"
)

const (
	wantedReplicas = 3
	idKey          = "wend.database" // in the stream's metadata

	requestTimeout = 2 * time.Second // for one try
	retryPause     = 100 * time.Millisecond
)

// The codes of JetStream's errors that its client has no name for.
const (
	codeAccountLimit    jetstream.ErrorCode = 10002
	codeNoPeers         jetstream.ErrorCode = 10005
	codeNotAvailable    jetstream.ErrorCode = 10008
	codeServerLimit     jetstream.ErrorCode = 10023
	codeSubjectsOverlap jetstream.ErrorCode = 10065
	codeNotClustered    jetstream.ErrorCode = 10074
	codeStreamOffline   jetstream.ErrorCode = 10118
	codeStillStoring    jetstream.ErrorCode = 10158 // an earlier try with the same message ID
	codeTooManyRequests jetstream.ErrorCode = 10167
)

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, api.ErrorCode)
}

// connect returns a stream that is not found or created yet.
func connect(where location, s settings) (*stream, error) {
	options := slices.Concat([]nats.Option{
		nats.Name("wend " + where.name),
		nats.MaxReconnects(-1), nats.ReconnectWait(250 * time.Millisecond), nats.IgnoreAuthErrorAbort(),
		nats.FlusherTimeout(5 * time.Second),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // the default prints
	}, where.options, s.nats, []nats.Option{
		nats.ReconnectBufSize(-1), // so that a write without a connection is known not to be sent
	})
	conn, err := nats.Connect(where.servers(), options...)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	js, err := jetstream.New(conn)
	if err == nil {
		err = checkVersion(conn.ConnectedServerVersion())
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	return &stream{conn: conn, js: js, database: where.name, name: "WEND_" + where.name, timeout: s.timeout}, nil
}

// checkVersion refuses a server that cannot read a stream in batches.
func checkVersion(version string) error {
	var major, minor int
	if _, err := fmt.Sscanf(version, "%d.%d", &major, &minor); err == nil && (major < 2 || major == 2 && minor < 11) {
		return fmt.Errorf("it needs nats-server 2.11 or later, and this one is %s", version)
	}
	return nil
}

// retry calls try, which makes requests, until it succeeds, fails in a way that will last, or the timeout has passed.
func (s *stream) retry(ctx context.Context, try func(context.Context) error) error {
	deadline := time.Now().Add(s.timeout)
	for {
		brief, cancel := context.WithTimeout(ctx, min(requestTimeout, s.timeout))
		err := try(brief)
		cancel()
		if err == nil || isLasting(err) {
			return err
		}
		if time.Now().After(deadline) {
			return s.unavailable(err)
		}
		if cause := sleep(ctx, retryPause); cause != nil {
			return fmt.Errorf("%w: %w", s.unavailable(err), cause)
		}
	}
}

func isLasting(err error) bool {
	_, isAnswer := errors.AsType[*jetstream.APIError](err)
	willPass := hasCode(err, codeNotAvailable, codeStreamOffline, codeNoPeers, codeStillStoring, codeTooManyRequests)
	return isFault(err) || errors.Is(err, fs.ErrNotExist) || isAnswer && !willPass
}

// isFault reports whether an error is about what the log holds, so that an instance cannot go on.
func isFault(err error) bool {
	return errors.Is(err, persist.ErrDamaged) || errors.Is(err, persist.ErrNewerFormat) ||
		errors.Is(err, persist.ErrNotDatabase) || errors.Is(err, persist.ErrForeignLog)
}

// unavailable keeps only the text of its cause, whose deadline is not the caller's.
func (s *stream) unavailable(cause error) error {
	return fmt.Errorf("%w: %s", ErrUnavailable, s.explain(cause))
}

func (s *stream) explain(cause error) string {
	last := s.conn.LastError()
	switch {
	case !s.conn.IsConnected():
		return "there is no connection to a server"
	case errors.Is(last, nats.ErrPermissionViolation):
		return last.Error()
	case errors.Is(cause, context.DeadlineExceeded), errors.Is(cause, context.Canceled):
		return "JetStream gives no answer"
	case errors.Is(cause, nats.ErrNoResponders), errors.Is(cause, jetstream.ErrNoStreamResponse):
		return "the log has no leader, or JetStream is not enabled"
	}
	return cause.Error()
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// find looks up the log, and creates it if the options allow.
func (s *stream) find(ctx context.Context, options persist.Options) error {
	ownID, create := uuid.New(), !options.ReadOnly && !options.MustExist
	err := s.retry(ctx, func(ctx context.Context) (err error) {
		s.log, err = s.js.Stream(ctx, s.name)
		switch {
		case errors.Is(err, jetstream.ErrStreamNotFound) && create:
			return s.create(ctx, ownID)
		case errors.Is(err, jetstream.ErrStreamNotFound):
			return fmt.Errorf("the cluster has no such database: %w", fs.ErrNotExist)
		}
		return err
	})
	if err != nil {
		return err
	}
	config := s.log.CachedInfo().Config
	s.id, err = uuid.Parse(config.Metadata[idKey])
	if err != nil {
		return fmt.Errorf("the stream %s is %w", s.name, persist.ErrNotDatabase)
	}
	s.created, s.prefix = s.id == ownID, s.subjectPrefix(s.id)
	if config.Replicas < wantedReplicas && s.conn.ConnectedClusterName() != "" && !s.created && !options.ReadOnly {
		s.widen(ctx, s.objectStream())
		s.widen(ctx, s.name)
	}
	return nil
}

// subjectPrefix has the ID, so that an instance cannot write to a later database of the same name.
func (s *stream) subjectPrefix(id uuid.UUID) string { return "wend." + s.database + "." + id.String() }

func (s *stream) objectStream() string { return "OBJ_" + s.name }

// create makes the object store and then the log, so that whoever finds a log finds both. Each gets as many
// replicas as the cluster has servers for.
func (s *stream) create(ctx context.Context, id uuid.UUID) (err error) {
	prefix := s.subjectPrefix(id)
	for replicas := wantedReplicas; replicas > 0; replicas-- {
		_, err = s.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: s.name, Replicas: replicas})
		if err == nil || hasCode(err, jetstream.JSErrCodeStreamNameInUse) || errors.Is(err, jetstream.ErrBucketExists) {
			s.log, err = s.js.CreateStream(ctx, jetstream.StreamConfig{
				Name: s.name, Description: "The commit log of a wend database", Metadata: map[string]string{idKey: id.String()},
				Subjects:  []string{prefix + ".log.>"},
				RePublish: &jetstream.RePublish{Source: prefix + ".log.>", Destination: prefix + ".live.>"},
				Storage:   jetstream.FileStorage, Replicas: replicas, Discard: jetstream.DiscardNew, AllowDirect: true,
			})
		}
		if hasCode(err, jetstream.JSErrCodeStreamNameInUse, codeSubjectsOverlap) {
			return errors.New("another instance is creating the database") // the next try finds it
		}
		tooFewServers := hasCode(err, codeNotClustered) || hasCode(err, codeNoPeers) && !strings.Contains(err.Error(), "offline")
		if !tooFewServers {
			break
		}
	}
	return err
}

// widen gives three replicas to a stream that was created with fewer, if the cluster has grown since.
func (s *stream) widen(ctx context.Context, name string) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	if found, err := s.js.Stream(ctx, name); err == nil {
		config := found.CachedInfo().Config
		config.Replicas = wantedReplicas
		_, _ = s.js.UpdateStream(ctx, config) // if not, the instance reports that there are too few
	}
}
