// Package codec turns values, changes and chunks into msgpack and back, as docs/format.md describes.
//
// It wraps the msgpack library where that is lenient. The library's encoder cuts a length to 32 bits. Its
// decoder reads nil as zero, wraps an integer that does not fit, and believes the lengths that it reads.
package codec

import (
	"bytes"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"math"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// An Encoder appends to its buffer. It keeps its first error, so that callers check once.
type Encoder struct {
	bytes.Buffer
	pack *msgpack.Encoder
	err  error

	words    []uint64          // scratch space for a column
	distinct map[string]uint64 // the position of each string of a column among its distinct ones
}

// NewEncoder returns an empty Encoder.
func NewEncoder() *Encoder {
	e := &Encoder{distinct: map[string]uint64{}}
	e.pack = msgpack.NewEncoder(&e.Buffer)
	return e
}

// Reset empties the buffer and forgets the error.
func (e *Encoder) Reset() {
	e.Buffer.Reset()
	e.err = nil
}

// Err returns the first error.
func (e *Encoder) Err() error { return e.err }

func (e *Encoder) check(err error) {
	if e.err == nil {
		e.err = err
	}
}

// fits fails for a length that msgpack cannot express, and reports whether all is well so far.
func (e *Encoder) fits(length int) bool {
	if uint64(length) > math.MaxUint32 {
		e.check(fmt.Errorf("a value of length %d is too large to store", length))
	}
	return e.err == nil
}

// Array starts an array of n items.
func (e *Encoder) Array(n int) {
	if e.fits(n) {
		e.check(e.pack.EncodeArrayLen(n))
	}
}

// Int appends an integer in its shortest form.
func (e *Encoder) Int(n int64) { e.check(e.pack.EncodeInt(n)) }

// Uint appends an integer in its shortest form.
func (e *Encoder) Uint(n uint64) { e.check(e.pack.EncodeUint(n)) }

// Bool appends a boolean.
func (e *Encoder) Bool(b bool) { e.check(e.pack.EncodeBool(b)) }

// Bin appends binary data.
func (e *Encoder) Bin(b []byte) {
	if e.binHeader(len(b)) {
		e.Write(b)
	}
}

func (e *Encoder) binHeader(length int) bool {
	if e.fits(length) {
		e.check(e.pack.EncodeBytesLen(length))
	}
	return e.err == nil
}

// A Decoder reads one message at a time. After its first error it returns zeros, so that callers check once.
type Decoder struct {
	data   []byte
	reader bytes.Reader
	unpack *msgpack.Decoder
	err    error

	words  []uint64    // scratch space for a column
	recent [512]string // by hash; see intern
}

// NewDecoder returns a Decoder of a message.
func NewDecoder(message []byte) *Decoder {
	d := new(Decoder)
	d.unpack = msgpack.NewDecoder(&d.reader) // it does not buffer a ByteScanner, so reader knows the position
	d.Reset(message)
	return d
}

// Reset starts on another message.
func (d *Decoder) Reset(message []byte) {
	d.data, d.err = message, nil
	d.reader.Reset(message)
}

// Err returns the first error.
func (d *Decoder) Err() error { return d.err }

// Finish returns the first error, and requires that the whole message was read.
func (d *Decoder) Finish() error {
	if d.reader.Len() > 0 {
		d.failf("%d bytes are left over", d.reader.Len())
	}
	return d.err
}

// check keeps the first error, and drops the rest of the message so that every loop over it ends.
func (d *Decoder) check(err error) {
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	if err != nil && d.err == nil {
		d.err = err
		d.reader.Reset(nil)
	}
}

func (d *Decoder) failf(format string, args ...any) {
	if d.err == nil {
		d.check(fmt.Errorf(format, args...))
	}
}

func (d *Decoder) peek() byte {
	code, err := d.unpack.PeekCode()
	d.check(err)
	return code
}

// expect fails unless the next item is what it should be.
func (d *Decoder) expect(is func(code byte) bool, what string) bool {
	if code := d.peek(); !is(code) {
		d.failf("expected %s, found the msgpack code %#x", what, code)
	}
	return d.err == nil
}

func isArray(code byte) bool {
	return msgpcode.IsFixedArray(code) || code == msgpcode.Array16 || code == msgpcode.Array32
}

func isInt(code byte) bool {
	return msgpcode.IsFixedNum(code) || code >= msgpcode.Uint8 && code <= msgpcode.Int64
}

func isBool(code byte) bool { return code == msgpcode.True || code == msgpcode.False }

// length returns a length that was just read, or fails if the rest of the message has no room for it.
func (d *Decoder) length(n int, err error) int {
	d.check(err)
	if n < 0 || n > d.reader.Len() {
		d.failf("a length of %d runs past the end", n)
		return 0
	}
	return n
}

// Array starts an array, and returns its length.
func (d *Decoder) Array() int {
	if !d.expect(isArray, "an array") {
		return 0
	}
	return d.length(d.unpack.DecodeArrayLen())
}

func (d *Decoder) wantItems(got, want int) {
	if got != want {
		d.failf("an array has %d items in place of %d", got, want)
	}
}

// integer returns the bits of any integer, and whether it is negative.
func (d *Decoder) integer() (bits uint64, negative bool) {
	if !d.expect(isInt, "an integer") {
		return 0, false
	}
	unsigned := d.peek() == msgpcode.Uint64
	n, err := d.unpack.DecodeInt64()
	d.check(err)
	return uint64(n), n < 0 && !unsigned
}

// Int reads an integer that fits a number of bits.
func (d *Decoder) Int(bits int) int64 {
	raw, negative := d.integer()
	n := int64(raw)
	if n < 0 != negative || !fitsSigned(n, bits) {
		d.failf("an integer does not fit %d bits", bits)
		return 0
	}
	return n
}

func fitsSigned(n int64, bits int) bool { return n<<(64-bits)>>(64-bits) == n }

// Uint reads an integer from 0 to most.
func (d *Decoder) Uint(most uint64) uint64 {
	n, negative := d.integer()
	if negative || n > most {
		d.failf("an integer is not from 0 to %d", most)
		return 0
	}
	return n
}

// Bool reads a boolean.
func (d *Decoder) Bool() bool {
	if !d.expect(isBool, "a boolean") {
		return false
	}
	b, err := d.unpack.DecodeBool()
	d.check(err)
	return b
}

// Bin reads binary data. The result is part of the message.
func (d *Decoder) Bin() []byte { return d.raw(msgpcode.IsBin, "binary data") }

// raw reads a string or binary data without copying it.
func (d *Decoder) raw(is func(byte) bool, what string) []byte {
	if !d.expect(is, what) {
		return nil
	}
	n := d.length(d.unpack.DecodeBytesLen())
	start := len(d.data) - d.reader.Len()
	_, err := d.reader.Seek(int64(n), io.SeekCurrent)
	d.check(err)
	return d.data[start : start+n]
}

var recentSeed = maphash.MakeSeed()

// intern makes a string of text. Short ones that were seen lately, such as keys and types, share their memory.
func (d *Decoder) intern(text []byte) string {
	const short = 32
	if len(text) > short {
		return string(text)
	}
	recent := &d.recent[maphash.Bytes(recentSeed, text)%uint64(len(d.recent))]
	if *recent != string(text) {
		*recent = string(text)
	}
	return *recent
}
