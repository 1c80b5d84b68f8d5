package csv

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wendgraph/wend/persist/internal/load"
)

// A table may be spread over files of which only one has the header, as neo4j-admin and Spark allow. A file
// without a header finds it by name, so that the order of files does not matter:
//
//	people_header.csv    people.csv
//	people-part1.csv     people-part2.csv
//	headers/Person.csv   Person/part-00000.csv
//
// Where names do not tell, it takes the neo4j header, or the header file, that comes just before it.

// lendHeaders gives each file without a header that of the table which it continues.
func lendHeaders(l *load.Loader, files []*file) {
	byName := map[string][]*file{}
	for _, f := range files {
		if f.ownHeader && f.source.Name != "" {
			byName[tableName(f.source.Name)] = append(byName[tableName(f.source.Name)], f)
		}
	}
	var previous *file // the header file that the files since have continued
	for _, f := range files {
		// Among the first rows of a part, a field such as ID may have been taken for a header below a title.
		if f.known() && f.titleLines == 0 {
			previous = nil
			if f.isHeaderFile() || f.ownHeader && conventionOf(f.titles) == neo4j {
				previous = f
			}
			continue
		}
		lender := f.chooseLender(byName[tableName(f.source.Name)])
		if lender == nil && previous != nil && !f.known() && f.continues(previous) {
			lender = previous
		}
		if lender == nil {
			previous = nil
			continue
		}
		f.layout = layout{delimiter: lender.delimiter, titles: lender.titles, titlesAt: lender.titlesAt, line: 1, foldCR: hasCR(f.head)}
		if table := &f.source.Table; table.Own.File == "" {
			*table = lender.source.Table
		}
		if lender.headerOnly {
			lender.source.IsHeader = true
		} else {
			l.Note(f.source, "it has no header, and was read as a further part of %s", lender.source.Name)
		}
	}
	for _, f := range files {
		if f.headerOnly && !f.source.IsHeader && strings.Contains(strings.ToLower(f.source.Name), "header") {
			l.Note(f.source, "no file was found for this header; name it just before the files that it belongs to")
		}
	}
}

// isHeaderFile tells a header that is meant for other files from a table that happens to be empty.
func (f *file) isHeaderFile() bool {
	return f.headerOnly && (conventionOf(f.titles) != plain || strings.Contains(strings.ToLower(f.source.Name), "header"))
}

// chooseLender picks among the files of the same table name, and prefers one in the same folder.
func (f *file) chooseLender(candidates []*file) *file {
	var chosen *file
	for _, other := range candidates {
		sameFolder := filepath.Dir(other.source.Name) == filepath.Dir(f.source.Name)
		sameExtension := extensionOf(other.source.Name) == extensionOf(f.source.Name) // graph.edges does not continue graph.nodes
		if other == f || other.titleLines > 0 || !other.headerOnly && (!sameFolder || !sameExtension || f.known() || !f.fits(other)) {
			continue
		}
		if sameFolder {
			return other
		}
		chosen = other
	}
	return chosen
}

// continues reports whether a file takes the header of the one before it. If that has rows of nodes, the file may as
// well be an edge list for them.
func (f *file) continues(previous *file) bool {
	_, isEdgeList := f.sample(previous.delimiter).edgeListWidth(false)
	hasEdges := slices.Contains(rolesOf(previous.titles, previous.source), roleFrom)
	return f.fits(previous) && (previous.headerOnly || hasEdges || !isEdgeList)
}

// fits reports whether the first row, if there is one, has a field for each of another file's columns.
func (f *file) fits(other *file) bool {
	row := firstRow(f.head, other.delimiter)
	return row == nil || len(row) == len(other.titles) && !slices.Equal(row, other.titles)
}

// stemOf returns a file's name without its folder and its extensions.
func stemOf(path string) string {
	name := filepath.Base(path)
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = name[:len(name)-len(".gz")]
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}

func extensionOf(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

var partWords = regexp.MustCompile(`^(part[-_].*|headers?[-_.])|([-_. ]?(headers?|data|part|\d+))+$`)

// tableName returns what the files of one table have in common: their name without the words and numbers that tell
// parts and headers apart, or else their folder's.
func tableName(path string) string {
	if name := partWords.ReplaceAllString(strings.ToLower(stemOf(path)), ""); name != "" {
		return name
	}
	return strings.ToLower(filepath.Base(filepath.Dir(path)))
}
