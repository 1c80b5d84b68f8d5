package csv

import (
	"bytes"
	"math/bits"
	"strconv"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/load"
)

// evidence is what the values of a column show of its type and spelling.
type evidence struct {
	marks     markSet  // that some number could be read with only
	ruledOut  orderSet // by some date
	spellings uint32   // of booleans, two bits for each pair

	notBool, notNumber, notDate bool
	numbers, others             int     // values, without NaN and Infinity
	stray                       string  // the first of the others
	fraction                    [2]bool // under the point, and under the comma
	inexact                     bool    // an integer that no float holds
}

// Once other values outnumber the numbers of a column by this many, they are not counted further.
const plainlyText = 100

type markSet uint8

const (
	point markSet = 1 << iota
	comma
)

// survey reads the rest of the table ahead, once, to learn what one row cannot tell. An error that
// stops it will stop the reading too, at the same row.
func (p *parser) survey() {
	if p.surveyed {
		return
	}
	p.surveyed = true
	for ahead := p.rows.lookAhead(); p.ctx.Err() == nil && ahead.next() == nil; {
		if p.checkShape(ahead) != nil || p.repeatsHeader(ahead.fields) {
			continue
		}
		for i, f := range ahead.fields[:min(len(ahead.fields), len(p.columns))] {
			if c := &p.columns[i]; !c.key.IsNull() && c.kind != graph.KindString && (!p.ragged || !isAttributes(f)) {
				p.observeCell(c, f.text)
			}
		}
	}
	for i := range p.columns {
		if c := &p.columns[i]; !c.declared {
			c.kind = c.evidence.kindUnder(p.markOf(c))
		}
	}
}

func (p *parser) observeCell(c *column, text []byte) {
	if !c.array {
		p.observe(c, bytes.TrimSpace(text))
		return
	}
	for item := range bytes.SplitSeq(text, []byte(";")) {
		p.observe(c, bytes.TrimSpace(item))
	}
}

func (p *parser) observe(c *column, text []byte) {
	if len(text) == 0 {
		return
	}
	e := &c.evidence
	if !c.declared && !e.notBool {
		e.observeBool(text)
	}
	if c.kind.IsNumber() || !c.declared && e.others <= e.numbers+plainlyText {
		p.observeNumber(e, text)
	}
	if c.kind == graph.KindTime || !c.declared && !e.notDate {
		if d := readDate(string(text)); d.valid == 0 {
			e.notDate = true
		} else {
			e.ruledOut |= anyOrder &^ d.valid
		}
	}
}

func (e *evidence) observeBool(text []byte) {
	value, pair := readBool(text)
	switch {
	case pair < 0 || text[0] <= '9':
		e.notBool = true
	case value:
		e.spellings |= 2 << (2 * pair)
	default:
		e.spellings |= 1 << (2 * pair)
	}
}

func (p *parser) observeNumber(e *evidence, text []byte) {
	const exactInFloat = 1 << 53
	if n, ok := load.Integer(text); ok {
		e.numbers++
		e.inexact = e.inexact || n > exactInFloat || n < -exactInFloat
		return
	}
	var valid markSet
	for i, mark := range []byte(".,") {
		found := p.numbers.read(text, mark)
		if found == notNumber || p.decimal != 0 && mark != p.decimal {
			continue
		}
		valid |= 1 << i
		var err error
		if found == whole {
			_, err = strconv.ParseInt(string(p.numbers.plain), 10, 64)
		} else {
			_, err = strconv.ParseFloat(string(p.numbers.plain), 64)
			e.fraction[i] = true
		}
		e.notNumber = e.notNumber || err != nil || p.numbers.looksLikeCode(text, found)
	}
	switch {
	case valid != 0:
		if e.numbers++; valid != point|comma {
			e.marks |= valid
		}
	case isSpecialFloat(text):
		e.fraction = [2]bool{true, true}
	default:
		if e.others++; e.others == 1 {
			e.notNumber, e.stray = true, load.Quote(text)
		}
	}
}

func (e *evidence) numeric() bool { return e.numbers > 0 && !e.notNumber && e.marks != point|comma }

// kindUnder returns the one type that holds all the values of an untyped column.
func (e *evidence) kindUnder(mark byte) graph.Kind {
	fraction := mark != ',' && e.fraction[0] || mark != '.' && e.fraction[1]
	switch {
	case e.numeric() && !fraction:
		return graph.KindInt64
	case e.numeric() && !e.inexact:
		return graph.KindFloat64
	case !e.notBool && e.boolean():
		return graph.KindBool
	case !e.notDate && e.ruledOut != anyOrder:
		return graph.KindTime
	}
	return graph.KindString
}

// boolean holds for true, false or yes, and for both halves of a pair: a column of NO alone may be countries.
func (e *evidence) boolean() bool {
	const falses, certain = 0x55555555, 0b1011
	paired := e.spellings & (e.spellings >> 1) & falses
	return e.spellings&certain != 0 && e.spellings < 1<<4 || paired != 0 && bits.OnesCount32(e.spellings) == 2
}

// markOf returns the decimal mark of a column, by the options, its own numbers or else those of the
// table. It is 0 if none of them tells.
func (p *parser) markOf(c *column) byte {
	if p.decimal != 0 {
		return p.decimal
	}
	marks := c.evidence.marks
	for i := 0; c.evidence.marks == 0 && i < len(p.columns); i++ {
		if other := &p.columns[i]; other.declared || other.evidence.numeric() {
			marks |= other.evidence.marks
		}
	}
	return [...]byte{point: '.', comma: ',', point | comma: 0}[marks]
}

// ordersOf returns the orders that a column's dates may have, by the same steps.
func (p *parser) ordersOf(c *column) orderSet {
	if p.orders != 0 {
		return p.orders
	}
	own := anyOrder &^ c.evidence.ruledOut
	shared := own
	for i := range p.columns {
		if other := &p.columns[i]; other.kind == graph.KindTime {
			shared &^= other.evidence.ruledOut
		}
	}
	if shared == 0 {
		return own
	}
	return shared
}
