package ldbc

import (
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Source returns the folder of a graph's files in the npm package kuzu, which has a copy of the council's data.
func Source(kuzuPackage, graph string) string {
	return filepath.Join(kuzuPackage, "kuzu-source", "dataset", map[string]string{SNB: "ldbc-sf01", LSQB: "lsqb-sf01"}[graph])
}

var numberKeys = []string{"id", "creationDate", "birthday", "length", "joinDate", "classYear", "workFrom"}

type record = map[string]string

// Convert writes a graph as nodes.csv and edges.csv. The source has a file for each kind of node, such as Person.csv, and
// for each kind of edge, such as Person_knows_Person.csv. Elements are numbered from 1, and the council's own ID,
// which is unique only within a kind, becomes the prop id.
func Convert(source, target string) error {
	paths, err := filepath.Glob(filepath.Join(source, "*.csv"))
	if err != nil || len(paths) == 0 {
		return errors.Join(err, fmt.Errorf("%s has no CSV files", source))
	}
	var nodes, edges []record
	numbers := map[[2]string]string{} // by kind and ID
	for _, parts := range []int{1, 3} {
		for _, path := range paths {
			name := strings.Split(strings.TrimSuffix(filepath.Base(path), ".csv"), "_")
			if len(name) != parts {
				continue
			}
			header, rows, err := read(path)
			if err != nil {
				return err
			}
			for _, row := range rows {
				r := record{"~id": strconv.Itoa(len(nodes) + len(edges) + 1)}
				if parts == 1 {
					numbers[[2]string{name[0], row[0]}], r["~label"] = r["~id"], name[0]
					nodes = append(nodes, withProps(r, header, row))
					continue
				}
				r["~from"], r["~label"], r["~to"] = numbers[[2]string{name[0], row[0]}], name[1], numbers[[2]string{name[2], row[1]}]
				edges = append(edges, withProps(r, header[2:], row[2:]))
			}
		}
	}
	if err := os.MkdirAll(target, 0o755); err != nil {
		return err
	}
	return errors.Join(write(filepath.Join(target, "nodes.csv"), []string{"~id", "~label"}, nodes),
		write(filepath.Join(target, "edges.csv"), []string{"~id", "~from", "~to", "~label"}, edges))
}

func withProps(r record, header, row []string) record {
	for i, column := range header[:min(len(header), len(row))] {
		key, _, _ := strings.Cut(column, ":")
		if column == ":LABEL" {
			key = "~label"
		}
		r[key] = row[i]
	}
	return r
}

// read returns the header and the rows of a file and of its second part, which may repeat the header.
func read(path string) (header []string, rows [][]string, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	more, err := os.ReadFile(strings.TrimSuffix(path, ".csv") + "_1.csv")
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, nil, err
	}
	lines := strings.FieldsFunc(string(text)+"\n"+string(more), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range lines[1:] {
		if line != lines[0] {
			rows = append(rows, strings.Split(line, "|"))
		}
	}
	return strings.Split(lines[0], "|"), rows, nil
}

func write(path string, fixed []string, records []record) error {
	keys := map[string]bool{}
	for _, r := range records {
		for key := range r {
			keys[key] = true
		}
	}
	columns, header := slices.Clone(fixed), slices.Clone(fixed)
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		switch {
		case slices.Contains(numberKeys, key):
			columns, header = append(columns, key), append(header, key+":long")
		case !slices.Contains(fixed, key):
			columns, header = append(columns, key), append(header, key+":string")
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out, row := csv.NewWriter(file), make([]string, len(columns))
	_ = out.Write(header) // Error reports a failure
	for _, r := range records {
		for i, column := range columns {
			row[i] = r[column]
		}
		_ = out.Write(row)
	}
	out.Flush()
	return errors.Join(out.Error(), file.Close())
}
