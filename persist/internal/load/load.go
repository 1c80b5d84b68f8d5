// Package load writes what the readers of all formats find into a graph.
//
// A reader turns its file into Records and hands them to a Loader. The Loader adds or updates elements,
// enforces the limits, reports progress, and notes what a user may not have meant.
package load

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/text"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/persist/format"
)

// A Loader reads the files of one format into a graph.
type Loader struct {
	Options format.Options // with MaxRecord filled in
	Sources []*Source

	ctx       context.Context
	g         *graph.Graph
	totalSize int64
	records   int
	notes     []string

	*history
	writtenEdges handleSet      // the edges that this import has written
	unnamedEdges handleSet      // those of them whose ID the graph chose
	nodesByID    []graph.Handle // indexed by small integer IDs
	ends         []graph.Node   // of the edge that is being added
	waiting      []Record       // edges that are added at the end
	movedEdges   int
}

// Run calls read with a Loader of the files, and then adds the edges that had to wait.
func Run(ctx context.Context, g *graph.Graph, f format.Format, files []format.File, options format.Options, read func(*Loader) error) (format.Report, error) {
	if !g.Writable() {
		return format.Report{}, fmt.Errorf("%w: an import needs an open write transaction", graph.ErrReadOnly)
	}
	if options.MaxRecord < 0 {
		return format.Report{}, fmt.Errorf("--max-record: %d is negative", options.MaxRecord)
	}
	if err := cmp.Or(ctx.Err(), text.CheckEncoding(options.Encoding)); err != nil {
		return format.Report{}, err
	}
	// An export has the derived props too. Their values are verified once all files are in.
	derivation := raw.Of(g).Derivation()
	derivation.Importing = true
	defer func() { derivation.Importing = false }()

	options.MaxRecord = min(cmp.Or(options.MaxRecord, format.DefaultMaxRecord), math.MaxInt/4)
	l := &Loader{Options: options, ctx: ctx, g: g, totalSize: TotalSize(files), history: historyOf(ctx, g)}
	for _, file := range files {
		source := &Source{Reader: text.NewReader(file.Reader, options.Encoding), Name: file.Name, Format: f, number: uint32(len(l.allSources) + 1)}
		l.Sources, l.allSources = append(l.Sources, source), append(l.allSources, source)
	}
	err := assignTables(l.Sources, options.Tables)
	if err == nil {
		err = read(l)
	}
	if err == nil {
		err = l.finish()
	}
	if err != nil {
		return l.report(), cmp.Or(ctx.Err(), err)
	}
	for i := 0; i < len(l.Sources) && options.Describe != nil; i++ {
		options.Describe(l.Sources[i].describe())
	}
	return l.report(), nil
}

// Each is Run for a format whose files are read one by one.
func Each(ctx context.Context, g *graph.Graph, f format.Format, files []format.File, options format.Options, read func(*Loader, *Source) error) (format.Report, error) {
	return Run(ctx, g, f, files, options, func(l *Loader) error {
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
	l.noteSurprises()
	return l.checkIn()
}

func (l *Loader) report() format.Report {
	var total format.Report
	for _, source := range l.Sources {
		total = Sum(total, source.report)
	}
	total.Notes = l.notes
	return total
}

// Sum returns the report of two imports.
func Sum(a, b format.Report) format.Report {
	return format.Report{
		Nodes: a.Nodes + b.Nodes, Edges: a.Edges + b.Edges, Updated: a.Updated + b.Updated, Skipped: a.Skipped + b.Skipped,
		Notes: append(a.Notes, b.Notes...),
	}
}

// Note adds a remark on a source to the report, unless it has been made already.
func (l *Loader) Note(source *Source, message string, args ...any) {
	note := fmt.Sprintf(message, args...)
	if !slices.Contains(source.report.Notes, note) {
		source.report.Notes = append(source.report.Notes, note)
		l.notes = append(l.notes, source.At(0, 0).Errorf("%s", note).Error())
	}
}

// NoteUndirected tells how the undirected edges of a source are stored.
func (l *Loader) NoteUndirected(source *Source) {
	if !source.undirected {
		source.undirected = true
		l.Note(source, "each undirected edge leads from its source to its target; both() follows it either way")
	}
}

// Bad deals with a bad record of a source. It returns nil if the import is to go on.
func (l *Loader) Bad(source *Source, err *format.Error) error {
	if l.Options.SkipBad == nil {
		return err
	}
	source.report.Skipped++
	l.Options.SkipBad(err)
	return l.Tick()
}

// Tick counts a record. Now and then it reports progress and looks at the context.
func (l *Loader) Tick() error {
	l.records++
	if l.records%1024 != 0 {
		return nil
	}
	return l.checkIn()
}

func (l *Loader) checkIn() error {
	if l.Options.Progress != nil {
		var done int64
		for _, source := range l.Sources {
			done += source.Consumed()
		}
		l.Options.Progress(done, l.totalSize)
	}
	return l.ctx.Err()
}

// LeastSize is the least that a field or a JSON value counts towards the limit of a record. Without it, a
// record of many empty fields could take far more memory than the limit.
const LeastSize = 8

// TooLarge returns the error for a record beyond the limit.
func TooLarge(limit int) error {
	return fmt.Errorf("the record is larger than %d bytes; %w", limit, format.ErrTooLarge)
}

// A handleSet has one bit for each handle.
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
