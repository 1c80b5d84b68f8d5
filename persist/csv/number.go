package csv

import (
	"bytes"
	"net/netip"
	"slices"
)

// A numberForm tells what sort of number a text is, given one decimal mark.
type numberForm uint8

const (
	notNumber numberForm = iota
	whole
	fractional // with a decimal mark or an exponent
)

// A numberReader reads numbers as people write them, with either decimal mark and with digits in groups.
// With the comma as the mark, "-1.234,5" is read into "-1234.5".
type numberReader struct {
	plain  []byte // the last number as strconv reads it
	spaced bool   // its digits were grouped by ordinary spaces
}

var groupMarks = []string{" ", "\u00a0", "\u202f", "\u2009", "'", "\u2019"}

func (n *numberReader) read(text []byte, mark byte) numberForm {
	n.plain, n.spaced = n.plain[:0], false
	text = n.sign(text)
	rest, ok := n.integerPart(text, mark)
	digits, found := len(text)-len(rest), whole
	if len(rest) > 0 && rest[0] == mark {
		n.plain = append(n.plain, '.')
		count := n.digits(rest[1:])
		digits, rest, found = digits+count, rest[1+count:], fractional
	}
	if len(rest) > 1 && rest[0]|0x20 == 'e' {
		n.plain = append(n.plain, 'e')
		rest = n.sign(rest[1:])
		count := n.digits(rest)
		ok, rest, found = ok && count > 0, rest[count:], fractional
	}
	if !ok || digits == 0 || len(rest) > 0 {
		return notNumber
	}
	return found
}

func (n *numberReader) sign(text []byte) []byte {
	for _, minus := range [...]string{"-", "\u2212"} {
		if rest, ok := bytes.CutPrefix(text, []byte(minus)); ok {
			n.plain = append(n.plain, '-')
			return rest
		}
	}
	return bytes.TrimPrefix(text, []byte("+"))
}

func (n *numberReader) digits(text []byte) (count int) {
	for count < len(text) && text[count]-'0' <= 9 {
		count++
	}
	n.plain = append(n.plain, text[:count]...)
	return count
}

// integerPart takes the digits before the decimal mark, which may be in groups of three.
func (n *numberReader) integerPart(text []byte, mark byte) (rest []byte, ok bool) {
	first := n.digits(text)
	rest = text[first:]
	if len(rest) == 0 || rest[0] == mark || first == 0 || first > 3 || text[0] == '0' {
		return rest, true
	}
	separator := ","
	if mark == ',' {
		separator = "."
	}
	for _, other := range groupMarks {
		if bytes.HasPrefix(rest, []byte(other)) {
			separator, n.spaced = other, other == " "
		}
	}
	for bytes.HasPrefix(rest, []byte(separator)) {
		rest = rest[len(separator):]
		if n.digits(rest) != 3 {
			return rest, false
		}
		rest = rest[3:]
	}
	return rest, true
}

// looksLikeCode reports whether the last number, read from text, would lose something as a number:
// a leading zero or plus, or the spaces of a telephone number.
func (n *numberReader) looksLikeCode(text []byte, found numberForm) bool {
	digits := bytes.TrimPrefix(n.plain, []byte("-"))
	return len(digits) > 1 && digits[0] == '0' && digits[1]-'0' <= 9 || found == whole && (text[0] == '+' || n.spaced)
}

func isAddress(text []byte) bool {
	_, err := netip.ParseAddr(string(text))
	return err == nil
}

// isMissingMark recognizes what R, spreadsheets and SQL dumps write for a missing value. These are missing among
// numbers, dates and booleans. Among text they are text, as NA is also Namibia.
func isMissingMark(text []byte) bool {
	switch string(text) {
	case "NA", "N/A", "n/a", "#N/A", "<NA>", `\N`, "NULL", "null":
		return true
	}
	return false
}

var specialFloats = []string{"nan", "infinity", "+infinity", "-infinity", "inf", "+inf", "-inf"}

func isSpecialFloat(text []byte) bool {
	return slices.ContainsFunc(specialFloats, func(name string) bool { return bytes.EqualFold(text, []byte(name)) })
}

// The spellings of false and true.
var booleans = [...][2]string{
	{"false", "true"}, {"no", "yes"}, {"n", "y"}, {"f", "t"}, {"off", "on"}, {"0", "1"},
	{"falsch", "wahr"}, {"faux", "vrai"}, {"falso", "verdadero"},
}

// readBool returns a boolean and the index of its pair of spellings, or -1.
func readBool(text []byte) (value bool, pair int) {
	for pair, spellings := range booleans {
		for truth, spelling := range spellings {
			if len(text) == len(spelling) && bytes.EqualFold(text, []byte(spelling)) {
				return truth == 1, pair
			}
		}
	}
	return false, -1
}
