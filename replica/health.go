package replica

import (
	"cmp"
	"context"
	"fmt"
	"time"
)

const (
	probeInterval = time.Second
	// reconnectGrace is how long a write waits for a connection, which is enough to move to another server.
	reconnectGrace = 2 * time.Second
	// probesBeforeMoving is how many probes may fail before another server is tried: this one may be stalled, or
	// cut off from the others.
	probesBeforeMoving = 3
)

var errOffline = fmt.Errorf("%w: there is no connection to a server", ErrUnavailable)

// health is what an instance knows of its cluster.
type health struct {
	log        extent    // at the last answer
	answeredAt time.Time // to a probe
	currentAt  time.Time // when readers last saw all of the log
	probeErr   error     // nil if the last probe was answered

	offlineAt   time.Time // when a writer first found no connection; zero if there is one
	unreadSince time.Time // when reading the log began to fail; zero if it works
	readErr     error
}

func (h *health) noteRead(err error) {
	if err == nil {
		h.unreadSince = time.Time{}
	} else if h.readErr == nil {
		h.unreadSince = time.Now()
	}
	h.readErr = err
}

// givenUp returns an error once the cluster has been of no use for the whole timeout. The caller holds the lock.
func (in *instance) givenUp() error {
	switch h := &in.health; {
	case h.probeErr != nil && time.Since(h.answeredAt) > in.timeout+probeInterval:
		return h.probeErr
	case h.readErr != nil && time.Since(h.unreadSince) > in.timeout:
		return in.stream.unavailable(h.readErr)
	}
	return nil
}

// cutOff returns an error if a write should fail without being tried. The caller holds the lock.
func (in *instance) cutOff() error {
	h := &in.health
	switch {
	case in.stream.conn.IsConnected():
		h.offlineAt = time.Time{}
	case h.offlineAt.IsZero():
		h.offlineAt = time.Now()
	case time.Since(h.offlineAt) > min(reconnectGrace, in.timeout):
		return errOffline
	}
	return in.givenUp()
}

// monitor probes the cluster until the instance ends.
func (in *instance) monitor() {
	for failures := 0; sleep(in.life, probeInterval) == nil; {
		err := in.probe()
		switch {
		case in.life.Err() != nil:
		case isFault(err):
			in.stop(err)
		case err == nil && failures > 0:
			in.logger.Info("the cluster answers again", "database", in.where.String())
			failures = 0
		case err != nil:
			failures++
			if failures == 1 {
				in.logger.Warn("the cluster does not answer: reads may be stale, and writes fail", "database", in.where.String(), "error", err)
			}
			if failures%probesBeforeMoving == 0 && in.stream.conn.IsConnected() {
				_ = in.stream.conn.ForceReconnect() // fails only once it is closed
			}
		}
	}
}

func (in *instance) probe() error {
	start := time.Now()
	log, err := in.stream.extent(in.life)
	if err != nil && !isFault(err) {
		err = in.stream.unavailable(err)
	}
	in.locked(func() {
		in.health.probeErr = err
		if err == nil {
			in.health.log, in.health.answeredAt = log, time.Now()
		}
		_ = in.cutOff() // for its note of a lost connection
	})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(in.life, probeInterval)
	defer cancel()
	if in.awaitEntry(ctx, log.last) == nil {
		in.locked(func() { in.health.currentAt = start })
	}
	return nil
}

func (in *instance) status() Status {
	in.mu.Lock()
	defer in.mu.Unlock()
	h := &in.health
	s := Status{
		Commit: in.store.Current().CommitNumber(), Lag: time.Since(h.currentAt), Replicas: h.log.replicas,
		Err: cmp.Or(context.Cause(in.life), h.probeErr),
	}
	if s.Err == nil && !in.stream.conn.IsConnected() {
		s.Err = errOffline
	}
	shown := in.head
	if in.foreign > s.Commit {
		shown = in.applied.at
	}
	s.Behind = max(h.log.last, in.head.Sequence) - shown.Sequence
	return s
}
