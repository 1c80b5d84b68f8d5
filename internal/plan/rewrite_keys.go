package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
)

// keyByParts has a dedup or a groupCount of lists or maps take them as its key, which is numbered by its parts and not
// built for each gremlin. So select('a', 'b').dedup() becomes dedup().by(select('a', 'b')).select('a', 'b').
func (c *Planner) keyByParts(ops []Op) []Op {
	if run := c.RunOptions; run.Stepwise || run.Writes || c.Productive {
		return ops
	}
	for i := 1; i < len(ops); i++ {
		maker, user := ops[i-1], ops[i]
		if !user.Is("dedup", "groupCount") || len(user.Args)+len(user.Mods) > 0 || !makesParts(maker) {
			continue
		}
		key := program.ChildOf(append([]program.Step{maker.Step}, maker.Mods...)...)
		if maker.Is("map") {
			key = maker.Args[0]
		}
		user.Mods = []program.Step{{Name: "by", Args: []program.Arg{key}, Pos: maker.Pos}}
		user.Traits |= maker.Traits & inherited
		ops[i-1], ops[i] = user, maker
		if user.Is("groupCount") || i+1 < len(ops) && ops[i+1].Is("count") {
			ops = slices.Delete(ops, i, i+1)
		} else {
			i++
		}
	}
	return ops
}

// makesParts reports whether a step makes a map or a list, and nothing shows how often it runs.
func makesParts(o Op) bool {
	if o.Traits.Any(HasEffect|Writes) || hasGoPredicate(o) || shuffles(append([]program.Step{o.Step}, o.Mods...)) {
		return false
	}
	nests := anyStep(o, func(step program.Step) bool {
		return step.Name == "groupCount" || step.Name == "dedup" || step.Name == "unique"
	})
	if nests { // the rewrite copies the step, so a copy of a copy would make planning exponential
		return false
	}
	if o.Is("map") {
		steps := o.Args[0].Program().Steps
		return len(steps) > 1 && steps[len(steps)-1].Name == "fold"
	}
	named := len(o.Args) > 0 && slice.Every(o.Args, program.IsText)
	return named && (o.Is("project") || o.Is("select") && len(o.Args) > 1 || o.Is("valueMap") && len(o.Mods) == 0)
}

// OnlyValues is a modulator that a rewrite gives to a group or a groupCount, which then gives the list of its values.
const OnlyValues = "~onlyValues"

// skipKeys spares a grouping its keys, where select(values) or count(local) is all that reads its map.
func (c *Planner) skipKeys(ops []Op) []Op {
	for i := 1; i < len(ops) && !c.RunOptions.Paths; i++ {
		grouping, next := &ops[i-1], ops[i]
		selects := next.Is("select") && len(next.Args) == 1 && len(next.Mods) == 0 &&
			program.TokenClass(next.Args[0]) == "Column" && program.IsToken(next.Args[0], program.Values)
		if !grouping.Is("group", "groupCount") || len(grouping.Modulators(OnlyValues)) > 0 || !selects && !next.Is("count(local)") {
			continue
		}
		grouping.Mods = append(slices.Clip(grouping.Mods), program.Step{Name: OnlyValues})
		if selects {
			ops = slices.Delete(ops, i, i+1)
		}
	}
	return ops
}

// OnlyBest is a modulator that a rewrite gives to a group or a groupCount. Its arguments say how many groups a sort by
// their values will keep, and whether those are the highest.
const OnlyBest = "~onlyBest"

// keepBestGroups tells a grouping of the sort with a limit that follows it, so that it makes no entries that must lose.
// The sort's other keys may read only parts that every entry has, since it would drop one without them.
func (c *Planner) keepBestGroups(ops []Op) []Op {
	for i := 0; i+1 < len(ops) && !c.RunOptions.Paths; i++ {
		grouping, sort := &ops[i], ops[i+1]
		unfolds := sort.Is("unfold") && i+2 < len(ops) && ops[i+2].Is("~top")
		if unfolds {
			sort = ops[i+2]
		}
		givesMap := grouping.Is("group", "groupCount") && len(grouping.Modulators(OnlyValues)) == 0
		if !givesMap || !unfolds && !sort.Is("~topLocal") || len(sort.Mods) == 0 {
			continue
		}
		first := sort.Mods[0].Args
		if columnOf(sort.Mods[0]) != program.Values || shuffles(sort.Mods) || !slice.Every(sort.Mods, func(by program.Step) bool { return columnOf(by) != "" }) {
			continue
		}
		highest := len(first) == 2 && program.IsToken(first[1], program.Desc)
		best := program.StepOf(OnlyBest, sort.Args[0], program.ValueArg(graph.Bool(highest)))
		grouping.Mods = append(slices.Clip(grouping.Mods), best)
	}
	return ops
}

// columnOf returns Column.keys or Column.values, if a by() reads that part of an entry and no more.
func columnOf(by program.Step) program.Token {
	if len(by.Args) == 0 {
		return ""
	}
	switch what, steps := by.Args[0], by.Args[0].Program().Steps; {
	case program.TokenClass(what) == "Column":
		return program.Token(what.Value().Text())
	case len(steps) == 1 && steps[0].Name == "select" && len(steps[0].Args) == 1 && program.TokenClass(steps[0].Args[0]) == "Column":
		return columnOf(steps[0])
	case len(steps) == 2 && steps[0].Name == "~field":
		return columnOf(steps[1])
	}
	return ""
}
