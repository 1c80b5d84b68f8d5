package csv

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A layout is what the start of a file shows of its table.
type layout struct {
	delimiter byte
	offset    int // of the header, or of the first row if there is none
	line      int
	titles    int  // lines with text above the header
	foldCR    bool // lines end in CR or CRLF
	columns   int  // of an edge list without a header
}

// How far down a header is looked for, in lines that are not empty or comments.
const maxTitleLines = 20

var separatorLine = regexp.MustCompile(`(?i)^"?sep=([[:ascii:]])"?\s*$`) // as Excel reads and writes it

func findLayout(head []byte, whole bool, options format.Options) (layout, error) {
	delimiters := []byte{',', ';', '\t', '|', blanks}
	if options.Delimiter != 0 {
		delimiters = []byte{byte(options.Delimiter)}
	}
	if options.Format != format.EdgeList {
		if found, ok := findHeader(head, delimiters); ok {
			return found, nil
		}
	}
	if end := bytes.LastIndexAny(head, "\r\n"); !whole && end >= 0 {
		head = head[:end]
	}
	if options.Delimiter == 0 {
		delimiters = []byte{blanks, ',', ';'}
		if spacedNames(head) {
			delimiters[0] = '\t'
		}
	}
	for _, delimiter := range delimiters {
		if found, ok := findEdgeList(head, delimiter, options.Format == format.EdgeList); ok {
			return found, nil
		}
	}
	start, _ := skipComments(head)
	first, _ := cutLine(head[start:])
	return layout{}, fmt.Errorf("no header was found in the text that starts %s: nodes need a column id, ~id or :ID, and edges "+
		"source and target, from and to, ~from and ~to, or :START_ID and :END_ID; --delimiter names an unusual delimiter, "+
		"and --input-format edgelist reads pairs of nodes without a header", load.Quote(first))
}

func cutLine(text []byte) (line, rest []byte) {
	end := bytes.IndexAny(text, "\r\n")
	if end < 0 {
		return text, nil
	}
	if bytes.HasPrefix(text[end:], []byte("\r\n")) {
		return text[:end], text[end+2:]
	}
	return text[:end], text[end+1:]
}

func isComment(line []byte) bool {
	line = bytes.TrimSpace(line)
	return len(line) > 0 && (line[0] == '#' || line[0] == '%')
}

// skipComments returns where the first line is that is neither empty nor a comment.
func skipComments(head []byte) (offset, number int) {
	for number = 1; offset < len(head); number++ {
		line, rest := cutLine(head[offset:])
		if len(bytes.TrimSpace(line)) > 0 && !isComment(line) {
			break
		}
		offset = len(head) - len(rest)
	}
	return offset, number
}

func findHeader(head []byte, delimiters []byte) (layout, bool) {
	found := layout{line: 1}
	for rest := head; len(rest) > 0 && found.titles <= maxTitleLines; found.line++ {
		line, after := cutLine(rest)
		found.offset = len(head) - len(rest)
		if m := separatorLine.FindSubmatch(line); m != nil && len(delimiters) > 1 {
			delimiters = m[1]
		} else if len(bytes.Trim(line, " \t,;\"")) > 0 {
			if found.tryHeader(rest, line, delimiters) {
				return found, true
			}
			if !isComment(line) {
				found.titles++
			}
		}
		rest = after
	}
	return found, false
}

// tryHeader takes the delimiter that finds the most reserved names in the row at the start of text.
func (l *layout) tryHeader(text, line []byte, delimiters []byte) bool {
	best := 0
	for _, delimiter := range delimiters {
		s := splitText(text, delimiter)
		if s.next() != nil || s.start > 0 || s.fault != nil {
			continue
		}
		titles := titlesOf(s.fields)
		if conventionOf(titles) == 0 || isComment(line) && len(s.fields[0].text) > 1 {
			continue
		}
		// Between blanks, the words of a title or of a row could pass for a header.
		if delimiter == blanks && len(delimiters) > 1 && (best > 0 || l.titles > 0 || !startsWithEnds(titles)) {
			continue
		}
		if score := reservedCount(titles)<<16 + len(titles); score > best {
			best, l.delimiter = score, delimiter
			l.foldCR = bytes.ContainsRune(text[max(s.end-2, 0):s.end], '\r')
		}
	}
	return best > 0
}

func startsWithEnds(titles []string) bool { return len(titles) > 1 && len(plainRoles(titles[:2])) > 1 }

func reservedCount(titles []string) (count int) {
	reserved := plainRoles(titles)
	for _, title := range titles {
		if name := fold(title); gremlinRoles[name] != roleProp || reserved[name] != roleProp || neo4jRole(title) != roleProp {
			count++
		}
	}
	return count
}

func titlesOf(fields []field) []string {
	titles := make([]string, len(fields))
	for i, f := range fields {
		titles[i] = string(bytes.Trim(f.text, " \t\u00a0\ufeff"))
	}
	return titles
}

// spacedNames reports whether tabs part every row of an edge list, and some node has a space in its name.
func spacedNames(head []byte) (spaced bool) {
	start, _ := skipComments(head)
	for s := splitText(head[start:], '\t'); s.next() == nil; {
		if len(s.fields) < 2 {
			return false
		}
		spaced = spaced || bytes.ContainsRune(s.fields[0].text, ' ') || bytes.ContainsRune(s.fields[1].text, ' ')
	}
	return spaced
}

// findEdgeList looks for rows of two nodes, perhaps with numbers after them. Unless forced, it declines
// what could as well be prose, or a table whose header has other names than ours.
func findEdgeList(head []byte, delimiter byte, forced bool) (layout, bool) {
	found := layout{delimiter: delimiter, columns: 2}
	found.offset, found.line = skipComments(head)
	var rows, fit, numeric int
	var firstNumeric bool
	s := splitText(head[found.offset:], delimiter)
	err := s.next()
	for ; err == nil; err = s.next() {
		if rows++; fitsEdgeList(s.fields, delimiter, forced) {
			fit++
			found.columns = max(found.columns, len(s.fields))
		} else if rows == 1 {
			return found, false
		}
		if len(s.fields) > 1 && isNumber(s.fields[1]) {
			numeric++
			firstNumeric = firstNumeric || rows == 1
		}
	}
	looksTitled := rows > 1 && !firstNumeric && numeric == rows-1
	return found, forced || errors.Is(err, io.EOF) && 2*fit >= rows && !looksTitled
}

func fitsEdgeList(fields []field, delimiter byte, forced bool) bool {
	if len(fields) < 2 || delimiter == blanks && bytes.ContainsAny(fields[0].text, ",;") && !fields[0].quoted {
		return false
	}
	if forced {
		return true
	}
	if delimiter > blanks && (!isNumber(fields[0]) || !isNumber(fields[1])) || bytes.ContainsAny(fields[1].text, ",;\x00") {
		return false
	}
	return len(fields) <= 4 && !slices.ContainsFunc(fields[2:], notWeight)
}

func notWeight(f field) bool {
	return len(f.text) > 0 && !isNumber(f) && !isAttributes(f) && !isSpecialFloat(f.text)
}

func isNumber(f field) bool {
	var n numberReader
	return n.read(f.text, '.') != notNumber || n.read(f.text, ',') != notNumber
}

// edgeListHeader names the columns of an edge list: source, target, weight, column4 and so on.
func edgeListHeader(columns int, forced bool) *header {
	h := &header{convention: plain, edges: true, required: 2, ragged: true, weighted: !forced}
	h.columns = []column{{title: "source", role: roleFrom}, {title: "target", role: roleTo}}
	for number := 3; number <= max(columns, 3); number++ {
		title := "weight"
		if number > 3 {
			title = fmt.Sprint("column", number)
		}
		h.columns = append(h.columns, column{title: title, key: graph.String(title)})
	}
	return h
}
