// Package jsontext has the rules for text that writers of JSON and the command line's tables share: which characters
// are escaped, and how keys that are not strings are named.
package jsontext

import (
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// IsControl reports whether a terminal obeys a character. That includes those that reorder a line or break it.
func IsControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

var shortEscapes = [utf8.RuneSelf]string{'"': `\"`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`}

// AppendString appends a JSON string. Unlike encoding/json, it escapes every character that a terminal obeys.
func AppendString(b []byte, s string) []byte {
	b = append(b, '"')
	for _, r := range s { // a byte that is not UTF-8 comes as U+FFFD
		switch {
		case r < utf8.RuneSelf && shortEscapes[r] != "":
			b = append(b, shortEscapes[r]...)
		case IsControl(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '"')
}

// AppendMinimal appends a JSON string for a program to read, with only the escapes that JSON needs.
// A byte that is not UTF-8 becomes U+FFFD.
func AppendMinimal(b []byte, s string) []byte {
	const hex = "0123456789abcdef"
	b = append(b, '"')
	plainFrom := 0
	for i, char := range s {
		if char >= ' ' && char != '"' && char != '\\' && char != utf8.RuneError {
			continue
		}
		b = append(b, s[plainFrom:i]...)
		_, size := utf8.DecodeRuneInString(s[i:])
		plainFrom = i + size
		switch {
		case char == utf8.RuneError:
			b = append(b, "\uFFFD"...)
		case char == '\n':
			b = append(b, `\n`...)
		case char < ' ':
			b = append(b, '\\', 'u', '0', '0', hex[char>>4], hex[char&15])
		default:
			b = append(b, '\\', byte(char))
		}
	}
	return append(append(b, s[plainFrom:]...), '"')
}

// A Key is a graph value, which this package cannot import.
type Key[Kind comparable] interface {
	Kind() Kind
	String() string
}

// A precedence says which of two keys that print alike keeps the name.
type precedence uint8

const (
	tokenFirst precedence = iota
	stringSecond
	otherLast
)

// KeyNames gives distinct keys distinct names. A key is named as it prints. Where two print alike, a token
// such as T.id keeps the name before a string does, and a string before any other key. The rest get a
// number: T.id, "id" become "id", "id#2".
func KeyNames[K Key[Kind], Kind comparable](keys []K, tokenKind, stringKind Kind) []string {
	names := make([]string, len(keys))
	ranks := make([]precedence, len(keys))
	onlyStrings := true
	for i, key := range keys {
		names[i], ranks[i] = key.String(), otherLast
		valid := utf8.ValidString(names[i])
		if !valid {
			names[i] = string([]rune(names[i])) // as JSON will have it
		}
		if key.Kind() == tokenKind {
			ranks[i] = tokenFirst
		} else if key.Kind() == stringKind && valid {
			ranks[i] = stringSecond
		}
		onlyStrings = onlyStrings && ranks[i] == stringSecond
	}
	if !onlyStrings {
		numberRepeats(names, ranks)
	}
	return names
}

func numberRepeats(names []string, ranks []precedence) {
	uses := make(map[string]int, len(names))
	var displaced []int
	for rank := range otherLast + 1 {
		for i, name := range names {
			if ranks[i] != rank {
				continue
			}
			if uses[name] > 0 {
				displaced = append(displaced, i)
			}
			uses[name] = 1
		}
	}
	for _, i := range displaced {
		wanted := names[i]
		for uses[names[i]] > 0 {
			uses[wanted]++
			names[i] = wanted + "#" + strconv.Itoa(uses[wanted])
		}
		uses[names[i]] = 1
	}
}
