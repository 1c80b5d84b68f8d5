package gremlin

import "github.com/wendgraph/wend/pipe"

var childSteps = family{
	"map":      {arity: exactly(1), traits: mapsOne, compile: compileMap},
	"flatMap":  {arity: exactly(1), compile: func(s *call) { s.emit(pipe.Coalesce(s.child(s.Args[0]))) }},
	"coalesce": {arity: atLeast(0), compile: compileCoalesce},
	"local":    {arity: exactly(1), compile: compileLocal},
	"optional": {arity: exactly(1), compile: func(s *call) { s.emit(pipe.Optional(s.child(s.Args[0]))) }},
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

// compileLocal needs no child for a step that fills a side effect, which is how one is filled lazily.
func compileLocal(s *call) {
	ops := s.childOps(s.Args[0])
	if len(ops) == 1 && ops[0].fills() && !ops[0].traits.any(writes) && !s.options.NoRewrites {
		ops[0].def.compile(&call{op: ops[0], pipeline: s.pipeline, lazy: true})
		return
	}
	s.emit(pipe.Local(s.compile(ops, placement{})))
}
