package agdb

import (
	"math"
	"math/bits"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A guide steers a search pipe by the conditions of the query that is running.
type guide struct {
	run         *pipe.Run
	judge       *judge // shared through the run, which forgets it; nil without conditions
	destination graph.Handle
	edgesAlike  bool // their verdict depends on their distance at most
	byDistance  bool
	candidates  []uint64 // a bit for each slot that may match; empty until they are listed
}

func startGuide(run *pipe.Run) pipe.Guide {
	return &guide{run: run, judge: pipe.State[judge](run, nil)}
}

func (g *guide) Begin(pipe.Gremlin) (edgesAlike bool) {
	j := jobOf(g.run)
	g.destination = j.destination
	if len(j.source.Search.Conditions) > 0 {
		*g.judge, _ = compileConditions(j.graph, j.source.Search.Conditions, j.release)
	}
	g.edgesAlike = !slices.ContainsFunc(j.source.Search.Conditions, func(c Condition) bool { return c.tellsEdgesApart(j.graph) })
	g.byDistance, g.candidates = readsDistance(j.source.Search.Conditions), g.candidates[:0]
	return g.edgesAlike
}

func readsDistance(conditions []Condition) bool {
	return slices.ContainsFunc(conditions, func(c Condition) bool {
		return c.Kind == ConditionDistance || c.Kind == ConditionWhere && readsDistance(c.Where)
	})
}

// tellsEdgesApart reports whether the condition may judge two edges at one distance differently.
func (c *Condition) tellsEdgesApart(g *graph.Graph) bool {
	onEdges := func(key Value) bool { return propertyOf(g, key)[1].Used() }
	switch c.Kind {
	case ConditionIDs:
		return slices.ContainsFunc(c.IDs, func(id QueryID) bool { return id.id < 0 })
	case ConditionKeys:
		return slices.ContainsFunc(c.Keys, onEdges)
	case ConditionKeyValue:
		return onEdges(c.Key)
	case ConditionWhere:
		return slices.ContainsFunc(c.Where, func(inner Condition) bool { return inner.tellsEdgesApart(g) })
	}
	return false
}

func (g *guide) Visit(kind graph.Kind, h graph.Handle, distance int) pipe.Verdict {
	if *g.judge == nil {
		return pipe.Verdict{Match: true, Cost: 1}
	}
	match, stop := (*g.judge)(refOf(kind, h), distance)
	return pipe.Verdict{Match: match, Stop: stop, Cost: float64(2 - slice.OneIf(match))}
}

func (g *guide) Arrived(node graph.Handle) bool { return node == g.destination }

// Goal lets a path be sought from both ends.
func (g *guide) Goal() (node graph.Handle, leastStep float64) {
	if g.edgesAlike && !g.byDistance {
		return g.destination, 1 + g.Visit(graph.KindEdge, 0, 0).Cost
	}
	return g.destination, 2
}

// SkipSlots returns the first slot from this one on that may match, for a search of all elements.
//
// Judging elements one by one is slow, and reading a column is quick. For "age = 30 and node", one pass over the
// column of ages leaves a bit for each slot that may match, and only those are judged. A search with a limit often
// ends before that pass would pay, so it is made only after a share of the slots has been judged in the slow way.
func (g *guide) SkipSlots(slot int) int {
	const share = 256
	bound := g.run.Graph().SlotBound()
	if *g.judge == nil || g.byDistance || slot <= bound/share {
		return slot
	}
	if len(g.candidates) == 0 {
		g.candidates = append(g.candidates, make([]uint64, bound/64+1)...)
		g.listCandidates(graph.KindNode)
		g.listCandidates(graph.KindEdge)
	}
	for ; slot < bound; slot = slot&^63 + 64 {
		if rest := g.candidates[slot/64] >> (slot % 64); rest != 0 {
			return slot + bits.TrailingZeros64(rest)
		}
	}
	return bound
}

func (g *guide) listCandidates(kind graph.Kind) {
	if kind == graph.KindEdge && g.edgesAlike && !g.Visit(kind, 0, 0).Match {
		return
	}
	conditions, tables := jobOf(g.run).source.Search.Conditions, raw.Of(g.run.Graph())
	if slices.ContainsFunc(conditions, func(c Condition) bool { return c.Logic == LogicOr }) {
		conditions = nil // none of them need hold
	}
	var handles []graph.Handle
	var positions []int32
	for from := graph.Handle(0); from < tables.Bound(kind) && !g.run.Stopped(); from += stretch {
		handles = tables.AppendLive(handles[:0], kind, from, from+stretch)
		for i := 0; i < len(conditions) && len(handles) > 0; i++ {
			if c := &conditions[i]; c.Kind == ConditionKeyValue && c.Modifier == ModifierNone {
				positions = c.Comparison.appendCandidates(positions[:0], propertyOf(g.run.Graph(), c.Key)[kind-graph.KindNode], handles)
				handles = slice.Keep(handles, positions)
			}
		}
		for _, h := range handles {
			slot := slotOf(tables, kind, h)
			g.candidates[slot/64] |= 1 << (slot % 64)
		}
	}
}

// appendCandidates appends the position of each element that may pass the comparison.
func (c Comparison) appendCandidates(positions []int32, column raw.Column, handles []graph.Handle) []int32 {
	operand := c.Value.Graph()
	if operand.Kind() == graph.KindInt64 && c.Op < OpContains {
		low, high := operand.Int(), operand.Int()
		if outcomes[c.Op][0] {
			low = math.MinInt64
		}
		if outcomes[c.Op][2] {
			high = math.MaxInt64
		}
		return column.SelectInts(positions, handles, low, high, func(graph.Value) bool { return true })
	}
	onlyText := operand.Kind() == graph.KindString && c.Op == OpEqual
	return column.Select(positions, handles, func(v graph.Value) bool {
		return !onlyText || v.Kind() != graph.KindString || v.Text() == operand.Text()
	})
}
