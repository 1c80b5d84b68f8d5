package exchange

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/jsontree"
	"github.com/wendgraph/wend/persist/internal/load"
)

var (
	lfsPointer = regexp.MustCompile(`^version https://(git-lfs|hawser)\.github\.com/spec/`)
	xmlStart   = regexp.MustCompile(`^<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf))`)
	// The first element, after any declarations and comments.
	xmlRoot   = regexp.MustCompile(`^(?s:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^[>]*(?:\[.*?\]\s*)?>)*<(?:\w+:)?([\w.-]+)`)
	jsonStart = regexp.MustCompile(`^(\[\s*)?\{\s*["}]|^\[\s*\]\s*$|^\[\s*\[`)
	// A fence of Markdown, comments or the start of a JavaScript statement, and then JSON.
	wrappedJSON = regexp.MustCompile(`^((\x60{3}|//|#)[^\r\n]*\s*|/\*(?s:.*?)\*/\s*|(var|let|const) \w+\s*=\s*)+(\[\s*)?\{\s*"`)
	jsonName    = regexp.MustCompile(`(?i)\.(jsonl?|graphson)(\.gz)?$`)
	gmlName     = regexp.MustCompile(`(?i)\.gml(\.gz)?$`)
	// A graph, after any comments and lines such as Creator "yEd".
	gmlStart = regexp.MustCompile(`^(\s|#[^\r\n]*|\w+\s+("[^"]*"|[\d.]+\s))*graph\s*\[`)
)

// detect tells a format from the start of a file. Whatever has no mark of another format goes to package csv, which
// tells tables from edge lists and from all else.
func detect(head []byte, name string, options Options) (format.Format, error) {
	head = bytes.TrimSpace(head)
	hasColumns := func(t format.Table) bool { return len(t.Columns) > 0 }
	switch {
	case lfsPointer.Match(head):
		return "", errors.New("this is a Git LFS pointer, and not the file that it stands for; fetch that with: git lfs pull")
	case options.Format != "":
		return options.Format, nil
	case len(head) == 0 && jsonName.MatchString(name): // that is how GraphSON holds an empty graph
		return format.GraphSON, nil
	case gmlStart.Match(head):
		return format.GML, nil
	case slices.ContainsFunc(load.TablesFor(name, options.Tables), hasColumns) && !jsonStart.Match(head) && !xmlStart.Match(head):
		return format.CSV, nil
	}
	root := ""
	if m := xmlRoot.FindSubmatch(head); m != nil {
		root = string(m[1])
	}
	switch root {
	case "gexf":
		return format.GEXF, nil
	case "graphml":
		return format.GraphML, nil
	}
	hasDefaultColumns := slices.ContainsFunc(options.Tables, func(t format.Table) bool { return t.File == "" && hasColumns(t) })
	if err := refuseForeign(head, name, root); err != nil && !hasDefaultColumns {
		return "", err
	}
	switch {
	case xmlStart.Match(head):
		return format.GraphML, nil
	case wrappedJSON.Match(head):
		line, _, _ := bytes.Cut(head, []byte("\n"))
		return "", fmt.Errorf("JSON allows no text around it, and this starts with %s; remove that", load.Quote(bytes.TrimSpace(line)))
	case gmlName.MatchString(name): // its reader says what is wrong with it
		return format.GML, nil
	case jsonStart.Match(head):
		return detectJSON(head, len(load.TablesFor(name, options.Tables)) > 0), nil
	}
	return format.CSV, nil
}

// detectJSON tells the formats in JSON apart by the members of their first values.
func detectJSON(head []byte, hasTable bool) format.Format {
	values, complete := jsontree.Glimpse(head)
	first := values[0]
	if first.Kind == jsontree.Array {
		values = first.Items
	}
	isOther := func(n jsontree.Node) bool { return !isGraphSON(n) }
	switch {
	case isElias(first, complete):
		return format.Elias
	case hasTable && !first.Has("@type") && !first.Has("properties") || slices.ContainsFunc(values, isOther):
		return format.NodeLink
	}
	return format.GraphSON
}

// isElias recognizes {"nodes": [...], "edges": [...]} whose items have a key and a kind.
func isElias(n jsontree.Node, complete bool) bool {
	names := n.Names()
	if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return name != "nodes" && name != "edges" }) {
		return false
	}
	for _, list := range n.Items {
		if len(list.Items) > 0 {
			item := list.Items[0]
			if !complete && len(list.Items) == 1 { // its other members are yet to come
				return !item.Has("id") && !item.Has("source")
			}
			return item.Has("end1key") || list.Name == "nodes" && item.Has("key") && item.Has("kind")
		}
	}
	return true
}

// isGraphSON recognizes a vertex, an edge, or a wrapper of them. It passes a value that is cut short, if what it has fits.
func isGraphSON(n jsontree.Node) bool {
	if n.Kind != jsontree.Object {
		return n.Kind != jsontree.Array
	}
	if n.Has("@type") || n.Has("@value") || n.Has("outE") || n.Has("inE") || n.Has("outV") && n.Has("label") {
		return true
	}
	for _, member := range n.Items {
		fits := false
		switch member.Name {
		case "vertices", "edges":
			fits = member.Kind == jsontree.Array && (len(member.Items) == 0 || member.Items[0].Kind == jsontree.Object && isGraphSON(member.Items[0]))
		case "id", "label", "outV", "inV":
			fits = true
		case "type":
			fits = member.Text == "vertex" || member.Text == "edge" || member.Text == ""
		case "properties": // each key of a vertex has a list of properties
			fits = !slices.ContainsFunc(member.Items, func(key jsontree.Node) bool { return key.Kind != jsontree.Array && key.Kind != jsontree.Null })
		}
		if !fits {
			return false
		}
	}
	return true
}
