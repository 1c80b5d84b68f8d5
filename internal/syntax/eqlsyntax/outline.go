package eqlsyntax

import (
	"errors"
	"strings"
)

// An Outline follows a statement line by line, just closely enough to tell where it ends.
// The zero Outline has seen nothing.
type Outline struct {
	tokens   int
	brackets int
	lookup   bool // the statement starts with lookup, so it needs a key after the kind
	wantKind bool // the last token was the first, and is get or lookup
	dangling bool // the last token cannot end a query
	rawQuote byte // of a raw string that is open
}

// Blank reports whether a line has nothing but blanks and a comment.
func Blank(line string) bool {
	l := lexer{text: line}
	l.skipBlanks()
	return l.at == len(line)
}

// InString reports whether a raw string is open.
func (o *Outline) InString() bool { return o.rawQuote != 0 }

// Unfinished reports whether the statement cannot end here.
func (o *Outline) Unfinished() bool { return o.InString() || o.brackets > 0 || o.dangling }

// Continues reports whether a line that is not blank belongs to the statement.
func (o *Outline) Continues(line string) bool {
	l := lexer{text: line}
	first, _ := l.next()
	if first.name == "get" || first.name == "lookup" {
		return o.InString()
	}
	return o.Unfinished() || first.name != ""
}

// Add takes the statement's next line.
func (o *Outline) Add(line string) {
	if o.InString() {
		_, rest, closed := strings.Cut(line, string(o.rawQuote))
		if !closed {
			return
		}
		line, o.rawQuote, o.dangling = rest, 0, false
	}
	for l := (lexer{text: line}); ; {
		read := l.next
		if o.wantKind {
			read = l.nodeKind
		}
		switch t, err := read(); {
		case errors.Is(err, errOpenRaw):
			o.rawQuote = line[t.at+1]
			return
		case err != nil: // no further line can mend it
			o.brackets, o.dangling = 0, false
			return
		case t.kind == endOfText:
			return
		case t.name == "@": // with its name, which may be a keyword, it is one value
			_, _ = l.next()
			o.take(token{kind: bareWord})
		default:
			o.take(t)
		}
	}
}

func (o *Outline) take(t token) {
	afterVerb := o.wantKind
	o.tokens++
	if o.tokens == 1 {
		o.lookup = t.name == "lookup"
	}
	o.wantKind = o.tokens == 1 && (o.lookup || t.name == "get")
	switch t.name {
	case "(", "[":
		o.brackets++
	case ")", "]":
		o.brackets, o.dangling = max(0, o.brackets-1), false
	case "", "end", "true", "false", "null":
		o.dangling = afterVerb && o.lookup
	default:
		o.dangling = true
	}
}
