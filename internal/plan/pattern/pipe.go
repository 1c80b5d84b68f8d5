package pattern

import (
	"slices"
	"sync/atomic"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// Pipe returns the pipe that moves each gremlin to the result of each of its matches, or that only multiplies its
// bulk if the pattern is counted. A gremlin that does not fit the pattern, as one on a map or without a mark that
// is given, goes through the plain pipes that the pattern stands for.
func (p *Pattern) Pipe(plain []pipe.Pipe) pipe.Pipe { return &matcher{Pattern: p, plain: plain} }

type matcher struct {
	*Pattern
	plain  []pipe.Pipe
	chosen atomic.Pointer[choice]
}

// A choice is a tree, with the counts of the graph that it was chosen for.
type choice struct {
	*tree
	counts []int
}

func (x *matcher) String() string { return "pattern" }

// Start implements [pipe.Pipe].
func (x *matcher) Start(run *pipe.Run) pipe.Stage { return newStage(x, run) }

// treeFor returns the tree for a run. It chooses again when a count has doubled or halved, or an index has come or gone.
func (x *matcher) treeFor(run *pipe.Run, buffer *[]int) *tree {
	last := x.chosen.Load()
	*buffer = x.counts((*buffer)[:0], run.Graph())
	near := func(a, b int) bool { return a <= 2*b+smallCount && b <= 2*a+smallCount }
	if last != nil && slices.EqualFunc(last.counts, *buffer, near) {
		return last.tree
	}
	return x.choose(run, x.canReorder(), 0)
}

// smallCount is a change in a count that does not matter.
const smallCount = 64

// choose makes a tree for the graph of a run. Estimates are made with that run's parameters, and its cost is taken to be at least so much.
func (x *matcher) choose(run *pipe.Run, estimate bool, leastCost float64) *tree {
	b := builder{Pattern: x.Pattern, terms: x.Terms}
	if !x.meetsWideEdges(run.Graph()) {
		b.terms = forPlainEdges(x.Terms, x.outputs()|varsOf(x.Given))
	}
	if estimate {
		b.sampler = newSampler(x.Pattern, run)
	}
	t := b.best()
	t.cost = max(t.cost, leastCost)
	if !run.Stopped() {
		x.chosen.Store(&choice{tree: t, counts: x.counts(nil, run.Graph())})
	}
	return t
}

// review chooses again after a run that did far more work than was foreseen, since its parameters are of another sort.
func (x *matcher) review(m *machine) {
	const surprise, worthIt = 16, 200_000
	if work := float64(m.work); x.canReorder() && work > worthIt && work > surprise*m.tree.cost {
		x.choose(m.run, true, work/2)
	}
}

// yes encodes true in a list of counts. It is large enough that a change between it and zero calls for a new choice.
const yes = 2 * smallCount

// counts appends the numbers that a choice depends on.
func (x *matcher) counts(counts []int, g *graph.Graph) []int {
	counts = append(counts, yes*slice.OneIf(x.meetsWideEdges(g)))
	if x.canReorder() {
		return appendCounts(counts, g, x.Terms)
	}
	return counts
}

func appendCounts(counts []int, g *graph.Graph, terms []Term) []int {
	for _, t := range terms {
		switch t := t.(type) {
		case *Scan:
			counts = append(counts, g.NodeCount(), g.EdgeCount())
		case *Arc:
			counts = append(counts, typeCount(g, t.Way.Types))
		case *Test:
			for _, cover := range t.Covers {
				counts = appendCoverCounts(counts, g, cover)
			}
		case *Child:
			for _, arm := range t.Arms {
				counts = appendCounts(counts, g, arm)
			}
		}
	}
	return counts
}

func appendCoverCounts(counts []int, g *graph.Graph, cover []*pipe.Scan) []int {
	for _, scan := range cover {
		for _, hint := range scan.Props {
			key := raw.NewKey(hint.Key)
			counts = append(counts, yes*slice.OneIf(raw.Of(g).Column(scan.Kind, &key).Indexed()))
		}
		for _, hint := range fast.Ordered.Ranges(scan) {
			key := raw.NewKey(hint.Key)
			counts = append(counts, yes*slice.OneIf(raw.Of(g).Column(scan.Kind, &key).Ordered() != nil))
		}
		for _, name := range scan.Labels {
			size := 0
			if label, ok := g.Label(graph.String(name)); ok {
				size = label.Len()
			}
			counts = append(counts, size)
		}
	}
	return counts
}
