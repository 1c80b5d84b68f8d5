package csv

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend/persist/internal/load"
)

// explainTable returns the error for a file whose columns are not known. It shows the columns, and a command for
// each reading that the first rows bear out: nodes if a column is unique, and edges if two hold the same names.
func (f *file) explainTable(l *load.Loader) error {
	s := f.likeliestTable(l.Options)
	if len(s.rows) < 2 || s.width() == 1 && slices.ContainsFunc(s.column(0), func(text string) bool { return strings.Contains(text, " ") }) {
		offset, _ := skipLines(f.head, isComment)
		line, _ := cutLine(f.head[offset:])
		return fmt.Errorf("no header was found in the text that starts %s, and its lines are not the rows of a table or of an "+
			"edge list; --delimiter names an unusual delimiter", load.Quote(line))
	}
	first := s.rows[0]
	if names := s.body().column(0); s.width() > 2 && len(names) > 1 && slices.Equal(first[1:min(len(first), len(names)+1)], names) {
		const program = `NR == 1 { split($0, name); print "source" FS "target" FS "weight"; next } ` +
			`{ for (i = 2; i <= NF; i++) if ($i + 0 != 0) print $1 FS name[i] FS $i }`
		return errors.New("this is an adjacency matrix, which wend does not read; convert it with: tr -d '\\r' < " +
			load.ShellWords(f.source.Name) + " | " + load.ShellWords("awk", "-F", string(s.delimiter), program) + " > edges.csv")
	}
	message := "no header was found that names an ID, or a source and a target; the first row is " + load.QuoteAll(first)
	advise := func(condition string, flags ...string) {
		if slices.Contains(slices.Concat(s.rows...), `\N`) {
			flags = append(flags, "--missing", `\N`)
		}
		message += fmt.Sprintf("\nif %s, try: %s", condition, l.TrialCommand(f.source, flags...))
	}
	// A first row of distinct words may be a header. Numbers below it, or a first word such as customerID, settle that.
	mayBeHeader := all(first[1:], isWord) && (first[0] == "" || isWord(first[0])) && distinct(first) || s.width() == 1 && isWord(first[0])
	isHeader := mayBeHeader && (s.hasWordAboveNumbers(s.width()) || strings.HasSuffix(first[0], "ID") || strings.HasSuffix(load.Bare(first[0]), "name"))
	if mayBeHeader {
		id, from, to := s.body().guessRoles(first)
		if id >= 0 {
			advise("that is a header, and each row is a node", "--id", first[id])
		}
		if from >= 0 {
			advise("that is a header, and each row is an edge", "--source", first[from], "--target", first[to])
		}
	}
	if !isHeader {
		id, from, to := s.guessRoles(nil)
		if id >= 0 {
			advise("there is no header, and each row is a node", "--columns", numberedNames(s.width(), map[int]string{id: "id"}))
		}
		if from >= 0 {
			advise("there is no header, and each row is an edge", "--columns", numberedNames(s.width(), map[int]string{from: "source", to: "target"}))
		}
	}
	return errors.New(message)
}

func numberedNames(width int, named map[int]string) string {
	names := make([]string, width)
	for i := range names {
		names[i] = fmt.Sprint("column", i+1)
		if name, ok := named[i]; ok {
			names[i] = name
		}
	}
	return strings.Join(names, ",")
}

// guessRoles returns the columns that are likeliest to be the ID, the source and the target, or -1.
// The titles are nil if there are none.
func (s sample) guessRoles(titles []string) (id, from, to int) {
	const mostColumns = 30
	var candidates, namedLikeIDs []int
	values := map[int]map[string]int{}
	for i := range min(s.width(), mostColumns) {
		fields := s.column(i)
		if slices.Contains(fields, "") || all(fields, isFraction) || titles != nil && titles[i] == "" {
			continue
		}
		candidates = append(candidates, i)
		values[i] = frequencies(fields)
		if titles != nil && strings.HasSuffix(load.Bare(titles[i]), "id") {
			namedLikeIDs = append(namedLikeIDs, i)
		}
	}
	id, from, to = -1, -1, -1
	for _, i := range slices.Concat(namedLikeIDs, candidates) {
		if len(values[i]) == len(s.rows) {
			id = i
			break
		}
	}
	if len(namedLikeIDs) > 1 { // a table that joins two others, or has a foreign key
		return id, namedLikeIDs[0], namedLikeIDs[1]
	}
	mostShared := 0
	for n, a := range candidates {
		for _, b := range candidates[n+1:] {
			if shared := shareValues(values[a], values[b]); shared > mostShared {
				mostShared, from, to = shared, a, b
			}
		}
	}
	if from < 0 && len(candidates) > 1 && (id < 0 || s.width() <= 3) {
		from, to = candidates[0], candidates[1]
	}
	return id, from, to
}
