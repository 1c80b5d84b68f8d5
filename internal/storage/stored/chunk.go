package stored

// MaxRows is the most rows that a chunk has.
const MaxRows = 1 << 14

// A Chunk is some rows of one section of a version, by column. Its columns are equally long.
type Chunk[V any] struct {
	Section Section
	Table   Table
	Name    V // of the key or facet that the rows are about
	Numbers [][]uint32
	Values  [][]V
}

// Rows returns the length of the columns.
func (c *Chunk[V]) Rows() int {
	if len(c.Numbers) > 0 {
		return len(c.Numbers[0])
	}
	return len(c.Values[0])
}

// Reset gives the chunk the empty columns of a section, and keeps their memory.
func (c *Chunk[V]) Reset(section Section, table Table, name V) {
	layout := Layouts[section]
	c.Section, c.Table, c.Name = section, table, name
	c.Numbers, c.Values = emptied(c.Numbers, layout.Numbers), emptied(c.Values, layout.Values)
}

func emptied[T any](columns [][]T, count int) [][]T {
	columns = columns[:cap(columns)]
	for len(columns) < count {
		columns = append(columns, nil)
	}
	for i := range count {
		columns[i] = columns[i][:0]
	}
	return columns[:count]
}

// A Section is one relation of those that describe a version. Chunks come in the order of their sections.
type Section uint8

// Each Section is given with its columns: the numbers, a bar, and the values.
const (
	Counter        Section = iota // | the last ID given out
	Types                         // | name
	LabelLists                    // list, label |
	Shapes                        // shape | key
	Elements                      // slot, class, shape |
	FreeHandles                   // handle |
	RetiredHandles                // handle |
	FreeSlots                     // slot |
	Ends                          // edge, from, to |
	WideEdges                     // edge, node, inverted |
	LinkOrder                     // direction, node, edge |
	IDs                           // handle | ID
	Props                         // handle | value
	ListedProps                   // handle, serial | key, value, type, ID
	MetaProps                     // handle, position | key, value
	Facets                        // handle | value
	Indexes                       // | key
	Declarations                  // | kind, label, key, text
	SectionCount
)

// A Layout is what all chunks of a section have in common.
type Layout struct {
	Name            string
	Numbers, Values int   // how many columns of each
	LastTable       Table // a chunk is about a table from Nodes to this one, or about none
}

// Layouts has the layout of each section.
var Layouts = [SectionCount]Layout{
	Counter:        {"counter", 0, 1, NoTable},
	Types:          {"types", 0, 1, NoTable},
	LabelLists:     {"label-lists", 2, 0, NoTable},
	Shapes:         {"shapes", 1, 1, NoTable},
	Elements:       {"elements", 3, 0, Labels},
	FreeHandles:    {"free-handles", 1, 0, Labels},
	RetiredHandles: {"retired-handles", 1, 0, Labels},
	FreeSlots:      {"free-slots", 1, 0, NoTable},
	Ends:           {"ends", 3, 0, NoTable},
	WideEdges:      {"wide-edges", 3, 0, NoTable},
	LinkOrder:      {"link-order", 3, 0, NoTable},
	IDs:            {"ids", 1, 1, Edges},
	Props:          {"props", 1, 1, Edges},
	ListedProps:    {"listed-props", 2, 4, Edges},
	MetaProps:      {"meta-props", 2, 2, Edges},
	Facets:         {"facets", 1, 1, Labels},
	Indexes:        {"indexes", 0, 1, NoTable},
	Declarations:   {"declarations", 0, 4, NoTable},
}

// Allows reports whether a chunk of the section can be about a table.
func (l Layout) Allows(table Table) bool {
	return table <= l.LastTable && (table == NoTable) == (l.LastTable == NoTable)
}
