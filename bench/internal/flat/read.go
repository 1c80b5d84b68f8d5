package flat

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Read loads nodes.csv and edges.csv, in Gremlin CSV with integer IDs, and indexes the nodes by one key.
// It keeps the columns of strings and integers.
func Read(dir, key string) (*Graph, error) {
	g := &Graph{byID: map[int64]Node{}, byKey: map[string]Node{}}
	if err := g.readTable(filepath.Join(dir, "nodes.csv"), &g.Nodes, "~id", "~label", key+":string"); err != nil {
		return nil, err
	}
	for n, id := range g.Nodes.ID {
		g.byID[id] = Node(n)
	}
	for n, value := range g.Nodes.Text[key] {
		g.byKey[value] = Node(n)
	}
	if err := g.readTable(filepath.Join(dir, "edges.csv"), &g.Edges, "~id", "~label", "~from", "~to"); err != nil {
		return nil, err
	}
	if g.Nodes.Len() == 0 {
		return nil, fmt.Errorf("the graph in %s has no nodes", dir)
	}
	g.link()
	return g, nil
}

func (g *Graph) readTable(path string, t *Table, required ...string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	rows := csv.NewReader(bufio.NewReaderSize(file, 1<<20))
	rows.ReuseRecord = true
	header, err := rows.Read()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for _, heading := range required {
		if !slices.Contains(header, heading) {
			return fmt.Errorf("%s has no column %s", path, heading)
		}
	}
	t.Text, t.Int = map[string][]string{}, map[string][]int64{}
	var columns []func(string) error
	for _, heading := range header {
		columns = append(columns, g.column(t, heading))
	}
	for {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		for i := 0; i < len(row) && err == nil; i++ {
			err = columns[i](row[i])
		}
		if err != nil {
			return fmt.Errorf("%s, near row %d: %w", path, t.Len(), err)
		}
	}
}

// column returns the function that stores the next cell under a heading.
func (g *Graph) column(t *Table, heading string) func(cell string) error {
	switch name, kind, _ := strings.Cut(heading, ":"); {
	case name == "~id":
		return integers(func(id int64) { t.ID = append(t.ID, id) })
	case name == "~from":
		return g.ends(&g.From)
	case name == "~to":
		return g.ends(&g.To)
	case name == "~label":
		return t.addLabel
	case kind == "int" || kind == "long":
		return integers(func(n int64) { t.Int[name] = append(t.Int[name], n) })
	case kind == "string":
		return func(cell string) error {
			t.Text[name] = append(t.Text[name], strings.Clone(cell))
			return nil
		}
	}
	return func(string) error { return nil }
}

func integers(add func(int64)) func(string) error {
	return func(cell string) (err error) {
		var n int64
		if cell != "" {
			n, err = strconv.ParseInt(cell, 10, 64)
		}
		add(n)
		return err
	}
}

func (g *Graph) ends(column *[]Node) func(string) error {
	return func(cell string) error {
		id, err := strconv.ParseInt(cell, 10, 64)
		n, found := g.byID[id]
		if err != nil || !found {
			return fmt.Errorf("no node has the ID %q", cell)
		}
		*column = append(*column, n)
		return nil
	}
}

func (t *Table) addLabel(label string) error {
	if !slices.Contains(t.Labels, label) {
		t.Labels = append(t.Labels, strings.Clone(label))
	}
	t.Label = append(t.Label, t.code(label))
	return nil
}
