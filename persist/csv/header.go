package csv

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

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
	label string      // that an ID column gives to every node

	kind     graph.Kind // KindNull until an untyped column is surveyed
	declared bool
	array    bool
	union    bool // (set)
	evidence evidence
	floatID  string // the first ID such as 1.0
}

// A header tells how to read the rows of a table.
type header struct {
	convention convention
	columns    []column
	edges      bool
	required   int  // fields in a row
	ragged     bool // an edge list without a header
	weighted   bool // only numbers may follow the two nodes
}

var (
	gremlinRoles = map[string]role{"~id": roleID, "~from": roleFrom, "~to": roleTo, "~label": roleLabel, "~labels": roleLabel}
	neo4jRoles   = map[string]role{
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
	neo4jOption = regexp.MustCompile(`(?i)(label|id-type)\s*:\s*['"]?([^,'"}\s]+)`)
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

// plainRoles returns the names that are reserved in a plain table with these titles.
func plainRoles(titles []string) map[string]role {
	has := func(name string) bool {
		return slices.ContainsFunc(titles, func(title string) bool { return fold(title) == name })
	}
	switch {
	case has("source") && has("target"):
		return map[string]role{"source": roleFrom, "target": roleTo, "id": roleID}
	case has("from") && has("to"):
		return map[string]role{"from": roleFrom, "to": roleTo, "id": roleID}
	case has("id"):
		return map[string]role{"id": roleID}
	}
	return nil
}

// conventionOf returns 0 for a row that is no header.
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
	if plainRoles(titles) != nil {
		return plain
	}
	return 0
}

func parseHeader(titles []string, at load.Position) (*header, error) {
	h := &header{convention: conventionOf(titles)}
	reserved := gremlinRoles
	if h.convention != gremlin {
		reserved = plainRoles(titles)
	}
	for i, title := range titles {
		c := column{title: title}
		var err error
		switch {
		case title == "" && i == 0: // the row numbers that pandas and R write
			c.role = roleIgnore
		case title == "":
			c.role = roleUnnamed
		case h.convention == neo4j:
			err = c.parseNeo4j()
		case reserved[fold(title)] != roleProp:
			c.role = reserved[fold(title)]
		case h.convention == gremlin && title[0] == '~':
			err = fmt.Errorf("%s is none of ~id, ~label, ~from and ~to", load.Quote(title))
		default:
			err = c.parseProp(title, h.convention == plain)
		}
		if err != nil {
			at.Column = i + 1
			return nil, at.Wrap(err)
		}
		if h.columns = append(h.columns, c); c.role != roleUnnamed {
			h.required = i + 1
		}
	}
	h.edges = h.has(roleFrom) || h.has(roleTo)
	return h, h.check(at)
}

func (h *header) has(r role) bool {
	return slices.ContainsFunc(h.columns, func(c column) bool { return c.role == r })
}

func (h *header) check(at load.Position) error {
	switch {
	case h.edges && (!h.has(roleFrom) || !h.has(roleTo)):
		return at.Errorf("a table of edges needs both ends: ~from and ~to, or :START_ID and :END_ID")
	case !h.edges && !h.has(roleID):
		return at.Errorf("a table of nodes needs the column ~id")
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
		if at.Column = i + 1; seen[id] > 0 && !repeatable {
			return at.Errorf("%s repeats column %d", load.Quote(c.title), seen[id])
		}
		seen[id] = i + 1
	}
	return nil
}

func (c *column) parseNeo4j() error {
	m := neo4jTitle.FindStringSubmatch(c.title)
	if m == nil {
		title, _, _ := strings.Cut(c.title, "{")
		err := c.parseProp(title, false)
		c.kind, c.declared = cmp.Or(c.kind, graph.KindString), true
		return err
	}
	c.role, c.space = neo4jRole(c.title), strings.TrimSpace(m[3])
	if name := strings.TrimSpace(m[1]); name != "" && c.role == roleID {
		c.key, c.kind, c.declared = graph.String(name), graph.KindString, true
	}
	for _, option := range neo4jOption.FindAllStringSubmatch(m[4], -1) {
		if fold(option[1]) == "label" {
			c.label = option[2]
		} else if err := c.setType(option[2]); err != nil {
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
