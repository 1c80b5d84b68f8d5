// Package csv reads tables of nodes and edges, and writes Gremlin CSV.
//
// It reads the CSV of Amazon Neptune's loader (Gremlin CSV), that of neo4j-admin and openCypher, LDBC's files,
// plain tables, edge lists, adjacency lists and Matrix Market files. It finds the delimiter, the header and the
// types of untyped columns by itself. A [format.Table] names the columns that it cannot know.
//
// A file is read in three steps. Its first 64 KiB give its layout: the delimiter, and where the column names
// come from. The names give a header, which says what each column means. A parser then turns rows into
// records, on a goroutine of its own.
package csv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"unicode"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Read adds the nodes and edges of tables, given in any order, to a writable graph.
// After an error the graph has part of them, so call it in a transaction.
func Read(ctx context.Context, g *graph.Graph, files []format.File, options format.Options) (format.Report, error) {
	if err := checkOptions(options); err != nil {
		return format.Report{}, err
	}
	return load.Run(ctx, g, format.CSV, files, options, func(l *load.Loader) error {
		tables, err := openTables(l)
		if err != nil {
			return err
		}
		strings := new(load.Strings)
		for i, table := range tables {
			table.strings = strings
			if err := table.load(ctx, l); err != nil {
				return err
			}
			tables[i] = nil // frees its buffers
		}
		return nil
	})
}

func checkOptions(o format.Options) error {
	switch d := o.Delimiter; {
	case d < 0 || d > unicode.MaxASCII || d == '"' || d == '\r' || d == '\n':
		return fmt.Errorf("--delimiter: %q is not an ASCII character that can part fields", d)
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return fmt.Errorf("--decimal: %q is neither a point nor a comma", o.Decimal)
	case o.Dates != "" && !slices.Contains(dateOrders[:], o.Dates):
		return fmt.Errorf("--dates: %q is none of dmy, mdy and ymd", o.Dates)
	}
	return nil
}

// openTables reads every header, and returns the tables in the order in which to load them.
func openTables(l *load.Loader) ([]*parser, error) {
	files, err := findLayouts(l)
	if err != nil {
		return nil, err
	}
	var tables []*parser
	typed := map[string]bool{}
	for _, f := range files {
		p, err := openTable(l, f)
		if err != nil {
			return nil, f.source.At(0, 0).Wrap(err)
		}
		tables = append(tables, p)
	}
	applyLDBC(tables)
	for _, p := range tables {
		if err := p.applyTypes(l.Options.Types, typed); err != nil {
			return nil, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(l.Options.Types)) {
		if !typed[name] {
			return nil, fmt.Errorf("--type %s: no table has a column of props with this name", name)
		}
	}
	if err := checkDefaultNames(l.Options.Tables, tables); err != nil {
		return nil, err
	}
	slices.SortStableFunc(tables, func(a, b *parser) int { return cmp.Compare(a.turn(), b.turn()) })
	return tables, nil
}

// turn puts nodes first, and edges without IDs last, so that none is given an ID that another table has.
func (h *header) turn() int {
	switch {
	case !h.edges || h.mixed:
		return 0
	case h.has(roleID):
		return 1
	}
	return 2
}

func openTable(l *load.Loader, f *file) (*parser, error) {
	source := f.source
	if _, err := io.CopyN(io.Discard, source, int64(f.offset)); err != nil {
		return nil, err
	}
	p := &parser{
		header: f.header, matrix: f.matrix, source: source, missing: source.Table.Missing,
		rows: newSplitter(source, f.delimiter, l.Options.MaxRecord), decimal: byte(l.Options.Decimal),
	}
	p.rows.line, p.rows.foldCR = f.line, f.foldCR
	if i := slices.Index(dateOrders[:], l.Options.Dates); i >= 0 {
		p.orders = 1 << i
	}
	if f.matrix != nil {
		p.decimal = '.'
	}
	if f.header == nil {
		titles, at := f.titles, f.titlesAt
		if f.ownHeader { // read it again, as it may be longer than the start of the file
			if err := p.rows.next(); err != nil {
				return nil, p.rowError(err)
			}
			titles = titlesOf(p.rows.fields)
		}
		var err error
		p.header, err = parseHeader(titles, source, at)
		if err != nil {
			return nil, err
		}
	}
	return p, p.applyTable(source)
}

// load adds the rows of the table to the graph, and notes what was assumed.
func (p *parser) load(ctx context.Context, l *load.Loader) error {
	p.describeColumns()
	if p.matrix != nil {
		if err := p.matrix.addNodes(l, p); err != nil {
			return err
		}
	}
	if err := p.run(ctx, l); err != nil {
		return err
	}
	if p.matrix != nil && p.rowCount != p.matrix.entries {
		return p.source.At(0, 0).Errorf("the matrix has %d entries, and its size line says %d", p.rowCount, p.matrix.entries)
	}
	p.addNotes(l)
	return nil
}

// run parses on a second goroutine while this one writes to the graph. A few batches circle between the two.
// It waits for that goroutine before it returns, because the caller may then close the file.
func (p *parser) run(ctx context.Context, l *load.Loader) error {
	const batches = 4
	empty, full := make(chan *batch, batches), make(chan *batch, batches)
	for range batches {
		empty <- &batch{rows: make([]row, 0, batchSize), ends: make([]load.End, 0, 2*batchSize)}
	}
	ctx, cancel := context.WithCancel(ctx)
	p.ctx = ctx
	go func() {
		defer close(full)
		for b := range empty {
			b.err = ctx.Err()
			if b.err == nil {
				p.fill(b)
			}
			last := b.err != nil
			full <- b
			if last {
				return
			}
		}
	}()
	defer func() {
		cancel()
		close(empty)
		for range full {
		}
	}()
	for b := range full {
		if err := p.write(l, b); err != nil {
			return err
		}
		if !errors.Is(b.err, io.EOF) && b.err != nil {
			return b.err
		}
		empty <- b
	}
	return nil
}

func (p *parser) write(l *load.Loader, b *batch) (err error) {
	l.Locate(b.ends)
	for i := 0; i < len(b.rows) && err == nil; i++ {
		switch r := &b.rows[i]; {
		case r.fault != nil:
			err = l.Bad(p.source, r.fault)
		case len(r.record.Ends) > 0:
			err = l.Edge(&r.record)
		default:
			err = l.Node(&r.record)
		}
	}
	return err
}
