package text

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

var windows1252 = charmap.Windows1252

// Western words have few accented letters in a row. Other scripts, in their code pages, have nothing else.
const longestWesternRun = 3

// A checker passes UTF-8 on and converts Windows-1252, without reading ahead. The two agree on ASCII, so the first
// character beyond it tells which the text is: "é" is C3 A9 in UTF-8, and the lone byte E9, which is not valid UTF-8,
// in Windows-1252. A later character that contradicts the choice is an error.
type checker struct {
	transform.NopResetter
	strict bool // the text is known to be UTF-8
	legacy bool // the text is taken for Windows-1252
	run    int  // of bytes beyond ASCII
	lines  int
}

func (c *checker) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	defer func() { c.lines += bytes.Count(src[:read], []byte{'\n'}) }()
	if c.strict && len(src) <= len(dst) && utf8.Valid(src) {
		return copy(dst, src), len(src), nil
	}
	for read < len(src) {
		if n := asciiPrefix(src[read:min(len(src), read+len(dst)-written)]); n > 0 {
			copy(dst[written:], src[read:read+n])
			written, read, c.run = written+n, read+n, 0
			continue
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size, problem := c.decode(src[read:])
		if problem != "" {
			line := c.lines + bytes.Count(src[:read], []byte{'\n'}) + 1
			return written, read, fmt.Errorf("line %d: %s; name the encoding with --encoding", line, problem)
		}
		written, read = written+utf8.EncodeRune(dst[written:], r), read+size
	}
	return written, read, nil
}

func (c *checker) decode(src []byte) (r rune, size int, problem string) {
	r, size = utf8.DecodeRune(src)
	switch {
	case size > 1 && c.legacy:
		return 0, 0, "UTF-8 follows text in another encoding"
	case size > 1:
		c.strict = true
		return r, size, ""
	case c.strict:
		return 0, 0, fmt.Sprintf("the byte 0x%02X is not UTF-8, as the text before it is", src[0])
	}
	c.legacy = true
	c.run++
	r = windows1252.DecodeByte(src[0])
	if r == utf8.RuneError || c.run > longestWesternRun {
		return 0, 0, "the text is neither UTF-8 nor, by its look, Windows-1252"
	}
	return r, 1, ""
}

// asciiPrefix returns the number of ASCII bytes at the start of a text. It tests eight at a time.
func asciiPrefix(text []byte) int {
	const highBits = 0x8080808080808080
	n := 0
	for n+8 <= len(text) && binary.LittleEndian.Uint64(text[n:])&highBits == 0 {
		n += 8
	}
	for n < len(text) && text[n] < utf8.RuneSelf {
		n++
	}
	return n
}
