// Package dot draws a graph, or the part of one in a query's result, in the language of Graphviz.
//
// A node shows its name and its labels, and an edge its type. Props are in tooltips. A wide edge is a point
// that its nodes are joined to. A picture is not meant to be read back, so nothing in it counts as lost.
package dot

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"unicode"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/dump"
)

// Write draws a whole graph.
func Write(ctx context.Context, g *graph.Graph, to io.Writer, options format.Options) error {
	return newPicture(to, dump.NewMeter(ctx, g, options)).draw(func(yield func(graph.Value) bool) { yield(g.Value()) })
}

// WriteValues draws the nodes, edges and graphs found anywhere in the values, each once. An edge brings
// its nodes. Where a path or a tree goes from node to node without naming the edge, the arrow is dashed.
func WriteValues(ctx context.Context, values iter.Seq[graph.Value], to io.Writer) error {
	return newPicture(to, dump.NewMeter(ctx, graph.New(), format.Options{})).draw(values)
}

// An identity tells elements apart by their IDs, because a result may hold one element from several versions of a graph.
type identity struct {
	kind graph.Kind // of the ID, with one for all integers
	text string
}

func identify(e graph.Element) identity {
	return identity{max(e.ID().Kind(), graph.KindInt64), e.ID().String()}
}

type picture struct {
	out   *bufio.Writer
	meter *dump.Meter
	err   error
	nodes map[identity]string // their names in the picture
	names map[string]bool     // those that are taken
	edges map[identity]bool
	steps map[[2]string]bool // the dashed arrows, by the names of their ends
}

func newPicture(to io.Writer, meter *dump.Meter) *picture {
	return &picture{
		out: bufio.NewWriter(to), meter: meter,
		nodes: map[identity]string{}, names: map[string]bool{}, edges: map[identity]bool{}, steps: map[[2]string]bool{},
	}
}

func (p *picture) draw(values iter.Seq[graph.Value]) error {
	p.printf("digraph {\n  node [shape=box, style=rounded];\n")
	each(p, values, p.value)
	p.printf("}\n")
	return p.meter.Finish(p.err, p.out)
}

// each draws items until there is an error.
func each[T any](p *picture, items iter.Seq[T], draw func(T)) {
	for item := range items {
		draw(item)
		if p.err == nil {
			p.err = p.meter.Tick()
		}
		if p.err != nil {
			return
		}
	}
}

func (p *picture) printf(statement string, args ...any) {
	if p.err == nil {
		_, p.err = fmt.Fprintf(p.out, statement, args...)
	}
}

func (p *picture) value(v graph.Value) {
	switch v.Kind() {
	case graph.KindNode:
		p.node(v.Node())
	case graph.KindEdge:
		p.edge(v.Edge())
	case graph.KindGraph:
		each(p, v.Graph().Nodes(), func(n graph.Node) { p.node(n) })
		each(p, v.Graph().Edges(), p.edge)
	}
	var previous graph.Value
	for item := range v.Items() {
		p.value(item)
		if v.Kind() == graph.KindPath {
			p.step(previous, item)
		}
		previous = item
	}
	for key, item := range v.Pairs() {
		p.value(key)
		p.value(item)
		if v.Kind() == graph.KindTree {
			for child := range item.Pairs() {
				p.step(key, child)
			}
		}
	}
}

// step draws a dashed arrow, if a path or a tree goes straight from one node to another.
func (p *picture) step(from, to graph.Value) {
	if from.Kind() != graph.KindNode || to.Kind() != graph.KindNode {
		return
	}
	if ends := [2]string{p.node(from.Node()), p.node(to.Node())}; !p.steps[ends] {
		p.steps[ends] = true
		p.printf("  %s -> %s [style=dashed];\n", ends[0], ends[1])
	}
}

// name returns a quoted name that nothing else in the picture has.
func (p *picture) name(wanted string) string {
	name := quote(wanted)
	for n := 2; p.names[name]; n++ {
		name = quote(wanted + "#" + strconv.Itoa(n))
	}
	p.names[name] = true
	return name
}

// node draws a node unless it has been drawn, and returns its name.
func (p *picture) node(n graph.Node) string {
	id := identify(n.Element)
	if name, drawn := p.nodes[id]; drawn {
		return name
	}
	p.nodes[id] = p.name(id.text)
	caption := []string{title(n)}
	var labels []string
	for label := range n.Labels() {
		labels = append(labels, label.Data().String())
	}
	if len(labels) > 0 {
		caption = append(caption, "("+strings.Join(labels, ", ")+")")
	}
	p.printf("  %s [label=%s%s];\n", p.nodes[id], quote(caption...), tooltip(n.Element))
	return p.nodes[id]
}

func title(n graph.Node) string {
	for _, v := range []graph.Value{n.Get("name"), n.Get("title"), n.Get("label"), n.Get("code"), n.Data()} {
		if !v.IsNull() {
			return v.String()
		}
	}
	return cmp.Or(n.Alias(), n.ID().String())
}

func tooltip(e graph.Element) string {
	var lines []string
	for key, v := range e.Pairs() {
		if key.IsNull() {
			lines = append(lines, v.String())
		} else {
			lines = append(lines, key.String()+": "+v.String())
		}
	}
	if len(lines) == 0 {
		return ""
	}
	return ", tooltip=" + quote(lines...)
}

func (p *picture) edge(e graph.Edge) {
	id := identify(e.Element)
	if p.edges[id] || !e.Exists() {
		return
	}
	p.edges[id] = true
	if e.Len() == 2 {
		p.printf("  %s -> %s [label=%s%s];\n", p.node(e.From()), p.node(e.To()), quote(e.Type()), tooltip(e.Element))
		return
	}
	point := p.name("edge " + id.text)
	p.printf("  %s [shape=point, xlabel=%s%s];\n", point, quote(e.Type()), tooltip(e.Element))
	for n := range e.Sources() {
		p.printf("  %s -> %s [arrowhead=none];\n", p.node(n), point)
	}
	for n := range e.Targets() {
		p.printf("  %s -> %s;\n", point, p.node(n))
	}
}

// Graphviz reads escapes and HTML entities in a label.
var escapes = map[rune]string{'"': `\"`, '\\': `\\`, '&': "&amp;", '\n': `\n`}

// quote joins lines in one string of DOT. Control characters are spelled out.
func quote(lines ...string) string {
	const longestPiece = 4096 // Graphviz refuses a long string unless it comes in pieces
	var b strings.Builder
	b.WriteByte('"')
	piece := 0
	for _, r := range strings.Join(lines, "\n") {
		if b.Len()-piece > longestPiece {
			b.WriteString(`" + "`)
			piece = b.Len()
		}
		switch escape, ok := escapes[r]; {
		case ok:
			b.WriteString(escape)
		case unicode.IsControl(r):
			fmt.Fprintf(&b, `\\x%02x`, r)
		default:
			b.WriteRune(r)
		}
	}
	b.WriteByte('"')
	return b.String()
}
