package gremlin

import (
	"slices"

	"github.com/wendgraph/wend/pipe"
)

var groupSteps = family{
	"groupCount": {modulators: []string{"by"}, traits: remembers | orderFree, compile: func(s *call) {
		s.emit(pipe.Reduce(pipe.GroupCount(s.onlyBy("GroupCount"))))
	}},
	"group": {modulators: []string{"by"}, traits: remembers, compile: func(s *call) { s.emit(pipe.Reduce(s.grouping())) }},
}

// grouping reads by(key) and by(values). The steps for the values run over the whole group if one of them
// remembers. Otherwise they run for each gremlin, and the last value stands.
func (s *call) grouping() pipe.Reducer {
	mods := append(s.modulators("by"), Step{}, Step{})
	if len(mods) > 4 {
		s.failAt(mods[2], "group takes one by() for its keys and one for its values, and no more")
	}
	key, values := s.by(mods[0]), mods[1]
	if len(values.Args) != 1 || values.Args[0].Kind() != ArgProgram {
		return pipe.Group(key, nil, []pipe.Pipe{pipe.Reduce(pipe.Fold(s.by(values)))})
	}
	ops := s.childOps(values.Args[0])
	if !slices.ContainsFunc(ops, func(o op) bool { return o.traits.any(remembers) }) {
		return pipe.Group(key, []pipe.Pipe{pipe.Map(s.expr(values.Args[0]))}, []pipe.Pipe{pipe.Tail(1)})
	}
	return pipe.Group(key, nil, s.compile(ops, placement{}))
}
