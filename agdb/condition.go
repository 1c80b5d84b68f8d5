package agdb

import (
	"cmp"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A condition answers two questions about an element: whether it is a result, and whether the search stops there.
// A list is folded from left to right. "and" needs both matches and takes either stop, and "or" the other way round.
// So "node and distance < 3" gives no edges, passes through them, and stops at distance 3.

// A judge is a condition, compiled for one version of the graph.
type judge func(e ref, distance int) (match, stop bool)

// A term is a judge with what joins it to those before it in a list.
type term struct {
	judge
	or         bool
	modifier   Modifier
	canStop    bool
	onlySteers bool // it decides where to stop, and leaves the match as it is
}

// compileConditions returns the judge of a list of conditions, and whether it can ever stop.
func compileConditions(g *graph.Graph, conditions []Condition, release Release) (judge, bool) {
	terms, canStop := make([]term, len(conditions)), false
	for i := range conditions {
		c := &conditions[i]
		t := term{or: c.Logic == LogicOr, modifier: c.Modifier, onlySteers: release == Release013 && c.Modifier >= ModifierBeyond}
		if c.Kind == ConditionWhere {
			t.judge, t.canStop = compileConditions(g, c.Where, release)
		} else {
			t.judge, t.canStop = compilers[c.Kind](g, c), c.Kind == ConditionDistance
		}
		t.canStop = t.canStop || c.Modifier >= ModifierBeyond
		terms[i], canStop = t, canStop || t.canStop
	}
	if len(terms) == 1 && !terms[0].or && terms[0].modifier == ModifierNone {
		return terms[0].judge, canStop
	}
	return func(e ref, distance int) (bool, bool) { return fold(terms, e, distance) }, canStop
}

// fold skips a term that can change neither answer.
func fold(terms []term, e ref, distance int) (match, stop bool) {
	match = true
	for i := range terms {
		t := &terms[i]
		if settled := match == t.or; settled && !t.canStop {
			stop = stop && !t.or
			continue
		}
		matches, stops := t.judge(e, distance)
		switch {
		case !t.onlySteers:
			matches, stops = t.modifier.apply(matches, stops)
		case t.modifier == ModifierBeyond:
			matches, stops = match, !matches && distance > 0
		default:
			matches, stops = match, matches
		}
		if t.or {
			match, stop = match || matches, stop && stops
		} else {
			match, stop = match && matches, stop || stops
		}
	}
	return match, stop
}

func (m Modifier) apply(match, stop bool) (bool, bool) {
	switch m {
	case ModifierNot:
		return !match, stop
	case ModifierBeyond:
		return true, stop || !match
	case ModifierNotBeyond:
		return true, match
	}
	return match, stop
}

var compilers = [...]func(*graph.Graph, *Condition) judge{
	ConditionNode:          func(*graph.Graph, *Condition) judge { return isNode },
	ConditionEdge:          func(*graph.Graph, *Condition) judge { return isEdge },
	ConditionDistance:      judgeDistance,
	ConditionEdgeCount:     judgeEdgeCount,
	ConditionEdgeCountFrom: judgeEdgeCount,
	ConditionEdgeCountTo:   judgeEdgeCount,
	ConditionIDs:           judgeIDs,
	ConditionKeys:          judgeKeys,
	ConditionKeyValue:      judgeKeyValue,
}

func isNode(e ref, _ int) (match, stop bool) { return !e.isEdge(), false }
func isEdge(e ref, _ int) (match, stop bool) { return e.isEdge(), false }

// outcomes says for each ordering operator whether it accepts less, equal and greater.
var outcomes = [...][3]bool{
	OpEqual:              {false, true, false},
	OpNotEqual:           {true, false, true},
	OpGreaterThan:        {false, false, true},
	OpGreaterThanOrEqual: {false, true, true},
	OpLessThan:           {true, false, false},
	OpLessThanOrEqual:    {true, true, false},
}

// count returns the operand of a comparison that has been checked to be of a count.
func (c Comparison) count() uint64 {
	n, _ := c.Value.Uint()
	return n
}

func judgeDistance(_ *graph.Graph, c *Condition) judge {
	n, matches := c.Comparison.count(), outcomes[c.Comparison.Op]
	var stops [3]bool
	if !matches[2] { // nothing further away can match
		stops = [3]bool{false, c.Comparison.Op != OpLessThanOrEqual, true}
	}
	return func(_ ref, distance int) (bool, bool) {
		order := cmp.Compare(uint64(distance), n) + 1
		return matches[order], stops[order]
	}
}

func judgeEdgeCount(g *graph.Graph, c *Condition) judge {
	n, matches := c.Comparison.count(), outcomes[c.Comparison.Op]
	from, to := c.Kind != ConditionEdgeCountTo, c.Kind != ConditionEdgeCountFrom
	return func(e ref, _ int) (bool, bool) {
		return !e.isEdge() && matches[cmp.Compare(edgeCount(g, e, from, to), n)+1], false
	}
}

// edgeCount counts the edges that leave a node, or enter it, or both.
func edgeCount(g *graph.Graph, e ref, from, to bool) (count uint64) {
	for dir, wanted := range [...]bool{graph.Out: from, graph.In: to} {
		if wanted && !e.isEdge() {
			count += degree(raw.Of(g), e.handle(), graph.Direction(dir))
		}
	}
	return count
}

// degree counts a wide edge once, though it has a link to each of its nodes.
func degree(tables *raw.Tables, node graph.Handle, dir graph.Direction) (count uint64) {
	adjacency := tables.Adjacency(dir)
	if !tables.HasWideEdges() {
		return uint64(adjacency.Degree(node))
	}
	var last graph.Handle
	for links := range raw.Parts(adjacency, node) {
		for _, link := range links {
			if link.Edge() != last {
				count++
			}
			last = link.Edge()
		}
	}
	return count
}

func judgeIDs(g *graph.Graph, c *Condition) judge {
	listed := make([]ref, 0, len(c.IDs))
	for _, id := range c.IDs {
		if e, ok := id.find(g); ok {
			listed = append(listed, refTo(e))
		}
	}
	slices.Sort(listed)
	return func(e ref, _ int) (bool, bool) {
		_, found := slices.BinarySearch(listed, e)
		return found, false
	}
}

func judgeKeys(g *graph.Graph, c *Condition) judge {
	properties := slice.Map(c.Keys, func(key Value) property { return propertyOf(g, key) })
	return func(e ref, _ int) (bool, bool) {
		for i := range properties {
			if properties[i].get(e).IsNull() {
				return false, false
			}
		}
		return true, false
	}
}

func judgeKeyValue(g *graph.Graph, c *Condition) judge {
	p, passes := propertyOf(g, c.Key), c.Comparison.compile()
	used := [...]bool{p[0].Used(), p[1].Used()}
	return func(e ref, _ int) (bool, bool) {
		if !used[e&1] {
			return false, false
		}
		v := p.get(e)
		return !v.IsNull() && passes(v), false
	}
}

func (c Comparison) compile() func(graph.Value) bool {
	operand := c.Value.Graph()
	if c.Op < OpContains {
		matches := outcomes[c.Op]
		return func(v graph.Value) bool { return matches[compare(v, operand)+1] }
	}
	of, items := c.Value.Type(), []graph.Value{operand}
	if of >= TypeVecI64 {
		of, items = of-vectorOffset, slices.Collect(operand.Items())
	}
	inText, inVector := textTest(c.Op, items), vectorTest(c.Op, items)
	return func(v graph.Value) bool {
		t := typeOf(v)
		if t == TypeString {
			return of == TypeString && inText(v.Text())
		}
		return of != TypeBytes && t == of+vectorOffset && inVector(v)
	}
}

func textTest(op Op, items []graph.Value) func(string) bool {
	parts := slice.Map(items, graph.Value.Text)
	switch joined := strings.Join(parts, ""); op {
	case OpStartsWith:
		return func(text string) bool { return strings.HasPrefix(text, joined) }
	case OpEndsWith:
		return func(text string) bool { return strings.HasSuffix(text, joined) }
	}
	return func(text string) bool {
		return slice.Every(parts, func(part string) bool { return strings.Contains(text, part) })
	}
}

func vectorTest(op Op, items []graph.Value) func(graph.Value) bool {
	if op == OpContains {
		return containsAll(items)
	}
	return func(vector graph.Value) bool {
		start := 0
		if op == OpEndsWith {
			start = vector.Len() - len(items)
		}
		for i, item := range items {
			if !vector.At(start + i).Equal(item) {
				return false
			}
		}
		return true
	}
}

// containsAll takes time linear in the length of a vector, however many items it looks for.
func containsAll(items []graph.Value) func(graph.Value) bool {
	var wanted table.Set[graph.Value]
	for _, item := range items {
		wanted.Add(item)
	}
	foundIn, vectors := make([]int, len(wanted.Keys())), 0
	return func(vector graph.Value) bool {
		missing := len(foundIn)
		vectors++
		for i := 0; i < vector.Len() && missing > 0; i++ {
			if at := wanted.Find(vector.At(i)); at >= 0 && foundIn[at] != vectors {
				foundIn[at] = vectors
				missing--
			}
		}
		return missing == 0
	}
}
