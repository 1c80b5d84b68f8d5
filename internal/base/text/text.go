// Package text turns a file, however it was saved, into UTF-8.
package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const bufferSize = 64 << 10

// A Reader yields valid UTF-8 without a byte-order mark. It unpacks gzip, follows a byte-order mark or an
// XML declaration, knows UTF-16 without a mark, and takes text that is not UTF-8 for Windows-1252.
// It suits a pipe: after the first two bytes, it waits for no more input than the next character needs.
// Once it has returned an error, it keeps returning that.
type Reader struct {
	source   counter
	encoding string
	decoded  *bufio.Reader // nil until the first read
	checker  checker
}

// NewReader returns a Reader of r, or r itself if it is one. The encoding, if not empty, names that of
// input without a byte-order mark.
func NewReader(r io.Reader, encoding string) *Reader {
	if reader, ok := r.(*Reader); ok {
		return reader
	}
	return &Reader{source: counter{Reader: r}, encoding: encoding}
}

func (r *Reader) Read(p []byte) (int, error) { return r.start().Read(p) }

// Head returns the next 64 KiB without consuming them, and whether that is all of the text.
// If an error cuts them short it returns that too.
func (r *Reader) Head() (head []byte, whole bool, err error) {
	head, err = r.start().Peek(bufferSize)
	if errors.Is(err, io.EOF) {
		return head, true, nil
	}
	return head, false, err
}

// Consumed returns the number of bytes taken from the source. Any goroutine may call it.
func (r *Reader) Consumed() int64 { return r.source.count.Load() }

// Guessed reports whether some of the text so far was taken for Windows-1252.
func (r *Reader) Guessed() bool { return r.checker.legacy }

func (r *Reader) start() *bufio.Reader {
	if r.decoded == nil {
		r.decoded = bufio.NewReaderSize(&stickyReader{open: r.open}, bufferSize)
	}
	return r.decoded
}

func (r *Reader) open() (io.Reader, error) {
	named, err := lookup(r.encoding)
	if err != nil {
		return nil, err
	}
	in, err := unpack(bufio.NewReader(&stickyReader{reader: &r.source}))
	if err != nil {
		return nil, err
	}
	chosen := encodingByMark(in)
	if chosen == nil {
		head, _ := in.Peek(in.Buffered())
		chosen = encodingByContent(head, named)
		if err := refuseBinary(head, chosen); err != nil {
			return nil, err
		}
	}
	if chosen != nil && chosen != unicode.UTF8 {
		return transform.NewReader(in, chosen.NewDecoder()), nil
	}
	r.checker.strict = chosen != nil
	return transform.NewReader(in, &r.checker), nil
}

// CheckEncoding returns an error if no encoding has this name. The empty name is valid.
func CheckEncoding(name string) error {
	_, err := lookup(name)
	return err
}

func lookup(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	bare := strings.NewReplacer("-", "", "_", "").Replace(name)
	for _, spelling := range []string{name, bare, strings.Replace(strings.ToLower(bare), "utf", "utf-", 1)} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("--encoding: %q is unknown; some names are utf-8, utf-16le, windows-1252, macintosh and shift_jis", name)
}

// startsWith waits for a further byte only while those so far match.
func startsWith(in *bufio.Reader, prefix string) bool {
	for n := 1; n <= len(prefix); n++ {
		if head, _ := in.Peek(n); string(head) != prefix[:n] {
			return false
		}
	}
	return true
}

var binaryFormats = []struct{ magic, what string }{
	{"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{"\x28\xb5\x2f\xfd", "packed with zstd; unpack it"},
	{"\xfd7zXZ", "packed with xz; unpack it"},
	{"BZh91AY&SY", "packed with bzip2; unpack it"},
	{"7z\xbc\xaf", "packed with 7-Zip; unpack it"},
	{"PAR1\x15", "Parquet; save it as CSV, as with DuckDB or pandas"},
	{"SQLite format 3\x00", "a SQLite database; save each table with sqlite3 -header -csv"},
	{"\x80\x04\x95", "a Python pickle; load it there, and save the graph with networkx.write_graphml"},
	{"\x80\x05\x95", "a Python pickle; load it there, and save the graph with networkx.write_graphml"},
	{"gio\x01", "Gryo; read it in the Gremlin Console, and save it with g.io('graph.json').write()"},
}

func unpack(in *bufio.Reader) (*bufio.Reader, error) {
	if startsWith(in, "\x1f\x8b") {
		unpacked, err := gzip.NewReader(in)
		in = bufio.NewReader(&stickyReader{reader: unpacked, err: damaged(err), explain: damaged})
	}
	for _, binary := range binaryFormats {
		if startsWith(in, binary.magic) {
			return nil, fmt.Errorf("this is not text but %s", binary.what)
		}
	}
	return in, nil
}

// refuseBinary returns an error for data that no encoding would turn into text.
func refuseBinary(head []byte, chosen encoding.Encoding) error {
	const tarMagicAt = 257
	isBroken := func(r rune) bool { return r == utf8.RuneError } // the head may end within a character
	switch {
	case len(head) > tarMagicAt && bytes.HasPrefix(head[tarMagicAt:], []byte("ustar")) && head[tarMagicAt-1] == 0:
		return errors.New("this is not text but a tar archive; unpack it")
	case chosen == nil && bytes.IndexByte(head, 0) >= 0 && !utf8.Valid(bytes.TrimRightFunc(head, isBroken)):
		return errors.New("this is not text but binary data")
	}
	return nil
}

func damaged(err error) error {
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("the gzip data is damaged or cut short: %w", err)
}

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

	marks = []struct {
		mark     string
		encoding encoding.Encoding
	}{
		{"\xef\xbb\xbf\xef\xbb\xbf", unicode.UTF8}, // saved by two programs in turn
		{"\xef\xbb\xbf", unicode.UTF8},
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
	}
	declaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)`)
)

// encodingByMark consumes a byte-order mark and returns its encoding. If there is none it returns nil, with enough
// buffered for encodingByContent.
func encodingByMark(in *bufio.Reader) encoding.Encoding {
	for _, m := range marks {
		if startsWith(in, m.mark) {
			_, _ = in.Discard(len(m.mark))
			return m.encoding
		}
	}
	_, _ = in.Peek(2) // two bytes show UTF-16 without a mark
	if startsWith(in, "<?xml") {
		for n := 1; n < 200; n++ { // buffer the declaration
			if head, err := in.Peek(n); err != nil || head[n-1] == '>' {
				break
			}
		}
	}
	return nil
}

// encodingByContent returns nil for text that is UTF-8 or Windows-1252, whichever it proves to be.
func encodingByContent(head []byte, named encoding.Encoding) encoding.Encoding {
	if named != nil {
		return named
	}
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	// Every format here is largely ASCII, which in UTF-16 has a zero in every other byte.
	if most := max(zeros[0], zeros[1]); most > len(head)/16 && most > 4*min(zeros[0], zeros[1]) {
		if most == zeros[1] {
			return utf16LE
		}
		return utf16BE
	}
	// A declaration that can be read byte by byte is not in UTF-16, whatever it says.
	if m := declaration.FindSubmatch(head); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		if declared, _ := lookup(string(m[1])); declared != windows1252 {
			return declared
		}
	}
	return nil
}

type counter struct {
	io.Reader
	count atomic.Int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.count.Add(int64(n))
	return n, err
}

// A stickyReader repeats its reader's first error, which bufio would report only once.
type stickyReader struct {
	open    func() (io.Reader, error) // if there is no reader yet
	explain func(error) error
	reader  io.Reader
	err     error
}

func (f *stickyReader) Read(p []byte) (n int, err error) {
	if f.reader == nil && f.err == nil {
		f.reader, f.err = f.open()
	}
	if f.err == nil {
		n, f.err = f.reader.Read(p)
		if f.explain != nil {
			f.err = f.explain(f.err)
		}
	}
	return n, f.err
}
