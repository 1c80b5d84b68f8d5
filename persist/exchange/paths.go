package exchange

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// expand returns the files to open: those that the paths and the Tables name or hold, and each once for every Table
// that it has. The notes tell what was left out of a folder.
func expand(paths []string, tables []format.Table) (files, notes []string, err error) {
	var named []string
	for _, path := range paths {
		named = append(named, splitParts(path)...)
	}
	for _, table := range tables {
		if table.File != "" && !slices.ContainsFunc(named, func(path string) bool { return load.SamePath(path, table.File) }) {
			named = append(named, table.File)
		}
	}
	seen := map[string]bool{}
	for _, path := range named {
		found := folder{files: []string{path}}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			found = folder{}
			if err := found.scan(path); err != nil {
				return nil, nil, err
			}
			if len(found.files) == 0 {
				return nil, nil, fmt.Errorf("%s is a folder without CSV files or other files of a graph", path)
			}
		}
		for _, file := range found.files {
			full, _ := filepath.Abs(file) // it fails only without a working folder, and then so does opening the file
			readings := len(load.TablesFor(file, tables))
			if readings == 0 && seen[full] {
				notes = append(notes, file+": it is named twice, so its edges without IDs are doubled")
			}
			if readings == 0 || !seen[full] {
				files = append(files, slices.Repeat([]string{file}, max(readings, 1))...)
			}
			seen[full] = true
		}
		isNamed := func(other string) bool {
			return slices.ContainsFunc(named, func(path string) bool { return load.SamePath(path, other) })
		}
		if left := slices.DeleteFunc(found.passedOver, isNamed); len(left) > 0 {
			notes = append(notes, fmt.Sprintf("%s: passed over %s; name what you want of it", path, load.QuoteAll(left)))
		}
	}
	return files, notes, nil
}

// splitParts takes neo4j-admin's header.csv,part1.csv for two paths, unless a file has that very name.
func splitParts(path string) []string {
	isAbsent := func(path string) bool {
		_, err := os.Stat(path)
		return err != nil
	}
	if parts := strings.Split(path, ","); isAbsent(path) && !slices.ContainsFunc(parts, isAbsent) {
		return parts
	}
	return []string{path}
}

var (
	// A folder stands for the files of the first of these kinds that it has.
	fileKinds = []*regexp.Regexp{
		regexp.MustCompile(`(?i)\.(csv|tsv)(\.gz)?$`),
		regexp.MustCompile(`(?i)\.(jsonl|ndjson|graphml|gexf|gml|cyjs|mtx|edgelist|edges|adjlist)(\.gz)?$|^out\.`), // out.* is KONECT's
		regexp.MustCompile(`(?i)\.json(\.gz)?$`),
	}
	elementFolder = regexp.MustCompile(`(?i)^(nodes|vertices|edges|relationships)$`)
	// Beside tables, such a file is mostly the same graph in another format.
	wholeGraph = regexp.MustCompile(`(?i)\.(graphml|gexf|gml)(\.gz)?$`)
	// What exports and archives have beside their data.
	notData = regexp.MustCompile(`(?i)^([._]|readme|licen[cs]e|meta\.|(config|stats|queries)\.json$)|\.(md|sh|py|crc|pdf|png|html)$`)
)

// A folder is what was found in one.
type folder struct{ files, passedOver []string }

// scan takes the files of a folder. It goes on into the folders in it if there are no such files, and always into
// those with names such as nodes and edges. Others may be old copies.
func (f *folder) scan(path string) error {
	entries, err := os.ReadDir(path)
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool {
		return e.Name()[0] == '.' || notData.MatchString(e.Name()) && !fileKinds[0].MatchString(e.Name())
	})
	var chosen *regexp.Regexp
	for _, kind := range slices.Backward(fileKinds) {
		if slices.ContainsFunc(entries, func(e os.DirEntry) bool { return !e.IsDir() && kind.MatchString(e.Name()) }) {
			chosen = kind
		}
	}
	for _, entry := range entries {
		inner := filepath.Join(path, entry.Name())
		switch {
		case entry.IsDir() && (chosen == nil || elementFolder.MatchString(entry.Name())):
			if err := f.scan(inner); err != nil {
				return err
			}
		case !entry.IsDir() && chosen != nil && chosen.MatchString(entry.Name()):
			f.files = append(f.files, inner)
		case !wholeGraph.MatchString(entry.Name()):
			f.passedOver = append(f.passedOver, inner)
		}
	}
	return nil
}
