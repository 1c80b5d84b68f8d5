package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
)

const partitionStrategy = "PartitionStrategy"

var partitionDef = strategyDef{
	settings: []string{"partitionKey", "writePartition", "readPartitions", "includeMetaProperties"},
	apply:    restrictToPartitions,
}

// A Partition is the settings of a PartitionStrategy. The zero partition is none.
type Partition struct {
	Key, Write graph.Value
	Read       funcs.Predicate
	OfProps    bool // the props of nodes are in partitions too
}

// HasStrategy tells whether the query runs with the strategy of that name.
func (c *Planner) HasStrategy(name string) bool {
	_, ok := c.strategyNamed(name)
	return ok
}

func (c *Planner) strategyNamed(name string) (strategyCall, bool) {
	i := slices.IndexFunc(c.strategies, func(s strategyCall) bool { return s.name == name })
	if i < 0 {
		return strategyCall{}, false
	}
	return c.strategies[i], true
}

// Partition returns the settings of the query's PartitionStrategy, which are zero if it has none.
func (c *Planner) Partition() Partition {
	s, ok := c.strategyNamed(partitionStrategy)
	if !ok {
		return Partition{}
	}
	key, _ := s.setting("partitionKey")
	write, _ := s.setting("writePartition")
	var read []graph.Value
	if arg, ok := s.setting("readPartitions"); ok {
		read = s.Unpacked([]program.Arg{arg})
	}
	s.Check(kinds.CheckName("the partitionKey of a PartitionStrategy", key.Value()))
	return Partition{key.Value(), s.Value(write), funcs.New(funcs.OpWithin, read...), s.flag("includeMetaProperties", false)}
}

// restrictToPartitions filters what is read. The steps that write look the partition up for themselves.
// As in TinkerPop, a move from node to node tests the node that it reaches, and not the edge.
func restrictToPartitions(s strategyCall, steps []program.Step) []program.Step {
	p := s.Partition()
	visible := []program.Step{{Name: "has", Args: []program.Arg{program.ValueArg(p.Key), program.PredicateArg(p.Read)}, Pos: s.Pos}}
	v := view{Reader: s.Reader, vertices: visible, edges: visible}
	if p.OfProps {
		ofNode := program.PredicateArg(funcs.TypeOf(program.TypeVProperty))
		v.props = []program.Step{program.StepOf("or", program.ChildOf(program.StepOf("not", ofNode)), program.ChildOf(visible...))}
		s.VisibleProps = slices.Concat(s.VisibleProps, v.props)
	}
	var restrict func(program.Program) program.Program
	restrict = func(child program.Program) (restricted program.Program) {
		for _, step := range child.Steps {
			step = program.MapChildren(step, restrict)
			switch {
			case !slices.Contains(unfilteredMoves, step.Name):
				restricted.Steps = append(restricted.Steps, v.filtered(step)...)
			case slices.Contains(plainCrossings, step.Name):
				restricted.Steps = append(append(restricted.Steps, step), visible...)
			default:
				s.FailAt(step, "cannot keep to the partitions of a PartitionStrategy")
			}
		}
		return restricted
	}
	return restrict(program.Program{Steps: steps}).Steps
}
