package csv

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The LDBC Social Network Benchmark says in the names of files what other conventions say in columns:
//
//	person_0_0.csv                     id|firstName      nodes with the label person
//	person_likes_post_0_0.csv          Person.id|Post.id edges of the type likes
//	person_speaks_language_0_0.csv     Person.id|language several values for a prop of those nodes
//
// Its newer generator writes Person/part-0.csv, and PersonId for Person.id. Each kind of node numbers its IDs
// for itself, so each gets an ID space.

var (
	ldbcFile     = regexp.MustCompile(`^([\pL_]+)_\d+_\d+$`)
	ldbcRelation = regexp.MustCompile(`^(\pL+)_(\pL+)_(\pL+)$`)
	ldbcColumn   = regexp.MustCompile(`^(\pL+?)\d?(\.id|\.id\.\d|Id)$`)

	// Edges may name a special kind of node, whose table is that of the general kind.
	ldbcGeneralKinds = map[string]string{
		"city": "place", "country": "place", "continent": "place", "company": "organisation", "university": "organisation",
	}
)

// ldbcName returns the name of a file's table, and whether the path has one of LDBC's two forms.
func ldbcName(path string) (name string, typical bool) {
	stem := stemOf(path)
	if m := ldbcFile.FindStringSubmatch(stem); m != nil {
		return m[1], true
	}
	if folder := filepath.Base(filepath.Dir(path)); strings.HasPrefix(stem, "part-") && folder != "." {
		return folder, true
	}
	return stem, false
}

// An ldbcLink is the columns of a table that refer to nodes: two for edges, and one for further props.
type ldbcLink struct {
	columns []int
	kinds   []string // of their nodes, in lower case
	verb    string   // the type of the edges, if the file's name has one
}

func (l ldbcLink) role(i int) role {
	if len(l.columns) == 1 {
		return roleID
	}
	return roleFrom + role(i)
}

func findLDBCLink(names []string, path string) (link ldbcLink, found bool) {
	dotted := true
	for i, name := range names {
		if m := ldbcColumn.FindStringSubmatch(name); m != nil {
			link.columns, link.kinds = append(link.columns, i), append(link.kinds, strings.ToLower(m[1]))
			dotted = dotted && m[2] != "Id"
		}
	}
	name, typical := ldbcName(path)
	relation := ldbcRelation.FindStringSubmatch(name)
	if relation == nil || len(link.columns) == 0 || !strings.EqualFold(relation[1], link.kinds[0]) {
		return link, dotted && len(link.columns) == 2
	}
	link.verb = relation[2]
	if len(link.columns) == 1 {
		return link, dotted && typical
	}
	return link, len(link.columns) == 2 && (dotted || strings.EqualFold(relation[3], link.kinds[1]))
}

// applyLDBC gives the tables that follow LDBC's convention their labels and ID spaces, unless the user has.
func applyLDBC(tables []*parser) {
	links := map[*parser]ldbcLink{}
	linkedKinds := map[string]bool{}
	for _, p := range tables {
		link, found := findLDBCLink(namesOf(p.titles()), p.source.Name)
		if found && p.convention == plain && p.columns[link.columns[0]].role == link.role(0) {
			links[p] = link
			for _, kind := range link.kinds {
				linkedKinds[kind] = true
			}
		}
	}
	nodeKinds := map[*parser]string{}
	hasTable := map[string]bool{}
	var otherNodes, otherEdges bool
	for _, p := range tables {
		name, typical := ldbcName(p.source.Name)
		link, isLink := links[p]
		switch kind := strings.ToLower(name); {
		case isLink && p.edges:
			p.labelUnlessNamed(link.verb)
		case isLink:
			for i := range p.columns {
				p.columns[i].union = true
			}
		case p.edges:
			otherEdges = true
		case p.convention == plain && (linkedKinds[kind] || typical && p.rows.delimiter == '|') && p.source.Table.IDSpace == "":
			nodeKinds[p], hasTable[kind] = kind, true
			p.labelUnlessNamed(name)
		default:
			otherNodes = true
		}
	}
	spaceOf := func(kind string) string {
		if general := ldbcGeneralKinds[kind]; !hasTable[kind] && hasTable[general] {
			return general
		}
		return kind
	}
	// With spaces, edges could not reach the nodes of tables that follow another convention, nor the reverse.
	for _, link := range links {
		if otherNodes && slices.ContainsFunc(link.kinds, func(kind string) bool { return !hasTable[spaceOf(kind)] }) {
			return
		}
	}
	if otherEdges {
		return
	}
	for p, kind := range nodeKinds {
		id := &p.columns[p.place(roleID)]
		id.space = kind
		id.keepAsProp()
	}
	for p, link := range links {
		for i, place := range link.columns {
			if c := &p.columns[place]; c.space == "" {
				c.space = spaceOf(link.kinds[i])
			}
		}
	}
}

func (h *header) labelUnlessNamed(label string) {
	if label != "" && len(h.labels) == 0 && !h.has(roleLabel) {
		h.labels = []string{label}
	}
}
