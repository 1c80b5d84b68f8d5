package catalog

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// A Reader reads the options of one call. One that is missing reads as zero. The first wrong one is kept as Err.
type Reader struct {
	Options map[string]graph.Value
	Err     error
}

// View reads the options that choose a view.
func (r *Reader) View() algo.Options {
	options := algo.Options{Direction: r.direction(), Weight: r.key("weight")}
	for _, label := range r.items("labels") {
		r.expect(label.Kind() == graph.KindString, "labels", "strings", label)
		options.EdgeTypes = append(options.EdgeTypes, label.Text())
	}
	if slices.Contains(options.EdgeTypes, "edge") { // what Gremlin calls an edge without a type
		options.EdgeTypes = append(options.EdgeTypes, "")
	}
	return options
}

func (r *Reader) has(name string) bool {
	_, given := r.Options[name]
	return given
}

func (r *Reader) expect(holds bool, name, what string, got graph.Value) {
	if !holds && r.has(name) && r.Err == nil {
		r.Err = fmt.Errorf("the option %s %w", name, kinds.Needs(what, got))
	}
}

// direction also takes the token's name as a string, in any case, since JSON has no tokens.
func (r *Reader) direction() algo.Direction {
	v := r.Options["direction"]
	named := map[string]algo.Direction{"OUT": algo.Out, "IN": algo.In, "BOTH": algo.Both}
	direction, ok := named[strings.TrimPrefix(strings.ToUpper(v.Text()), "DIRECTION.")]
	r.expect(ok, "direction", "OUT, IN or BOTH", v)
	return direction
}

func (r *Reader) key(name string) string {
	v := r.Options[name]
	r.expect(v.Kind() == graph.KindString && v.Text() != "", name, "the key of a property", v)
	return v.Text()
}

func (r *Reader) number(name string) float64 {
	v := r.Options[name]
	r.expect(v.Kind().IsNumber(), name, "a number", v)
	return v.Float()
}

func (r *Reader) positive(name string) float64 {
	number := r.number(name)
	r.expect(number > 0, name, "a number above 0", r.Options[name])
	return number
}

func (r *Reader) integer(name string) int64 {
	n := r.Options[name].BigInt()
	if n != nil && n.IsInt64() {
		return n.Int64()
	}
	r.expect(false, name, "a 64-bit integer", r.Options[name])
	return 0
}

func (r *Reader) count(name string) int {
	n := r.integer(name)
	r.expect(n > 0, name, "an integer above 0", r.Options[name])
	return int(min(n, math.MaxInt32))
}

// items takes a single value for a list of one.
func (r *Reader) items(name string) []graph.Value {
	v, given := r.Options[name]
	if given && !kinds.IsCollection(v) {
		return []graph.Value{v}
	}
	return slices.Collect(v.Items())
}

func (r *Reader) nodes(name string, view *algo.View) []graph.Node {
	ids := r.items(name)
	r.expect(len(ids) > 0, name, "at least one ID", r.Options[name])
	return slice.Map(ids, func(id graph.Value) graph.Node { return r.node(name, id, view) })
}

// node finds a node by its ID, as V() does.
func (r *Reader) node(name string, id graph.Value, view *algo.View) graph.Node {
	found, ok := pipe.Find(view.Graph(), graph.KindNode, id)
	node := graph.Node{Element: found}
	_, inView := view.Index(node)
	switch {
	case r.Err != nil:
	case !ok:
		r.Err = fmt.Errorf("the option %s: %w: no vertex has the ID %.60s", name, graph.ErrNotFound, id)
	case !inView:
		r.Err = fmt.Errorf("the option %s: %w: %s is not among the vertices that the algorithm was given", name, graph.ErrNotFound, node)
	}
	return node
}
