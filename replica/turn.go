package replica

// Turns. While one instance writes at a time, it just appends. But in a race a slow transaction would lose to a stream
// of quick ones for ever. So an instance that loses appends a claim, and every instance reads the same line of claims
// from the log. While there is a line, only the first in it commits. It keeps the turn for a slice of time, and then
// goes to the back, or leaves if it has nothing to write. A holder that falls silent is taken out by those behind it.
//
// Turns are only manners. The condition on each append keeps the log right when instances disagree about the line.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
)

const (
	turnSlice = 25 * time.Millisecond // after which a holder starts no transaction while others wait
	turnIdle  = 2 * time.Millisecond  // after which a holder without a transaction leaves
	turnLease = 3 * time.Second       // after which a silent holder is taken out
)

var noOne = uuid.Nil

// A line is the instances that wait to write, as of the head, and this instance's part in it.
type line struct {
	waiting []uuid.UUID
	since   time.Time // when the first became so
	heardAt time.Time // its last entry

	served  bool      // a transaction here has entered in the present turn
	queued  int       // transactions here that wait to enter
	entered int       // those that have
	leftAt  time.Time // the last of them
	marking bool      // a claim or a release is on its way
}

func (l *line) holder() uuid.UUID {
	if len(l.waiting) == 0 {
		return noOne
	}
	return l.waiting[0]
}

func (l *line) has(id uuid.UUID) bool { return slices.Contains(l.waiting, id) }

func (l *line) note(h header) {
	before := l.holder()
	if h.Kind == kindClaim || h.Kind == kindRelease {
		l.waiting = slices.DeleteFunc(l.waiting, func(id uuid.UUID) bool { return id == h.Writer || id == h.About })
	}
	if h.Kind == kindClaim {
		l.waiting = append(l.waiting, h.Writer)
	}
	switch holder := l.holder(); {
	case holder != before:
		l.since, l.heardAt, l.served = time.Now(), time.Now(), false
	case holder == h.Writer && h.Kind != kindSync:
		l.heardAt = time.Now()
	}
}

// errMustClaim is how a waiter's condition asks for a claim to be appended.
var errMustClaim = errors.New("a claim is needed")

// enter waits until a transaction may start: the instance is in touch, it shows the commits that it has read, and
// it has the turn or no one has. A transaction that has lost insists on the turn.
func (in *instance) enter(ctx context.Context, insist bool) error {
	in.locked(func() { in.line.queued++ })
	defer in.locked(func() { in.line.queued-- })

	var silent uuid.UUID
	progress, progressAt := in.store.Current().CommitNumber(), time.Now()
	check := func() error {
		if err := in.cutOff(); err != nil {
			return err
		}
		shown := in.store.Current().CommitNumber()
		if shown != progress {
			progress, progressAt = shown, time.Now()
		}
		var err error
		silent, err = in.line.admit(in.id, insist, shown >= in.foreign && in.stream.conn.IsConnected())
		if errors.Is(err, errNotYet) && time.Since(progressAt) > in.WriteWait && time.Since(in.line.since) > in.WriteWait {
			return fmt.Errorf("%w after %s, here or in another instance", graph.ErrBusy, in.WriteWait)
		}
		return err
	}
	for {
		err := in.await(ctx, check)
		if errors.Is(err, errMustClaim) {
			err = cmp.Or(in.markLine(ctx, header{Kind: kindClaim, About: silent}), errNotYet)
		} else if err != nil && ctx.Err() != nil && !in.stream.conn.IsConnected() {
			err = fmt.Errorf("%w: %w", in.stream.unavailable(err), err)
		}
		if !errors.Is(err, errNotYet) {
			return err
		}
	}
}

// admit lets a transaction of the instance self enter, or returns errNotYet or errMustClaim, and with that a holder
// that has fallen silent.
func (l *line) admit(self uuid.UUID, insist, ready bool) (silent uuid.UUID, err error) {
	holder := l.holder()
	sliceOver := l.served && len(l.waiting) > 1 && time.Since(l.since) > turnSlice
	switch {
	case l.marking:
		return noOne, errNotYet
	case holder == noOne && !insist || holder == self && !sliceOver:
		if !ready {
			return noOne, errNotYet
		}
		l.entered++
		l.served = true
		return noOne, nil
	case holder == self && l.entered > 0:
		return noOne, errNotYet
	case holder != noOne && holder != self && time.Since(l.heardAt) > turnLease:
		silent = holder
	case holder != self && l.has(self):
		return noOne, errNotYet
	}
	l.marking = true
	return silent, errMustClaim
}

func (in *instance) leave() {
	in.locked(func() {
		in.line.entered--
		in.line.leftAt = time.Now()
	})
}

// markLine appends a mark for the caller who has set marking.
func (in *instance) markLine(ctx context.Context, h header) error {
	defer in.locked(func() { in.line.marking = false })
	return in.mark(ctx, h)
}

// keepTurn renews the turn through a long transaction, and gives it up when there is nothing to write.
func (in *instance) keepTurn() {
	for {
		select {
		case <-in.life.Done():
			return
		case <-in.hasJoinedLine:
		}
		for peek(in, func() bool { return in.line.has(in.id) }) && sleep(in.life, turnIdle) == nil {
			var err error
			switch peek(in, func() kind { return in.line.dueMark(in.id) }) {
			case kindRenew:
				err = in.mark(in.life, header{Kind: kindRenew})
			case kindRelease:
				err = in.markLine(in.life, header{Kind: kindRelease})
			}
			if err != nil {
				_ = sleep(in.life, retryPause) // the others take the instance out meanwhile
			}
		}
	}
}

// dueMark returns the kind of mark that the instance self owes the line, or 0.
func (l *line) dueMark(self uuid.UUID) kind {
	switch {
	case l.marking:
	case l.entered+l.queued == 0 && time.Since(l.leftAt) > turnIdle:
		l.marking = true
		return kindRelease
	case l.holder() == self && time.Since(l.heardAt) > turnLease/4:
		return kindRenew
	}
	return 0
}

// leaveLine spares the others the wait for a closed instance's lease.
func (in *instance) leaveLine() {
	if peek(in, func() bool { return in.line.has(in.id) }) {
		ctx, cancel := context.WithTimeout(in.life, requestTimeout)
		defer cancel()
		_ = in.mark(ctx, header{Kind: kindRelease})
	}
}
