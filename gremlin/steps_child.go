package gremlin

import "github.com/wendgraph/wend/pipe"

var childSteps = family{
	"map":      {arity: exactly(1), traits: mapsOne, compile: compileMap},
	"flatMap":  {arity: exactly(1), compile: func(s *call) { s.emit(pipe.Coalesce(s.child(s.Args[0]))) }},
	"coalesce": {arity: atLeast(0), compile: compileCoalesce},
	"local":    {arity: exactly(1), compile: func(s *call) { s.emit(pipe.Local(s.child(s.Args[0]))) }},
	"optional": {arity: exactly(1), compile: func(s *call) { s.emit(pipe.Optional(s.child(s.Args[0]))) }},
	"union":    {arity: atLeast(0), traits: sharesChildren, compile: compileUnion},
}

func compileMap(s *call) {
	if s.Args[0].Kind() == ArgValue {
		s.expected("a traversal", s.Args[0])
	}
	s.emit(pipe.Map(s.expr(s.Args[0])))
}

func compileCoalesce(s *call) {
	if len(s.Args) == 0 {
		s.emit(discard)
		return
	}
	s.emit(pipe.Coalesce(each(s.Args, s.child)...))
}

func compileUnion(s *call) {
	arms := each(s.Args, func(arg Arg) []pipe.Pipe { return s.compile(s.childOps(arg), placement{atStart: s.atStart}) })
	s.emit(&pipe.Branch{Name: "union", Arms: arms, Together: s.op.traits.any(remembers)})
}
