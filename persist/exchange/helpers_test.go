package exchange_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

// files names the texts a, b, c and so on.
func files(texts ...string) (all []format.File) {
	for i, text := range texts {
		all = append(all, format.File{Name: string(rune('a' + i)), Reader: strings.NewReader(text), Size: int64(len(text))})
	}
	return all
}

func read(t *testing.T, options exchange.Options, texts ...string) *graph.Graph {
	t.Helper()
	g := graph.New()
	_, err := exchange.Read(t.Context(), g, files(texts...), options)
	require.NoError(t, err)
	require.NoError(t, g.Check())
	return g
}

// show writes a value with its type: a string in quotes, an int64, float64 or bool bare, and others as kind(text).
func show(v graph.Value) string {
	var parts []string
	for item := range v.Items() {
		parts = append(parts, show(item))
	}
	for key, item := range v.Pairs() {
		parts = append(parts, show(key)+":"+show(item))
	}
	switch v.Kind() {
	case graph.KindString:
		return fmt.Sprintf("%q", v.Text())
	case graph.KindNull, graph.KindBool, graph.KindInt64, graph.KindFloat64:
		return v.String()
	case graph.KindList, graph.KindSet, graph.KindMap:
		return fmt.Sprintf("%s(%s)", v.Kind(), strings.Join(parts, " "))
	}
	return fmt.Sprintf("%s(%s)", v.Kind(), v)
}

// showProps sorts by key, and keeps the order within one.
func showProps(e graph.Element) (text string) {
	props := slices.SortedStableFunc(e.Props(), func(a, b graph.Prop) int { return strings.Compare(a.Key().String(), b.Key().String()) })
	for _, p := range props {
		text += fmt.Sprintf(" %s=%s", p.Key(), show(p.Data()))
		if meta := showProps(p.Element); meta != "" {
			text += "{" + meta[1:] + "}"
		}
	}
	return text
}

// lines describes each node and then each edge: `1:person name="Ada"`, `7:knows 1>2 since=2019`.
func lines(g *graph.Graph) (all []string) {
	for n := range g.Nodes() {
		line := show(n.ID())
		for label := range n.Labels() {
			line += ":" + label.Data().String()
		}
		all = append(all, line+showProps(n.Element))
	}
	for e := range g.Edges() {
		var ends []string
		for n := range e.Nodes() {
			ends = append(ends, show(n.ID()))
		}
		arrow := map[bool]string{false: ">", true: "<"}[e.Inverted()]
		all = append(all, fmt.Sprintf("%s:%s %s%s%s%s", show(e.ID()), e.Type(), ends[0], arrow, strings.Join(ends[1:], ","), showProps(e.Element)))
	}
	return all
}
