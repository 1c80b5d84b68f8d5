package replica

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/wendgraph/wend/persist"
)

// A stream is a database's log in JetStream, with its object store.
//
// It is read without consumers, which would have to be made anew after each failure of a server. The leader
// republishes each entry once it is committed, and a reader asks any replica for those that it has missed.
type stream struct {
	conn     *nats.Conn
	js       jetstream.JetStream
	log      jetstream.Stream
	timeout  time.Duration
	database string
	name     string
	prefix   string // of its subjects
	id       uuid.UUID
	created  bool
}

// A message is an entry as it was read, and not yet verified.
type message struct {
	sequence uint64
	data     []byte
}

func (s *stream) subject(k kind) string {
	switch k {
	case kindCommits:
		return s.prefix + ".log.commits"
	case kindSnapshot:
		return s.prefix + ".log.snapshot"
	}
	return s.prefix + ".log.mark"
}

// largestBody leaves room in a message for the header of the entry and for those of NATS.
func (s *stream) largestBody() int { return int(min(s.conn.MaxPayload(), 1<<20)) - 1024 }

// publish makes one try to append an entry, and returns its sequence. Commits are appended only right after their At.
func (s *stream) publish(ctx context.Context, e entry) (uint64, error) {
	m := &nats.Msg{Subject: s.subject(e.Kind), Data: e.encode(), Header: nats.Header{jetstream.MsgIDHeader: {e.ID.String()}}}
	if e.Kind == kindCommits {
		m.Header.Set(jetstream.ExpectedLastSeqHeader, strconv.FormatUint(e.At.Sequence, 10))
	}
	ack, err := s.js.PublishMsg(ctx, m, jetstream.WithRetryAttempts(0))
	if err != nil {
		return 0, err
	}
	return ack.Sequence, nil
}

// wasOutrun reports whether an append was refused because the log has moved on, or is about to.
func wasOutrun(err error) bool {
	return hasCode(err, jetstream.JSErrCodeStreamWrongLastSequence, jetstream.JSErrCodeStreamWrongLastSequenceConstant)
}

// reachedNoOne reports whether an append was neither stored nor could be later.
func reachedNoOne(err error) bool {
	return errors.Is(err, jetstream.ErrNoStreamResponse) || errors.Is(err, nats.ErrReconnectBufExceeded)
}

// hitLimit reports whether an append was refused for lack of room.
func hitLimit(err error) bool {
	return errors.Is(err, nats.ErrMaxPayload) ||
		hasCode(err, codeAccountLimit, codeServerLimit, jetstream.JSErrCodeStreamMessageExceedsMaximum)
}

// subscribe delivers entries as they are committed. It may drop any.
func (s *stream) subscribe() (<-chan *nats.Msg, error) {
	live := make(chan *nats.Msg, 1024)
	_, err := s.conn.ChanSubscribe(s.prefix+".live.>", live)
	return live, err
}

// messageOf reads a message that the stream republished or gave on request. Its sequence is 0 if it is neither.
func messageOf(m *nats.Msg) message {
	sequence, _ := strconv.ParseUint(m.Header.Get(jetstream.SequenceHeader), 10, 64)
	return message{sequence, m.Data}
}

// readFrom asks any replica for a batch of entries. They may start later than asked, and skip some.
func (s *stream) readFrom(ctx context.Context, sequence uint64) (batch []message, err error) {
	const maxEntries, maxBytes = 2000, 4 << 20
	replies, err := s.conn.SubscribeSync(s.conn.NewInbox())
	if err != nil {
		return nil, err
	}
	defer func() { _ = replies.Unsubscribe() }()
	request := fmt.Appendf(nil, `{"seq":%d,"batch":%d,"max_bytes":%d}`, sequence, maxEntries, maxBytes)
	if err := s.conn.PublishRequest("$JS.API.DIRECT.GET."+s.name, replies.Subject, request); err != nil {
		return nil, err
	}
	for {
		brief, cancel := context.WithTimeout(ctx, requestTimeout)
		reply, err := replies.NextMsgWithContext(brief)
		cancel()
		if err != nil || reply.Header.Get("Status") != "" { // a status ends the batch
			return batch, err
		}
		batch = append(batch, messageOf(reply))
	}
}

// next asks the leader for the first entry on a subject from a sequence on. If there is none, its sequence is 0.
func (s *stream) next(ctx context.Context, subject string, sequence uint64) (message, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	request := fmt.Appendf(nil, `{"seq":%d,"next_by_subj":%q}`, sequence, subject)
	reply, err := s.conn.RequestWithContext(ctx, "$JS.API.STREAM.MSG.GET."+s.name, request)
	if err != nil {
		return message{}, err
	}
	var answer struct {
		Error   *jetstream.APIError
		Message struct {
			Seq  uint64
			Data []byte
		}
	}
	if err := json.Unmarshal(reply.Data, &answer); err != nil {
		return message{}, err
	}
	if answer.Error != nil && answer.Error.ErrorCode != jetstream.JSErrCodeMessageNotFound {
		return message{}, answer.Error
	}
	return message{answer.Message.Seq, answer.Message.Data}, nil
}

// newestSnapshot returns the announcement of the snapshot that covers most, or the zero header.
func (s *stream) newestSnapshot(ctx context.Context) (newest header, err error) {
	for from := uint64(1); ; {
		m, err := s.next(ctx, s.subject(kindSnapshot), from)
		if err != nil || m.sequence == 0 {
			return newest, err
		}
		e, err := decodeEntry(m)
		if err != nil {
			return newest, err
		}
		if e.At.Sequence > newest.At.Sequence {
			newest = e.header
		}
		from = m.sequence + 1
	}
}

// An extent is what the leader says of the log. A leader that is cut off says it too, for some seconds.
type extent struct {
	first, last uint64
	replicas    int
}

func (s *stream) extent(ctx context.Context) (extent, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	found, err := s.js.Stream(ctx, s.name)
	if err != nil {
		return extent{}, err
	}
	info := found.CachedInfo()
	switch {
	case info.Config.Metadata[idKey] != s.id.String():
		return extent{}, fmt.Errorf("%w: the stream %s was deleted and made anew", persist.ErrForeignLog, s.name)
	case info.Cluster != nil && info.Cluster.Leader == "":
		return extent{}, errors.New("the log has no leader")
	}
	return extent{info.State.FirstSeq, info.State.LastSeq, info.Config.Replicas}, nil
}
