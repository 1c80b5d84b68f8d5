package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A Goal is the nodes at which a search may end.
type Goal struct {
	Test  pipe.Test  // that decides by the node alone, and has no effect
	Hints *pipe.Scan // at the nodes that pass
	Only  *Target    // unless it is nil, the one node that may pass
}

// A Target is a node that each gremlin of a search names for itself, by a mark. While the search works on one
// gremlin, a comparison with its target is a test of the node alone.
type Target struct{ Expr pipe.Expr }

// node holds the present target of a run.
func (t *Target) node(run *pipe.Run) *graph.Handle { return pipe.State[graph.Handle](run, t) }

// Test passes the present target. It must be asked only about nodes of the run's graph.
func (t *Target) Test() pipe.Test {
	return pipe.NewTest("at "+t.Expr.String(), func(run *pipe.Run) pipe.Check {
		node := t.node(run)
		return func(g pipe.Gremlin) bool { return g.Value.Element().Handle() == *node }
	})
}

// A GoalList lists the nodes of a [Goal], so that a search can work backwards from them too. Many searches end
// after a few steps, so it waits until the listing costs no more than the search has already. That is soon if an
// ID or an index finds the goals, and later if it takes a scan.
type GoalList struct {
	run     *pipe.Run
	lookUp  func([]graph.Handle) ([]graph.Handle, bool)
	passing func(graph.Kind, []graph.Handle) []int32

	nodes          []graph.Handle
	version        version
	looked, listed bool
}

// Start returns the goal's list for a run.
func (g Goal) Start(run *pipe.Run) *GoalList {
	list := &GoalList{run: run, lookUp: Engine.StartLookup(run, g.Hints), passing: Engine.StartHandleSelector(run, g.Test)}
	if g.Only != nil {
		node := g.Only.node(run)
		list.lookUp = func(found []graph.Handle) ([]graph.Handle, bool) { return append(found, *node), true }
	}
	return list
}

// A version tells whether what was learnt of a run's graph still holds.
type version struct{ serial, writes uint64 }

func versionOf(run *pipe.Run) version {
	return version{Engine.Scope(run).Serial, raw.Of(run.Graph()).Writes()}
}

// Goals returns the goals, if a search that has read so many links is worth their listing.
func (l *GoalList) Goals(work int) (goals []graph.Handle, listed bool) {
	const workForHints, nodesPerLink = 32, 2
	if work < workForHints {
		return nil, false
	}
	if now := versionOf(l.run); l.version != now {
		l.version, l.looked, l.listed = now, false, false
	}
	if !l.looked {
		l.nodes, l.listed = l.lookUp(l.nodes[:0])
		l.nodes, l.looked = l.keepGoals(l.nodes, 0), true
	}
	if !l.listed && work*nodesPerLink > l.run.Graph().NodeCount() {
		l.scan()
	}
	return l.nodes, l.listed && work >= len(l.nodes)
}

// forget is for when the test has changed.
func (l *GoalList) forget() {
	if l != nil {
		l.version = version{}
	}
}

func (l *GoalList) scan() {
	const stretch = 1024
	tables := raw.Of(l.run.Graph())
	l.nodes, l.listed = l.nodes[:0], true
	for from := graph.Handle(0); from < tables.Bound(graph.KindNode) && !l.run.Stopped(); from += stretch {
		l.nodes = l.keepGoals(tables.AppendLive(l.nodes, graph.KindNode, from, from+stretch), len(l.nodes))
	}
}

// keepGoals drops the nodes from start on that are no goals.
func (l *GoalList) keepGoals(nodes []graph.Handle, start int) []graph.Handle {
	candidates := nodes[start:]
	passed := l.passing(graph.KindNode, candidates)
	for i, row := range passed {
		candidates[i] = candidates[row]
	}
	return nodes[:start+len(passed)]
}

// verdicts remembers which nodes or edges pass a test that decides by them alone. Everything passes a nil one.
type verdicts struct {
	run            *pipe.Run
	kind           graph.Kind
	check          pipe.Check
	passed, failed walk.Set
}

func startVerdicts(run *pipe.Run, t *pipe.Test, kind graph.Kind) *verdicts {
	if t == nil {
		return nil
	}
	return &verdicts{run: run, kind: kind, check: t.Start(run)}
}

func (v *verdicts) passes(h graph.Handle) bool { return v == nil || v.ask(h) }

func (v *verdicts) ask(h graph.Handle) bool {
	if v.passed.Has(h) || v.failed.Has(h) {
		return v.passed.Has(h)
	}
	passes := v.check(pipe.Gremlin{Value: element(v.run, v.kind, h), Bulk: 1})
	if passes {
		v.passed.Add(h)
	} else {
		v.failed.Add(h)
	}
	return passes
}

func (v *verdicts) reset() {
	if v != nil {
		v.failed.Reset()
		v.passed.Reset()
	}
}

func element(run *pipe.Run, kind graph.Kind, h graph.Handle) graph.Value {
	return raw.Of(run.Graph()).Element(kind, h).Value()
}
