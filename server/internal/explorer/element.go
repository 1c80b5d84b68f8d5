package explorer

import (
	"context"
	"fmt"
	"hash/crc32"
	"strconv"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/guide"
)

// A Ref is how the page names a node or an edge. An ID can be any value, and would not survive JSON. So a ref is
// the element's slot, with a checksum of its ID to tell it from one that later takes that slot.
type Ref string

func refOf(e graph.Element) Ref {
	return Ref(fmt.Sprintf("%d:%x", e.Slot(), crc32.ChecksumIEEE([]byte(e.ID().String()))))
}

func (r Ref) in(g *graph.Graph) (graph.Element, error) {
	number, _, _ := strings.Cut(string(r), ":")
	slot, err := strconv.Atoi(number)
	if err != nil {
		return graph.Element{}, fmt.Errorf("%w: %.60q names no node or edge", ErrRequest, r)
	}
	e, ok := g.AtSlot(slot)
	if !ok || refOf(e) != r {
		return graph.Element{}, ErrGone
	}
	return e, nil
}

// isDrawable reports whether a value is a node or an edge that its query has not deleted.
func isDrawable(v graph.Value) bool {
	return (v.Kind() == graph.KindNode || v.Kind() == graph.KindEdge) && v.Element().Exists()
}

// captionKeys are the keys whose values are likely to name a node, with the best first.
var captionKeys = []string{"name", "title", "code", "Name", "label", "key", "firstName", "username"}

// captionOf returns what to write beside a node.
func captionOf(node graph.Node) string {
	const longestCaption = 40
	for _, key := range captionKeys {
		if v := node.Get(key); !v.IsNull() {
			return textOf(v, longestCaption)
		}
	}
	switch {
	case node.Alias() != "":
		return clip(node.Alias(), longestCaption)
	case !node.Data().IsNull():
		return textOf(node.Data(), longestCaption)
	}
	return textOf(node.ID(), longestCaption)
}

func labelsOf(node graph.Node) []string {
	labels := guide.LabelsOf(node)
	for i := range labels {
		labels[i] = clip(labels[i], longestName)
	}
	return labels
}

// A Selection asks about one node or edge.
type Selection struct {
	Ref Ref `json:"ref"`
}

// Details are all that the page shows of a node or an edge.
type Details struct {
	Kind    string   `json:"kind"`
	ID      string   `json:"id"`
	Caption string   `json:"caption"`
	Labels  []string `json:"labels"`
	Props   []Prop   `json:"props"`
	Hops    []Degree `json:"hops"` // of a node
	Ends    []End    `json:"ends"` // of an edge, in the order of its slots
	Notes   []string `json:"notes"`
}

// A Prop is a key with its value.
type Prop struct {
	Key   string `json:"key"`
	Value string `json:"value"`
	Kind  string `json:"kind"`
}

// A Degree counts a node's edges of one type and direction.
type Degree struct {
	Hop
	Count int `json:"count"`
}

// An End is the node in one slot of an edge.
type End struct {
	Node
	IsSource bool `json:"isSource"`
}

// Details describes a node or an edge.
func (x Explorer) Details(ctx context.Context, s Selection) (*Details, error) {
	d := &Details{Labels: []string{}, Props: []Prop{}, Hops: []Degree{}, Ends: []End{}, Notes: []string{}}
	return d, x.view(func(g *graph.Graph) error {
		e, err := s.Ref.in(g)
		if err != nil {
			return err
		}
		d.Kind, d.ID = e.Kind().String(), textOf(e.ID(), longestName)
		d.addProps(e)
		if e.Kind() == graph.KindEdge {
			d.describeEdge(e.Value().Edge())
			return nil
		}
		return d.describeNode(ctx, e.Value().Node())
	})
}

func (d *Details) addProps(e graph.Element) {
	add := func(key string, v graph.Value) {
		d.Props = append(d.Props, Prop{Key: key, Value: textOf(v, longestText), Kind: v.Kind().String()})
	}
	if !e.Data().IsNull() {
		add("(data)", e.Data())
	}
	for key, value := range e.Pairs() {
		if len(d.Props) == mostProps {
			d.Notes = append(d.Notes, fmt.Sprintf("These are only its first %d props.", mostProps))
			return
		}
		add(textOf(key, longestName), value)
	}
}

func (d *Details) describeEdge(edge graph.Edge) {
	d.Caption = clip(edge.Label(), longestName)
	for slot := range min(edge.Len(), mostNeighbours) {
		d.Ends = append(d.Ends, End{Node: nodeOf(edge.NodeAt(slot)), IsSource: isSource(edge, slot)})
	}
	if edge.Len() > mostNeighbours {
		d.Notes = append(d.Notes, fmt.Sprintf("These are the first %d of its %s nodes.", mostNeighbours, grouped(edge.Len())))
	}
}

func isSource(edge graph.Edge, slot int) bool { return (slot == 0) != edge.Inverted() }

func (d *Details) describeNode(ctx context.Context, node graph.Node) error {
	d.Caption, d.Labels = captionOf(node), labelsOf(node)
	places := map[Hop]int{}
	for _, direction := range []string{"out", "in"} {
		for edge := range edgesOf(node, direction) {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			hop := Hop{Direction: direction, Type: edge.Label()}
			if _, known := places[hop]; !known {
				places[hop] = len(d.Hops)
				d.Hops = append(d.Hops, Degree{Hop: hop})
			}
			d.Hops[places[hop]].Count++
		}
	}
	if len(d.Hops) > mostGroups {
		d.Hops = d.Hops[:mostGroups]
		d.Notes = append(d.Notes, fmt.Sprintf("These are only its first %d types of edge.", mostGroups))
	}
	return nil
}
