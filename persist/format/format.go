// Package format has what the readers and writers of all exchange formats share: their options, their
// report and their errors. Package exchange is the place to start.
package format

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

// A Format is a way to write a graph in files.
type Format string

// The formats. DOT is only written. EdgeList, AdjacencyList, MatrixMarket and GML are only read.
const (
	CSV      Format = "csv"
	EdgeList Format = "edgelist"
	GraphML  Format = "graphml"
	GraphSON Format = "graphson"
	Elias    Format = "elias"
	DOT      Format = "dot"

	NodeLink      Format = "nodelink" // for reading, also Cytoscape's JSON and JSON Lines
	GEXF          Format = "gexf"
	GML           Format = "gml"
	MatrixMarket  Format = "mtx"
	AdjacencyList Format = "adjlist"
)

// A DateOrder tells how to read a date such as 01/02/03.
type DateOrder string

// The orders of day, month and year.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

// DefaultMaxRecord is the largest record that a reader takes, in bytes, unless told otherwise.
const DefaultMaxRecord = 64 << 20

// Options adjust an import or an export. The zero value detects all that can be detected, and stops at
// what is ambiguous, bad or would be lost. Errors name an option by its flag on the command line.
// The callbacks run on the caller's goroutine.
type Options struct {
	// Format is that of every input (--input-format).
	Format Format
	// Encoding is that of input without a byte-order mark, such as "shift_jis" (--encoding).
	Encoding string
	// Delimiter is the ASCII character between the fields of a table (--delimiter). A space stands for
	// any run of spaces and tabs.
	Delimiter rune
	// Decimal is the decimal mark in a table, '.' or ',' (--decimal).
	Decimal rune
	// Dates is the order of dates in a table (--dates).
	Dates DateOrder
	// Types gives columns of a table, by name, a type as in a header: "string", "long[]" (--type).
	Types map[string]string
	// Tables say what the columns of files mean, where their names do not (--table).
	Tables []Table
	// MaxRecord is the largest row, node or edge in bytes, and so the largest field (--max-record).
	MaxRecord int
	// SkipBad, if set, takes the error of each bad row, and the import goes on without that row (--skip-bad).
	SkipBad func(*Error)
	// Lossy lets an export drop or simplify what its format cannot hold (--lossy).
	Lossy bool
	// Progress is called now and then with the bytes read or the elements written, and their total,
	// which is 0 if it is not known.
	Progress func(done, total int64)
	// Describe, if set, is told what an import made of each file. To see that without changing a graph,
	// import into its Clone (--dry-run).
	Describe func(Description)
}

// A Table says how to read the rows of a table, or the records of a node-link or JSON Lines file.
// What it leaves empty is detected.
//
// A file that has several Tables is read once for each. That is how a table of orders gives both nodes and
// the edges of its foreign keys. The props then go to the nodes alone.
type Table struct {
	// File is the path of a file, or of a folder of files (--table). A Table without one holds defaults for
	// all files, and its column names apply to the files that have such columns.
	File string
	// Columns are the names for a file without a header, spelled as in a header (--columns).
	Columns []string
	// ID is the column that identifies a node or an edge (--id). With "-", edges get new IDs.
	ID string
	// Source and Target are the columns that hold the IDs of an edge's nodes (--source, --target).
	Source, Target string
	// LabelColumn is the column with a node's labels or an edge's type (--label-column).
	LabelColumn string
	// Label is a label for every node, or the type of every edge that has no other (--label).
	Label string
	// IDSpace keeps the IDs of different tables apart: in the space "order", the ID 7 becomes "order:7".
	// In a table of edges it is the space of both ends (--id-space NAME).
	IDSpace string
	// SourceSpace and TargetSpace take the place of IDSpace for one end (--id-space SOURCE,TARGET).
	SourceSpace, TargetSpace string
	// Missing are texts that stand for no value, such as "NULL". A row that has one as its source or
	// target gives no edge (--missing).
	Missing []string
}

// A File is one input, plain or gzipped. Only Reader is required.
type File struct {
	Reader io.Reader
	Name   string // for errors
	Size   int64  // for progress
}

// A Report tells what an import did.
type Report struct {
	Nodes, Edges int      // added
	Updated      int      // records that described an element that was there already
	Skipped      int      // bad rows
	Notes        []string // what was assumed or passed over, for the user to read
}

// A Description tells what an import made of one file.
type Description struct {
	File    string
	Format  Format
	Role    string // "nodes", "edges", "nodes and edges", "header" or "empty"
	Columns []Column
	Report  Report // of this file alone
}

// A Column is a column of a table, or a key of the nodes or edges in another format.
type Column struct {
	Name   string
	Role   string   // "id", "source", "target", "label", "node prop", "edge prop" or "ignored"
	Types  []string // of the props that it gave, such as "int64" and "string"
	Values int      // the number of those props
}

var (
	// ErrLossy means that a format cannot hold part of a graph, and Options.Lossy is not set.
	ErrLossy = errors.New("use --lossy to export without it")
	// ErrTooLarge means that a record is larger than Options.MaxRecord.
	ErrTooLarge = errors.New("raise the limit with --max-record")
)

// An Error is a fault in a file.
type Error struct {
	File   string
	Line   int // from 1, or 0 for the file as a whole
	Column int // from 1, or 0 for the line as a whole; in a table, the number of the field
	Err    error
}

func (e *Error) Error() string {
	var parts []string
	if e.File != "" {
		parts = append(parts, e.File)
	}
	switch {
	case e.Column > 0:
		parts = append(parts, fmt.Sprintf("line %d, column %d", e.Line, e.Column))
	case e.Line > 0:
		parts = append(parts, fmt.Sprintf("line %d", e.Line))
	}
	return strings.Join(append(parts, fmt.Sprint(e.Err)), ": ")
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }
