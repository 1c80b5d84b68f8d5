package replica

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/persist"
)

// A delivery is an entry's commits, or a snapshot, on the way from the log to the store.
type delivery struct {
	to       position
	commits  uint32
	body     []byte
	snapshot *graph.Graph
}

// read follows the log until the instance ends.
func (in *instance) read(live <-chan *nats.Msg) {
	in.persevere(func() error {
		if err := in.skipToSnapshot(); err != nil {
			return err
		}
		return in.catchUp()
	})
	for {
		select {
		case <-in.life.Done():
			return
		case <-in.mayBeBehind:
			in.persevere(in.catchUp)
		case announced := <-live:
			switch err := in.take(messageOf(announced)); {
			case isFault(err):
				in.stop(err)
			case err != nil:
				in.persevere(in.catchUp)
			}
		}
	}
}

// errGap means that the entry after the head was not found, though there are later ones.
var errGap = errors.New("it is missing, and the log goes on after it")

// persevere repeats a read until it works. Something that is missing may only have been so on a replica that is behind,
// or for the moment of a trim. If it stays missing while the cluster answers, the log is damaged.
func (in *instance) persevere(read func() error) {
	const strikesForDamage = 20
	strikes, at := 0, in.position()
	for {
		err := read()
		if now := in.position(); now != at {
			strikes, at = 0, now
		}
		if errors.Is(err, errGap) || errors.Is(err, errBadObject) {
			strikes++
		}
		if strikes == strikesForDamage {
			err = damaged(at.Sequence+1, "%v", err)
		}
		if isFault(err) {
			in.stop(err)
		}
		in.locked(func() { in.health.noteRead(err) })
		if err == nil || sleep(in.life, retryPause) != nil {
			return
		}
	}
}

// catchUp reads to the end of the log.
func (in *instance) catchUp() error {
	for {
		before := in.position()
		batch, err := in.stream.readFrom(in.life, before.Sequence+1)
		for _, m := range batch {
			err = in.take(m)
			if err != nil {
				break
			}
		}
		if isFault(err) {
			return err
		}
		if err == nil && len(batch) > 0 {
			continue
		}
		if done, err := in.askLeader(); done || err != nil {
			return err
		}
	}
}

// askLeader moves the head where a replica could not: by one entry, or if the log is trimmed, to a snapshot.
func (in *instance) askLeader() (atEnd bool, err error) {
	wanted := in.position().Sequence + 1
	log, err := in.stream.extent(in.life)
	switch {
	case err != nil:
		return false, err
	case wanted > log.last:
		return true, nil
	case wanted < log.first:
		if err := in.skipToSnapshot(); err != nil || in.position().Sequence >= wanted {
			return false, err
		}
		return false, fmt.Errorf("no snapshot covers it, and %w", errGap)
	}
	m, err := in.stream.next(in.life, ">", wanted)
	switch {
	case err != nil:
		return false, err
	case m.sequence == 0:
		return false, errGap
	}
	return false, in.take(m)
}

// take verifies a message and moves the head over it, unless the head is past it already.
func (in *instance) take(m message) error {
	head := in.position()
	switch {
	case m.sequence <= head.Sequence:
		return nil
	case m.sequence > head.Sequence+1:
		return errGap
	}
	e, err := decodeEntry(m)
	if err != nil {
		return err
	}
	if e.Kind == kindCommits && e.At != head {
		return damaged(m.sequence, "it was written to follow entry %d, commit %d and checksum %08x, but follows entry %d, commit %d and checksum %08x",
			e.At.Sequence, e.At.Commit, e.At.Sum, head.Sequence, head.Commit, head.Sum)
	}
	if e.bodyIsObject() {
		e.body = peek(in, func() []byte { return in.flight.bodyOf(e.ID) })
		if e.body == nil {
			e.body, err = in.stream.get(in.life, e.header)
		}
		if err != nil {
			return err
		}
	}
	in.locked(func() { in.advance(head, e) })
	return nil
}

// advance moves the head over the entry that follows a position. Both the reader and the entry's writer call it,
// and the first does the work. The caller holds the lock.
func (in *instance) advance(from position, e entry) {
	if in.head.Sequence != from.Sequence {
		return
	}
	in.head = e.after(from)
	in.noteSize(e.header)
	in.line.note(e.header)
	if in.line.has(in.id) {
		in.hasJoinedLine.raise()
	}
	own := in.flight.settle(from, e.ID)
	switch {
	case own && in.flight.version != nil:
		in.applied = checkpoint{in.head, in.flight.version}
	case e.Kind == kindCommits:
		in.deliver(delivery{to: in.head, commits: e.Commits, body: e.body})
	}
}

func (in *instance) deliver(d delivery) {
	in.pending, in.foreign = append(in.pending, d), d.to.Commit
	in.hasPending.raise()
}

// skipToSnapshot moves the head to the newest snapshot, if that is ahead of it.
func (in *instance) skipToSnapshot() error {
	newest, err := in.stream.newestSnapshot(in.life)
	head := in.position()
	if err != nil || newest.At.Sequence <= head.Sequence {
		return err
	}
	var g *graph.Graph
	switch {
	case newest.At.Commit > head.Commit:
		data, err := in.stream.get(in.life, newest)
		if err != nil {
			return err
		}
		g, err = persist.Load(bytes.NewReader(data))
		if err != nil {
			return fmt.Errorf("the object %s: %w", newest.objectName(), err)
		}
	case newest.At.Commit < head.Commit || newest.At.Sum != head.Sum:
		return damaged(newest.At.Sequence, "its snapshot does not continue commit %d of this instance", head.Commit)
	}
	in.locked(func() {
		if in.head != head { // by an append that was acknowledged meanwhile
			return
		}
		in.head, in.line.waiting = newest.At, nil
		in.noteSize(newest)
		in.flight.skip(g != nil)
		if g != nil {
			in.deliver(delivery{to: newest.At, snapshot: g})
		}
	})
	return nil
}

// apply publishes what read delivers, until the instance ends.
func (in *instance) apply() {
	for {
		select {
		case <-in.life.Done():
			return
		case <-in.hasPending:
		}
		var batch []delivery
		in.locked(func() { batch, in.pending = in.pending, nil })
		for _, d := range batch {
			if err := in.publish(d); err != nil {
				if !errors.Is(err, graph.ErrClosed) {
					in.stop(err)
				}
				return
			}
			g := in.store.Current()
			in.locked(func() {
				if g.CommitNumber() == d.to.Commit && d.to.Commit > in.applied.at.Commit {
					in.applied = checkpoint{d.to, g}
				}
			})
		}
	}
}

func (in *instance) publish(d delivery) error {
	if d.snapshot != nil {
		return in.follower.Replace(in.life, d.to.Commit, d.snapshot)
	}
	body := d.body
	for number := d.to.Commit - uint64(d.commits) + 1; number <= d.to.Commit; number++ {
		form, content, rest, ok := cutPart(body)
		if !ok {
			return damaged(d.to.Sequence, "commit %d is malformed", number)
		}
		err := in.publishPart(number, form, content)
		if errors.Is(err, graph.ErrClosed) || errors.Is(err, persist.ErrNewerFormat) {
			return err
		} else if err != nil {
			return damaged(d.to.Sequence, "commit %d cannot be applied: %v", number, err)
		}
		body = rest
	}
	return nil
}

func (in *instance) publishPart(number uint64, form byte, content []byte) error {
	if form == partSnapshot {
		g, err := persist.Load(bytes.NewReader(content))
		if err != nil {
			return err
		}
		return in.follower.Replace(in.life, number, g)
	}
	decoder := codec.NewDecoder(content)
	var malformed error
	err := in.follower.Replay(in.life, number, func(yield func(codec.Change) bool) {
		whole := true
		decoder.Changes(func(c codec.Change) bool {
			whole = yield(c)
			return whole
		})
		if whole && decoder.Finish() != nil {
			malformed = decoder.Finish()
			yield(codec.Change{}) // which is refused, so that no part of the commit is published
		}
	})
	if malformed != nil {
		return malformed
	}
	return err
}
