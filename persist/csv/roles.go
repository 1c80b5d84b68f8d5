package csv

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// rolesOf returns what each column of a source means: what the user has said, and else what its title shows.
// If no column has a role, the titles are no header.
func rolesOf(titles []string, source *load.Source) []role {
	table, names := &source.Table, namesOf(titles)
	namedID := findName(titles, table.ID)
	roles := make([]role, len(titles))
	convention := conventionOf(titles)
	for i, title := range titles {
		switch {
		case convention == gremlin:
			roles[i] = gremlinRoles[fold(title)]
		case convention == neo4j:
			roles[i] = neo4jRole(title)
		case isAPOC(titles):
			roles[i] = apocRoles[title]
		}
	}
	if convention == plain && !isAPOC(titles) {
		setPlainRoles(roles, names, source.Name, namedID >= 0)
	}

	// A column that loses its role stays as a prop, unless its title is a reserved word of its convention.
	vacate := func(vacated ...role) {
		for i, r := range roles {
			if slices.Contains(vacated, r) && convention == plain {
				roles[i] = roleProp
			} else if slices.Contains(vacated, r) {
				roles[i] = roleIgnore
			}
		}
	}
	if from, to := findName(titles, table.Source), findName(titles, table.Target); from >= 0 && to >= 0 {
		if table.NoProps || convention != plain && !slices.Contains(roles, roleFrom) { // the ID and the labels are those of nodes
			vacate(roleID, roleLabel)
		}
		if id := slices.Index(roles, roleID); convention == plain && id >= 0 && fold(names[id]) != "id" {
			vacate(roleID) // node_id does not identify an edge
		}
		vacate(roleFrom, roleTo)
		roles[from], roles[to] = roleFrom, roleTo
		if namedID == from || namedID == to || table.Own.ID == "" && table.Own.Source != "" {
			namedID = -1 // a default that is meant for tables of nodes
		}
	}
	if namedID >= 0 && roles[namedID] != roleFrom && roles[namedID] != roleTo {
		vacate(roleID)
		roles[namedID] = roleID
	}
	if table.ID == load.NoColumn && slices.Contains(roles, roleFrom) {
		vacate(roleID)
	}
	if label := findName(titles, table.LabelColumn); label >= 0 && roles[label] == roleProp {
		vacate(roleLabel)
		roles[label] = roleLabel
	}
	return roles
}

// isAPOC recognizes the table that Neo4j's apoc.export.csv writes.
func isAPOC(titles []string) bool {
	return slices.Contains(titles, "_labels") || slices.Contains(titles, "_start") && slices.Contains(titles, "_end")
}

func setPlainRoles(roles []role, names []string, path string, hasNamedID bool) {
	id := load.FindID(names)
	if link, ok := findLDBCLink(names, path); ok && id < 0 {
		for i, column := range link.columns {
			roles[column] = link.role(i)
		}
		return
	}
	ends, found := load.FindEnds(names)
	if found && (ends.Certain || id < 0 && !hasNamedID) {
		roles[ends.Source], roles[ends.Target] = roleFrom, roleTo
		if id >= 0 && !strings.EqualFold(names[id], "id") { // node_id does not identify an edge
			return
		}
	}
	if id >= 0 {
		roles[id] = roleID
	}
}

// namesOf returns the titles without their types.
func namesOf(titles []string) []string {
	names := slices.Clone(titles)
	for i, title := range titles {
		var c column
		if strings.Contains(title, ":") && c.parseProp(title, true) == nil {
			names[i] = c.key.Text()
		}
	}
	return names
}

// findName returns the place of the column that the user means by a name, or -1.
func findName(titles []string, name string) int {
	if name == "" || name == load.NoColumn {
		return -1
	}
	if i := slices.Index(titles, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(namesOf(titles), func(other string) bool { return strings.EqualFold(other, name) })
}

// columnFlags pairs each flag that names a column with its value.
func columnFlags(t format.Table) [][2]string {
	return [][2]string{{"--id", t.ID}, {"--source", t.Source}, {"--target", t.Target}, {"--label-column", t.LabelColumn}}
}

// checkNames returns an error if the titles lack a column that a Table names.
func checkNames(t format.Table, titles []string) error {
	for _, flag := range columnFlags(t) {
		if name := flag[1]; name != "" && flag != [2]string{"--id", load.NoColumn} && findName(titles, name) < 0 {
			return fmt.Errorf("%s %s: there is no such column among %s", flag[0], load.ShellWords(name), load.QuoteAll(titles))
		}
	}
	return nil
}

// checkDefaultNames returns an error if no table has a column that the defaults name.
func checkDefaultNames(options []format.Table, tables []*parser) error {
	var titles []string
	for _, p := range tables {
		titles = append(titles, p.titles()...)
	}
	for _, t := range options {
		if t.File != "" {
			continue
		}
		if err := checkNames(t, titles); err != nil {
			return err
		}
	}
	return nil
}

func (h *header) titles() []string {
	return slice.Map(h.columns, func(c column) string { return c.title })
}

// applyTable adds the label and the ID spaces that the user has given to a source.
func (h *header) applyTable(source *load.Source) error {
	table := &source.Table
	if table.Label != "" {
		h.labels = append(h.labels, table.Label)
	}
	spaces := map[role]string{roleFrom: table.SourceSpace, roleTo: table.TargetSpace}
	if !h.edges || h.mixed {
		spaces[roleID] = table.IDSpace
	}
	for i := range h.columns {
		c := &h.columns[i]
		if space := spaces[c.role]; space != "" {
			c.space = space
		}
		if c.role == roleID && !h.edges && h.convention == plain && (c.space != "" || table.ID != "" && fold(c.title) != "id") {
			c.keepAsProp()
		}
		if table.NoProps {
			c.key = graph.Value{}
		}
	}
	return checkNames(table.Own, h.titles())
}

// keepAsProp makes a column of IDs a prop too, so that queries find a node by the name and the value in its file.
func (c *column) keepAsProp() {
	_ = c.parseProp(c.title, true) // fails only for an empty name, and then there is no prop
}
