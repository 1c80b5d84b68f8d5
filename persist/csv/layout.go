package csv

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A file is a source with what its start shows of its table.
type file struct {
	source *load.Source
	head   []byte // the start of the text
	whole  bool   // that is all of it
	layout
}

// A layout tells where the rows of a file are, and where their columns are named.
type layout struct {
	delimiter byte
	offset    int  // of the header, or of the first row if there is none
	line      int  // of that offset
	foldCR    bool // lines end in CR or CRLF

	titles     []string      // of the columns, from this file, another, or the user
	titlesAt   load.Position // for errors in them
	ownHeader  bool          // the titles are the first row at the offset
	titleLines int           // with text, above that row
	headerOnly bool          // no row follows it

	header *header // of a format with fixed columns, in place of titles
	matrix *matrix
}

func (l *layout) known() bool { return l.titles != nil || l.header != nil }

// findLayouts finds the layout of each source. Those with a header come first, as others may borrow it.
func findLayouts(l *load.Loader) ([]*file, error) {
	var files []*file
	for _, source := range l.Sources {
		head, whole, err := source.Head()
		f := &file{source: source, head: head, whole: whole}
		if err == nil {
			err = f.findOwnLayout(l)
		}
		if err != nil {
			return nil, source.At(0, 0).Wrap(err)
		}
		files = append(files, f)
	}
	if l.Options.Format == "" || l.Options.Format == format.CSV {
		lendHeaders(l, files)
	}
	for _, f := range files {
		if f.titleLines > 0 {
			l.Note(f.source, "the header is on line %d, and the text above it was passed over", f.line)
		}
		if f.known() {
			continue
		}
		if err := f.findHeadlessLayout(l); err != nil {
			return nil, f.source.At(0, 0).Wrap(err)
		}
	}
	return files, nil
}

// findOwnLayout looks for what the file itself declares, or the user has said of this very file.
func (f *file) findOwnLayout(l *load.Loader) error {
	switch forced := l.Options.Format; {
	case len(f.source.Table.Own.Columns) > 0:
		return f.useColumns(l)
	case forced == format.MatrixMarket || matrixMark.Match(f.head):
		return f.findMatrix(l)
	case forced == format.AdjacencyList || forced == "" && f.isAdjacencyList():
		return f.useAdjacencyList(l)
	case forced != format.EdgeList || f.source.Table.Source != "":
		f.findHeader(delimitersOf(l.Options))
	}
	return nil
}

func (f *file) findHeadlessLayout(l *load.Loader) error {
	switch {
	case f.whole && len(bytes.TrimSpace(f.head)) == 0:
		return errors.New("the file is empty")
	case f.source.Table.Own.ID != "" || f.source.Table.Own.Source != "":
		if s := f.likeliestTable(l.Options); len(s.rows) > 0 && len(f.source.Table.Columns) == 0 {
			if err := checkNames(f.source.Table.Own, s.rows[0]); err != nil {
				return err
			}
		}
	}
	if len(f.source.Table.Columns) > 0 {
		return f.useColumns(l)
	}
	return f.findEdgeList(l)
}

func delimitersOf(options format.Options) []byte {
	if options.Delimiter != 0 {
		return []byte{byte(options.Delimiter)}
	}
	return []byte{',', ';', '\t', '|', blanks}
}

// useColumns takes the user's names, and the delimiter that gives the first row as many fields.
func (f *file) useColumns(l *load.Loader) error {
	titles := f.source.Table.Columns
	if err := checkNames(f.source.Table.Own, titles); err != nil {
		return err
	}
	if !namesElements(rolesOf(titles, f.source)) {
		return fmt.Errorf("--columns: none of %s says which node or edge a row is; call one id, or two source and target, "+
			"or pick them with --id, --source and --target", load.QuoteAll(titles))
	}
	offset, line := skipLines(f.head, func(text []byte) bool { return isRemark(text) || isComment(text) && !bytes.ContainsAny(text, ",;\t|") })
	f.layout = layout{titles: titles, titlesAt: f.source.At(0, 0), offset: offset, line: line, foldCR: hasCR(f.head)}
	widest := 0
	for _, delimiter := range delimitersOf(l.Options) {
		row := firstRow(f.head[offset:], delimiter)
		width := len(row)
		for width > len(titles) && row[width-1] == "" {
			width--
		}
		if width == len(titles) || width == 0 || l.Options.Delimiter != 0 {
			f.delimiter = delimiter
			f.skipOwnHeader(l)
			return nil
		}
		if delimiter != blanks || widest == 1 {
			widest = max(widest, width)
		}
	}
	return f.source.At(line, 0).Errorf("the row has %d fields, and --columns names %d", widest, len(titles))
}

// skipOwnHeader passes over a title, or a header that the user's names replace.
func (f *file) skipOwnHeader(l *load.Loader) {
	s := f.sample(f.delimiter)
	if len(s.rows) < 2 || slices.ContainsFunc(s.rows[0], isNumber) {
		return
	}
	if _, namesEnds := load.FindEnds(s.rows[0]); namesEnds && !s.startsWithNodes(0, 1) || s.hasWordAboveNumbers(s.width()) {
		f.skipLine(l, "a header")
	}
}

// skipLine moves the offset past a line, and notes what that was taken for.
func (f *file) skipLine(l *load.Loader, meaning string) {
	line, rest := cutLine(f.head[f.offset:])
	l.Note(f.source, "line %d, %s, was taken for %s and passed over", f.line, load.Quote(line), meaning)
	f.offset, f.line = len(f.head)-len(rest), f.line+1
}

// firstRow returns the fields of the first row of a text, or nil.
func firstRow(text []byte, delimiter byte) []string {
	s := splitText(text, delimiter)
	if s.next() != nil {
		return nil
	}
	return titlesOf(s.fields)
}

// hasCR reports whether the first line of a text ends in CR or CRLF.
func hasCR(text []byte) bool {
	end := bytes.IndexAny(text, "\r\n")
	return end >= 0 && text[end] == '\r'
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

// isRemark recognizes a comment that cannot be a row with a hashtag or a colour in its first field.
func isRemark(line []byte) bool {
	return isComment(line) && len(bytes.Trim(bytes.Fields(line)[0], "#%")) == 0
}

// skipLines returns the offset and the number of the first line that is not empty and is not to be skipped.
func skipLines(head []byte, skip func(line []byte) bool) (offset, number int) {
	for number = 1; offset < len(head); number++ {
		line, rest := cutLine(head[offset:])
		if len(bytes.TrimSpace(line)) > 0 && !skip(line) {
			break
		}
		offset = len(head) - len(rest)
	}
	return offset, number
}

// How far down a header is looked for, in lines that are not empty or comments.
const maxTitleLines = 20

var separatorLine = regexp.MustCompile(`(?i)^"?sep=([[:ascii:]])"?\s*$`) // as Excel reads and writes it

// findHeader looks for a row that names an ID or two ends. People put a title above it, so it need not be the first.
func (f *file) findHeader(delimiters []byte) {
	var above [][]byte
	for rest, number := f.head, 1; len(rest) > 0 && len(above) <= maxTitleLines; number++ {
		line, after := cutLine(rest)
		if m := separatorLine.FindSubmatch(line); m != nil && len(delimiters) > 1 {
			delimiters = m[1]
		} else if len(bytes.Trim(line, " \t,;\"")) > 0 {
			if f.tryHeader(rest, above, delimiters) {
				f.offset, f.line, f.titlesAt, f.titleLines = len(f.head)-len(rest), number, f.source.At(number, 0), len(above)
				return
			}
			if !isComment(line) {
				above = append(above, line)
			}
		}
		rest = after
	}
}

// tryHeader takes the row at the start of text as the header, with the delimiter that gives most columns a role.
func (f *file) tryHeader(text []byte, above [][]byte, delimiters []byte) bool {
	best := 0
	line, _ := cutLine(text)
	for _, delimiter := range delimiters {
		s := splitText(text, delimiter)
		if s.next() != nil || s.start > 0 || s.fault != nil || isComment(line) && len(s.fields[0].text) > 1 {
			continue
		}
		titles := titlesOf(s.fields)
		roles := rolesOf(titles, f.source)
		if conventionOf(titles) == plain && (!namesElements(roles) || continuesTable(above, delimiter, len(titles))) {
			continue
		}
		if conventionOf(titles) == plain && len(above) == 0 && f.isFirstEdge(titles, roles, delimiter) {
			continue
		}
		// Between blanks, the words of a title or of a row could pass for a header.
		if delimiter == blanks && len(delimiters) > 1 && (best > 0 || len(above) > 0 || !f.startsWithRoles(roles)) {
			continue
		}
		withRole := len(slices.DeleteFunc(roles, func(r role) bool { return r == roleProp }))
		if score := withRole<<16 + len(titles); score > best {
			best = score
			f.layout = layout{delimiter: delimiter, titles: titles, ownHeader: true}
			f.foldCR = bytes.ContainsRune(text[max(s.end-2, 0):s.end], '\r')
			f.headerOnly = f.whole && len(bytes.TrimSpace(text[s.end:])) == 0
		}
	}
	return best > 0
}

// isFirstEdge tells a first row such as "host1 host2" or "u v" from the header that it looks like.
func (f *file) isFirstEdge(titles []string, roles []role, delimiter byte) bool {
	from, to := slices.Index(roles, roleFrom), slices.Index(roles, roleTo)
	if from < 0 || f.source.Table.Source != "" || fold(titles[from]) == "source" || fold(titles[from]) == "from" {
		return false
	}
	hasOtherTitles := len(titles) > 2 && !all(titles[2:], isNumber)
	return !hasOtherTitles && f.sample(delimiter).startsWithNodes(from, to)
}

func namesElements(roles []role) bool {
	return slices.Contains(roles, roleID) || slices.Contains(roles, roleFrom)
}

func (f *file) startsWithRoles(roles []role) bool {
	isEnd := func(r role) bool { return r == roleFrom || r == roleTo }
	named := f.source.Table.ID != "" || f.source.Table.Source != ""
	return named || len(roles) > 1 && isEnd(roles[0]) && isEnd(roles[1])
}

// continuesTable reports whether the lines above a row are rows of the same table and no title. Such a row is data,
// even if it has a field ID, which is also Idaho and Indonesia.
func continuesTable(above [][]byte, delimiter byte, width int) bool {
	filled := 0
	for _, line := range above {
		fields := firstRow(line, delimiter)
		if len(fields) == width && len(slices.DeleteFunc(fields, func(text string) bool { return text == "" })) > max(1, width/2) {
			filled++
		}
	}
	return filled > 1 || filled == 1 && width > 2
}

func titlesOf(fields []field) []string {
	return slice.Map(fields, func(f field) string { return string(bytes.Trim(f.text, " \t\u00a0\ufeff")) })
}
