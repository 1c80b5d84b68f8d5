package steps

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var groupSteps = family{
	"groupCount": {modulators: []string{"by"}, traits: plan.Remembers | plan.OrderFree, compile: func(s *call) {
		s.emit(fast.GroupCount(s.withDemand(s.onlyKey("GroupCount"))))
	}},
	"group":           {modulators: []string{"by"}, traits: plan.Remembers, compile: func(s *call) { s.emit(s.grouping().pipe(s.String())) }},
	"groupCount(...)": {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.Remembers | plan.HasEffect, compile: compileGroupCountInto},
	"group(...)":      {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.Remembers | plan.HasEffect, compile: compileGroupInto},
}

// withDemand adds to a grouping's key what the planner knows of the steps that read its map.
func (s *call) withDemand(key fast.Key) fast.Key {
	key.Unread = len(s.Modulators(plan.OnlyValues)) > 0
	for _, mod := range s.Modulators(plan.OnlyBest) {
		key.Best = fast.Best{N: int(mod.Args[0].Value().Int()), Highest: mod.Args[1].Value().Bool()}
	}
	return key
}

func compileGroupCountInto(s *call) {
	s.startsAs("a map", kinds.IsMap)
	initial := s.filled().initial
	s.fill(filling{how: "groupCount()", feed: feedValues(s.onlyBy("GroupCount")), start: func(run *pipe.Run) pipe.Accumulator {
		return onTopOf{pipe.GroupCount(pipe.Expr{}).Start(run), run, initial, funcs.Add}
	}})
}

func compileGroupInto(s *call) {
	s.startsAs("a map", kinds.IsMap)
	grouping, initial := s.grouping(), s.filled().initial
	s.fill(filling{
		how: "group() with " + grouping.summary,
		start: func(run *pipe.Run) pipe.Accumulator {
			return onTopOf{grouping.startGroups(run, fast.Key{}), run, initial, grouping.join}
		},
		feed: func(run *pipe.Run) feed {
			dealer := grouping.startDealer(run, true)
			return func(to pipe.Accumulator, in *pipe.Batch) { dealer.deal(to.(onTopOf).Accumulator.(*groups), in) }
		},
	})
}

// onTopOf adds the map of an accumulator to the one that a side effect started as.
type onTopOf struct {
	pipe.Accumulator
	run     *pipe.Run
	initial graph.Value
	join    operation // for a key that both have
}

func (o onTopOf) Result() (graph.Value, bool) {
	added, _ := o.Accumulator.Result()
	if o.initial.Len() == 0 {
		return added, true
	}
	var all union
	var index mapIndex
	o.run.Fail(all.add(o.initial))
	for key, value := range added.Pairs() {
		if before, ok := index.lookup(o.initial, key); ok {
			var err error
			value, err = o.join(before, value)
			o.run.Fail(err)
		}
		all.pairs = append(all.pairs, graph.Pair{Key: key, Value: value})
	}
	return all.value(), true
}

var summaryJoins = map[string]program.Token{"fold": program.OpAddAll, "count": program.OpSum, "sum": program.OpSum, "min": program.OpMin, "max": program.OpMax}

// grouping reads by(key) and by(values). The steps for the values run for each gremlin as far as the first
// that remembers, and from there on over the whole group. If none remembers, the last value stands.
func (s *call) grouping() *grouping {
	mods := append(s.Modulators("by"), program.Step{}, program.Step{})
	if len(mods) > 4 {
		s.FailAt(mods[2], "group takes one by() for its keys and one for its values, and no more")
	}
	before := s.tally
	g := &grouping{key: fast.Key{Whole: s.by(mods[0])}, join: operations[program.OpAssign]}
	s.readValues(g, mods[1])
	keyMayReadGroups := s.Is("group(...)") && len(mods[0].Args) == 1 && mods[0].Args[0].Kind() == program.ArgProgram
	g.isPure = s.isPureSince(before) && !keyMayReadGroups
	if g.isPure && s.Is("group") {
		g.key = s.withParts(g.key.Whole, mods[0], before)
	}
	g.key = s.withDemand(g.key)
	return g
}

// readValues reads the second by() of a group.
func (s *call) readValues(g *grouping, values program.Step) {
	if len(values.Args) != 1 || values.Args[0].Kind() != program.ArgProgram {
		g.value, g.hasValue = s.by(values), len(values.Args) > 0
		g.summary, g.start, g.join = "fold()", listing, addAll
		return
	}
	ops := s.ChildOps(values.Args[0])
	split := slices.IndexFunc(ops, func(o plan.Op) bool { return o.Traits.Any(plan.Remembers) && !o.Is("barrier") && !fillsEffect(o) })
	if split < 0 {
		g.value, g.hasValue = s.by(values), true
		g.summary, g.start = "no summary", keepingLast
		return
	}
	g.summary = strings.Join(slice.Map(ops[split:], plan.Op.Describe), ".")
	if joined, ok := summaryJoins[ops[split].Name]; ok {
		g.join = operations[joined]
	}
	s.summarize(g, ops[:split], s.Simplify(ops[split:]))
}

// countedKey returns the key of a groupCount(), or of a group() whose values are counts, and otherwise nil.
func (s *call) countedKey(o plan.Op) *fast.Key {
	if o.Is("group") && len(o.Mods) == 2 && len(o.Mods[1].Args) == 1 {
		if values := s.Ops(o.Mods[1].Args[0].Program().Steps); len(values) == 1 && values[0].Is("count") {
			o.Name, o.Mods = "groupCount", o.Mods[:1]
		}
	}
	if !o.Is("groupCount") {
		return nil
	}
	return new(s.about(o).onlyKey("GroupCount"))
}

func (s *call) summarize(g *grouping, perGremlin, perGroup []plan.Op) {
	g.counts = len(perGremlin) == 0 && len(perGroup) == 1 && perGroup[0].Is("count")
	if len(perGremlin) == 0 && len(perGroup) == 1 && s.Is("group") {
		g.countsBy = s.countedKey(perGroup[0])
	}
	if perGroup[0].Is("sum") && !slice.Every(perGremlin, func(o plan.Op) bool { return o.Traits.Any(plan.MapsOne) }) {
		perGremlin = append(slices.Clip(perGremlin), perGroup[0]) // floats round as in TinkerPop, which adds up subtotals
	}
	if !plan.TraitsOf(perGroup).Any(plan.ReadsPath) {
		perGremlin = s.withPathLengths(perGremlin)
	}
	g.each, g.rest = s.compileBefore(perGremlin, perGroup[0]), s.compile(perGroup, plan.Placement{})
	if s.Err != nil {
		return
	}
	g.merges = len(perGroup) == 1 && perGroup[0].Is(mergingSummaries...)
	g.spread = s.spread(perGremlin, g.each)
	switch reducing, ok := g.rest[0].(interface{ Reducer() pipe.Reducer }); {
	case perGroup[0].Is("fold"):
		g.start, g.rest = listing, g.rest[1:]
	case perGroup[0].Is("count"):
		g.start, g.rest = counting, g.rest[1:]
	case ok:
		g.start, g.rest = reducing.Reducer().Start, g.rest[1:]
	}
}

// compileBefore compiles the steps for each gremlin of a group. If their results are only counted, they need not be made.
func (s *call) compileBefore(ops []plan.Op, summary plan.Op) []pipe.Pipe {
	if !summary.Is("count") {
		return s.compile(ops, plan.Placement{})
	}
	counted := s.Rewrite(append(slices.Clone(ops), summary), plan.Placement{})
	return s.assemble(counted[:len(counted)-1], plan.Placement{})
}
