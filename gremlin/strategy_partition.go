package gremlin

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

const partitionStrategy = "PartitionStrategy"

var partitionDef = strategyDef{
	settings: []string{"partitionKey", "writePartition", "readPartitions", "includeMetaProperties"},
	apply:    restrictToPartitions,
}

// A partition is the settings of a PartitionStrategy. The zero partition is none.
type partition struct {
	key, write graph.Value
	read       funcs.Predicate
	ofProps    bool // the props of nodes are in partitions too
}

func (c *compilation) strategyNamed(name string) (strategyCall, bool) {
	i := slices.IndexFunc(c.strategies, func(s strategyCall) bool { return s.name == name })
	if i < 0 {
		return strategyCall{}, false
	}
	return c.strategies[i], true
}

func (c *compilation) partition() partition {
	s, ok := c.strategyNamed(partitionStrategy)
	if !ok {
		return partition{}
	}
	key, _ := s.setting("partitionKey")
	write, _ := s.setting("writePartition")
	var read []graph.Value
	if arg, ok := s.setting("readPartitions"); ok {
		read = s.unpacked([]Arg{arg})
	}
	s.check(checkName("the partitionKey of a PartitionStrategy", key.Value()))
	return partition{key.Value(), s.value(write), funcs.New(funcs.OpWithin, read...), s.flag("includeMetaProperties", false)}
}

// stamp returns a map with the write partition in it, if there is one.
func (p partition) stamp(m graph.Value) graph.Value {
	if p.write.IsNull() || checkMap(m) != nil {
		return m
	}
	return graph.Map(append(appendPairs(nil, m), graph.Pair{Key: p.key, Value: p.write})...)
}

// meta returns the keys and values that a prop of an element gets beside its own.
func (p partition) meta(e graph.Element, key graph.Value, own []graph.Value) []graph.Value {
	if !p.ofProps || p.write.IsNull() || e.Kind() != graph.KindNode || key.Equal(p.key) {
		return own
	}
	return append(slices.Clip(own), p.key, p.write)
}

// hides reports whether a merge that has no write partition to search must pass over an element.
func (p partition) hides(v graph.Value) bool {
	return !p.key.IsNull() && p.write.IsNull() && !p.read.Test(v.Element().Get(p.key.Text()))
}

// restrictToPartitions filters what is read. The steps that write look the partition up for themselves.
// As in TinkerPop, a move from node to node tests the node that it reaches, and not the edge.
func restrictToPartitions(s strategyCall, steps []Step) []Step {
	p := s.partition()
	visible := []Step{{Name: "has", Args: []Arg{ValueArg(p.key), PredicateArg(p.read)}, Pos: s.Pos}}
	v := view{call: s.call, vertices: visible, edges: visible}
	if p.ofProps {
		ofNode := PredicateArg(funcs.TypeOf(TypeVProperty))
		v.props = []Step{stepOf("or", childOf(stepOf("not", ofNode)), childOf(visible...))}
		s.visibleProps = slices.Concat(s.visibleProps, v.props)
	}
	var restrict func(Program) Program
	restrict = func(program Program) (restricted Program) {
		for _, step := range program.Steps {
			step = mapChildren(step, restrict)
			switch def := stepTable[step.Name]; {
			case !slices.Contains(unfilteredMoves, step.Name):
				restricted.Steps = append(restricted.Steps, v.filtered(step)...)
			case def == dagobaSteps[step.Name]:
				restricted.Steps = append(append(restricted.Steps, step), visible...)
			default:
				s.failAt(step, "cannot keep to the partitions of a PartitionStrategy")
			}
		}
		return restricted
	}
	return restrict(Program{steps}).Steps
}
