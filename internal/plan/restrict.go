package plan

import "github.com/wendgraph/wend/internal/program"

// Restricted returns a step that finds elements, such as V() or outE(), with the filters that the program's
// strategies put on it. It serves the steps that read the whole graph without such a step being written.
func (c *Planner) Restricted(step program.Step) []program.Step {
	steps := []program.Step{step}
	visibleProps := c.VisibleProps
	for _, s := range c.strategies {
		if s.name == "SubgraphStrategy" || s.name == partitionStrategy {
			steps = strategyTable[s.name].apply(s, steps)
		}
	}
	c.VisibleProps = visibleProps // applying a strategy adds to them, and that was done once already
	return steps
}
