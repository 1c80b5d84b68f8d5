package gremlin

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

var sourceSteps = family{
	"V":        {arity: atLeast(0), compile: compileElements},
	"E":        {arity: atLeast(0), compile: compileElements},
	"~scan":    {compile: func(s *call) { s.emit(s.Args[0].Func().(*pipe.Scan)) }},
	"inject":   {arity: atLeast(0), traits: remembers, compile: compileInject},
	"identity": {traits: mapsOne | testsObject, compile: func(*call) {}},
	"constant": {arity: exactly(1), traits: mapsOne, compile: func(s *call) { s.emit(pipe.Map(pipe.Constant(s.value(s.Args[0])))) }},
	"values":   {arity: atLeast(0), traits: mapsOne, compile: func(s *call) { s.emit(pipe.Values(s.keys(s.Args)...)) }},
}

func elementKind(o op) graph.Kind {
	if o.is("E") {
		return graph.KindEdge
	}
	return graph.KindNode
}

func compileElements(s *call) {
	if len(s.Args) == 0 {
		s.emit(&pipe.Scan{Kind: elementKind(s.op)})
		return
	}
	s.emit(pipe.ByID(elementKind(s.op), s.unpacked(s.Args)...))
}

func compileInject(s *call) {
	inject := pipe.Inject(s.values(s.Args)...)
	switch alone := []pipe.Pipe{pipe.Range(0, 0), inject}; {
	case s.atStart:
		s.emit(alone...)
	case !s.begun: // a child has its input before it starts
		s.emit(&pipe.Branch{Name: "inject", Arms: [][]pipe.Pipe{nil, alone}, Together: true})
	default:
		s.emit(inject)
	}
}

// noKey stands for a null key, which Gremlin allows and nothing has.
var noKey = graph.Token("null")

// keys reads prop keys.
func (s *call) keys(args []Arg) []graph.Value {
	return each(args, func(arg Arg) graph.Value {
		if s.value(arg).IsNull() {
			return noKey
		}
		return graph.String(s.text(arg))
	})
}
