package agdb

import (
	"bytes"
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"
	"unsafe"

	"github.com/wendgraph/wend/internal/base/slice"
)

// A codec is the JSON form of a T, stated once for both directions.
type codec[T any] struct {
	read  func(*parser, *T)
	write func(*writer, *T)
}

// A writer builds JSON, and passes it on in pieces if it has somewhere to.
type writer struct {
	text    []byte
	out     io.Writer
	release Release // of the results that it writes
	err     error
}

func (w *writer) add(text string) { w.text = append(w.text, text...) }

func (w *writer) name(name string) { w.text = append(append(append(w.text, '"'), name...), '"', ':') }

func (w *writer) flush(atLeast int) {
	if w.out != nil && len(w.text) >= atLeast {
		if w.err == nil {
			_, w.err = w.out.Write(w.text)
		}
		w.text = w.text[:0]
	}
}

func marshal[T any](c codec[T], value T) ([]byte, error) {
	w := new(writer)
	c.write(w, &value)
	if w.err != nil {
		return nil, w.err
	}
	return w.text, nil
}

// A member is a field of an object, or one of the forms of a variant.
type member[S any] struct {
	name     string
	optional bool
	codec[S]
}

func field[S, T any](name string, c codec[T], at func(*S) *T) member[S] {
	return member[S]{name: name, codec: inside(c, at)}
}

// optional is a field that is always written, and is left zero if a text lacks it.
func optional[S, T any](name string, c codec[T], at func(*S) *T) member[S] {
	return member[S]{name: name, optional: true, codec: inside(c, at)}
}

// inside gives an S the form of one of its parts.
func inside[S, T any](c codec[T], at func(*S) *T) codec[S] {
	return codec[S]{func(p *parser, s *S) { c.read(p, at(s)) }, func(w *writer, s *S) { c.write(w, at(s)) }}
}

// via gives an S the form of a T that it converts to and from.
func via[S, T any](c codec[T], from func(T) S, to func(S) T) codec[S] {
	return codec[S]{
		read: func(p *parser, s *S) {
			var t T
			c.read(p, &t)
			*s = from(t)
		},
		write: func(w *writer, s *S) { c.write(w, new(to(*s))) },
	}
}

func namesOf[S any](members []member[S]) []string {
	return slice.Map(members, func(m member[S]) string { return m.name })
}

// object = "{" [ name ":" value { "," name ":" value } ] "}"
func object[S any](what string, fields ...member[S]) codec[S] {
	names, aField := namesOf(fields), "a field of "+what
	read := func(p *parser, s *S) {
		start, seen := p.skipSpace(), 0
		p.sequence("{", "}", func() {
			at := p.skipSpace()
			i := p.choice(aField, names)
			if seen&(1<<i) != 0 {
				p.failAt(at, invalid("%s has the field %q twice", what, names[i]))
			}
			p.expect(":")
			if p.err == nil {
				seen |= 1 << i
				fields[i].read(p, s)
			}
		})
		for i := range fields {
			if seen&(1<<i) == 0 && !fields[i].optional {
				p.failAt(start, invalid("%s lacks the field %q", what, names[i]))
			}
		}
	}
	write := func(w *writer, s *S) {
		w.add("{")
		for i := range fields {
			if i > 0 {
				w.add(",")
			}
			w.name(names[i])
			fields[i].write(w, s)
		}
		w.add("}")
	}
	return codec[S]{read, write}
}

// variant = "{" name ":" value "}"
func variant[S any](what string, which func(*S) int, forms ...member[S]) codec[S] {
	names, end := namesOf(forms), `"}" after the one field of `+what
	read := func(p *parser, s *S) {
		if !p.accept("{") {
			p.expected(what + ` such as {"` + names[0] + `":...}`)
		}
		i := p.choice(what, names)
		p.expect(":")
		if p.err == nil {
			forms[i].read(p, s)
		}
		if !p.accept("}") {
			p.expected(end)
		}
	}
	write := func(w *writer, s *S) {
		i := which(s)
		if i < 0 {
			w.err = cmp.Or(w.err, invalid("%s has no JSON form", what))
			return
		}
		w.add("{")
		w.name(names[i])
		forms[i].write(w, s)
		w.add("}")
	}
	return codec[S]{read, write}
}

// tagged is a form of a variant that a field of the S selects.
func tagged[S any](name string, c codec[S], mark func(*S)) member[S] {
	read := func(p *parser, s *S) {
		c.read(p, s)
		mark(s)
	}
	return member[S]{name: name, codec: codec[S]{read, c.write}}
}

// list = "[" [ item { "," item } ] "]"
func list[T any](c codec[T]) codec[[]T] {
	const piece = 32 << 10
	read := func(p *parser, items *[]T) {
		p.sequence("[", "]", func() {
			var zero T
			p.hold(unsafe.Sizeof(zero))
			*items = append(*items, zero)
			c.read(p, &(*items)[len(*items)-1])
		})
	}
	write := func(w *writer, items *[]T) {
		w.add("[")
		for i := 0; i < len(*items) && w.err == nil; i++ {
			if i > 0 {
				w.add(",")
			}
			c.write(w, &(*items)[i])
			w.flush(piece)
		}
		w.add("]")
	}
	return codec[[]T]{read, write}
}

func enum[T ~uint8](what string, names []string) codec[T] {
	return codec[T]{
		read:  func(p *parser, n *T) { *n = T(p.choice(what, names)) },
		write: func(w *writer, n *T) { w.text = appendQuoted(w.text, nameOf(names, *n)) },
	}
}

func scalar[T any](read func(*parser) T, write func([]byte, T) []byte) codec[T] {
	return codec[T]{func(p *parser, v *T) { *v = read(p) }, func(w *writer, v *T) { w.text = write(w.text, *v) }}
}

func signed[T ~int64]() codec[T] {
	convert := func(text string) (int64, error) { return strconv.ParseInt(text, 10, 64) }
	return scalar(func(p *parser) T { return T(readNumber(p, "an integer that fits 64 bits", convert)) },
		func(text []byte, n T) []byte { return strconv.AppendInt(text, int64(n), 10) })
}

func unsigned[T uint8 | uint64](bits int) codec[T] {
	what := "an integer from 0 to " + strconv.FormatUint(uint64(^T(0)), 10)
	convert := func(text string) (uint64, error) { return strconv.ParseUint(text, 10, bits) }
	return scalar(func(p *parser) T { return T(readNumber(p, what, convert)) },
		func(text []byte, n T) []byte { return strconv.AppendUint(text, uint64(n), 10) })
}

var (
	intJSON    = signed[int64]()
	uintJSON   = unsigned[uint64](64)
	floatJSON  = scalar(readFloat, appendFloat)
	boolJSON   = scalar(readBool, strconv.AppendBool)
	stringJSON = scalar(func(p *parser) string { return string(p.quoted()) }, appendQuoted)
)

func readFloat(p *parser) float64 {
	return readNumber(p, "a number that fits a 64-bit float", func(text string) (float64, error) { return strconv.ParseFloat(text, 64) })
}

// appendFloat writes a float so that it never reads as an integer, and as null where JSON has no number for it.
func appendFloat(text []byte, f float64) []byte {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return append(text, "null"...)
	}
	if size := math.Abs(f); size != 0 && (size < 1e-5 || size >= 1e16) {
		return strconv.AppendFloat(text, f, 'e', -1, 64)
	}
	start := len(text)
	text = strconv.AppendFloat(text, f, 'f', -1, 64)
	if !slices.Contains(text[start:], '.') {
		text = append(text, ".0"...)
	}
	return text
}

func readBool(p *parser) bool {
	if p.accept("true") {
		return true
	}
	if !p.accept("false") {
		p.expected("true or false")
	}
	return false
}

// appendQuoted escapes only what JSON needs escaped. A byte that is not UTF-8 becomes U+FFFD.
func appendQuoted(text []byte, s string) []byte {
	const hex = "0123456789abcdef"
	text = append(text, '"')
	for _, r := range s {
		if r >= ' ' && r != '"' && r != '\\' {
			text = utf8.AppendRune(text, r)
		} else if i := bytes.IndexByte([]byte("\"\\\n\r\t"), byte(r)); i >= 0 {
			text = append(text, '\\', `"\nrt`[i])
		} else {
			text = append(text, '\\', 'u', '0', '0', hex[r>>4], hex[r&15])
		}
	}
	return append(text, '"')
}
