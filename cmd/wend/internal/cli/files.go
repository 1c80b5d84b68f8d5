package cli

import (
	"encoding/csv"
	"errors"
	"slices"
	"strings"
	_ "time/tzdata" // for the zones that files name, on machines that have no database of them
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend/internal/base/text"
	"github.com/wendgraph/wend/persist/format"
)

// addFiles adds the flags that say how to read files.
func (s *settings) addFiles(command *cobra.Command) {
	flags, files := command.Flags(), &s.files
	choice(command, &files.Format, "input-format",
		[]string{"csv", "edgelist", "adjlist", "mtx", "graphml", "graphson", "elias", "nodelink", "gexf", "gml"},
		"the format of the files, if their content misleads")
	flags.Var(value{"NAME", "", func(name string) error {
		files.Encoding = name
		return text.CheckEncoding(name)
	}}, "encoding", "the encoding of files without a byte-order mark, such as shift_jis")
	flags.Var(character(&files.Delimiter, func(r rune) bool { return r < utf8.RuneSelf && r != '"' && r != '\n' && r != '\r' },
		"use one ASCII character, or tab or space"), "delimiter", "what separates fields: a character, tab or space")
	flags.Var(character(&files.Decimal, func(r rune) bool { return r == '.' || r == ',' }, "use . or ,"),
		"decimal", "the decimal mark: . or ,")
	choice(command, &files.Dates, "dates", []string{"dmy", "mdy", "ymd"}, "the order of a date such as 01/02/03")
	flags.Var(columnTypes(&files.Types), "type", "the type of a column, such as zip=string; repeatable")
	flags.BoolVar(&s.skipBad, "skip-bad", false, "report each bad row and go on without it")
	flags.Var(size(&files.MaxRecord, format.DefaultMaxRecord), "max-record", "the size of one row, node or edge in a file")
	s.addTables(command)
}

// addTables adds --table, and the flags that describe the file of the --table before them. Before the first
// --table they describe all files.
func (s *settings) addTables(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(value{"FILE", "", func(path string) error {
		if path == "" {
			return errors.New("the path is empty")
		}
		s.files.Tables = append(s.files.Tables, format.Table{File: path})
		s.filling.Files = append(s.filling.Files, path)
		return nil
	}}, "table", "import a file or folder as the flags below describe it, up to the next --table; repeatable")

	add := func(name, placeholder, usage string, set func(*format.Table, string) error) {
		flags.Var(value{placeholder, "", func(text string) error {
			if len(s.files.Tables) == 0 {
				s.files.Tables = []format.Table{{}}
			}
			return set(&s.files.Tables[len(s.files.Tables)-1], text)
		}}, name, usage)
	}
	add("columns", "NAME,...", "the columns of a file without a header; - passes one over", setColumns)
	add("id", "COLUMN", "the column of IDs", func(t *format.Table, name string) error { return setOnce(&t.ID, name) })
	add("source", "COLUMN", "the column of the nodes that edges leave", func(t *format.Table, name string) error { return setOnce(&t.Source, name) })
	add("target", "COLUMN", "the column of the nodes that edges enter", func(t *format.Table, name string) error { return setOnce(&t.Target, name) })
	add("label-column", "COLUMN", "the column of labels", func(t *format.Table, name string) error { return setOnce(&t.LabelColumn, name) })
	add("label", "NAME", "a label for every node or edge", func(t *format.Table, name string) error { return setOnce(&t.Label, name) })
	add("id-space", "NAME", "keep IDs apart from those of other tables; for edges also SOURCE,TARGET", setSpaces)
	add("missing", "TEXT", "what stands for no value, such as NULL; repeatable", func(t *format.Table, text string) error {
		t.Missing = append(t.Missing, text)
		return nil
	})
}

var errTwice = errors.New("it is given twice; put --table FILE before the flags of each file")

func setOnce(target *string, text string) error {
	switch {
	case *target != "":
		return errTwice
	case text == "":
		return errors.New("the name is empty")
	}
	*target = text
	return nil
}

func setColumns(t *format.Table, text string) error {
	if t.Columns != nil {
		return errTwice
	}
	names, err := csv.NewReader(strings.NewReader(text)).Read()
	for _, name := range names {
		t.Columns = append(t.Columns, strings.TrimSpace(name))
	}
	if err != nil || slices.Contains(t.Columns, "") {
		return errors.New("use names between commas, such as id,name,age:int")
	}
	return nil
}

func setSpaces(t *format.Table, text string) error {
	source, target, isPair := strings.Cut(text, ",")
	switch {
	case !isPair:
		return setOnce(&t.IDSpace, text)
	case t.SourceSpace+t.TargetSpace != "":
		return errTwice
	}
	t.SourceSpace, t.TargetSpace = source, target
	return nil
}

// sharedTables returns the Tables that describe all files, and an empty one for further flags to fill.
func sharedTables(tables []format.Table) []format.Table {
	shared := slices.DeleteFunc(slices.Clone(tables), func(t format.Table) bool { return t.File != "" })
	if len(shared) == 0 {
		return nil
	}
	return append(shared, format.Table{})
}
