package wire

import (
	"fmt"
	"iter"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/values/cast"
	"github.com/wendgraph/wend/pipe"
)

// A Status says how a request fared. Java's driver fails on a number that is not listed by TinkerPop.
type Status int32

// The statuses.
const (
	StatusOK             Status = 200 // the last batch
	StatusNoContent      Status = 204
	StatusPartial        Status = 206 // a batch that more responses follow
	StatusUnauthorized   Status = 401
	StatusForbidden      Status = 403
	StatusAuthenticate   Status = 407 // a challenge
	StatusUnknownOp      Status = 498
	StatusInvalidRequest Status = 499
	StatusServerError    Status = 500 // bytecode failed as it ran
	StatusFailStep       Status = 595
	StatusRetry          Status = 596
	StatusScriptError    Status = 597
	StatusTimeout        Status = 598
	StatusSerialization  Status = 599 // also for bytecode that is no traversal
)

// A Header is what a response says beside its rows.
type Header struct {
	ID         uuid.UUID // of the request; zero is null on the wire
	Status     Status
	Message    string
	Attributes graph.Value // a map, or null for none
}

// A Response is a message from a server, as it was decoded. To encode one, use a [Batch].
type Response struct {
	Header
	Rows []Row
}

// A Row is a result, and the number of times that it occurs.
type Row struct {
	Value graph.Value
	Bulk  int64
}

// DecodeResponse reads a response, which keeps no part of the message. After an error only its ID is of use.
func (f Format) DecodeResponse(message []byte, limits Limits) (*Response, error) {
	response := new(Response)
	r, d := f.newReader(message, limits)
	d.run(func() {
		*response = Response{}
		r.response(response)
	})
	return response, d.err
}

// A Style says how to write rows.
type Style struct {
	// Traversers writes each row with its bulk, as the answer to bytecode does.
	Traversers bool
	// TokensOnly leaves the properties out of elements.
	TokensOnly bool
	// Dates writes a time as a Date, in milliseconds and without its offset, for drivers older than 3.8.
	Dates bool
	// MaxBytes, if it is positive, bounds the encoded rows of one batch.
	MaxBytes int
	// Share, if it is not nil, is charged for the buffer of a large batch.
	Share *limit.Share
}

// An output is the state that the writers of all formats share. Its first error stands.
type output struct {
	buf     []byte
	err     error
	style   Style
	charged int // the length of buf that the share has paid for
}

func (o *output) fail(err error) {
	if o.err == nil {
		o.err = err
	}
}

func (o *output) unsupported(format string, args ...any) {
	o.fail(fmt.Errorf("%w: %s", ErrUnsupported, fmt.Sprintf(format, args...)))
}

// fits reports whether writing may go on with so many more bytes. Each loop over a value's parts asks, because
// a small value, such as a list of nodes, can have a very long encoding.
func (o *output) fits(more int64) bool {
	const (
		free   = 64 << 10
		copies = 3 // the buffer with its spare room, and the message that is made of it
	)
	size := int64(len(o.buf)) + more
	if o.style.MaxBytes > 0 && size > int64(o.style.MaxBytes) {
		o.fail(fmt.Errorf("%w: a response would be longer than %d bytes", limit.ErrExceeded, o.style.MaxBytes))
	} else if unpaid := size - int64(o.charged); unpaid > free {
		o.fail(o.style.Share.Take(copies * unpaid))
		o.charged = int(size)
	}
	return o.err == nil
}

// A Batch encodes the rows of one response after another, each as it is added, so that no row has to be kept.
// The zero Batch is an empty one in GraphBinary.
type Batch struct {
	format Format
	out    output
	rows   int
}

// Reset empties the batch and sets how it writes. It keeps its buffer.
func (b *Batch) Reset(format Format, style Style) {
	*b = Batch{format: format, out: output{buf: b.out.buf[:0], style: style}}
}

// Len returns the number of rows.
func (b *Batch) Len() int { return b.rows }

// Size returns the length of the encoded rows.
func (b *Batch) Size() int { return len(b.out.buf) }

// Cap returns the size of the buffer that Reset keeps.
func (b *Batch) Cap() int { return cap(b.out.buf) }

// KeepsBulks reports whether a row is written with its bulk. If not, add it once for each time that it occurs.
func (b *Batch) KeepsBulks() bool {
	return b.out.style.Traversers && b.format.hasTypes() && b.format != GraphBinaryStrings
}

// Add encodes a row. After an error the batch must be reset.
func (b *Batch) Add(v graph.Value, bulk int64) error {
	if b.format == GraphBinaryStrings {
		if !b.out.fits(v.Footprint().Bytes) {
			return b.out.err
		}
		v = graph.String(cast.Text(v))
	}
	if b.format.IsJSON() {
		w := jsonWriter{&b.out, b.format}
		b.add(bulk, func() { w.value(v) })
	} else {
		b.add(bulk, func() { binaryWriter{&b.out}.value(v) })
	}
	return b.out.err
}

// AddBulkSet is Add for a list or a set that drivers expect as a BulkSet, which only two formats have.
func (b *Batch) AddBulkSet(v graph.Value, bulk int64) error {
	switch b.format {
	case GraphBinary:
		b.add(bulk, func() { binaryWriter{&b.out}.bulkSet(v) })
	case GraphSON3:
		b.add(bulk, func() { (&jsonWriter{&b.out, b.format}).bulkSet(v) })
	default:
		return b.Add(v, bulk)
	}
	return b.out.err
}

// runs yields each item of a collection with the number of equal ones that stand side by side with it.
func runs(v graph.Value) iter.Seq2[graph.Value, int64] {
	return func(yield func(graph.Value, int64) bool) {
		for start, end := 0, 1; start < v.Len(); end++ {
			if end < v.Len() && v.At(end).Equal(v.At(start)) {
				continue
			}
			if !yield(v.At(start), int64(end-start)) {
				return
			}
			start = end
		}
	}
}

// AddProfile encodes a row that is a TraversalMetrics, which drivers expect of the step profile.
func (b *Batch) AddProfile(profile pipe.Profile) error {
	switch {
	case b.format == GraphBinaryStrings:
		return b.Add(graph.String(profile.String()), 1)
	case b.format.IsJSON():
		b.add(1, func() { (&jsonWriter{&b.out, b.format}).traversalMetrics(metricsOf(profile)) })
	default:
		b.add(1, func() { binaryWriter{&b.out}.traversalMetrics(metricsOf(profile)) })
	}
	return b.out.err
}

func (b *Batch) add(bulk int64, writeValue func()) {
	json := jsonWriter{&b.out, b.format}
	if b.format.IsJSON() {
		json.separate(b.rows)
	}
	switch {
	case !b.KeepsBulks():
		writeValue()
	case b.format.IsJSON():
		json.traverser(bulk, writeValue)
	default:
		binaryWriter{&b.out}.traverserHead(bulk)
		writeValue()
	}
	b.rows++
	b.out.fits(0)
}

// AppendResponse appends a response with the rows so far, and empties the batch. Only a response of
// [StatusOK] or [StatusPartial] has rows.
func (b *Batch) AppendResponse(message []byte, header Header) []byte {
	out := output{buf: message}
	if header.Attributes.Kind() != graph.KindMap {
		header.Attributes = noAttributes
	}
	hasRows := header.Status == StatusOK || header.Status == StatusPartial
	if b.format.IsJSON() {
		(&jsonWriter{&out, b.format}).response(header, hasRows, b.out.buf)
	} else {
		binaryWriter{&out}.response(header, hasRows, b.rows, b.out.buf)
	}
	b.out.buf, b.out.err, b.rows = b.out.buf[:0], nil, 0
	return out.buf
}

var noAttributes = graph.Map()
