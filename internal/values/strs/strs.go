// Package strs has the string functions of Gremlin, where they differ from those of package strings.
// Lengths and positions count UTF-16 code units.
package strs

import (
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
)

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// Length returns the number of UTF-16 code units.
func Length(s string) (n int) {
	for _, r := range s {
		n += utf16.RuneLen(r)
	}
	return n
}

// Substring returns the part from start up to, but without, end. A negative position counts from the end, and one
// out of range is the nearest in range. A position inside a character moves to that character's end.
func Substring(s string, start, end int64) string {
	length := int64(Length(s))
	offset := func(position int64) int {
		if position < 0 {
			position += length
		}
		for i, r := range s {
			if position <= 0 {
				return i
			}
			position -= int64(utf16.RuneLen(r))
		}
		return len(s)
	}
	from := offset(start)
	return s[from:max(from, offset(end))]
}

// Upper puts s in upper case, in which one letter may become several.
func Upper(s string) string {
	if isASCII(s) {
		return strings.ToUpper(s)
	}
	return cases.Upper(language.Und).String(s)
}

// Lower puts s in lower case.
func Lower(s string) string {
	if isASCII(s) {
		return strings.ToLower(s)
	}
	return cases.Lower(language.Und).String(s)
}

// IsSpace reports whether r is white space. The spaces that forbid a line break are not.
func IsSpace(r rune) bool {
	const nextLine, noBreak, figure, narrowNoBreak = '\u0085', '\u00a0', '\u2007', '\u202f'
	return unicode.IsSpace(r) && r != nextLine && r != noBreak && r != figure && r != narrowNoBreak || '\x1c' <= r && r <= '\x1f'
}

// Split cuts s at each separator, or into characters if that is empty. Only the last part can be empty.
func Split(s, separator string) []string {
	if s == "" {
		return nil
	}
	parts := strings.Split(s, separator)
	kept := parts[:0]
	for i, part := range parts {
		if part != "" || i == len(parts)-1 {
			kept = append(kept, part)
		}
	}
	return kept
}

// Reverse returns the characters of s in the opposite order.
func Reverse(s string) string {
	reversed := make([]byte, 0, len(s))
	for s != "" {
		_, size := utf8.DecodeLastRuneInString(s)
		reversed, s = append(reversed, s[len(s)-size:]...), s[:len(s)-size]
	}
	return string(reversed)
}

// Template takes apart a text with placeholders of the form %{name}, of which one after a % is only text.
// There is one more text than there are names, and they alternate.
func Template(template string) (texts, names []string) {
	start := 0
	for at := 0; ; {
		open := strings.Index(template[at:], "%{")
		if open < 0 {
			break
		}
		open += at
		if open > 0 && template[open-1] == '%' {
			at = open + len("%{")
			continue
		}
		name, rest, closed := strings.Cut(template[open+len("%{"):], "}")
		if !closed {
			break
		}
		texts, names = append(texts, template[start:open]), append(names, name)
		start = len(template) - len(rest)
		at = start
	}
	return append(texts, template[start:]), names
}
