package gremlin

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

var rangeSteps = family{
	"limit":  {arity: exactly(1), traits: remembers, compile: compileRange},
	"skip":   {arity: exactly(1), traits: remembers, compile: compileRange},
	"range":  {arity: exactly(2), traits: remembers, compile: compileRange},
	"tail":   {arity: between(0, 1), traits: remembers, compile: func(s *call) { s.emit(pipe.Tail(s.tailLength())) }},
	"dedup":  {arity: atLeast(0), modulators: []string{"by"}, traits: remembers, compile: compileDedup},
	"~merge": {traits: remembers, compile: func(s *call) { s.emit(pipe.Merge()) }},
}

// bounds reads limit, skip or range, in either scope. A high of -1 has no end.
func (s *call) bounds() (low, high int64) {
	switch displayName(s.Name) {
	case "limit":
		high = s.integer(s.Args[0])
	case "skip":
		low, high = s.integer(s.Args[0]), -1
	default:
		low, high = s.integer(s.Args[0]), s.integer(s.Args[1])
	}
	if low < 0 || high != -1 && low > high {
		s.fail("not a legal range: [%d, %d]", low, high)
	}
	return low, high
}

func compileRange(s *call) {
	low, high := s.bounds()
	if low == high && s.shows { // an empty range would ask for no input, so nothing would be written
		s.emit(discard)
		return
	}
	s.emit(pipe.Range(low, high))
}

func (s *call) tailLength() int64 {
	if len(s.Args) == 0 {
		return 1
	}
	return s.count(s.Args[0])
}

func (s *call) count(arg Arg) int64 {
	n := s.integer(arg)
	if n < 0 {
		s.expected("a count that is not negative", arg)
	}
	return n
}

// compileDedup compares objects or, if it has names, the lists of what those stand for.
func compileDedup(s *call) {
	by, objects := s.onlyBy("Dedup"), each(s.texts(s.Args), s.required)
	if len(objects) == 0 {
		s.emit(pipe.Dedup(by))
		return
	}
	s.emit(pipe.Dedup(pipe.NewExpr(s.String(), func(run *pipe.Run) pipe.Eval {
		evals := each(objects, func(object pipe.Expr) pipe.Eval { return through(run, object, by) })
		parts := make([]graph.Value, len(evals))
		return func(g pipe.Gremlin) (_ graph.Value, ok bool) {
			for i, eval := range evals {
				if parts[i], ok = eval(g); !ok {
					return graph.Value{}, false
				}
			}
			return graph.List(parts...), true
		}
	})))
}
