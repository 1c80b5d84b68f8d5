package csv

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A convention is a way to write a header.
type convention uint8

const (
	gremlin convention = iota + 1
	neo4j
	plain
)

// A role is what a column tells of its element.
type role uint8

const (
	roleProp role = iota
	roleID
	roleFrom
	roleTo
	roleLabel
	roleIgnore
	roleUnnamed // a column that must be empty
)

type column struct {
	title string // as the header has it
	role  role
	key   graph.Value // null if the column is no prop
	space string      // of an ID

	kind     graph.Kind     // KindNull until an untyped column is surveyed
	zone     *time.Location // of times that name none; nil for UTC
	declared bool
	array    bool
	union    bool // its values add to those that the node has: (set)
	evidence evidence
	oddID    string // the first ID that looks like a mistake, such as 1.0 or NA
	intIDs   bool   // some ID was an integer
}

// A header tells how to read the rows of a table.
type header struct {
	convention convention
	columns    []column
	labels     []string // of every node; of edges, the type of those that have no other
	required   int      // fields in a row
	edges      bool
	mixed      bool // as APOC writes it: a row with a source is an edge, and any other a node
	headless   bool // an edge list, whose rows may lack columns
	weighted   bool // only numbers may follow the two nodes
	adjacency  bool // a row is a node and its neighbours
}

var (
	gremlinRoles = map[string]role{
		"~id": roleID, "~from": roleFrom, "~to": roleTo, "~label": roleLabel, "~labels": roleLabel,
		"~fromlabels": roleIgnore, "~tolabels": roleIgnore, // neptune-export repeats the labels of an edge's nodes
	}
	apocRoles  = map[string]role{"_id": roleID, "_start": roleFrom, "_end": roleTo, "_labels": roleLabel, "_type": roleLabel}
	neo4jRoles = map[string]role{
		"id": roleID, "startid": roleFrom, "endid": roleTo, "label": roleLabel, "type": roleLabel, "ignore": roleIgnore,
	}
	kinds = map[string]graph.Kind{
		"bool": graph.KindBool, "boolean": graph.KindBool,
		"byte": graph.KindInt8, "short": graph.KindInt16, "int": graph.KindInt32, "integer": graph.KindInt32, "long": graph.KindInt64,
		"float": graph.KindFloat32, "double": graph.KindFloat64,
		"date": graph.KindTime, "datetime": graph.KindTime, "localdatetime": graph.KindTime,
		"string": graph.KindString, "char": graph.KindString,
		"time": graph.KindString, "localtime": graph.KindString, "duration": graph.KindString, "point": graph.KindString,
	}

	neo4jTitle  = regexp.MustCompile(`(?i)^([^:]*):\s*(id|start[_ ]?id|end[_ ]?id|label|type|ignore)\s*(?:\((.*?)\))?\s*(\{.*\})?$`)
	neo4jOption = regexp.MustCompile(`(?i)(label|id-type|timezone)\s*:\s*['"]?([^,'"}\s]+)`)
	typeName    = regexp.MustCompile(`^([a-z]+)(\[\])?(?:\((single|set)\))?(\[\])?$`)
)

// fold gives the spelling in which reserved names are compared.
func fold(title string) string { return strings.ToLower(strings.Join(strings.Fields(title), "")) }

func neo4jRole(title string) role {
	if m := neo4jTitle.FindStringSubmatch(title); m != nil {
		return neo4jRoles[strings.ReplaceAll(fold(m[2]), "_", "")]
	}
	return roleProp
}

// conventionOf returns the convention that some title shows, or else plain.
func conventionOf(titles []string) convention {
	for _, title := range titles {
		if gremlinRoles[fold(title)] != roleProp {
			return gremlin
		}
	}
	for _, title := range titles {
		if r := neo4jRole(title); r == roleID || r == roleFrom || r == roleTo {
			return neo4j
		}
	}
	return plain
}

// parseHeader reads the titles of a source's columns, which stand at a position of that file or of another.
func parseHeader(titles []string, source *load.Source, at load.Position) (*header, error) {
	h := &header{convention: conventionOf(titles)}
	roles := rolesOf(titles, source)
	for i, title := range titles {
		c := column{title: title, role: roles[i]}
		var err error
		switch {
		case title == "" && c.role == roleProp && i == 0: // the row numbers that pandas and R write
			c.role = roleIgnore
		case title == "":
			c.role = roleUnnamed
		case title == load.NoColumn && len(source.Table.Columns) > 0:
			c.role = roleIgnore
		case h.convention == neo4j:
			err = h.parseNeo4j(&c)
		case c.role != roleProp:
		case h.convention == gremlin && title[0] == '~':
			err = fmt.Errorf("%s is none of ~id, ~label, ~from and ~to", load.Quote(title))
		default:
			err = c.parseProp(title, h.convention == plain)
		}
		if err != nil {
			at.Column = i + 1
			return nil, at.Wrap(err)
		}
		h.columns = append(h.columns, c)
		if c.role != roleUnnamed {
			h.required = i + 1
		}
	}
	h.edges = h.has(roleFrom) || h.has(roleTo)
	h.mixed = isAPOC(titles) && h.edges && h.has(roleID)
	return h, h.check(at)
}

// place returns the index of the first column with a role, or -1.
func (h *header) place(r role) int {
	return slices.IndexFunc(h.columns, func(c column) bool { return c.role == r })
}

func (h *header) has(r role) bool { return h.place(r) >= 0 }

func (h *header) check(at load.Position) error {
	switch {
	case h.edges && (!h.has(roleFrom) || !h.has(roleTo)):
		return at.Errorf("a table of edges needs both ends: ~from and ~to, or :START_ID and :END_ID")
	case !h.edges && !h.has(roleID):
		return at.Errorf("a table of nodes needs the column ~id")
	case h.mixed: // nodes and edges may each have a column for one key
		return nil
	}
	type identity struct {
		role role
		key  string
		kind graph.Kind
	}
	seen := map[identity]int{}
	for i, c := range h.columns {
		id := identity{role: c.role}
		if c.role == roleProp {
			id.key, id.kind = c.key.Text(), c.kind
		}
		repeatable := c.role == roleIgnore || c.role == roleUnnamed || c.role == roleLabel && !h.edges
		if seen[id] > 0 && !repeatable {
			at.Column = i + 1
			return at.Errorf("%s repeats column %d", load.Quote(c.title), seen[id])
		}
		seen[id] = i + 1
	}
	return nil
}

// parseNeo4j reads a title such as code:ID(Airport){label:Place} or start:datetime{timezone:+02:00}.
// The column has its role already.
func (h *header) parseNeo4j(c *column) error {
	title, options, _ := strings.Cut(c.title, "{")
	if m := neo4jTitle.FindStringSubmatch(c.title); m != nil {
		c.space, options = strings.TrimSpace(m[3]), m[4]
		if name := strings.TrimSpace(m[1]); name != "" && c.role == roleID {
			c.key, c.kind, c.declared = graph.String(name), graph.KindString, true
		}
	} else if c.role == roleProp {
		if err := c.parseProp(title, false); err != nil {
			return err
		}
		c.kind, c.declared = cmp.Or(c.kind, graph.KindString), true
	}
	for _, option := range neo4jOption.FindAllStringSubmatch(options, -1) {
		var err error
		switch name, value := fold(option[1]), option[2]; {
		case name == "timezone":
			c.zone, err = load.Zone(value)
		case name == "label" && c.role == roleID:
			h.labels = append(h.labels, value)
		case name == "id-type":
			err = c.setType(value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// parseProp reads name:type. If lenient, what follows a colon and is no type is part of the name.
func (c *column) parseProp(title string, lenient bool) error {
	name := title
	if colon := strings.LastIndexByte(title, ':'); colon >= 0 && !strings.HasSuffix(title[:colon], `\`) {
		if err := c.setType(title[colon+1:]); err == nil {
			name = strings.TrimSpace(title[:colon])
		} else if !lenient {
			return fmt.Errorf(`%s: %w; write \: for a colon in a name`, load.Quote(title), err)
		}
	}
	if name == "" {
		return fmt.Errorf("the column %s has no name", load.Quote(title))
	}
	c.key = graph.String(strings.ReplaceAll(name, `\:`, ":"))
	return nil
}

func (c *column) setType(name string) error {
	m := typeName.FindStringSubmatch(fold(name))
	if m == nil || kinds[m[1]] == graph.KindNull {
		return fmt.Errorf("the type %s is none of bool, byte, short, int, long, float, double, string and date", load.Quote(name))
	}
	array := m[2]+m[4] != ""
	if array && m[3] == "single" {
		return fmt.Errorf("the type %s is both single and an array", load.Quote(name))
	}
	c.kind, c.declared, c.array, c.union = kinds[m[1]], true, array, m[3] == "set"
	return nil
}

// applyTypes gives columns the types that the user named, and notes those names in used.
func (h *header) applyTypes(types map[string]string, used map[string]bool) error {
	for i := range h.columns {
		c := &h.columns[i]
		for _, name := range []string{c.key.Text(), c.title} {
			if given, ok := types[name]; ok && !c.key.IsNull() {
				if err := c.setType(given); err != nil {
					return fmt.Errorf("--type %s: %w", name, err)
				}
				used[name] = true
			}
		}
	}
	return nil
}
