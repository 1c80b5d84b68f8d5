package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/ranges"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// A ScanGoal is the second argument of a ~scan: what the steps after it want, and the tests on the way there.
type ScanGoal struct {
	ranges.Goal
	Tests    []Op
	TestKeys []graph.Value // for each test, the key of the scan's hint that says the same, or null
}

// aimScans tells a scan when only a count, an extreme or a few sorted rows are wanted of it. With an ordered index it
// then gives fewer elements. The steps after it stay as they are, since a plan belongs to no graph.
func (c *Planner) aimScans(ops []Op) []Op {
	if c.Interleaved || c.Productive {
		return ops
	}
	for i, o := range ops {
		if !o.Is("~scan") || len(o.Args) > 1 {
			continue
		}
		tests, key, rest := c.afterScan(ops[i+1:])
		if slices.ContainsFunc(tests, func(test Op) bool { return !testsOnlyElement(test.Step) || hasGoPredicate(test) }) {
			continue
		}
		goal := c.goalOf(rest, key)
		if goal == nil || goal.Want == ranges.Count && len(fast.Ordered.Ranges(o.Args[0].Func().(*pipe.Scan))) == 0 {
			continue
		}
		for _, test := range tests {
			c.addTest(goal, test)
		}
		ops[i] = c.Derive(o, "~scan", o.Args[0], program.FuncArg(goal))
	}
	return ops
}

// testsOnlyElement reports whether a step is a filter that reads nothing but the element that it is given.
func testsOnlyElement(step program.Step) bool {
	switch step.Name {
	case "has", "hasLabel", "hasId", "hasNot", "identity":
		return !slices.ContainsFunc(step.Args, func(arg program.Arg) bool { return arg.Kind() == program.ArgProgram })
	case "and", "or", "not", "filter":
		return slice.Every(step.Args, func(arg program.Arg) bool {
			return arg.Kind() == program.ArgProgram && slice.Every(arg.Program().Steps, testsOnlyElement)
		})
	}
	return false
}

// addTest adds a test in its parts, so that the scan can skip those that its index has decided.
func (c *Planner) addTest(goal *ScanGoal, test Op) {
	if test.Is("has") && len(test.Args) == 3 {
		c.addTest(goal, c.Derive(test, "has", program.ValueArg(program.Label.Value()), test.Args[0]))
		test = c.Derive(test, "has", test.Args[1:]...)
	}
	var key graph.Value
	if test.Is("has") {
		if condition := c.Read(test).Conditions()[0]; condition.isRange() || condition.Part.Equal(goal.Key) && len(test.Args) == 1 {
			key = condition.Part
		}
	}
	goal.Tests, goal.TestKeys = append(goal.Tests, test), append(goal.TestKeys, key)
}

// goalOf returns the goal that some steps start with, or nil. They take the values of a key or, if that is null, elements.
func (c *Planner) goalOf(ops []Op, key graph.Value) *ScanGoal {
	switch {
	case len(ops) == 0:
	case ops[0].Is("count"):
		return &ScanGoal{Goal: ranges.Goal{Want: ranges.Count, Key: key}}
	case ops[0].Is("min", "max") && !key.IsNull():
		return &ScanGoal{Goal: ranges.Goal{Want: ranges.Extreme, Key: key, N: 1, Highest: ops[0].Is("max")}}
	case ops[0].Is("~top", "~bottom") && !shuffles(ops[0].Mods):
		return c.goalOfSort(ops[0], key)
	}
	return nil
}

func (c *Planner) goalOfSort(sort Op, key graph.Value) *ScanGoal {
	fromEnd, bys := sort.Is("~bottom"), sort.Modulators("by")
	goal := &ScanGoal{Goal: ranges.Goal{
		Want: ranges.Top, Key: key, N: int(sort.Args[0].Value().Int()), Highest: fromEnd, LastTies: fromEnd, AllTies: len(bys) > 1,
	}}
	for i, by := range bys {
		what := by.Args
		if n := len(what); n > 0 && program.TokenClass(what[n-1]) == "Order" {
			what = what[:n-1]
			if i == 0 && program.IsToken(by.Args[n-1], program.Desc) {
				goal.Highest = !fromEnd
			}
		}
		prop, readsProp := propReadBy(what)
		switch {
		case !key.IsNull():
			if len(what) > 0 {
				return nil
			}
		case readsProp && i == 0:
			goal.Key = prop.Value()
		case readsProp: // the sort drops an element that lacks it
			goal.Tests, goal.TestKeys = append(goal.Tests, c.Derive(sort, "has", prop)), append(goal.TestKeys, graph.Value{})
		case i == 0 || !isOfEveryElement(what):
			return nil
		}
	}
	if goal.Key.IsNull() {
		return nil
	}
	return goal
}

// propReadBy returns the key of by(key) or by(values(key)).
func propReadBy(what []program.Arg) (key program.Arg, ok bool) {
	if len(what) != 1 {
		return key, false
	}
	if steps := what[0].Program().Steps; len(steps) == 1 && steps[0].Name == "values" && len(steps[0].Args) == 1 {
		what = steps[0].Args
	}
	return what[0], program.IsText(what[0])
}

// isOfEveryElement reports whether a by() reads an element itself, its ID or its label.
func isOfEveryElement(what []program.Arg) bool {
	if len(what) != 1 {
		return len(what) == 0
	}
	if steps := what[0].Program().Steps; len(steps) == 1 {
		return steps[0].Name == "id" || steps[0].Name == "label"
	}
	return program.TokenClass(what[0]) == "T" && (program.IsToken(what[0], program.ID) || program.IsToken(what[0], program.Label))
}
