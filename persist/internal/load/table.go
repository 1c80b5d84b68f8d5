package load

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wendgraph/wend/persist/format"
)

// NoColumn stands in place of a name, to pass over a column or to say that edges have no IDs.
const NoColumn = "-"

// A Table is what the user has said of one source, with the defaults for all files filled in.
type Table struct {
	format.Table
	Own     format.Table // without the defaults; the columns that it names must exist
	NoProps bool         // the file is also read as nodes, and these are the edges of a foreign key in it
}

// IsMissing reports whether the user has named a text as standing for no value.
func (t *Table) IsMissing(text string) bool { return slices.Contains(t.Missing, text) }

// TablesFor returns the Tables that name a file or, if there are none, those that name a folder above it.
func TablesFor(file string, all []format.Table) []format.Table {
	var exact, above []format.Table
	for _, table := range all {
		switch {
		case table.File == "":
		case SamePath(table.File, file):
			exact = append(exact, table)
		case strings.HasPrefix(absolute(file), absolute(table.File)+string(filepath.Separator)):
			above = append(above, table)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return above
}

// SamePath reports whether two paths are spellings of one.
func SamePath(a, b string) bool { return absolute(a) == absolute(b) }

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

// assignTables gives each source its Table. Where a file has several, the nth source of that name gets the nth.
func assignTables(sources []*Source, all []format.Table) error {
	var defaults format.Table
	for _, table := range all {
		if (table.Source == "") != (table.Target == "") {
			return fmt.Errorf("--source and --target go together, and only %s is named", Quote(table.Source+table.Target))
		}
		if table.Source != "" && strings.EqualFold(table.Source, table.Target) {
			return fmt.Errorf("--source and --target both name the column %s", Quote(table.Source))
		}
		if table.File == "" {
			defaults = withDefaults(table, defaults)
		}
	}
	byPath := map[string][]*Source{}
	for _, source := range sources {
		byPath[absolute(source.Name)] = append(byPath[absolute(source.Name)], source)
	}
	for _, source := range sources {
		tables, readings := TablesFor(source.Name, all), byPath[absolute(source.Name)]
		if len(tables) > len(readings) {
			return source.At(0, 0).Errorf("the file has %d Tables, so it must be given as many times", len(tables))
		}
		if len(tables) > 0 {
			own := tables[slices.Index(readings, source)%len(tables)]
			givesNodes := func(t format.Table) bool { return t.Source == "" }
			source.Table = Table{Own: own, NoProps: own.Source != "" && slices.ContainsFunc(tables, givesNodes)}
			for _, other := range tables { // the names need to be given only once
				if len(source.Table.Own.Columns) == 0 {
					source.Table.Own.Columns = other.Columns
				}
			}
		}
		source.Table.Table = withDefaults(source.Table.Own, defaults)
	}
	return nil
}

func withDefaults(t, defaults format.Table) format.Table {
	if len(t.Columns) == 0 {
		t.Columns = defaults.Columns
	}
	t.ID, t.Source, t.Target = cmp.Or(t.ID, defaults.ID), cmp.Or(t.Source, defaults.Source), cmp.Or(t.Target, defaults.Target)
	t.Label, t.LabelColumn = cmp.Or(t.Label, defaults.Label), cmp.Or(t.LabelColumn, defaults.LabelColumn)
	t.SourceSpace = cmp.Or(t.SourceSpace, t.IDSpace, defaults.SourceSpace, defaults.IDSpace)
	t.TargetSpace = cmp.Or(t.TargetSpace, t.IDSpace, defaults.TargetSpace, defaults.IDSpace)
	t.IDSpace = cmp.Or(t.IDSpace, defaults.IDSpace)
	t.Missing = slices.Concat(t.Missing, defaults.Missing)
	return t
}
