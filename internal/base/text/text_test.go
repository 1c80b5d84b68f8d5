package text_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/wendgraph/wend/internal/base/text"
)

func encode(e encoding.Encoding, s string) string {
	encoded, err := e.NewEncoder().String(s)
	if err != nil {
		panic(err)
	}
	return encoded
}

func pack(s string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, s)
	_ = w.Close()
	return packed.String()
}

var encodings = map[string]encoding.Encoding{
	"UTF-8": unicode.UTF8, "UTF-8 marked": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
	"UTF-16LE marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	"UTF-16BE marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	"UTF-32 marked": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
}

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	want := strings.Repeat("plain\n", 2000) + "Müller’s 5 € café"
	for name, e := range encodings {
		for _, saved := range []string{encode(e, want), pack(encode(e, want))} {
			for _, source := range []io.Reader{strings.NewReader(saved), iotest.OneByteReader(strings.NewReader(saved))} {
				r := text.NewReader(source, "")
				got, err := io.ReadAll(r)
				require.NoError(t, err, name)
				assert.Equal(t, want, string(got), name)
				assert.Equal(t, name == "Windows-1252", r.Guessed(), name)
				assert.EqualValues(t, len(saved), r.Consumed(), name)
			}
		}
	}
}

type silentPipe struct{ asked *bool }

func (p silentPipe) Read([]byte) (int, error) {
	*p.asked = true
	return 0, errors.New("this read would wait")
}

func TestALineIsDeliveredWithoutWaitingForMore(t *testing.T) {
	for name, e := range encodings {
		var asked bool
		r := text.UnixLines(text.NewReader(io.MultiReader(strings.NewReader(encode(e, "g.V('é')\r")), silentPipe{&asked}), ""))
		line := make([]byte, len("g.V('é')\n"))
		_, err := io.ReadFull(r, line)
		require.NoError(t, err, name)
		assert.Equal(t, "g.V('é')\n", string(line), name)
		assert.False(t, asked, name)
	}
}

func TestNamedAndDeclaredEncodings(t *testing.T) {
	const declared = `<?xml version="1.0" encoding="windows-1251"?><a>Москва</a>`
	const mistaken = `<?xml version="1.0" encoding="UTF-16"?><a>é</a>`
	for _, c := range []struct{ saved, encoding, want string }{
		{encode(japanese.ShiftJIS, "東京"), "Shift_JIS", "東京"},
		{encode(charmap.CodePage850, "é"), "cp850", "é"},
		{"\ufeffé", "windows-1252", "é"},
		{encode(charmap.Windows1251, declared), "", declared},
		{mistaken, "", mistaken},
	} {
		got, err := io.ReadAll(text.NewReader(strings.NewReader(c.saved), c.encoding))
		require.NoError(t, err)
		assert.Equal(t, c.want, string(got))
	}
	assert.ErrorContains(t, text.CheckEncoding("klingon"), "--encoding")
}

func TestDoubtfulTextIsAnError(t *testing.T) {
	for saved, want := range map[string]string{
		"é\n\xe9\n": "line 2: the byte 0xE9 is not UTF-8", "\xe9\n\né": "line 3: UTF-8 follows",
		encode(charmap.Windows1251, "a\nМосква"): "line 2: the text is neither",
		"PK\x03\x04": "zip archive", pack("some text")[:15]: "gzip data is damaged", "\x1f\x8b": "gzip data is damaged",
	} {
		r := text.NewReader(strings.NewReader(saved), "")
		_, _, err := r.Head()
		require.ErrorContains(t, err, want)
		_, err = io.ReadAll(r)
		require.ErrorContains(t, err, want, "the error is final")
	}
}

func TestUnixLines(t *testing.T) {
	got, err := io.ReadAll(text.UnixLines(iotest.OneByteReader(strings.NewReader("a\r\n\r\nb\r\rc\n"))))
	require.NoError(t, err)
	assert.Equal(t, "a\n\nb\n\nc\n", string(got))
}

func FuzzReader(f *testing.F) {
	for _, e := range encodings {
		f.Add(encode(e, "a,é\n"))
	}
	f.Add(pack("a"))
	f.Add(`<?xml encoding="koi8-r"?>`)
	f.Fuzz(func(t *testing.T, saved string) {
		got, _ := io.ReadAll(io.LimitReader(text.NewReader(strings.NewReader(saved), ""), 1<<20))
		require.True(t, len(got) == 1<<20 || utf8.Valid(got))
	})
}
