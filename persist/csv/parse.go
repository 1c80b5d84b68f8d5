package csv

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A parser turns the rows of one table into records.
type parser struct {
	*header
	ctx     context.Context
	source  *load.Source
	rows    *splitter
	decimal byte     // from the options, or 0
	orders  orderSet // from the options, or 0

	surveyed bool
	strings  *load.Strings
	numbers  numberReader
	item     []byte
	lastType string
}

// A batch is a run of parsed rows. It holds the slices of its records, and is used again and again.
type batch struct {
	rows   []row
	ends   []load.End
	props  []graph.Pair
	labels []string
	err    error // that follows the rows; io.EOF after the last
}

type row struct {
	record load.Record
	fault  *format.Error
}

const batchSize = 512

func (p *parser) fill(b *batch) {
	b.rows, b.ends, b.props, b.labels = b.rows[:0], b.ends[:0], b.props[:0], b.labels[:0]
	for len(b.rows) < batchSize {
		if b.err = p.rows.next(); b.err != nil {
			if !errors.Is(b.err, io.EOF) {
				b.err = p.rowError(b.err)
			}
			return
		}
		if p.repeatsHeader(p.rows.fields) {
			continue
		}
		b.rows = append(b.rows, row{})
		r := &b.rows[len(b.rows)-1]
		if r.fault = p.parseRow(b, r); r.fault != nil && errors.As(r.fault, new(ambiguity)) {
			b.rows, b.err = b.rows[:len(b.rows)-1], r.fault
			return
		}
	}
}

// rowError places an error of the splitter. One of the decoder has its own line.
func (p *parser) rowError(err error) error {
	switch {
	case errors.Is(err, errOpenQuote):
		return p.source.At(p.rows.line, len(p.rows.fields)+1).Wrap(err)
	case errors.Is(err, format.ErrTooLarge):
		return p.source.At(p.rows.line, 0).Wrap(err)
	}
	return p.source.At(0, 0).Wrap(err)
}

// repeatsHeader finds the header again, where files were joined.
func (p *parser) repeatsHeader(fields []field) bool {
	if len(fields) != len(p.columns) || p.ragged {
		return false
	}
	for i := range fields {
		if string(bytes.TrimPrefix(fields[i].text, []byte("\ufeff"))) != p.columns[i].title {
			return false
		}
	}
	return true
}

func (p *parser) checkShape(s *splitter) *format.Error {
	if s.fault != nil {
		return p.source.At(s.line, s.faultAt).Wrap(s.fault)
	}
	if len(s.fields) < p.required {
		return p.source.At(s.line, len(s.fields)+1).Errorf("the row ends after %d of %d fields", len(s.fields), p.required)
	}
	for i := 2; p.weighted && i < len(s.fields); i++ {
		if notWeight(s.fields[i]) {
			return p.source.At(s.line, i+1).Errorf("%s is not a weight; a name with a space needs quotes or --delimiter, "+
				"and --input-format edgelist takes any text after the nodes", load.Quote(s.fields[i].text))
		}
	}
	for i := len(p.columns); i < len(s.fields); i++ {
		if len(s.fields[i].text) > 0 {
			return p.source.At(s.line, i+1).Errorf("the row has %d fields and the table %d columns; "+
				"a field with the delimiter in it needs quotes", len(s.fields), len(p.columns))
		}
	}
	return nil
}

func (p *parser) parseRow(b *batch, r *row) *format.Error {
	if err := p.checkShape(p.rows); err != nil {
		return err
	}
	r.record.At = p.source.At(p.rows.line, 0)
	if p.edges {
		b.ends = append(b.ends, load.End{}, load.End{})
		r.record.Ends, r.record.CreateEnds = b.ends[len(b.ends)-2:], p.convention == plain
	}
	props, labels := len(b.props), len(b.labels)
	for i, f := range p.rows.fields[:min(len(p.rows.fields), len(p.columns))] {
		c := &p.columns[i]
		err := p.parseRole(b, r, i, f)
		if err == nil && !c.key.IsNull() && (len(f.text) > 0 || f.quoted && p.convention != plain) {
			err = p.parseProp(b, r, c, f)
		}
		if err != nil {
			return p.source.At(p.rows.line, i+1).Errorf("%s: %w", c.title, err)
		}
	}
	r.record.Props, r.record.Labels = b.props[props:], b.labels[labels:]
	return nil
}

var errNoID = errors.New("the ID is empty")

func (p *parser) parseRole(b *batch, r *row, i int, f field) error {
	switch c := &p.columns[i]; c.role {
	case roleID:
		r.record.At.Column = i + 1
		if len(f.text) == 0 {
			return errNoID
		}
		if r.record.ID = p.id(c, f.text); c.label != "" {
			b.labels = append(b.labels, c.label)
		}
	case roleFrom, roleTo:
		if len(f.text) == 0 {
			return errNoID
		}
		r.record.Ends[c.role-roleFrom] = load.End{ID: p.id(c, f.text), Column: int32(i + 1)}
	case roleLabel:
		if p.edges {
			if string(f.text) != p.lastType {
				p.lastType = p.strings.Of(f.text)
			}
			r.record.Type = p.lastType
			return nil
		}
		return p.items(f, func(name []byte) error {
			if name = bytes.TrimSpace(name); len(name) > 0 {
				b.labels = append(b.labels, p.strings.Of(name))
			}
			return nil
		})
	case roleUnnamed:
		if len(f.text) > 0 {
			return fmt.Errorf("%s is in a column without a name", load.Quote(f.text))
		}
	}
	return nil
}

func (p *parser) id(c *column, text []byte) graph.Value {
	if c.space != "" {
		p.item = append(append(append(p.item[:0], c.space...), ':'), text...)
		text = p.item
	} else if n, ok := load.Integer(text); ok {
		return graph.Int64(n)
	} else if digits, ok := bytes.CutSuffix(text, []byte(".0")); ok && c.floatID == "" && p.convention == plain {
		if _, ok := load.Integer(digits); ok {
			c.floatID = string(text)
		}
	}
	return graph.String(p.strings.Of(text))
}

func (p *parser) parseProp(b *batch, r *row, c *column, f field) (err error) {
	if p.ragged && isAttributes(f) {
		b.props, err = appendAttributes(b.props, f.text)
		return err
	}
	if c.kind == graph.KindNull {
		p.survey()
	}
	if c.array || c.union && !p.edges {
		return p.parseSeveral(b, r, c, f)
	}
	v, err := p.value(c, f.text)
	if !v.IsNull() {
		b.props = append(b.props, graph.Pair{Key: c.key, Value: v})
	}
	return err
}

// parseSeveral makes several props of a node in Gremlin CSV, and elsewhere a list.
func (p *parser) parseSeveral(b *batch, r *row, c *column, f field) error {
	var values []graph.Value
	take := func(text []byte) error {
		if c.array && !f.quoted {
			text = bytes.TrimSpace(text)
		}
		v, err := p.value(c, text)
		if !v.IsNull() {
			values = append(values, v)
		}
		return err
	}
	asList := c.array && !c.union && p.convention != gremlin || p.edges
	var err error
	if !c.array {
		err = take(f.text)
	} else if len(f.text) > 0 || !asList {
		err = p.items(f, take)
	}
	if asList {
		b.props = append(b.props, graph.Pair{Key: c.key, Value: graph.List(values...)})
		return err
	}
	multi := load.Multi{Key: c.key, Merge: load.UnionInImport, Props: make([]load.Prop, len(values))}
	if c.union {
		multi.Merge = load.Union
	}
	for i, v := range values {
		multi.Props[i].Value = v
	}
	r.record.Multi = append(r.record.Multi, multi)
	return err
}
