package csv

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// An edge list has no mark of its own, and nearly any text can be cut into pairs of words. So a file is taken for
// one only if its rows have the form "node node [number [number]]" and nothing suggests another meaning:
//
//	user friend     1 Ada     0 1 2 3     4 3
//	1 2             2 Bo      1 2         1 2 0.5
//	2 3             3 Cy      2           2 3 0.5
//	a header        nodes     adjacency   a size line
//
// In doubt the import stops, with a command for each reading.

// findEdgeList sets the layout of an edge list, or explains why the file is none.
func (f *file) findEdgeList(l *load.Loader) error {
	forced := l.Options.Format == format.EdgeList
	kind := konectComment.FindSubmatch(f.head)
	if !forced && kind == nil {
		if err := f.refuseRagged(l); err != nil {
			return err
		}
	}
	for _, delimiter := range f.edgeListDelimiters(l.Options) {
		s := f.sample(delimiter)
		hasSizeLine := !forced && kind == nil && s.hasSizeLine()
		if hasSizeLine {
			s = s.body()
		}
		width, fits := s.edgeListWidth(forced)
		if !fits || !forced && kind == nil && s.suggestsOtherTable() {
			continue
		}
		f.source.Format = format.EdgeList
		f.delimiter = delimiter
		f.offset, f.line = skipLines(f.head, isComment)
		f.header = edgeListHeader(f.edgeListNames(width), forced)
		switch {
		case hasSizeLine:
			f.skipLine(l, "the size of the graph")
		case kind != nil:
			f.applyKONECT(l, string(kind[1]))
		case s.startsWithStrangers():
			l.Note(f.source, "the first row was read as an edge; if it is a header, use %s",
				f.source.TableFlags("--source", s.rows[0][0], "--target", s.rows[0][1]))
		}
		return nil
	}
	return f.explainTable(l)
}

func (f *file) edgeListDelimiters(options format.Options) []byte {
	switch {
	case options.Delimiter != 0:
		return []byte{byte(options.Delimiter)}
	case f.sample('\t').hasSpacedNames():
		return []byte{'\t', ',', ';', '|'}
	}
	return []byte{blanks, ',', ';', '|'}
}

// hasSpacedNames reports whether every row has two nodes, and some node has a space in its name.
func (s sample) hasSpacedNames() (spaced bool) {
	for _, row := range s.rows {
		if len(row) < 2 {
			return false
		}
		for _, name := range row[:2] {
			spaced = spaced || strings.Contains(name, " ") && !all(strings.Fields(name), isInteger)
		}
	}
	return spaced
}

// edgeListWidth returns the number of columns, if the first row and at least half of all rows have the form of
// an edge. The others are left to be reported as bad rows.
func (s sample) edgeListWidth(forced bool) (width int, fits bool) {
	// Between commas, two words are as likely a header or a name with a value, unless the columns share them.
	allowsWords := s.delimiter <= blanks || s.startsWithNodes(0, 1) && shareValues(frequencies(s.column(0)), frequencies(s.column(1))) > 0
	fitting := 0
	for i, row := range s.rows {
		if s.isEdge(row, forced) && (forced || allowsWords || all(row[:2], isNumber)) {
			fitting++
			width = max(width, len(row))
		} else if i == 0 {
			return 0, false
		}
	}
	return width, forced || 2*fitting >= len(s.rows)
}

func (s sample) isEdge(row []string, forced bool) bool {
	switch {
	case len(row) < 2 || s.delimiter == blanks && strings.ContainsAny(row[0], ",;|") && !strings.Contains(row[0], " "):
		return false
	case forced:
		return true
	case strings.ContainsAny(row[1], ",;\x00"):
		return false
	}
	return len(row) <= 4 && !slices.ContainsFunc(row[2:], func(text string) bool { return notWeight(field{text: []byte(text)}) })
}

func notWeight(f field) bool {
	var n numberReader
	if n.read(f.text, '.') != notNumber || n.read(f.text, ',') != notNumber {
		return false
	}
	return len(f.text) > 0 && !isAttributes(f) && !isSpecialFloat(f.text) && !isMissingMark(f.text)
}

// suggestsOtherTable reports whether rows that have the form of edges are likelier to be something else.
func (s sample) suggestsOtherTable() bool {
	if len(s.rows) < 2 {
		return false
	}
	body := s.body()
	if s.hasWordAboveNumbers(2) {
		return true
	}
	namedNodes := all(s.column(0), isInteger) && all(s.column(1), isWord) || all(s.column(0), isWord) && all(s.column(1), isNumber)
	if namedNodes && distinct(s.column(0)) || all(s.column(1), isFraction) {
		return true // nodes with a prop
	}
	// Where nearly all rows share a node with another, a first row that shares none is a header.
	counts := frequencies(slices.Concat(s.column(0), s.column(1)))
	connected := 0
	for _, row := range body.rows {
		if len(row) > 1 && counts[row[0]]+counts[row[1]] > 2 {
			connected++
		}
	}
	return s.startsWithStrangers() && 10*connected >= 9*len(body.rows)
}

// startsWithStrangers reports whether the first of several rows is only words, which no other row has as nodes.
func (s sample) startsWithStrangers() bool {
	if len(s.rows) < 3 || !all(s.rows[0], isWord) || isAttributes(field{text: []byte(s.rows[0][s.width()-1])}) {
		return false
	}
	counts := frequencies(slices.Concat(s.column(0), s.column(1)))
	return counts[s.rows[0][0]] == 1 && counts[s.rows[0][1]] == 1
}

// hasSizeLine reports whether the first row is "nodes", "nodes edges" or "rows columns edges".
func (s sample) hasSizeLine() bool {
	const fewestRows = 3 // with fewer, the counts could match by chance
	if len(s.rows) <= fewestRows || s.width() > 3 || !all(s.rows[0], isInteger) {
		return false
	}
	first, body := s.rows[0], s.body()
	nodes := atoi(first[0])
	if len(first) == 3 {
		nodes = max(nodes, atoi(first[1]))
	}
	ends := slices.Concat(body.column(0), body.column(1))
	if len(frequencies(ends)) > nodes || slices.ContainsFunc(ends, func(id string) bool { return atoi(id) > nodes }) {
		return false
	}
	if len(first) == 1 {
		return body.width() > 1
	}
	edges := atoi(first[len(first)-1])
	if s.whole {
		return edges == len(body.rows) && (len(first) != body.width() || edges > nodes || len(first) == 3 && first[0] == first[1])
	}
	return edges > len(body.rows) && (len(first) != body.width() || len(first) == 2 && edges > nodes || first[0] == first[1])
}

// edgeListNames returns source, target, weight, column4 and so on, or the names that the last comment gives.
func (f *file) edgeListNames(width int) []string {
	names := []string{"source", "target", "weight"}
	for number := 4; number <= width; number++ {
		names = append(names, fmt.Sprint("column", number))
	}
	comments := bytes.TrimSpace(f.head[:f.offset])
	last := comments[bytes.LastIndexAny(comments, "\r\n")+1:]
	words := strings.FieldsFunc(string(last), func(r rune) bool { return strings.ContainsRune("#% \t,;|", r) })
	if ends, found := load.FindEnds(words); found && ends.Source == 0 && ends.Target == 1 && len(words) == width && distinct(words) {
		copy(names[2:], words[2:])
	}
	return names
}

func edgeListHeader(names []string, forced bool) *header {
	h := &header{convention: plain, edges: true, required: 2, headless: true, weighted: !forced}
	h.columns = []column{{title: names[0], role: roleFrom}, {title: names[1], role: roleTo}}
	for _, name := range names[2:] {
		h.columns = append(h.columns, column{title: name, key: graph.String(name)})
	}
	return h
}

// The first line of a KONECT file says whether the graph is undirected, directed or bipartite.
var konectComment = regexp.MustCompile(`^\s*%\s*(sym|asym|bip)\s`)

func (f *file) applyKONECT(l *load.Loader, kind string) {
	switch kind {
	case "sym":
		l.NoteUndirected(f.source)
	case "bip":
		f.header.columns[0].space, f.header.columns[1].space = "left", "right"
		l.Note(f.source, "the graph is bipartite and each side numbers its nodes from 1, so they have IDs such as left:1 and right:1")
	}
}

// NetworkX starts an adjacency list, and no edge list, with the command and the time.
var networkxComments = regexp.MustCompile(`^#[^\r\n]*[\r\n]+# GMT `)

func (f *file) isAdjacencyList() bool {
	return extensionOf(f.source.Name) == ".adjlist" || networkxComments.Match(f.head)
}

func (f *file) useAdjacencyList(l *load.Loader) error {
	f.source.Format = format.AdjacencyList
	f.offset, f.line = skipLines(f.head, isComment)
	f.delimiter = blanks
	for _, delimiter := range delimitersOf(l.Options) {
		if delimiter != '\t' && bytes.IndexByte(f.head[f.offset:], delimiter) >= 0 || l.Options.Delimiter != 0 {
			f.delimiter = delimiter
			break
		}
	}
	if bytes.Contains(f.head[f.offset:], []byte(" {")) {
		return errors.New("this is NetworkX's multiline adjacency list, which wend does not read; convert it with: " +
			load.NetworkXCommand("read_multiline_adjlist", f.source.Name))
	}
	f.header = edgeListHeader([]string{"source", "target"}, true)
	f.header.required, f.header.adjacency = 1, true
	return nil
}

// refuseRagged returns an error for rows of integers that differ in length, as those of an adjacency list do.
func (f *file) refuseRagged(l *load.Loader) error {
	s := f.sample(f.edgeListDelimiters(l.Options)[0])
	if s.widths() < 2 || !s.allIntegers() || s.hasSizeLine() && s.body().widths() == 1 {
		return nil
	}
	if distinct(s.column(0)) {
		return fmt.Errorf("the rows differ in length, and no node starts two of them, so this looks like an adjacency list\n"+
			"if each row is a node and its neighbours, try: %s", l.TrialCommand(f.source, "--input-format", "adjlist"))
	}
	if s.widths() > 2 {
		return errors.New("the rows are integers and differ in length, so this is no edge list; it may be METIS, whose line " +
			"number is the node, or a list of communities, and wend reads neither")
	}
	return nil
}
