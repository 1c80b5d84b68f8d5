// Package csv reads tables of nodes and edges, and writes Gremlin CSV.
//
// It reads the CSV of Amazon Neptune's loader (Gremlin CSV), that of neo4j-admin and openCypher, plain tables
// with the columns id, or source and target, and edge lists without a header. It finds the delimiter, the
// header and the types of untyped columns by itself.
package csv

import (
	"bytes"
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
	return load.Run(ctx, g, files, options, func(l *load.Loader) error {
		tables, err := openTables(l)
		strings := new(load.Strings)
		for i := 0; i < len(tables) && err == nil; i++ {
			tables[i].strings = strings
			err = tables[i].run(ctx, l)
			tables[i].remark(l)
			tables[i] = nil // with its buffers
		}
		return err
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
func openTables(l *load.Loader) (tables []*parser, err error) {
	typed := map[string]bool{}
	for _, source := range l.Sources {
		p, err := openTable(l, source)
		if err != nil {
			return nil, source.At(0, 0).Wrap(err)
		}
		if err := p.applyTypes(l.Options.Types, typed); err != nil {
			return nil, err
		}
		tables = append(tables, p)
	}
	for _, name := range slices.Sorted(maps.Keys(l.Options.Types)) {
		if !typed[name] {
			return nil, fmt.Errorf("--type %s: no table has a column of props with this name", name)
		}
	}
	slices.SortStableFunc(tables, func(a, b *parser) int { return cmp.Compare(a.turn(), b.turn()) })
	return tables, nil
}

// turn puts nodes first, and edges without IDs last, so that none is given an ID that another table has.
func (h *header) turn() int {
	switch {
	case !h.edges:
		return 0
	case h.has(roleID):
		return 1
	}
	return 2
}

func openTable(l *load.Loader, source *load.Source) (*parser, error) {
	head, whole, err := source.Head()
	if err != nil {
		return nil, err
	}
	if whole && len(bytes.TrimSpace(head)) == 0 {
		return nil, errors.New("the file is empty")
	}
	found, err := findLayout(head, whole, l.Options)
	if err != nil {
		return nil, err
	}
	if _, err := io.CopyN(io.Discard, source, int64(found.offset)); err != nil {
		return nil, err
	}
	p := &parser{source: source, rows: newSplitter(source, found.delimiter, l.Options.MaxRecord), decimal: byte(l.Options.Decimal)}
	p.rows.line, p.rows.foldCR = found.line, found.foldCR
	if i := slices.Index(dateOrders[:], l.Options.Dates); i >= 0 {
		p.orders = 1 << i
	}
	if found.columns > 0 {
		p.header = edgeListHeader(found.columns, l.Options.Format == format.EdgeList)
		return p, nil
	}
	if found.titles > 0 {
		l.Note(source, "the header is on line %d, and the text above it was passed over", found.line)
	}
	if err := p.rows.next(); err != nil {
		return nil, p.rowError(err)
	}
	p.header, err = parseHeader(titlesOf(p.rows.fields), source.At(found.line, 0))
	return p, err
}

// run parses on a goroutine of its own while the caller's writes to the graph. It does not return
// while that goroutine is reading, as the reader is the caller's.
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
			if b.err = ctx.Err(); b.err == nil {
				p.fill(b)
			}
			last := b.err != nil
			if full <- b; last {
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
			err = l.Bad(r.fault)
		case p.edges:
			err = l.Edge(&r.record)
		default:
			err = l.Node(&r.record)
		}
	}
	return err
}

// remark tells of the columns that are text although they look meant for numbers.
func (p *parser) remark(l *load.Loader) {
	for _, c := range p.columns {
		if e := c.evidence; !c.declared && c.kind == graph.KindString && e.stray != "" && e.numbers >= e.others {
			l.Note(p.source, "the column %s is text, as %s is not a number; --type %s=double would make such rows bad",
				load.Quote(c.title), e.stray, c.key)
		}
		if c.floatID != "" {
			l.Note(p.source, "the ID %s in the column %s is text, and not the same as an integer", load.Quote(c.floatID), load.Quote(c.title))
		}
	}
}
