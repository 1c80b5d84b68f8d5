// Package eqlsyntax reads the text of EQL queries. What a value means depends on the graph, and is left to package eql.
package eqlsyntax

import (
	"fmt"
	"strings"
)

// A Query is a parsed statement.
type Query struct {
	Kind    Word
	Keys    []Word // of lookup; nil for get
	Group   *Word
	Primary *Word
	Steps   []Step // the start, then each traversal in order of appearance
	Show    []Column

	Filters       []Directive
	Orderings     []Directive
	NullTraversal bool
}

// A Word is a value, quoted or not, or the name of a parameter.
type Word struct {
	At    int // the offset in the query, in bytes
	Text  string
	Param bool
}

// A Step is the start of a query, which has only a far kind and a condition, or a traversal.
type Step struct {
	Parent int // the index of the step that it leaves from
	Spec   Spec
	Where  *Expr
}

// A Spec says which edges to follow. An empty part matches anything.
type Spec struct{ Role, EdgeKind, FarRole, FarKind string }

func (s Spec) String() string {
	return strings.Join([]string{s.Role, s.EdgeKind, s.FarRole, s.FarKind}, ":")
}

// An Op is the kind of an [Expr]. That of an operator is its spelling in lower case. A sign has one argument.
type Op string

// The kinds of Expr that are not operators, and the two operators that take more than two arguments.
const (
	OpValue     Op = "value"
	OpParam     Op = "parameter"
	OpTrue      Op = "true"
	OpFalse     Op = "false"
	OpNull      Op = "null"
	OpList      Op = "list"
	OpCount     Op = "@count"     // Spec, and the condition if there is one
	OpParseDate Op = "@parseDate" // the date, and the layout if there is one
	OpAnd       Op = "and"
	OpOr        Op = "or"
)

// An Expr is a condition or a part of one.
type Expr struct {
	Op   Op
	At   int
	Text string // of a value or a parameter
	Args []*Expr
	Spec *Spec

	height int
}

// A Column is one item of a show clause.
type Column struct {
	Source Word  // the attribute in one of its three forms, or a function's step number
	Count  *Expr // of @count
	Object *ObjectPath
	Label  *Word
}

// An ObjectPath is what @objget reads.
type ObjectPath struct{ Attribute, Path string }

// The directives of filtering and ordering.
const (
	IsNotNull   = "isnotnull"
	Unique      = "unique"
	UniqueCount = "uniquecount"
	Ascending   = "ascending"
	Descending  = "descending"
)

// A Directive is one pair of a filtering or an ordering.
type Directive struct {
	Name   string
	Column Word
}

// An Error is a mistake at an offset in a query.
type Error struct {
	At  int
	Err error
}

// Errorf formats an error as [fmt.Errorf] does, and places it.
func Errorf(at int, format string, args ...any) error { return &Error{at, fmt.Errorf(format, args...)} }

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }
