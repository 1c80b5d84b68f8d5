package csv

import (
	"bytes"
	"slices"
	"strings"

	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A sample is the first rows of a file that has no known header, split at one delimiter.
type sample struct {
	delimiter byte
	rows      [][]string
	whole     bool // these are all of the file's rows
}

// sample splits the rows after the leading comments.
func (f *file) sample(delimiter byte) sample {
	text := f.head
	if end := bytes.LastIndexAny(text, "\r\n"); !f.whole && end >= 0 {
		text = text[:end] // the last line is cut short
	}
	offset, _ := skipLines(text, isComment)
	s := sample{delimiter: delimiter, whole: f.whole}
	for rows := splitText(text[offset:], delimiter); rows.next() == nil; {
		s.rows = append(s.rows, titlesOf(rows.fields))
	}
	return s
}

// likeliestTable returns the sample in which nearly all rows are as wide as the first, and that is widest.
// It has no rows if there is none.
func (f *file) likeliestTable(options format.Options) (best sample) {
	for _, delimiter := range delimitersOf(options) {
		s := f.sample(delimiter)
		if len(s.rows) == 0 || delimiter == blanks && best.width() > 1 {
			continue
		}
		total := len(s.rows)
		width := len(s.rows[0])
		s.rows = slices.DeleteFunc(s.rows, func(row []string) bool { return len(row) != width })
		if 2*len(s.rows) > total && width > best.width() {
			best = s
		}
	}
	return best
}

// width returns the number of fields in the first row.
func (s sample) width() int {
	if len(s.rows) == 0 {
		return 0
	}
	return len(s.rows[0])
}

// body returns the sample without its first row.
func (s sample) body() sample {
	s.rows = s.rows[min(1, len(s.rows)):]
	return s
}

// column returns the fields at one place, of the rows that have one.
func (s sample) column(i int) (fields []string) {
	for _, row := range s.rows {
		if i < len(row) {
			fields = append(fields, row[i])
		}
	}
	return fields
}

// widths returns how many different numbers of fields the rows have.
func (s sample) widths() int {
	seen := map[int]bool{}
	for _, row := range s.rows {
		seen[len(row)] = true
	}
	return len(seen)
}

// hasWordAboveNumbers reports whether one of the first columns shows the first row to be a header.
func (s sample) hasWordAboveNumbers(columns int) bool {
	isValue := func(text string) bool { return text == "" || isNumber(text) || isMissingMark([]byte(text)) }
	for i := range min(columns, s.width()) {
		below := s.body().column(i)
		if !isValue(s.rows[0][i]) && all(below, isValue) && slices.ContainsFunc(below, isNumber) {
			return true
		}
	}
	return false
}

// startsWithNodes reports whether two fields of the first row come again below, perhaps with other numbers at the end.
func (s sample) startsWithNodes(from, to int) bool {
	if max(from, to) >= s.width() {
		return false
	}
	first := s.rows[0]
	recurs := func(text string) bool {
		stem := strings.TrimRight(text, "0123456789")
		isNumbered := stem != text && stem != ""
		return text == first[from] || text == first[to] || isNumbered && first[from] == stem+"1"
	}
	return slices.ContainsFunc(s.body().rows, func(row []string) bool {
		return max(from, to) < len(row) && !slices.Equal(row, first) && (recurs(row[from]) || recurs(row[to]))
	})
}

func (s sample) allIntegers() bool { return all(slices.Concat(s.rows...), isInteger) }

// all reports whether there are fields, and each passes a test.
func all(fields []string, test func(string) bool) bool {
	return len(fields) > 0 && !slices.ContainsFunc(fields, func(text string) bool { return !test(text) })
}

// frequencies counts how often each text occurs.
func frequencies(fields []string) map[string]int {
	counts := map[string]int{}
	for _, text := range fields {
		counts[text]++
	}
	return counts
}

// shareValues returns how many values two columns have in common, or 0 if that is less than a quarter of either's.
func shareValues(a, b map[string]int) (shared int) {
	for text := range a {
		shared += min(b[text], 1)
	}
	if 4*shared < max(len(a), len(b)) {
		return 0
	}
	return shared
}

func distinct(fields []string) bool { return len(frequencies(fields)) == len(fields) }

func isInteger(text string) bool {
	_, ok := load.Integer(text)
	return ok
}

func isNumber(text string) bool {
	var n numberReader
	return n.read([]byte(text), '.') != notNumber || n.read([]byte(text), ',') != notNumber
}

func isWord(text string) bool { return text != "" && !isNumber(text) }

func isFraction(text string) bool {
	var n numberReader
	return n.read([]byte(text), '.') == fractional && !isWholeFloat([]byte(text))
}
