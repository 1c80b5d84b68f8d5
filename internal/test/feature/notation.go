package feature

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
)

// A notation reads the suite's way of writing values, in which names stand for the elements of a graph.
// Its first error stands.
type notation struct {
	graph *graph.Graph
	err   error
}

func (n *notation) check(err error) {
	if n.err == nil {
		n.err = err
	}
}

var bracketed = regexp.MustCompile(`(?s)^(d|v|e|vp|l|s|p|m|t|D|M|dt|uuid|str)\[(.*)\](?:\.(\w+))?$`)

var words = map[string]graph.Value{"null": {}, "true": graph.Bool(true), "false": graph.Bool(false)}

func (n *notation) value(text string) graph.Value {
	if v, ok := words[text]; ok {
		return v
	}
	match := bracketed.FindStringSubmatch(text)
	if match == nil {
		return graph.String(text)
	}
	form, inside, suffix := match[1], match[2], match[3]
	if form == "d" {
		return n.number(inside, suffix)
	}
	v := n.form(form, inside)
	switch {
	case suffix == "id" && v.Kind().IsElement():
		return v.Element().ID()
	case suffix == "sid" && v.Kind().IsElement():
		return graph.String(v.Element().ID().String())
	case suffix != "":
		n.check(fmt.Errorf("%s has an unknown suffix", text))
	}
	return v
}

func (n *notation) form(form, inside string) graph.Value {
	switch form {
	case "v":
		return n.node(inside).Value()
	case "e":
		return n.edge(inside)
	case "vp":
		return n.prop(inside)
	case "l":
		return graph.List(n.items(inside)...)
	case "s":
		return graph.Set(n.items(inside)...)
	case "p":
		return graph.Path{Objects: n.items(inside)}.Value()
	case "m":
		return n.mapping(inside)
	case "t":
		return graph.Token("T." + inside)
	case "D":
		return graph.Token("Direction." + strings.NewReplacer("from", "OUT", "to", "IN").Replace(inside))
	case "M":
		return graph.Token("Merge." + inside)
	case "dt":
		t, err := time.Parse(time.RFC3339Nano, inside)
		n.check(err)
		return graph.Time(t)
	case "uuid":
		id, err := uuid.Parse(inside)
		n.check(err)
		return graph.UUID(id)
	}
	return graph.String(inside)
}

func (n *notation) items(text string) (items []graph.Value) {
	if text == "" {
		return nil
	}
	for item := range strings.SplitSeq(text, ",") {
		items = append(items, n.value(item))
	}
	return items
}

func (n *notation) number(digits, suffix string) graph.Value {
	integer := func(bits int) int64 {
		i, err := strconv.ParseInt(digits, 10, bits)
		n.check(err)
		return i
	}
	float := func(bits int) float64 {
		f, err := strconv.ParseFloat(digits, bits)
		n.check(err)
		return f
	}
	switch suffix {
	case "b":
		return graph.Int8(int8(integer(8)))
	case "s":
		return graph.Int16(int16(integer(16)))
	case "i":
		return graph.Int32(int32(integer(32)))
	case "l":
		return graph.Int64(integer(64))
	case "f":
		return graph.Float32(float32(float(32)))
	case "d":
		return graph.Float64(float(64))
	case "m":
		d, _, err := apd.NewFromString(digits)
		n.check(err)
		return graph.Decimal(d)
	case "n":
		if i, ok := new(big.Int).SetString(digits, 10); ok {
			return graph.BigInt(i)
		}
	case "":
		if f := float(64); math.IsNaN(f) || math.IsInf(f, 0) {
			return graph.Float64(f)
		}
	}
	n.check(fmt.Errorf("d[%s].%s is not a number", digits, suffix))
	return graph.Value{}
}

func (n *notation) node(name string) graph.Node {
	for e := range n.graph.WithProp(graph.KindNode, graph.String("name"), graph.String(name)) {
		return e.Value().Node()
	}
	n.check(fmt.Errorf("no vertex is named %s", name))
	return graph.Node{}
}

var arrow = regexp.MustCompile(`^(.+?)-(.+?)->(.+)$`)

// triple splits from-label->to.
func (n *notation) triple(text string) (from, label, to string) {
	match := arrow.FindStringSubmatch(text)
	if match == nil {
		n.check(fmt.Errorf("%s does not have the form a-b->c", text))
		return "", "", ""
	}
	return match[1], match[2], match[3]
}

func (n *notation) edge(text string) graph.Value {
	from, label, to := n.triple(text)
	for edge := range n.node(from).OutEdges() {
		if edge.Label() == label && edge.To().Get("name").Equal(graph.String(to)) {
			return edge.Value()
		}
	}
	n.check(fmt.Errorf("there is no edge %s", text))
	return graph.Value{}
}

func (n *notation) prop(text string) graph.Value {
	owner, key, value := n.triple(text)
	for prop := range n.node(owner).Props() {
		if prop.Key().Text() == key && prop.Data().Equal(n.value(value)) {
			return prop.Value()
		}
	}
	n.check(fmt.Errorf("there is no property %s", text))
	return graph.Value{}
}

func (n *notation) mapping(text string) graph.Value {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	v := n.json(decoder)
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) || v.Kind() != graph.KindMap {
		n.check(fmt.Errorf("%s is not one JSON object", text))
	}
	return v
}

// json reads tokens, and not a Go map, to keep the order of keys.
func (n *notation) json(decoder *json.Decoder) graph.Value {
	token, err := decoder.Token()
	n.check(err)
	switch token := token.(type) {
	case string:
		return n.value(token)
	case bool:
		return graph.Bool(token)
	case json.Number:
		if strings.ContainsAny(token.String(), ".eE") {
			return n.number(token.String(), "d")
		}
		return n.number(token.String(), "i")
	case json.Delim:
		var items []graph.Value
		var pairs []graph.Pair
		for n.err == nil && decoder.More() {
			if first := n.json(decoder); token == '[' {
				items = append(items, first)
			} else {
				pairs = append(pairs, graph.Pair{Key: first, Value: n.json(decoder)})
			}
		}
		_, err := decoder.Token()
		n.check(err)
		if token == '[' {
			return graph.List(items...)
		}
		return graph.Map(pairs...)
	}
	return graph.Value{}
}

// tree reads lines of the form "   |--value", which are indented by three spaces for each level.
func (n *notation) tree(lines []string, depth int) (tree graph.Value, rest []string) {
	var children []graph.Pair
	for len(lines) > 0 {
		text, ok := strings.CutPrefix(lines[0], strings.Repeat("   ", depth)+"|--")
		if !ok {
			break
		}
		child := graph.Pair{Key: n.value(text)}
		child.Value, lines = n.tree(lines[1:], depth+1)
		children = append(children, child)
	}
	return graph.Tree(children...), lines
}
