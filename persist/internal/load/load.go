// Package load writes what the readers of all formats find into a graph.
package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/text"
	"github.com/wendgraph/wend/persist/format"
)

// A Source is a file as UTF-8.
type Source struct {
	*text.Reader
	Name string
}

// At returns a position in the source.
func (s *Source) At(line, column int) Position { return Position{s.Name, line, column} }

// A Position is a place in a file.
type Position struct {
	File         string
	Line, Column int
}

// Wrap returns err as having happened here, unless it has a position already.
func (p Position) Wrap(err error) *format.Error {
	if placed, ok := errors.AsType[*format.Error](err); ok {
		return placed
	}
	return &format.Error{File: p.File, Line: p.Line, Column: p.Column, Err: err}
}

// Errorf returns an error that happened here.
func (p Position) Errorf(message string, args ...any) *format.Error {
	return p.Wrap(fmt.Errorf(message, args...))
}

// A Loader is one import into a graph.
type Loader struct {
	Options format.Options // with MaxRecord filled in
	Sources []*Source

	ctx          context.Context
	g            *graph.Graph
	report       format.Report
	size         int64
	moved        int
	records      int
	nodes, edges handleSet // those that this import has written
	byNumber     []graph.Handle
	ends         []graph.Node
	waiting      []Record
}

// Run calls read with a Loader of the files, and then adds the edges that were put off.
func Run(ctx context.Context, g *graph.Graph, files []format.File, options format.Options, read func(*Loader) error) (format.Report, error) {
	if !g.Writable() {
		return format.Report{}, fmt.Errorf("%w: an import needs an open write transaction", graph.ErrReadOnly)
	}
	if options.MaxRecord < 0 {
		return format.Report{}, fmt.Errorf("--max-record: %d is negative", options.MaxRecord)
	}
	if err := cmp.Or(ctx.Err(), text.CheckEncoding(options.Encoding)); err != nil {
		return format.Report{}, err
	}
	options.MaxRecord = min(cmp.Or(options.MaxRecord, format.DefaultMaxRecord), math.MaxInt/4)
	l := &Loader{Options: options, ctx: ctx, g: g, size: TotalSize(files)}
	for _, file := range files {
		l.Sources = append(l.Sources, &Source{text.NewReader(file.Reader, options.Encoding), file.Name})
	}
	err := read(l)
	if err == nil {
		err = l.finish()
	}
	if err != nil {
		err = cmp.Or(ctx.Err(), err)
	}
	return l.report, err
}

// Each is Run for a format whose files are read one by one.
func Each(ctx context.Context, g *graph.Graph, files []format.File, options format.Options, read func(*Loader, *Source) error) (format.Report, error) {
	return Run(ctx, g, files, options, func(l *Loader) error {
		for _, source := range l.Sources {
			if err := read(l, source); err != nil {
				return source.At(0, 0).Wrap(err)
			}
		}
		return nil
	})
}

// TotalSize returns the size of all the files, or 0 if that of one is not known.
func TotalSize(files []format.File) (size int64) {
	for _, file := range files {
		if file.Size <= 0 {
			return 0
		}
		size += file.Size
	}
	return size
}

func (l *Loader) finish() error {
	if err := l.addWaiting(); err != nil {
		return err
	}
	for _, source := range l.Sources {
		if source.Guessed() {
			l.Note(source, "not UTF-8, so read as Windows-1252; --encoding names another")
		}
	}
	if l.moved > 0 {
		l.report.Notes = append(l.report.Notes, fmt.Sprint("edges whose ID the graph had between other nodes were moved: ", l.moved))
	}
	return l.pause()
}

// Note adds a remark on a source to the report.
func (l *Loader) Note(source *Source, message string, args ...any) {
	l.report.Notes = append(l.report.Notes, source.At(0, 0).Errorf(message, args...).Error())
}

// Bad deals with a bad record. It returns nil if the import is to go on.
func (l *Loader) Bad(err *format.Error) error {
	if l.Options.SkipBad == nil {
		return err
	}
	l.report.Skipped++
	l.Options.SkipBad(err)
	return l.Tick()
}

// Tick counts a record. Now and then it reports progress and looks at the context.
func (l *Loader) Tick() error {
	if l.records++; l.records%1024 != 0 {
		return nil
	}
	return l.pause()
}

func (l *Loader) pause() error {
	if l.Options.Progress != nil {
		var done int64
		for _, source := range l.Sources {
			done += source.Consumed()
		}
		l.Options.Progress(done, l.size)
	}
	return l.ctx.Err()
}

// LeastSize is what a field or a JSON value counts for at least, as it takes more memory than a short text.
const LeastSize = 8

// TooLarge returns the error for a record beyond the limit.
func TooLarge(limit int) error {
	return fmt.Errorf("the record is larger than %d bytes; %w", limit, format.ErrTooLarge)
}

// Quote quotes the start of a text from a file, for a message.
func Quote[T string | []byte](s T) string {
	const most = 60
	if len(s) <= most {
		return strconv.Quote(string(s))
	}
	end := most
	for end > 0 && !utf8.RuneStart(s[end]) {
		end--
	}
	return strconv.Quote(string(s[:end])) + "..."
}

// Integer reads a decimal integer in the one spelling that printing it gives.
func Integer[T string | []byte](s T) (n int64, ok bool) {
	const safeDigits = 18
	if len(s) == 0 || len(s) > safeDigits+2 {
		return 0, false
	}
	if len(s) > safeDigits || s[0] == '-' {
		n, err := strconv.ParseInt(string(s), 10, 64)
		return n, err == nil && strconv.FormatInt(n, 10) == string(s)
	}
	for i := range len(s) {
		digit := s[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int64(digit)
	}
	return n, s[0] != '0' || len(s) == 1
}

// ID returns the ID that a text stands for in a format whose IDs have no type.
func ID(s string) graph.Value {
	if n, ok := Integer(s); ok {
		return graph.Int64(n)
	}
	return graph.String(s)
}

type handleSet []uint64

// add reports whether h was in the set already.
func (s *handleSet) add(h graph.Handle) bool {
	for int(h/64) >= len(*s) {
		*s = append(*s, 0)
	}
	had := s.has(h)
	(*s)[h/64] |= 1 << (h % 64)
	return had
}

func (s handleSet) has(h graph.Handle) bool { return int(h/64) < len(s) && s[h/64]&(1<<(h%64)) != 0 }
