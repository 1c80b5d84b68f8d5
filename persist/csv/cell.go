package csv

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/cast"
	"github.com/wendgraph/wend/persist/internal/load"
)

// An ambiguity is a value with two readings. It stops an import even if bad rows are skipped, because skipping
// would drop every row like it.
type ambiguity struct{ error }

// typeNames are the types that a header is written with.
var typeNames = map[graph.Kind]string{
	graph.KindBool: "Bool", graph.KindInt8: "Byte", graph.KindInt16: "Short", graph.KindInt32: "Int", graph.KindInt64: "Long",
	graph.KindFloat32: "Float", graph.KindFloat64: "Double", graph.KindString: "String", graph.KindTime: "Date",
}

// value converts a cell, or an item of one. In a column that is not text, a blank or NA gives null.
func (p *parser) value(c *column, text []byte) (graph.Value, error) {
	if c.kind == graph.KindString {
		return graph.String(p.strings.Of(text)), nil
	}
	text = bytes.TrimSpace(text)
	switch {
	case len(text) == 0 || isMissingMark(text):
		return graph.Value{}, nil
	case c.kind.IsInt():
		return p.integer(c, text)
	case c.kind.IsFloat():
		return p.float(c, text)
	case c.kind == graph.KindTime:
		return p.date(c, text)
	}
	value, pair := readBool(text)
	if pair < 0 {
		return graph.Value{}, mismatch(c, text)
	}
	return graph.Bool(value), nil
}

func mismatch(c *column, text []byte) error {
	return fmt.Errorf("%s is not of the type %s", load.Quote(text), typeNames[c.kind])
}

func overflow(c *column, text []byte) error {
	return fmt.Errorf("%s is out of range for the type %s", load.Quote(text), typeNames[c.kind])
}

func (p *parser) integer(c *column, text []byte) (graph.Value, error) {
	n, ok := load.Integer(text)
	if !ok {
		digits, err := p.number(c, text)
		if err != nil {
			return graph.Value{}, err
		}
		// A tool that has passed a column through floats writes 5.0.
		if before, fraction, _ := bytes.Cut(digits, []byte(".")); len(bytes.Trim(fraction, "0")) == 0 {
			digits = before
		}
		n, err = strconv.ParseInt(string(digits), 10, 64)
		if errors.Is(err, strconv.ErrRange) {
			return graph.Value{}, overflow(c, text)
		}
		if err != nil {
			return graph.Value{}, mismatch(c, text)
		}
	}
	v, ok := cast.Int(n, c.kind)
	if !ok {
		return v, overflow(c, text)
	}
	return v, nil
}

func (p *parser) float(c *column, text []byte) (graph.Value, error) {
	digits, err := p.number(c, text)
	if err != nil {
		if !isSpecialFloat(text) {
			return graph.Value{}, err
		}
		digits = text
	}
	v, err := load.FloatOfKind(c.kind, string(digits))
	if err != nil {
		return v, overflow(c, text)
	}
	return v, nil
}

// number returns a number in the spelling that strconv reads. It tries both decimal marks, and asks the rest of
// the table only if they give different numbers.
func (p *parser) number(c *column, text []byte) ([]byte, error) {
	mark := p.decimal
	if mark == 0 {
		withComma := p.numbers.read(text, ',')
		switch withPoint := p.numbers.read(text, '.'); {
		case withPoint == notNumber && withComma == notNumber:
			return nil, mismatch(c, text)
		case withPoint == withComma:
			return p.numbers.plain, nil
		case withComma == notNumber:
			c.evidence.marks |= point
			return p.numbers.plain, nil
		case withPoint == notNumber:
			c.evidence.marks |= comma
			mark = ','
		default:
			mark = p.settleMark(c, withPoint)
			if mark == 0 {
				return nil, ambiguity{fmt.Errorf("%s may have a decimal mark or a separator of thousands; "+
					"name the decimal mark with --decimal . or --decimal ,%s", load.Quote(text), orAsText(c))}
			}
		}
	}
	if p.numbers.read(text, mark) == notNumber {
		return nil, mismatch(c, text)
	}
	return p.numbers.plain, nil
}

// settleMark returns the decimal mark for a number such as 1.234 or 1,234, or 0 if nothing tells.
func (p *parser) settleMark(c *column, withPoint numberForm) byte {
	// Where commas part the fields, a point is a decimal point, and a comma in an integer parts thousands.
	usual := withPoint == fractional && p.rows.delimiter != ';' || c.kind.IsInt() && p.rows.delimiter == ','
	if usual && p.rows.delimiter == ',' && p.markOf(c) != ',' {
		return '.'
	}
	p.survey()
	if mark := p.markOf(c); mark != 0 || !usual {
		return mark
	}
	return '.'
}

func orAsText(c *column) string {
	if c.declared {
		return ""
	}
	return fmt.Sprintf(" (or keep the text with --type %s)", load.ShellWords(c.key.Text()+"=string"))
}

func (p *parser) date(c *column, text []byte) (graph.Value, error) {
	spelled := string(text)
	if _, compact := load.Integer(text); compact && len(text) == len("20060102") {
		spelled = spelled[:4] + "-" + spelled[4:6] + "-" + spelled[6:]
	}
	d := readDate(spelled, c.zone)
	t, meanings := d.under(anyOrder)
	if meanings > 1 || meanings == 1 && d.valid != anyOrder {
		if p.orders == 0 {
			p.survey()
		}
		if orders := p.ordersOf(c); orders != 0 {
			t, meanings = d.under(orders)
		}
	}
	switch meanings {
	case 0:
		return graph.Value{}, mismatch(c, text)
	case 1:
		return graph.Time(t), nil
	}
	return graph.Value{}, ambiguity{fmt.Errorf("the order of day, month and year in %s is not clear; "+
		"name it with --dates dmy, mdy or ymd%s", load.Quote(text), orAsText(c))}
}

// items calls take with each part of a cell between semicolons. `\;` is a semicolon.
func (p *parser) items(f field, take func([]byte) error) error {
	p.item = p.item[:0]
	for i := 0; i <= len(f.text); i++ {
		if i < len(f.text) && f.text[i] != ';' {
			if bytes.HasPrefix(f.text[i:], []byte(`\;`)) {
				i++
			}
			p.item = append(p.item, f.text[i])
			continue
		}
		if err := take(p.item); err != nil {
			return err
		}
		p.item = p.item[:0]
	}
	return nil
}
