package load

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/text"
	"github.com/wendgraph/wend/persist/format"
)

// A Source is a file as UTF-8, with what the import has made of it so far.
type Source struct {
	*text.Reader
	Name     string
	Format   format.Format
	Table    Table
	IsHeader bool // the file only names the columns of other files

	number     uint32 // among the loader's sources, from 1
	report     format.Report
	undirected bool // that has been noted
	surprises  surprises

	// These are kept only for Options.Describe.
	hasNodes, hasEdges bool
	columns            []format.Column
	columnOf           map[[2]string]int // by name and role
}

// At returns a position in the source.
func (s *Source) At(line, column int) Position { return Position{s, line, column} }

// The roles of columns that hold props.
const (
	NodeProp = "node prop"
	EdgeProp = "edge prop"
)

// AddColumn lists a column in the source's description, and returns it.
func (s *Source) AddColumn(name, role string) *format.Column {
	i, listed := s.columnOf[[2]string{name, role}]
	if !listed {
		if s.columnOf == nil {
			s.columnOf = map[[2]string]int{}
		}
		i = len(s.columns)
		s.columnOf[[2]string{name, role}] = i
		s.columns = append(s.columns, format.Column{Name: name, Role: role})
	}
	return &s.columns[i]
}

// observe adds the props of a record to the description.
func (s *Source) observe(r *Record) {
	role := NodeProp
	if len(r.Ends) > 0 {
		role, s.hasEdges = EdgeProp, true
	} else {
		s.hasNodes = true
	}
	count := func(key, value graph.Value) {
		column := s.AddColumn(key.String(), role)
		column.Values++
		if name := value.Kind().String(); !slices.Contains(column.Types, name) {
			column.Types = append(column.Types, name)
		}
	}
	for _, prop := range r.Props {
		count(prop.Key, prop.Value)
	}
	for _, multi := range r.Multi {
		for _, prop := range multi.Props {
			count(multi.Key, prop.Value)
		}
	}
}

func (s *Source) describe() format.Description {
	d := format.Description{File: s.Name, Format: s.Format, Role: "empty", Columns: s.columns, Report: s.report}
	switch {
	case s.hasNodes && s.hasEdges:
		d.Role = "nodes and edges"
	case s.hasNodes:
		d.Role = "nodes"
	case s.hasEdges:
		d.Role = "edges"
	case s.IsHeader:
		d.Role = "header"
	}
	return d
}

// A Position is a place in a file.
type Position struct {
	Source       *Source
	Line, Column int
}

// Wrap returns err as having happened here, unless it has a position already.
func (p Position) Wrap(err error) *format.Error {
	if placed, ok := errors.AsType[*format.Error](err); ok {
		return placed
	}
	return &format.Error{File: p.Source.Name, Line: p.Line, Column: p.Column, Err: err}
}

// Errorf returns an error that happened here.
func (p Position) Errorf(message string, args ...any) *format.Error {
	return p.Wrap(fmt.Errorf(message, args...))
}
