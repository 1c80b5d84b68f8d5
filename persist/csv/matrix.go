package csv

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A Matrix Market file is an edge list under a banner and a size line. This one has four nodes and two edges:
//
//	%%MatrixMarket matrix coordinate real general
//	4 4 2
//	1 2 0.5
//	2 3 1.5
//
// In a square matrix, row i and column i are one node. In any other they are two, in the ID spaces row and column.

// A matrix is what the size line declares.
type matrix struct{ rows, columns, entries int }

var (
	matrixMark   = regexp.MustCompile(`(?i)^\s*%%?MatrixMarket`)
	matrixBanner = regexp.MustCompile(`^\s*%%?matrixmarket[\pZ\t]+(\w+)[\pZ\t]+(\w+)[\pZ\t]+(\w+)[\pZ\t]*([\w-]*)`)
	matrixValues = map[string][]string{
		"pattern": nil, "integer": {"weight:long"}, "real": {"weight:double"}, "double": {"weight:double"},
		"complex": {"weight:double", "imaginary:double"},
	}
	matrixSize = regexp.MustCompile(`^[%\s]*(\d+)\s+(\d+)\s+(\d+)\s*$`)
)

func (f *file) findMatrix(l *load.Loader) error {
	banner := matrixBanner.FindStringSubmatch(strings.ToLower(string(f.head)))
	if banner == nil {
		return errors.New("the file does not start with a line such as %%MatrixMarket matrix coordinate real general")
	}
	object, storage, valueType, symmetry := banner[1], banner[2], banner[3], banner[4]
	values, known := matrixValues[valueType]
	if object != "matrix" || storage != "coordinate" || !known {
		return fmt.Errorf(`this Matrix Market file is a "%s %s %s", and only a "matrix coordinate" of numbers or a pattern lists edges`, object, storage, valueType)
	}
	f.source.Format = format.MatrixMarket
	f.delimiter = blanks
	if err := f.readMatrixSize(); err != nil {
		return err
	}
	// The size line is a record that makes nodes, so the limit of records bounds them.
	if most := l.Options.MaxRecord / load.LeastSize; max(f.matrix.rows, f.matrix.columns) > most {
		return fmt.Errorf("the matrix has more than %d rows or columns; %w", most, format.ErrTooLarge)
	}
	if symmetry != "" && symmetry != "general" {
		l.Note(f.source, "the matrix is %s, so each edge stands for its mirror image too; both() follows it either way", symmetry)
	}
	var err error
	f.header, err = parseHeader(append([]string{"source", "target"}, values...), f.source, f.source.At(1, 0))
	if err == nil && f.matrix.rows != f.matrix.columns {
		f.header.columns[0].space, f.header.columns[1].space = "row", "column"
		l.Note(f.source, "the matrix is not square, so rows and columns are different nodes, with IDs such as row:1 and column:1")
	}
	return err
}

// readMatrixSize reads the size line, and moves the offset past it. Some collections have made it the last comment.
func (f *file) readMatrixSize() error {
	var lastComment []byte
	f.offset, f.line = skipLines(f.head, func(line []byte) bool {
		if isComment(line) {
			lastComment = line
		}
		return isComment(line)
	})
	line, rest := cutLine(f.head[f.offset:])
	size := matrixSize.FindSubmatch(line)
	if size != nil {
		f.offset, f.line = len(f.head)-len(rest), f.line+1
	} else {
		size = matrixSize.FindSubmatch(lastComment)
	}
	if size == nil {
		return f.source.At(f.line, 0).Errorf("expected the numbers of rows, columns and entries, found %s", load.Quote(line))
	}
	// A number that overflows becomes the largest int, which the limit refuses.
	f.matrix = &matrix{atoi(string(size[1])), atoi(string(size[2])), atoi(string(size[3]))}
	return nil
}

// addNodes adds a node for each row and column, including those that no entry names.
func (m *matrix) addNodes(l *load.Loader, p *parser) error {
	for side, count := range []int{m.rows, m.columns} {
		for i := 1; i <= count; i++ {
			record := load.Record{At: p.source.At(0, 0), ID: p.id(&p.columns[side], strconv.AppendInt(nil, int64(i), 10))}
			if l.HasNode(record.ID) {
				continue
			}
			if err := l.Node(&record); err != nil {
				return err
			}
		}
	}
	return nil
}
