package plan

import (
	"slices"

	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/slice"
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
	if o.Traits.Any(HasEffect|Writes) || CallsGo(o) || shuffles(append([]program.Step{o.Step}, o.Mods...)) {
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
