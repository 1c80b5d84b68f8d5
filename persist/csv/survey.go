package csv

import (
	"bytes"
	"math/bits"
	"strconv"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/load"
)

// An untyped column gets the one type that holds all of its values, so its first value cannot be stored before
// its last has been seen. The survey therefore reads the rest of the table ahead, and collects evidence for each
// column. The same evidence settles spellings. In the column
//
//	1,234
//	2,5
//
// the first value could have a comma between thousands, but the second could not, so both have a decimal comma.
// Dates are settled alike: 13/02/2020 rules out the month coming first in 01/02/2020.

// evidence is what the values of a column show of its type and spelling.
type evidence struct {
	marks     markSet  // the decimal marks that some number requires
	ruledOut  orderSet // the orders of day, month and year that some date contradicts
	spellings uint32   // for each pair in booleans, one bit for its false and one for its true

	notBool, notNumber, notDate bool
	numbers, others             int // how many values are numbers and how many are not, leaving out NaN and Infinity
	addresses                   int // how many of the numbers could be IPv4 addresses
	dates                       int
	stray                       string  // the first of the others
	fraction                    [2]bool // some number has one, if the decimal mark is a point, and if it is a comma
	inexact                     bool    // there is an integer that no float holds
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
		if p.checkFields(ahead) != nil || p.repeatsHeader(ahead.fields) {
			continue
		}
		for i, f := range ahead.fields[:min(len(ahead.fields), len(p.columns))] {
			if c := &p.columns[i]; !c.key.IsNull() && c.kind != graph.KindString && (!p.headless || !isAttributes(f)) {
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
	if len(text) == 0 || isMissingMark(text) || p.isMissing(text) {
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
		if d := readDate(string(text), c.zone); d.valid == 0 {
			e.notDate = true
		} else {
			e.dates++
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
		e.numbers++
		if valid != point|comma {
			e.marks |= valid
		}
		if p.decimal == 0 && valid == comma && isAddress(text) {
			e.addresses++
		}
	case isSpecialFloat(text):
		e.fraction = [2]bool{true, true}
	default:
		e.others++
		if e.others == 1 {
			e.notNumber, e.stray = true, load.Quote(text)
		}
	}
}

// numeric reports whether the column is one of numbers. 192.168.100.101 could be a German number, but a column
// with nothing else is one of addresses.
func (e *evidence) numeric() bool {
	return e.numbers > e.addresses && !e.notNumber && e.marks != point|comma
}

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
	case e.dates > 0 && !e.notDate && e.ruledOut != anyOrder:
		return graph.KindTime
	}
	return graph.KindString
}

// boolean reports whether the spellings show a column of booleans. "true", "false" and "yes" are enough alone.
// Others count only as both halves of one pair, since a column of NO may be countries, and one of F may be sexes.
func (e *evidence) boolean() bool {
	const (
		falseBits    = 0x55555555
		commonWords  = 0b1111 // false, true, no, yes
		certainWords = 0b1011 // the same without no
	)
	onlyCommon := e.spellings&^commonWords == 0 && e.spellings&certainWords != 0
	bothHalves := e.spellings&(e.spellings>>1)&falseBits != 0
	return onlyCommon || bothHalves && bits.OnesCount32(e.spellings) == 2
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

// ordersOf returns the orders that a column's dates may have, by the options, its own dates and those of the table.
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
