package csv

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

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
	missing []string // texts that the user has said stand for no value
	matrix  *matrix  // if the file is Matrix Market

	rowCount    int
	withoutEnds int // rows that gave no edge, as an end is missing
	surveyed    bool
	strings     *load.Strings
	numbers     numberReader
	item        []byte // a buffer for one item of a cell, or one ID
	lastType    string // of an edge, as the next is likely to have the same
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
		b.err = p.rows.next()
		if b.err != nil {
			if !errors.Is(b.err, io.EOF) {
				b.err = p.rowError(b.err)
			}
			return
		}
		if p.repeatsHeader(p.rows.fields) {
			continue
		}
		p.rowCount++
		b.err = p.addRow(b)
		if b.err != nil {
			return
		}
	}
}

// addRow adds what the current row describes to a batch, or its fault. It returns only what ends the import.
func (p *parser) addRow(b *batch) error {
	fault := p.checkFields(p.rows)
	switch {
	case fault != nil:
		b.rows = append(b.rows, row{fault: fault})
	case p.adjacency:
		p.addNeighbours(b)
	case p.lacksEnd():
		p.withoutEnds++
	default:
		b.rows = append(b.rows, row{})
		r := &b.rows[len(b.rows)-1]
		r.fault = p.parseRow(b, r)
		if fault := r.fault; fault != nil && errors.As(fault, new(ambiguity)) {
			b.rows = b.rows[:len(b.rows)-1]
			return fault
		}
	}
	return nil
}

// isMissing reports whether the user has named a text as standing for no value.
func (p *parser) isMissing(text []byte) bool {
	return len(p.missing) > 0 && slices.Contains(p.missing, string(text))
}

// lacksEnd reports whether the row is no edge because an end is missing, which is usual for a foreign key.
func (p *parser) lacksEnd() bool {
	foreignKey := p.source.Table.NoProps
	if !p.edges || p.mixed || len(p.missing) == 0 && !foreignKey {
		return false
	}
	for _, end := range [...]role{roleFrom, roleTo} {
		if text := p.rows.fields[p.place(end)].text; p.isMissing(text) || foreignKey && len(text) == 0 {
			return true
		}
	}
	return false
}

// addNeighbours adds the first field of the row as a node, with an edge to each of the others.
func (p *parser) addNeighbours(b *batch) {
	at := p.source.At(p.rows.line, 0)
	from := p.id(&p.columns[0], p.rows.fields[0].text)
	b.rows = append(b.rows, row{record: load.Record{At: at, ID: from}})
	for _, f := range p.rows.fields[1:] {
		if len(f.text) > 0 {
			b.ends = append(b.ends, load.End{ID: from}, load.End{ID: p.id(&p.columns[1], f.text)})
			b.rows = append(b.rows, row{record: load.Record{At: at, Ends: b.ends[len(b.ends)-2:], Type: p.fixedType(), CreateEnds: true}})
		}
	}
}

func (h *header) fixedType() string {
	if len(h.labels) == 0 {
		return ""
	}
	return h.labels[0]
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
	if len(fields) != len(p.columns) || p.headless {
		return false
	}
	for i := range fields {
		if string(bytes.TrimPrefix(fields[i].text, []byte("\ufeff"))) != p.columns[i].title {
			return false
		}
	}
	return true
}

func (p *parser) checkFields(s *splitter) *format.Error {
	if s.fault != nil {
		return p.source.At(s.line, s.faultAt).Wrap(s.fault)
	}
	if len(s.fields) < p.required {
		return p.source.At(s.line, len(s.fields)+1).Errorf("the row ends after %d of %d fields", len(s.fields), p.required)
	}
	for i := 2; p.weighted && i < len(s.fields); i++ {
		if notWeight(s.fields[i]) {
			return p.source.At(s.line, i+1).Errorf("%s is not a weight; a name with a space needs quotes or --delimiter, "+
				"and a further column needs a name from --columns", load.Quote(s.fields[i].text))
		}
	}
	for i := len(p.columns); i < len(s.fields) && !p.adjacency; i++ {
		if len(s.fields[i].text) > 0 {
			return p.source.At(s.line, i+1).Errorf("the row has %d fields and the table %d columns; "+
				"a field with the delimiter in it needs quotes", len(s.fields), len(p.columns))
		}
	}
	return nil
}

func (p *parser) parseRow(b *batch, r *row) *format.Error {
	fields := p.rows.fields[:min(len(p.rows.fields), len(p.columns))]
	firstProp, firstLabel := len(b.props), len(b.labels)
	r.record.At = p.source.At(p.rows.line, 0)
	if p.edges && (!p.mixed || len(fields[p.place(roleFrom)].text) > 0) {
		b.ends = append(b.ends, load.End{}, load.End{})
		r.record.Ends, r.record.Type = b.ends[len(b.ends)-2:], p.fixedType()
		r.record.CreateEnds = p.convention == plain && p.matrix == nil
	} else {
		b.labels = append(b.labels, p.labels...)
	}
	for i, f := range fields {
		c := &p.columns[i]
		if p.isMissing(f.text) || p.mixed && len(f.text) == 0 {
			if !c.isRequired(&r.record) {
				continue
			}
			f = field{}
		}
		err := p.parseRole(b, r, i, f)
		if err == nil && !c.key.IsNull() && (len(f.text) > 0 || f.quoted && p.convention != plain) {
			err = p.parseProp(b, r, c, f)
		}
		if err != nil {
			return p.source.At(p.rows.line, i+1).Errorf("%s: %w", cmp.Or(c.title, "no title"), err)
		}
	}
	r.record.Props, r.record.Labels = b.props[firstProp:], b.labels[firstLabel:]
	return nil
}

// isRequired reports whether a record is incomplete without a value in this column.
func (c *column) isRequired(r *load.Record) bool {
	if len(r.Ends) > 0 {
		return c.role == roleFrom || c.role == roleTo
	}
	return c.role == roleID
}

var errNoID = errors.New("the ID is empty")

// parseRole takes what a field tells apart from a prop: an ID, an end or labels.
func (p *parser) parseRole(b *batch, r *row, i int, f field) error {
	switch c := &p.columns[i]; c.role {
	case roleID:
		r.record.At.Column = i + 1
		r.record.ID = p.id(c, f.text)
		return p.checkID(f)
	case roleFrom, roleTo:
		if len(r.record.Ends) == 0 {
			return errors.New("a node has no target")
		}
		r.record.Ends[c.role-roleFrom] = load.End{ID: p.id(c, f.text), Column: int32(i + 1)}
		return p.checkID(f)
	case roleLabel:
		return p.parseLabels(b, r, f)
	case roleUnnamed:
		if len(f.text) > 0 {
			return fmt.Errorf("%s is in a column without a name", load.Quote(f.text))
		}
	}
	return nil
}

func (p *parser) checkID(f field) error {
	switch {
	case len(f.text) == 0:
		return errNoID
	case string(f.text) == `\N` && p.convention == plain && !f.quoted:
		return errors.New(`the ID is missing; with --missing '\N' an edge that lacks a node is left out`)
	}
	return nil
}

func (p *parser) parseLabels(b *batch, r *row, f field) error {
	if len(r.record.Ends) > 0 {
		if string(f.text) != p.lastType {
			p.lastType = p.strings.Of(f.text)
		}
		r.record.Type = cmp.Or(p.lastType, r.record.Type)
		return nil
	}
	if p.mixed || p.convention == plain && bytes.HasPrefix(f.text, []byte(":")) { // Neo4j's :Person:Actor
		f.text = bytes.ReplaceAll(f.text, []byte(":"), []byte(";"))
	}
	return p.items(f, func(name []byte) error {
		name = bytes.TrimSpace(name)
		if len(name) > 0 {
			b.labels = append(b.labels, p.strings.Of(name))
		}
		return nil
	})
}

func (p *parser) id(c *column, text []byte) graph.Value {
	if c.space != "" {
		p.item = append(append(append(p.item[:0], c.space...), ':'), text...)
		return graph.String(p.strings.Of(p.item))
	}
	if n, ok := load.Integer(text); ok {
		c.intIDs = true
		return graph.Int64(n)
	}
	if c.oddID == "" && p.convention == plain && (isWholeFloat(text) || isMissingMark(text)) {
		c.oddID = string(text)
	}
	return graph.String(p.strings.Of(text))
}

// isWholeFloat recognizes an integer that a tool has passed through a float, such as 7.0.
func isWholeFloat(text []byte) bool {
	digits, found := bytes.CutSuffix(text, []byte(".0"))
	_, isInteger := load.Integer(digits)
	return found && isInteger
}

func (p *parser) parseProp(b *batch, r *row, c *column, f field) (err error) {
	if p.headless && isAttributes(f) {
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
