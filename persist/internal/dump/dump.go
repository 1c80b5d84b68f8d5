// Package dump hands the writers of all formats a graph's elements in a form that their format holds.
package dump

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Holds tells what a format can hold. No format holds data, aliases, layers, the types of nodes and props, or
// keys that are not strings.
//
// ID, Value, Key and Label return their argument if the format can hold it, and else the nearest thing that it can:
// for CSV, Value turns the list [1, 2] into the text "[1, 2]". The Dumper compares the two. A difference is a loss,
// which fails the export unless that is lossy. So a writer sees only what it can write.
type Holds struct {
	Name    string
	Labels  bool              // several on a node
	Wide    bool              // wide and inverted edges
	Meta    bool              // the meta-properties of a node's props
	Several func([]Prop) bool // whether a node can have all these under one key; nil for never
	ID      func(graph.Value) graph.Value
	Value   func(graph.Value) graph.Value // null drops the prop, unless Null is set
	Null    bool                          // null is a value
	Key     func(graph.Kind, string) string
	Label   func(string) string
}

// An Item is a node or an edge.
type Item struct {
	Element  graph.Element
	ID       graph.Value
	Labels   []string // for an edge, its type if it has one
	Ends     []graph.Node
	Inverted bool
	Groups   []Group
}

// Label returns the first label, or what Gremlin calls an element without one.
func (it *Item) Label() string {
	switch {
	case len(it.Labels) > 0:
		return it.Labels[0]
	case it.Element.Kind() == graph.KindEdge:
		return graph.DefaultEdgeLabel
	}
	return graph.DefaultNodeLabel
}

// A Group is the props of one key. Only a node can have more than one.
type Group struct {
	Key   string
	Props []Prop
}

// A Prop is a value to be written.
type Prop struct {
	Value  graph.Value
	Meta   []Group
	Source graph.Prop
}

// A Dumper is one export of a graph.
type Dumper struct {
	*Meter
	Graph *graph.Graph
	Holds Holds
	lossy bool
	err   error // the first loss
}

// New returns a Dumper of the graph as it is now.
func New(ctx context.Context, g *graph.Graph, options format.Options, holds Holds) *Dumper {
	return &Dumper{Meter: NewMeter(ctx, g, options), Graph: g.Snapshot(), Holds: holds, lossy: options.Lossy}
}

// Lose notes that the format cannot hold part of an element. That fails the export unless it is lossy.
func (d *Dumper) Lose(e graph.Element, what string, args ...any) {
	if !d.lossy && d.err == nil {
		d.err = fmt.Errorf("%s: %s cannot hold %s; %w", describe(e), d.Holds.Name, fmt.Sprintf(what, args...), format.ErrLossy)
	}
}

func describe(e graph.Element) string {
	if e.Kind() == graph.KindProp {
		return describe(graph.Prop{Element: e}.Owner())
	}
	return fmt.Sprintf("%s %s", e.Kind(), load.Quote(e.ID().String()))
}

// Each calls visit for every node or every edge, and stops at the first loss.
func (d *Dumper) Each(kind graph.Kind, visit func(*Item) error) error {
	for it := range d.items(kind) {
		if d.err != nil {
			break
		}
		if err := cmp.Or(visit(it), d.err, d.Tick()); err != nil {
			return err
		}
	}
	return d.err
}

// Survey is Each for a pass that writes nothing, and so does not count as progress.
func (d *Dumper) Survey(kind graph.Kind, visit func(*Item)) error {
	defer func(m Meter) { *d.Meter = m }(*d.Meter)
	d.progress = nil
	return d.Each(kind, func(it *Item) error { visit(it); return nil })
}

func (d *Dumper) items(kind graph.Kind) iter.Seq[*Item] {
	return func(yield func(*Item) bool) {
		if kind == graph.KindNode {
			for n := range d.Graph.Nodes() {
				if !yield(d.node(n)) {
					return
				}
			}
			return
		}
		for e := range d.Graph.Edges() {
			for _, it := range d.Edge(e) {
				if !yield(it) {
					return
				}
			}
		}
	}
}

// ID returns the ID that an element is written with.
func (d *Dumper) ID(e graph.Element) graph.Value { return d.Holds.ID(e.ID()) }

func (d *Dumper) item(e graph.Element) *Item {
	it := &Item{Element: e, ID: d.ID(e), Groups: d.groups(e)}
	if id := e.ID(); !it.ID.Equal(id) && (!id.Kind().IsInt() || !it.ID.Kind().IsInt()) {
		d.Lose(e, "this %s as an ID", id.Kind())
		d.Unique(e, it.ID)
	}
	if !e.Data().IsNull() {
		d.Lose(e, "its data")
	}
	for name := range e.Layers() {
		d.Lose(e, "its value in the layer %s", load.Quote(name))
	}
	return it
}

// Unique fails the export if an element is written with an ID that another has.
func (d *Dumper) Unique(e graph.Element, id graph.Value) {
	if other, taken := d.find(e.Kind(), id); taken && other != e && d.err == nil {
		d.err = fmt.Errorf("%s: in %s it would have the ID of another %s", describe(e), d.Holds.Name, e.Kind())
	}
}

func (d *Dumper) find(kind graph.Kind, id graph.Value) (graph.Element, bool) {
	if kind == graph.KindNode {
		n, ok := d.Graph.Node(id)
		return n.Element, ok
	}
	e, ok := d.Graph.Edge(id)
	return e.Element, ok
}

func (d *Dumper) label(owner graph.Element, name string) string {
	held := d.Holds.Label(name)
	if held != name {
		d.Lose(owner, "the label %s", load.Quote(name))
	}
	return held
}

func (d *Dumper) node(n graph.Node) *Item {
	it := d.item(n.Element)
	if n.Type() != "" {
		d.Lose(n.Element, "the type of a node")
	}
	if n.Alias() != "" {
		d.Lose(n.Element, "its alias")
	}
	for label := range n.Labels() {
		name := label.Data()
		if name.Kind() != graph.KindString || label.Type() != "" || hasLayers(label.Element) {
			d.Lose(n.Element, "more of the label %s than its name as text", load.Quote(name.String()))
		}
		it.Labels = append(it.Labels, d.label(n.Element, name.String()))
	}
	if len(it.Labels) > 1 && !d.Holds.Labels {
		d.Lose(n.Element, "several labels on one node")
		it.Labels = it.Labels[:1]
	}
	return it
}

func hasLayers(e graph.Element) bool {
	for range e.Layers() {
		return true
	}
	return false
}

// Edge returns an edge as one item or, if it is too wide, as one for each source and target.
func (d *Dumper) Edge(e graph.Edge) []*Item {
	it := d.item(e.Element)
	if e.Type() != "" {
		it.Labels = []string{d.label(e.Element, e.Type())}
	}
	switch {
	case !raw.Of(d.Graph).HasWideEdges() || e.Len() == 2 && !e.Inverted():
		it.Ends = []graph.Node{e.From(), e.To()}
	case d.Holds.Wide:
		it.Ends, it.Inverted = slices.Collect(e.Nodes()), e.Inverted()
	case e.Len() == 2:
		d.Lose(e.Element, "an inverted edge")
		it.Ends = []graph.Node{e.From(), e.To()}
	default:
		d.Lose(e.Element, "a wide edge, of %d nodes", e.Len())
		return d.split(e, it)
	}
	return []*Item{it}
}

func (d *Dumper) split(e graph.Edge, whole *Item) (parts []*Item) {
	for from := range e.Sources() {
		for to := range e.Targets() {
			part := *whole
			part.Ends = []graph.Node{from, to}
			if len(parts) > 0 {
				part.ID = graph.String(fmt.Sprintf("%s#%d", whole.ID, len(parts)+1))
				d.Unique(e.Element, part.ID)
			}
			parts = append(parts, &part)
		}
	}
	return parts
}

func (d *Dumper) groups(owner graph.Element) (groups []Group) {
	for source := range owner.Props() {
		key, prop, ok := d.prop(owner, source)
		if !ok {
			continue
		}
		if i := slices.IndexFunc(groups, func(g Group) bool { return g.Key == key }); i >= 0 {
			groups[i].Props = append(groups[i].Props, prop)
		} else {
			groups = append(groups, Group{key, []Prop{prop}})
		}
	}
	for i, g := range groups {
		if len(g.Props) > 1 && (owner.Kind() != graph.KindNode || d.Holds.Several == nil || !d.Holds.Several(g.Props)) {
			d.Lose(owner, "these %d values under the one key %s", len(g.Props), load.Quote(g.Key))
			groups[i].Props = g.Props[:1]
		}
	}
	return groups
}

func (d *Dumper) prop(owner graph.Element, source graph.Prop) (key string, prop Prop, ok bool) {
	name, value := source.Key(), source.Data()
	if name.IsNull() {
		d.Lose(owner, "a prop without a key")
		return "", prop, false
	}
	key = d.Holds.Key(owner.Kind(), name.String())
	if key != name.Text() || name.Kind() != graph.KindString {
		d.Lose(owner, "the %s %s as a key", name.Kind(), load.Quote(name.String()))
	}
	if source.Type() != "" {
		d.Lose(owner, "the type of the prop %s", load.Quote(key))
	}
	prop = Prop{Value: d.Holds.Value(value), Source: source}
	ok = !prop.Value.IsNull() || d.Holds.Null
	if !ok || !prop.Value.Equal(value) {
		d.Lose(owner, "the %s %s under the key %s", value.Kind(), load.Quote(value.String()), load.Quote(key))
	}
	if owner.Kind() == graph.KindProp {
		return key, prop, ok
	}
	if d.Holds.Meta && owner.Kind() == graph.KindNode {
		prop.Meta = d.groups(source.Element)
		return key, prop, ok
	}
	for range source.Props() {
		d.Lose(owner, "the meta-properties of %s", load.Quote(key))
	}
	return key, prop, ok
}

// Finish ends an export that err has not ended.
func (d *Dumper) Finish(err error, out ...*bufio.Writer) error {
	return d.Meter.Finish(cmp.Or(err, d.err), out...)
}
