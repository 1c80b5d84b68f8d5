package graph_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

var (
	someValues = []graph.Value{
		val(1), val(1.0), val("a"), {}, val([]int{1, 2}), val(true),
		val(""), val(int8(1)), val(math.NaN()), val([]byte{0}), val([]string{}), val(map[string]int{"x": 1}),
		val(time.Unix(5, 6).In(time.FixedZone("", 3600))), val(uint64(math.MaxUint64)),
	}
	someKeys  = []graph.Value{val("k"), val("name"), val(7), val([]int{7}), val("\xff"), val(""), val("7"), val("age")}
	someTypes = []string{"", "t", "u"}
)

// A driver makes the same random writes to a graph and a model.
type driver struct {
	*rand.Rand
	t      *testing.T
	g      *graph.Graph
	m      *model
	known  map[graph.Kind][]ref // by age; some may be gone
	labels int
}

func newDriver(t *testing.T, random *rand.Rand, g *graph.Graph, m *model) *driver {
	known := map[graph.Kind][]ref{graph.KindNode: m.sorted(graph.KindNode), graph.KindEdge: m.sorted(graph.KindEdge)}
	return &driver{random, t, g, m, known, 3 + len(m.owners)/100}
}

func oneOf[T any](d *driver, items []T) T { return items[d.IntN(len(items))] }

func (d *driver) ok(err error) { require.NoError(d.t, err) }

func (d *driver) chance(oneIn int) bool { return d.IntN(oneIn) == 0 }

// some favours the first few, which makes hubs and long prop lists.
func (d *driver) some(kind graph.Kind) ref {
	for range 8 {
		known := d.known[kind]
		if len(known) == 0 {
			break
		}
		if d.chance(3) {
			known = known[:min(3, len(known))]
		}
		if r := oneOf(d, known); d.m.owners[r] != nil {
			return r
		}
	}
	if kind == graph.KindNode {
		return d.newNode(nil)
	}
	return d.newEdge(nil, []ref{d.some(graph.KindNode), d.some(graph.KindNode)}, false)
}

func (d *driver) someNode() (ref, graph.Node) {
	r := d.some(graph.KindNode)
	return r, graph.Node{Element: find(d.g, r)}
}

func (d *driver) someOwner() (*modelOwner, graph.Element) {
	r := d.some(oneOf(d, []graph.Kind{graph.KindNode, graph.KindEdge}))
	return d.m.owners[r], find(d.g, r)
}

func (d *driver) someLabel() string { return fmt.Sprint("L", d.IntN(1+d.IntN(d.labels))) }

func (d *driver) someID() any {
	return oneOf(d, []any{nil, nil, nil, nil, d.Int64N(50) - 5, fmt.Sprint("s", d.IntN(200)), d.m.lastID + d.Int64N(3000)})
}

// admit adds to the model what a spec with these parts adds to the graph.
func (d *driver) admit(kind graph.Kind, id any, class string, props []graph.Pair, err error) (ref, *modelOwner) {
	r, free := d.m.add(kind, id)
	if !free {
		require.ErrorIs(d.t, err, graph.ErrExists)
		return r, nil
	}
	d.ok(err)
	d.known[kind] = append(d.known[kind], r)
	o := d.m.owners[r]
	o.class = class
	for _, prop := range props {
		o.put(prop.Key, prop.Value)
	}
	return r, o
}

func (d *driver) somePairs() (pairs []graph.Pair) {
	for range d.IntN(3) {
		pairs = append(pairs, graph.Pair{Key: oneOf(d, someKeys), Value: oneOf(d, someValues)})
	}
	return pairs
}

func (d *driver) newNode(id any) ref {
	spec := graph.NodeSpec{ID: val(id), Type: oneOf(d, someTypes), Data: oneOf(d, someValues), Props: d.somePairs()}
	for range d.IntN(3) {
		spec.Labels = append(spec.Labels, d.someLabel())
	}
	_, err := d.g.AddNode(spec)
	r, o := d.admit(graph.KindNode, id, spec.Type, spec.Props, err)
	if o != nil {
		o.data = spec.Data
		for _, label := range spec.Labels {
			d.m.attach(r, label)
		}
	}
	return r
}

func (d *driver) newEdge(id any, nodes []ref, inverted bool) ref {
	spec := graph.EdgeSpec{ID: val(id), Type: oneOf(d, someTypes), Inverted: inverted, Props: d.somePairs()}
	for _, node := range nodes {
		spec.Nodes = append(spec.Nodes, graph.Node{Element: find(d.g, node)})
	}
	_, err := d.g.AddEdge(spec)
	r, o := d.admit(graph.KindEdge, id, spec.Type, spec.Props, err)
	if o != nil {
		d.m.shape(r, nodes, inverted)
	}
	return r
}

// An op is one sort of write, and a burst is many of a sort, enough to reach the forms for large things.
type op func(*driver)

var ops = []op{
	addNode, addNode, addNode, addPlainEdge, addPlainEdge, addPlainEdge, addWideEdge, addWideEdge, deleteNode, deleteEdge, reshapeEdge,
	putProp, putProp, addProp, addProp, removeKey, changeProp, changeProp, setFacet, setAlias, changeLabel, changeLabel, toggleIndex,
}

func burst(times int, each op) op {
	return func(d *driver) {
		for range times/2 + d.IntN(times) {
			each(d)
		}
	}
}

func addNode(d *driver) { d.newNode(d.someID()) }

func addPlainEdge(d *driver) {
	d.newEdge(d.someID(), []ref{d.some(graph.KindNode), d.some(graph.KindNode)}, false)
}

func addWideEdge(d *driver) {
	nodes := make([]ref, 2+d.IntN(4))
	for i := range nodes {
		nodes[i] = d.some(graph.KindNode)
	}
	d.newEdge(d.someID(), nodes, d.chance(2))
}

func deleteNode(d *driver) {
	r, node := d.someNode()
	if len(d.m.owners[r].edges[graph.Out]) > 100 && !d.chance(20) {
		return // let hubs last
	}
	keepEdges := d.chance(2)
	if d.m.deleteNode(r, keepEdges); keepEdges {
		d.ok(node.Withdraw())
	} else {
		d.ok(node.Delete())
	}
}

func deleteEdge(d *driver) {
	r := d.some(graph.KindEdge)
	d.ok(find(d.g, r).Delete())
	d.m.deleteEdge(r)
}

func reshapeEdge(d *driver) {
	r := d.some(graph.KindEdge)
	edge, o := graph.Edge{Element: find(d.g, r)}, d.m.owners[r]
	if d.chance(2) {
		d.ok(edge.SetInverted(!o.inverted))
		d.m.shape(r, o.nodes, !o.inverted)
		return
	}
	added, node := d.someNode()
	slot := d.IntN(len(o.nodes) + 1)
	d.ok(edge.AttachAt(node, slot))
	d.m.shape(r, slices.Insert(slices.Clone(o.nodes), slot, added), o.inverted)
}

func putProp(d *driver) { d.put(oneOf(d, someKeys)) }

func putRareKey(d *driver) { d.put(val(fmt.Sprint("key", d.IntN(20000)))) }

func (d *driver) put(key graph.Value) {
	o, e := d.someOwner()
	value := oneOf(d, someValues)
	d.ok(e.Put(key, value))
	o.put(key, value)
}

func addProp(d *driver) {
	o, e := d.someOwner()
	spec := graph.PropSpec{Key: oneOf(d, append(someKeys[:3:3], graph.Value{})), Value: oneOf(d, someValues)}
	if d.chance(4) {
		spec.Type, spec.ID = oneOf(d, someTypes), oneOf(d, someValues)
	}
	prop := must(e.AddProp(spec))
	require.True(d.t, prop.Data().Equal(spec.Value))
	o.props = append(o.props, modelProp{key: spec.Key, value: spec.Value, id: spec.ID, class: spec.Type})
}

func removeKey(d *driver) {
	o, e := d.someOwner()
	key := oneOf(d, someKeys)
	if len(o.props) > 0 && !d.chance(4) {
		key = oneOf(d, o.props).key
	}
	require.Equal(d.t, o.find(key) >= 0, must(e.Remove(key)))
	o.remove(key)
}

func changeProp(d *driver) {
	o, e := d.someOwner()
	if len(o.props) == 0 {
		return
	}
	i, key, value := d.IntN(len(o.props)), oneOf(d, someKeys[:3]), oneOf(d, someValues)
	want, prop := &o.props[i], slices.Collect(e.Props())[i]
	switch d.IntN(6) {
	case 0:
		want.value = value
		d.ok(prop.SetData(value))
	case 1:
		want.class = oneOf(d, someTypes)
		d.ok(prop.SetType(want.class))
	case 2:
		want.meta = collectPairs(graph.Map(append(slices.Clone(want.meta), graph.Pair{Key: key, Value: value})...).Pairs())
		d.ok(prop.Put(key, value))
	case 3:
		want.meta = slices.DeleteFunc(slices.Clone(want.meta), func(p graph.Pair) bool { return p.Key.Equal(key) })
		must(prop.Remove(key))
	default:
		o.props = slices.Delete(o.props, i, i+1)
		d.ok(prop.Delete())
	}
}

func setFacet(d *driver) {
	o, e := d.someOwner()
	want := &o.modelFacets
	if label, ok := d.g.Label(val(d.someLabel())); ok && d.chance(4) {
		want, e = d.m.labels[label.Data().Text()], label.Element
	} else if d.chance(3) {
		want.data = oneOf(d, someValues)
		d.ok(e.SetData(want.data))
	}
	if d.chance(2) {
		want.class = oneOf(d, someTypes)
		d.ok(e.SetType(want.class))
	} else if want.layer = d.IntN(3); want.layer == 0 {
		d.ok(rank.Remove(e))
	} else {
		d.ok(rank.Set(e, want.layer))
	}
}

func setAlias(d *driver) {
	r, node := d.someNode()
	alias := oneOf(d, []string{"", "a", "b", fmt.Sprint("alias", d.IntN(1000))})
	if holder, ok := d.g.Aliased(alias); ok {
		d.m.owners[refOf(holder.Element)].alias = "" // compare catches a holder that this misses
	}
	d.ok(node.SetAlias(alias))
	d.m.owners[r].alias = alias
}

func changeLabel(d *driver) {
	r, node := d.someNode()
	name := d.someLabel()
	label := must(d.g.FindOrAddLabel(val(name)))
	d.ok(label.Attach(node))
	d.m.attach(r, name)
	switch {
	case d.chance(30):
		d.ok(label.Delete())
		delete(d.m.labels, name)
		for o := range maps.Values(d.m.owners) {
			o.labels = without(o.labels, name)
		}
	case d.chance(2):
		d.ok(label.Detach(node))
		d.m.owners[r].labels = without(d.m.owners[r].labels, name)
	}
}

func toggleIndex(d *driver) {
	key := oneOf(d, someKeys[:4])
	if i := slices.IndexFunc(d.m.indexes, key.Equal); i < 0 {
		d.ok(d.g.CreateIndex(key))
		d.m.indexes = append(d.m.indexes, key)
	} else if d.chance(3) {
		d.ok(d.g.DropIndex(key))
		d.m.indexes = slices.Delete(d.m.indexes, i, i+1)
	}
}
