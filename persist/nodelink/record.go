package nodelink

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/jsontree"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A layout tells which members of a record are not props. A name is empty if there is no such member.
type layout struct {
	kind                      graph.Kind
	id, source, target, label string
}

// flatten brings a record of any dialect into the form of node-link JSON. It returns the members that may have
// a meaning, and those that are props whatever they are called.
//
//	Cytoscape   {"data": {"id": "a", "age": 36}, "position": {"x": 1, "y": 2}}
//	graphology  {"key": "a", "attributes": {"age": 36}}
//	APOC        {"type": "node", "id": "a", "labels": ["Person"], "properties": {"age": 36}}
func flatten(n jsontree.Node) (record jsontree.Node, props []jsontree.Node) {
	record = n
	rename := func(names map[string]string) {
		record.Items = nil
		for _, member := range n.Items {
			if name, known := names[member.Name]; known {
				member.Name = name
			}
			if member.Name != "" {
				record.Items = append(record.Items, member)
			}
		}
	}
	data, apocType := n.Get("data"), n.Get("type").Text
	switch {
	case data.Kind == jsontree.Object && !n.Has("id") && !n.Has("source"):
		record.Items = slices.Clone(data.Items)
		for _, extra := range append(slices.Clone(n.Get("position").Items), n.Get("classes")) {
			if !data.Has(extra.Name) && (extra.Text != "" || len(extra.Items) > 0) {
				record.Items = append(record.Items, extra)
			}
		}
	case n.Has("key") && !n.Has("id") && onlyHas(n, "key", "attributes", "source", "target", "undirected") && n.Get("key").Kind == jsontree.String,
		n.Get("attributes").Kind == jsontree.Object && onlyHas(n, "attributes", "source", "target", "undirected"):
		rename(map[string]string{"key": "id", "attributes": ""})
		props = n.Get("attributes").Items
	case apocType == "node" && onlyHas(n, "type", "id", "labels", "properties") && (n.Has("labels") || n.Has("properties")):
		rename(map[string]string{"type": "", "labels": "labelV", "properties": ""})
		props = n.Get("properties").Items
	case apocType == "relationship" && n.Has("start") && n.Has("end"):
		rename(map[string]string{"type": "", "label": "labelE", "start": "source", "end": "target", "properties": ""})
		props = n.Get("properties").Items
	}
	return record, props
}

func onlyHas(n jsontree.Node, names ...string) bool {
	return !slices.ContainsFunc(n.Items, func(member jsontree.Node) bool { return !slices.Contains(names, member.Name) })
}

// layoutOf finds the members that have a meaning. The kind is KindNull unless the record's list tells it.
func (r *reader) layoutOf(names []string, kind graph.Kind) layout {
	table := &r.source.Table
	firstOf := func(wanted ...string) string {
		for _, name := range wanted {
			if name != "" && slices.Contains(names, name) {
				return name
			}
		}
		return ""
	}
	l := layout{kind: kind, id: firstOf(table.ID, "id", "~id", "_id", "ID", "Id")}
	if i := load.FindID(names); i >= 0 && l.id == "" && kind != graph.KindEdge {
		l.id = names[i]
	}
	ends, found := load.FindEnds(names)
	switch {
	case kind == graph.KindNode:
	case table.Own.Source != "" || firstOf(table.Source, table.Target) != "":
		l.kind, l.source, l.target = graph.KindEdge, table.Source, table.Target
		if table.NoProps || l.id == l.source || l.id == l.target { // it is the ID of a node
			l.id = ""
		}
	case found && (ends.Certain || l.id == "" || kind == graph.KindEdge):
		l.kind, l.source, l.target = graph.KindEdge, names[ends.Source], names[ends.Target]
	}
	l.kind = cmp.Or(l.kind, graph.KindNode)
	if l.kind == graph.KindEdge && table.ID == load.NoColumn {
		l.id = ""
	}
	l.label = firstOf(table.LabelColumn, load.LabelKey(l.kind), "~label", "_label")
	return l
}

// add adds a node or an edge.
func (r *reader) add(n jsontree.Node, kind graph.Kind) error {
	r.records++
	at := n.At(r.source)
	n, props := flatten(expand(n, kind))
	if err := n.Expect(jsontree.Object, "a node or an edge"); err != nil {
		return r.Bad(r.source, jsontree.Place(at, err))
	}
	// Records mostly have the members of the one before them.
	if names := append(n.Names(), kind.String()); !slices.Equal(names, r.lastNames) {
		r.lastNames, r.lastLayout = names, r.layoutOf(n.Names(), kind)
	}
	l := r.lastLayout
	if l.kind == graph.KindEdge && l.source == "" || l.kind == graph.KindNode && l.id == "" && kind == graph.KindNull {
		if r.records == 1 || l.kind == graph.KindEdge && r.edgeCount == 0 { // the others will be like it
			return at.Wrap(r.explain(n, l.kind))
		}
		return r.Bad(r.source, at.Errorf("the record has no ID, or no source and target, among %s", load.QuoteAll(n.Names())))
	}
	if l.kind == graph.KindEdge && (r.isMissingEnd(n.Get(l.source)) || r.isMissingEnd(n.Get(l.target))) {
		r.withoutEnds++
		return r.Tick()
	}
	record := load.Record{At: at, LocalID: true}
	if err := r.fill(&record, l, n, props); err != nil {
		return r.Bad(r.source, jsontree.Place(at, err))
	}
	if l.kind == graph.KindEdge {
		return r.addEdge(&record)
	}
	return r.addNode(&record, n, kind == graph.KindNode)
}

// expand makes an object of the short forms "a" for a node and ["a", "b"] for an edge.
func expand(n jsontree.Node, kind graph.Kind) jsontree.Node {
	names, items := []string{"id"}, []jsontree.Node{n}
	switch {
	case kind == graph.KindNode && (n.Kind == jsontree.String || n.Kind == jsontree.Number):
	case kind != graph.KindNode && n.Kind == jsontree.Array && (len(n.Items) == 2 || len(n.Items) == 3 && n.Items[2].Kind == jsontree.Number):
		names, items = []string{"source", "target", "weight"}, n.Items
	default:
		return n
	}
	for i := range items {
		items[i].Name = names[i]
	}
	n.Kind, n.Items = jsontree.Object, items
	return n
}

func (r *reader) isMissingEnd(n jsontree.Node) bool {
	return n.Kind == jsontree.String && r.source.Table.IsMissing(n.Text) || n.Kind == jsontree.Null && r.source.Table.NoProps
}

// explain returns the error for records whose members are not known, with commands that name them.
func (r *reader) explain(n jsontree.Node, kind graph.Kind) error {
	var scalars []string
	for _, member := range n.Items {
		if member.Kind == jsontree.String || member.Kind == jsontree.Number {
			scalars = append(scalars, member.Name)
		}
	}
	message := "no member is an ID, or a source and a target, among " + load.QuoteAll(n.Names())
	if kind == graph.KindNode && len(scalars) > 0 {
		message += "\nif each record is a node, try: " + r.TrialCommand(r.source, "--id", scalars[0])
	}
	if len(scalars) > 1 {
		message += "\nif each record is an edge, try: " + r.TrialCommand(r.source, "--source", scalars[0], "--target", scalars[1])
	}
	return errors.New(message)
}

// fill reads the ID, the ends, the labels and the props.
func (r *reader) fill(record *load.Record, l layout, n jsontree.Node, props []jsontree.Node) error {
	table := &r.source.Table
	if table.Label != "" {
		record.Type, record.Labels = table.Label, []string{table.Label}
	}
	var errs [3]error
	if l.kind == graph.KindEdge {
		record.Ends = make([]load.End, 2)
		record.Ends[0].ID, errs[0] = readID(n.Get(l.source), l.source, table.SourceSpace)
		record.Ends[1].ID, errs[1] = readID(n.Get(l.target), l.target, table.TargetSpace)
		if n.Has(l.id) && l.id != "" {
			record.ID, errs[2] = readID(n.Get(l.id), l.id, "")
		}
	} else if l.id != "" {
		record.ID, errs[0] = readID(n.Get(l.id), l.id, table.IDSpace)
	}
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	for i, member := range slices.Concat(n.Items, props) {
		v, err := jsontree.Plain(member)
		if err != nil {
			return err
		}
		role := ""
		if i < len(n.Items) || member.Name == table.LabelColumn && table.LabelColumn != "" {
			role = r.roleOf(member.Name, l)
		}
		if role != "" && r.Options.Describe != nil {
			r.source.AddColumn(member.Name, role)
		}
		keptID := role == "id" && l.kind == graph.KindNode && (table.IDSpace != "" || member.Name == table.ID && table.ID != "id")
		switch {
		case v.IsNull() || v.Kind() == graph.KindString && table.IsMissing(v.Text()):
		case role == "label" && l.kind == graph.KindEdge:
			record.Type = v.String()
		case role == "label":
			record.AddLabels(v)
		case (role == "" || keptID) && !table.NoProps:
			record.Props = append(record.Props, graph.Pair{Key: graph.String(member.Name), Value: v})
			r.watchLabelProp(l, member)
		}
	}
	return nil
}

// roleOf returns what a member is, as [format.Column] names it, or "" for a prop.
func (r *reader) roleOf(name string, l layout) string {
	switch {
	case name == "":
		return ""
	case name == l.id:
		return "id"
	case name == l.source:
		return "source"
	case name == l.target:
		return "target"
	case name == l.label || name == r.source.Table.LabelColumn:
		return "label"
	case l.kind == graph.KindEdge && (name == "key" && r.multigraph || name == "~fromLabels" || name == "~toLabels"):
		return "ignored"
	}
	return ""
}

func (r *reader) watchLabelProp(l layout, member jsontree.Node) {
	if l.kind == graph.KindNode {
		r.nodesHaveIt = r.nodesHaveIt || member.Name == "label"
	} else if r.labelProp == "" && l.label == "" && r.source.Table.Label == "" && member.Kind == jsontree.String && load.LooksLikeEdgeLabel(member.Name) {
		r.labelProp = member.Name
	}
}

// readID reads an ID, in an ID space if one is given. An ID that is no string or integer, such as NetworkX's
// tuples, becomes its text.
func readID(n jsontree.Node, name, space string) (graph.Value, error) {
	if n.Kind == jsontree.Object { // D3's layout and APOC put a whole node at the end of an edge
		if n.Has("id") {
			n = n.Get("id")
		} else {
			n = n.Get("index")
		}
	}
	id, err := jsontree.Plain(n)
	const exactInFloat = 1 << 53
	if f := id.Float(); id.Kind().IsFloat() && f == math.Trunc(f) && math.Abs(f) < exactInFloat { // pandas writes 7.0 for 7
		id = graph.Int64(int64(f))
	}
	switch {
	case err != nil:
		return id, err
	case id.IsNull():
		return id, n.Errorf("%s has no ID in it", load.Quote(name))
	case space != "":
		return graph.String(space + ":" + id.String()), nil
	case id.Kind().IsInt():
		return id, nil
	}
	return graph.String(id.String()), nil
}
