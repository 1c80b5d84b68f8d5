package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/cayleygraph/cayley/graph/memstore"
	"github.com/cayleygraph/quad"
)

// A store is the graph as quads, and the first error of the present run.
type store struct {
	ctx    context.Context
	folder string
	quads  *memstore.QuadStore
	err    error
}

// props maps the headings of the columns that are loaded to their predicates. The store is spared the others.
var props = map[string]quad.IRI{
	"~label": kind, "code:string": code, "country:string": country, "name:string": name, "city:string": city,
	"age:long": age, "dist:int": dist,
}

func (s *store) load() []string {
	s.quads = memstore.New()
	nodes := s.read("nodes.csv", s.addProps)
	edges := s.read("edges.csv", func(header, row []string) {
		// The columns are ~id, ~from, ~to and ~label. Quads are a set, so a parallel edge has its ID as the fourth part.
		edge := quad.Quad{Subject: quad.IRI(row[1]), Predicate: quad.IRI(row[3]), Object: quad.IRI(row[2])}
		if _, added := s.quads.AddQuad(edge); !added {
			edge.Label = quad.IRI(row[0])
			s.quads.AddQuad(edge)
		}
		if props[header[4]] != "" {
			s.addProps(header, row)
		}
	})
	return []string{fmt.Sprint(nodes), fmt.Sprint(edges)}
}

func (s *store) addProps(header, row []string) {
	for i, cell := range row {
		predicate := props[header[i]]
		if predicate == "" || cell == "" {
			continue
		}
		var object quad.Value = quad.String(cell)
		if predicate == age || predicate == dist {
			n, err := strconv.ParseInt(cell, 10, 64)
			s.note(err)
			object = quad.Int(n)
		}
		s.quads.AddQuad(quad.Quad{Subject: quad.IRI(row[0]), Predicate: predicate, Object: object})
	}
}

func (s *store) read(name string, add func(header, row []string)) (count int) {
	file, err := os.Open(filepath.Join(s.folder, name))
	if s.note(err); err != nil {
		return 0
	}
	defer file.Close()
	rows := csv.NewReader(file)
	header, err := rows.Read()
	for err == nil {
		var row []string
		if row, err = rows.Read(); err == nil {
			add(header, row)
			count++
		}
	}
	if !errors.Is(err, io.EOF) {
		s.note(err)
	}
	return count
}

func (s *store) note(err error) {
	if s.err == nil {
		s.err = err
	}
}
