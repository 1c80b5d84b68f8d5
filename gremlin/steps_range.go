package gremlin

import (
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

func compileRange(s *call) { s.emit(pipe.Range(s.bounds())) }

func (s *call) tailLength() int64 {
	if len(s.Args) == 0 {
		return 1
	}
	n := s.integer(s.Args[0])
	if n < 0 {
		s.expected("a count that is not negative", s.Args[0])
	}
	return n
}

func compileDedup(s *call) { s.emit(pipe.Dedup(s.onlyBy("Dedup"))) }
