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
// Where names do not tell, it takes the header file that comes last before it, as on neo4j-admin's command line.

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
			if f.isHeaderFile() {
				previous = f
			}
			continue
		}
		lender := f.chooseLender(byName[tableName(f.source.Name)])
		if lender == nil && previous != nil && !f.known() && f.fits(previous) {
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
		if other == f || other.titleLines > 0 || !other.headerOnly && (!sameFolder || f.known() || !f.fits(other)) {
			continue
		}
		if sameFolder {
			return other
		}
		chosen = other
	}
	return chosen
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

var partWords = regexp.MustCompile(`^(part[-_].*|headers?[-_.])|([-_. ]?(headers?|data|part|\d+))+$`)

// tableName returns what the files of one table have in common: their name without the words and numbers that tell
// parts and headers apart, or else their folder's.
func tableName(path string) string {
	if name := partWords.ReplaceAllString(strings.ToLower(stemOf(path)), ""); name != "" {
		return name
	}
	return strings.ToLower(filepath.Base(filepath.Dir(path)))
}
