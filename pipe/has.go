package pipe

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/storage/identity"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// Has passes an element that has a prop of this key whose value passes the predicate, and a map likewise.
func Has(key graph.Value, p funcs.Predicate) Test { return has(key, param.Fixed(p)) }

func has(key graph.Value, p param.Predicate) Test {
	t := NewTest(call("has", key.String(), p.String()), func(run *Run) Check {
		named := raw.NewKey(key)
		return func(g Gremlin) bool {
			passes := p.In(run.input).Test
			switch kind := g.Value.Kind(); kind {
			case graph.KindNode, graph.KindEdge:
				e := g.Value.Element()
				return raw.Of(e.Graph()).Column(kind, &named).Any(e.Handle(), passes)
			case graph.KindProp:
				v, ok := g.Value.Element().Lookup(key)
				return ok && passes(v)
			case graph.KindMap:
				v, ok := g.Value.Lookup(key)
				return ok && passes(v)
			}
			run.Fail(kinds.Needs("an element or a map", g.Value))
			return false
		}
	})
	isRange := p.Form() == param.IntRange || p.Form() == param.OtherRange
	if isRange && p.Op() != funcs.OpConst || p.Form() == param.EqualsText || p.Form() == param.Substring && p.Op() != funcs.OpContaining {
		t.cost = simplePropCost
	}
	if isRange {
		t.onRange = func(run *Run) scanner { return newRangeTest(run, key, p).scan }
		t.onHandles = func(run *Run) selector { return newRangeTest(run, key, p).appendPassing }
		return t
	}
	t.onHandles = func(run *Run) selector {
		named := raw.NewKey(key)
		var verdicts *verdictMemo
		if t.cost != simplePropCost && !p.CallsGo() {
			verdicts = new(verdictMemo)
			run.resets = append(run.resets, verdicts.memo.Reset)
		}
		return func(positions []int32, in *Batch) []int32 {
			now := p.In(run.input)
			switch column := run.tables().Column(in.kind, &named); {
			case !column.Used():
				return positions
			case p.Form() == param.EqualsText:
				return column.SelectText(positions, in.handles, now.Text())
			case verdicts != nil && len(in.handles) >= fewValues && verdicts.memo.Pays():
				return verdicts.appendPassing(positions, column, in.handles, now.Test)
			case p.Form() == param.Substring && len(in.handles) >= fewValues:
				return column.SelectTexts(positions, in.handles, len(now.Text()), substringTest(p.Op(), now.Text()))
			default:
				return column.Select(positions, in.handles, now.Test)
			}
		}
	}
	return t
}

func substringTest(op funcs.Op, part string) func(string) bool {
	switch op {
	case funcs.OpStartingWith:
		return func(s string) bool { return strings.HasPrefix(s, part) }
	case funcs.OpEndingWith:
		return func(s string) bool { return strings.HasSuffix(s, part) }
	}
	return func(s string) bool { return strings.Contains(s, part) }
}

// A verdictMemo tests each distinct value of a column once. It gives up if the values turn out to be many.
type verdictMemo struct {
	memo     identity.Memo
	keys     []identity.Key
	verdicts []int32
}

func (m *verdictMemo) appendPassing(positions []int32, column raw.Column, handles []graph.Handle, passes func(graph.Value) bool) []int32 {
	m.keys = column.AppendIdentities(m.keys[:0], handles)
	m.verdicts = slices.Grow(m.verdicts[:0], len(handles))[:len(handles)]
	for i := m.memo.Fill(m.verdicts, m.keys, 0); i < len(handles); i = m.memo.Fill(m.verdicts, m.keys, i+1) {
		if !m.memo.Pays() {
			positions = slice.AppendPositive(positions, m.verdicts[:i])
			before := len(positions)
			positions = column.Select(positions, handles[i:], passes)
			for at := before; at < len(positions); at++ {
				positions[at] += int32(i)
			}
			return positions
		}
		m.verdicts[i] = failed
		if column.Any(handles[i], passes) {
			m.verdicts[i] = passed
		}
		v, _ := column.Get(handles[i])
		m.memo.Put(m.keys[i], m.verdicts[i], v.Text())
	}
	return slice.AppendPositive(positions, m.verdicts)
}

// HasLabel passes a node that has a label whose name passes the predicate, an edge whose type does, and
// a prop whose key does. A node without labels counts as "vertex", and an edge without a type as "edge".
func HasLabel(p funcs.Predicate) Test {
	passes := func(v graph.Value) bool {
		if node := v.Node(); v.Kind() == graph.KindNode {
			labelled := false
			for label := range node.Labels() {
				labelled = true
				if p.Test(graph.String(label.Data().String())) {
					return true
				}
			}
			if labelled {
				return false
			}
		}
		label, _ := funcs.Label(v)
		return p.Test(label)
	}
	t := NewTest(call("hasLabel", p.String()), func(run *Run) Check {
		var memo classMemo
		return func(g Gremlin) bool {
			switch e := g.Value.Element(); {
			case !g.Value.Kind().IsElement():
				run.Fail(kinds.Needs("an element", g.Value))
				return false
			case e.Graph() != run.Graph() || e.Kind() > graph.KindEdge:
				return passes(g.Value)
			default:
				return len(memo.filter(run, memo.one[:0], e.Kind(), []graph.Handle{e.Handle()}, passes)) > 0
			}
		}
	})
	t.cost = labelCost
	t.onHandles = func(run *Run) selector {
		var memo classMemo
		return func(positions []int32, in *Batch) []int32 {
			return memo.filter(run, positions, in.kind, in.handles, passes)
		}
	}
	return t
}

// A classMemo remembers a test's verdict for each class, which is an edge's type or a node's
// list of labels. Few classes cover many elements.
type classMemo struct {
	serial   uint64     // of the run that the verdicts belong to
	verdicts [2][]uint8 // for nodes and for edges
	one      [1]int32
}

// The verdicts of the memos. Loops add them up to count those that passed, so their values matter.
const (
	failed = iota
	passed
	untested
)

func (m *classMemo) filter(run *Run, positions []int32, kind graph.Kind, handles []graph.Handle, passes func(graph.Value) bool) []int32 {
	if m.serial != run.scope.Serial {
		m.serial, m.verdicts = run.scope.Serial, [2][]uint8{m.verdicts[0][:0], m.verdicts[1][:0]}
	}
	tables, verdicts := run.tables(), &m.verdicts[kind-graph.KindNode]
	for i := 0; ; {
		positions, i = tables.SelectClasses(positions, kind, handles, i, *verdicts)
		if i == len(handles) {
			return positions
		}
		class := tables.Class(kind, handles[i])
		*verdicts = slice.Padded(*verdicts, class+1, untested)
		(*verdicts)[class] = failed
		if passes(run.element(kind, handles[i])) {
			(*verdicts)[class] = passed
		}
	}
}
