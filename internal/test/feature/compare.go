package feature

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/syntax/literal"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// sameRow is Value.Equal, except that a double may be off by a rounding, an entry is a map of itself, and a path's
// marks, which the suite cannot write, do not count.
func sameRow(got, want graph.Value) bool {
	const tolerance = 1e-15
	if got.Kind() == graph.KindFloat64 && want.Kind() == graph.KindFloat64 && math.Abs(got.Float()-want.Float()) <= tolerance {
		return true
	}
	if got.Kind() == graph.KindEntry {
		got = graph.Map(got.PairAt(0))
	}
	return withoutMarks(got).Equal(want)
}

func withoutMarks(v graph.Value) graph.Value {
	v = kinds.MapParts(v, withoutMarks, withoutMarks)
	if v.Kind() == graph.KindPath {
		return graph.Path{Objects: v.Path().Objects}.Value()
	}
	return v
}

// sameKeyOrder reports whether two values that pass sameRow have the keys of their maps in one order.
func sameKeyOrder(got, want graph.Value) bool {
	for i := range got.Len() {
		if !got.PairAt(i).Key.Equal(want.PairAt(i).Key) {
			return false
		}
	}
	return true
}

// ordersKeys reports whether a program's rows come from order(local), which decides the order of a map's keys.
// In any other map that order is Java's, which wend does not follow.
func ordersKeys(program gremlin.Program) bool {
	for _, step := range slices.Backward(program.Steps) {
		if !slices.Contains([]string{"by", "as", "toList", "next"}, step.Name) {
			return step.Name == "order" && len(step.Args) == 1 && step.Args[0].Value().Equal(gremlin.Local.Value())
		}
	}
	return false
}

// keysInOrder reports whether each row has its keys in the order of an expected row that it equals.
func keysInOrder(got, want []graph.Value) bool {
	return !slices.ContainsFunc(got, func(row graph.Value) bool {
		return !slices.ContainsFunc(want, func(candidate graph.Value) bool { return sameRow(row, candidate) && sameKeyOrder(row, candidate) })
	})
}

func sameSequence(got, want []graph.Value) bool { return slices.EqualFunc(got, want, sameRow) }

func sameMultiset(got, want []graph.Value) bool {
	unused := slices.Clone(want)
	for _, row := range got {
		i := slices.IndexFunc(unused, func(candidate graph.Value) bool { return sameRow(row, candidate) })
		if i < 0 {
			return false
		}
		unused = slices.Delete(unused, i, i+1)
	}
	return len(unused) == 0
}

func allAmong(got, want []graph.Value) bool {
	return !slices.ContainsFunc(got, func(row graph.Value) bool {
		return !slices.ContainsFunc(want, func(candidate graph.Value) bool { return sameRow(row, candidate) })
	})
}

// sameContents compares what equality by ID leaves out: label, properties and an edge's ends.
func sameContents(got, want graph.Value) bool { return contents(got).Equal(contents(want)) }

func contents(v graph.Value) graph.Value {
	var props []graph.Value
	for key, value := range v.Element().Pairs() {
		props = append(props, graph.Entry(key, value))
	}
	if edge := v.Edge(); v.Kind() == graph.KindEdge {
		return graph.List(graph.Set(props...), graph.String(edge.Label()), edge.From().ID(), edge.To().ID())
	}
	return graph.List(graph.Set(props...), graph.String(v.Node().Label()))
}

func mismatch(got, want []graph.Value) error {
	return fmt.Errorf("wrong result\n got: %s\nwant: %s", show(got), show(want))
}

// show writes values with their types.
func show(rows []graph.Value) string {
	texts := make([]string, len(rows))
	for i, row := range rows {
		texts[i] = string(literal.Append(nil, row))
	}
	return fmt.Sprintf("%d rows: %.1500s", len(rows), strings.Join(texts, "; "))
}
