package steps

// Gremlins move in batches, and a step that writes normally stands between two barriers. That is wrong for a
// program that reads what it writes. In
//
//	V(1, 1).not(out('likes')).addE('likes').to(V(2))
//
// the second gremlin must find the edge that the first has added, so the first must pass addE before the second
// meets not. For such a program, interleave marks the stretch from the first to the last step involved:
//
//	V(1, 1).~drain().~one().not(out('likes')).~one().addE('likes').to(V(2)).~drain()
//
// The driver goes back for input only when all later stages have none left, so a gremlin that ~one hands on
// travels the whole stretch before the next one starts. The steps outside the stretch keep their batches.
//
// Within the stretch the graph changes while a scan or a move is part way through its results. So ~snapshot
// takes all of those first: a scan covers what existed when it began. Children that hand on their results one
// by one, as those of union and repeat do, are marked in the same way.

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// With an argument, ~one also takes merged gremlins apart. These steps have an effect so that no rewrite
// joins or merges gremlins across them.
var interleaveSteps = family{
	"~one": {arity: plan.Between(0, 1), traits: plan.HasEffect, compile: func(s *call) {
		unbulk := len(s.Args) > 0
		s.emit(pipe.New("one at a time", func(run *pipe.Run) pipe.Stage { return &oneStage{unbulk: unbulk, out: run.NewBatch()} }))
	}},
	"~drain": {traits: plan.HasEffect, compile: func(s *call) { s.emit(pipe.Barrier()) }},
	"~snapshot": {arity: plan.Exactly(1), compile: func(s *call) {
		s.emit(pipe.Local(append(s.child(s.Args[0]), pipe.Barrier())))
	}},
}

// A oneStage hands on one gremlin for each pull, and asks for no more than one.
type oneStage struct {
	pipe.Input
	unbulk  bool // a gremlin of bulk n goes on as n gremlins
	out     *pipe.Batch
	current pipe.Gremlin // its bulk is what is left to hand on
}

func (s *oneStage) Next(int) (*pipe.Batch, pipe.Demand) {
	if s.current.Bulk == 0 {
		next, ok := s.TakeOne()
		if !ok {
			return s.Answer(nil, 1)
		}
		s.current = next
	}
	g := s.current
	if s.unbulk {
		g.Bulk = 1
	}
	s.current.Bulk -= g.Bulk
	s.out.Reset()
	s.out.Add(g)
	return s.Answer(s.out, 1)
}

func (s *oneStage) Reset() { s.Input, s.current = pipe.Input{}, pipe.Gremlin{} }

var (
	// streamingParents hand on a child's results while the child is still running.
	streamingParents = []string{"local", "flatMap", "optional", "coalesce", "union", "choose", "branch", "repeat"}
	// lazyReaders give the results for one gremlin in several batches, and read the graph for each.
	lazyReaders = slices.Concat([]string{"V", "E", "match", "repeatBreadth", "repeatDepth"}, typedMoves, explorers)
	// fullBarriers read all their input before they give anything, as do the steps with the trait OrderFree.
	fullBarriers = []string{"fold", "fold(...)", "order", "group", "groupCount", "tree", "aggregate", "tail", "sample", "iterate", "discard"}
)

func isFullBarrier(o plan.Op) bool {
	return o.Is(fullBarriers...) || o.Def.Traits.Any(plan.OrderFree) || o.Is("barrier") && len(o.Args) == 0
}

// needsStillGraph reports whether the graph must not change while a step works: it is a user's, or reads the whole graph.
func needsStillGraph(o plan.Op) bool {
	return builtIn[o.Name] == nil || o.Is("pipe", "io", "call", "pageRank", "peerPressure", "connectedComponent", "shortestPath")
}

// An interleaver marks the stretches of one program.
type interleaver struct {
	*plan.Planner
	written writeSet
}

// interleave returns the steps of a program with its stretches marked, and whether it has any.
func (c *compilation) interleave(steps []program.Step) ([]program.Step, bool) {
	ops := c.Ops(steps)
	if !plan.TraitsOf(ops).Any(plan.Writes) {
		return steps, false
	}
	iv := &interleaver{Planner: c.Planner}
	iv.anyOp(ops, func(o plan.Op) bool {
		iv.written.add(o)
		return false
	})
	// The source steps, and a first scan with its has steps, are over before anything is written.
	first := 0
	for first < len(ops) && ops[first].Def.Traits.Any(plan.Configures) {
		first++
	}
	sources := len(plan.StepsOf(ops[:first]))
	if first < len(ops) && ops[first].Is("V", "E") {
		first += scanLength(ops[first:])
	}
	if !iv.anyOp(ops[first:], iv.written.isReadBy) {
		return steps, false
	}
	marked := iv.pipeline(ops, first)
	if marked[sources].Name == "~one" { // a run starts with one gremlin, and a step such as union needs to know that it is first
		marked = slices.Delete(marked, sources, sources+1)
	}
	return marked, true
}

// scanLength counts the first op and, if it is a scan, the has steps after it. As in TinkerGraph, those test the
// elements when the scan begins.
func scanLength(ops []plan.Op) int {
	n := 1
	for ops[0].Is("V", "E") && n < len(ops) && ops[n].Is("has", "hasLabel", "hasId", "as") {
		n++
	}
	return n
}

// anyOp reports whether one of the ops, or one in their children, passes a test.
func (iv *interleaver) anyOp(ops []plan.Op, test func(plan.Op) bool) bool {
	inChild := func(step program.Step) bool {
		return slices.ContainsFunc(step.Args, func(arg program.Arg) bool {
			return arg.Kind() == program.ArgProgram && iv.anyOp(iv.Ops(arg.Program().Steps), test)
		})
	}
	return slices.ContainsFunc(ops, func(o plan.Op) bool { return test(o) || inChild(o.Step) || slices.ContainsFunc(o.Mods, inChild) })
}

// involved reports whether an op writes, or reads what is written.
func (iv *interleaver) involved(o plan.Op) bool {
	return isWrite(o) || iv.anyOp([]plan.Op{o}, func(o plan.Op) bool { return fillsLazily(o) || iv.written.isReadBy(o) })
}

func endsEarly(o plan.Op) bool { return stopsEarly(o.Written()) }

func isWrite(o plan.Op) bool { return o.Traits.Any(plan.Writes) }

// pipeline marks ops that write: the program, or a child that runs to its end before its results are used.
// The ops before first are known to be outside the stretch.
func (iv *interleaver) pipeline(ops []plan.Op, first int) []program.Step {
	firstWrite, lastWrite := slices.IndexFunc(ops, isWrite), len(ops)-1
	for !isWrite(ops[lastWrite]) {
		lastWrite--
	}
	start := iv.stretchStart(ops, first, firstWrite)
	end, drained := iv.stretchEnd(ops, lastWrite)

	steps := plan.StepsOf(ops[:start])
	if start > 0 && !ops[start-1].Def.Traits.Any(plan.Configures) {
		steps = append(steps, program.StepOf("~drain"), program.StepOf("~one"))
	}
	steps = iv.appendChanging(steps, ops[start:lastWrite+1], true)
	if end > lastWrite+1 {
		steps = append(steps, afterLastWrite(ops[lastWrite+1:], end-lastWrite-1)...)
	} else {
		steps = steps[:len(steps)-1] // nothing is left to take turns at
	}
	if !drained { // every write is made, however few results are read
		steps = append(steps, program.StepOf("~drain"))
	}
	return append(steps, plan.StepsOf(ops[end:])...)
}

// stretchStart returns the first op that must take its gremlins in turn with the first write.
func (iv *interleaver) stretchStart(ops []plan.Op, first, firstWrite int) int {
	for i := first; i < firstWrite; i++ {
		if isFullBarrier(ops[i]) {
			first = i + 1
		}
	}
	start := first + slices.IndexFunc(ops[first:], iv.involved)
	for i := first; i < start; i++ { // a scan stays with its has steps
		if ops[i].Is("V", "E") && i+scanLength(ops[i:]) > start {
			start = i
		}
	}
	// What precedes the stretch is read to its end. That must not happen ahead of a limit, or of a lazy side effect.
	if start < firstWrite && (slices.ContainsFunc(ops[start:firstWrite], endsEarly) || plan.TraitsOf(ops[first:start]).Any(plan.HasEffect)) {
		return first
	}
	return start
}

// stretchEnd returns the op after the last that must take its gremlins in turn with the last write, and
// whether a barrier that is written there reads them all.
func (iv *interleaver) stretchEnd(ops []plan.Op, lastWrite int) (end int, drained bool) {
	end = lastWrite + 1
	for i := end; i < len(ops) && !needsStillGraph(ops[i]); i++ {
		if iv.involved(ops[i]) {
			end = max(end, i+scanLength(ops[i:]))
		}
		if isFullBarrier(ops[i]) {
			if end > lastWrite+1 && !slices.ContainsFunc(ops[end:i+1], endsEarly) {
				return i + 1, true
			}
			break
		}
	}
	return end, false
}

// appendChanging marks ops under which the graph may change at any time. The last marker is a ~one.
// With unbulk, gremlins that have merged take their turns singly.
func (iv *interleaver) appendChanging(steps []program.Step, ops []plan.Op, unbulk bool) []program.Step {
	wrote := false
	for len(ops) > 0 {
		o, length := ops[0], scanLength(ops)
		if needsStillGraph(o) || wrote && endsEarly(o) {
			steps = append(steps, program.StepOf("~drain"), program.StepOf("~one"))
		}
		if unbulk && iv.involved(o) {
			if last := len(steps) - 1; last >= 0 && steps[last].Name == "~one" {
				steps = steps[:last]
			}
			steps = append(steps, program.StepOf("~one", program.ValueArg(graph.Bool(true))))
		}
		own := plan.StepsOf(append([]plan.Op{iv.withChildrenMarked(o)}, ops[1:length]...))
		switch {
		case needsStillGraph(o):
			own = append(own, program.StepOf("~drain"))
		case o.Is(lazyReaders...) && isWrite(o):
			own = []program.Step{parent("~snapshot", own)}
		case o.Is(lazyReaders...) && !o.Traits.Any(plan.Remembers):
			own = []program.Step{parent("~snapshot", withLimit(own, ops[length:]))}
		}
		steps = append(append(steps, own...), program.StepOf("~one"))
		ops, wrote = ops[length:], wrote || isWrite(o)
	}
	return steps
}

// afterLastWrite marks the first n of the ops that follow the last write. The graph stands still while a gremlin
// is among them, so it is enough that no barrier is added: they go in a local step, where rewrites still apply.
func afterLastWrite(ops []plan.Op, n int) (steps []program.Step) {
	for n > 0 {
		length := slices.IndexFunc(ops[:n], func(o plan.Op) bool { return o.Traits.Any(plan.Remembers) || isFullBarrier(o) })
		if length < 0 {
			length = n
		}
		if length == 0 {
			if endsEarly(ops[0]) {
				steps = append(steps, program.StepOf("~drain"))
			}
			steps, ops, n = append(steps, plan.StepsOf(ops[:1])...), ops[1:], n-1
			continue
		}
		child := withLimit(plan.StepsOf(ops[:length]), ops[length:])
		steps, ops, n = append(steps, parent("local", child), program.StepOf("~one")), ops[length:], n-length
	}
	return steps
}

// withLimit copies a limit that comes next into a child. The child is read to its end, and might otherwise never end.
func withLimit(child []program.Step, next []plan.Op) []program.Step {
	if len(next) > 0 && next[0].Is("limit") {
		return append(child, next[0].Written())
	}
	return child
}

// withChildrenMarked returns an op of a stretch with the stretches in its children marked.
func (iv *interleaver) withChildrenMarked(o plan.Op) plan.Op {
	mark := func(step program.Step) program.Step {
		step.Args = slices.Clone(step.Args)
		for i, arg := range step.Args {
			if arg.Kind() == program.ArgProgram {
				streams := o.Is(streamingParents...) && plan.SharesInput(step, i)
				step.Args[i] = program.ChildOf(iv.child(arg.Program().Steps, streams)...)
			}
		}
		return step
	}
	o.Step, o.Mods = mark(o.Step), slice.Map(o.Mods, mark)
	return o
}

func (iv *interleaver) child(steps []program.Step, streams bool) []program.Step {
	ops := iv.Ops(steps)
	writes := plan.TraitsOf(ops).Any(plan.Writes)
	switch {
	case streams && (writes || iv.anyOp(ops, func(o plan.Op) bool { return len(readsOf(o)) > 0 })):
		if ops[0].Is("inject") { // which depends on being first
			return iv.appendChanging(nil, ops, writes)
		}
		return iv.appendChanging([]program.Step{program.StepOf("~one")}, ops, writes)
	case writes:
		return iv.pipeline(ops, 0)
	}
	return steps
}

func parent(name string, child []program.Step) program.Step {
	return program.Step{Name: name, Args: []program.Arg{program.ChildOf(child...)}, Pos: child[0].Pos}
}
