package script

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/limit"
)

// A Scope holds the variables of a script, a shell or a driver's session. The zero Scope has none.
// It is for one goroutine at a time.
type Scope struct {
	// Share, if it is not nil, is charged for what the variables hold.
	Share *limit.Share

	values map[string]any
	// Whether a variable has ever held an element, or a traversal. A needless true costs only time.
	hasElements, hasPrograms bool
}

func (s *Scope) has(name string) bool {
	_, ok := s.values[name]
	return ok
}

// Bind gives a variable a value, which is anything that gremlin.ArgOf takes.
func (s *Scope) Bind(name string, value any) error {
	arg, err := gremlin.ArgOf(value)
	if err != nil {
		return fmt.Errorf("parameter %s: %w", name, err)
	}
	return s.set(name, arg)
}

func (s *Scope) set(name string, arg gremlin.Arg) error {
	size := Cost(arg)
	if err := s.Share.Take(size + int64(len(name))); err != nil {
		return err
	}
	if old, ok := s.values[name]; ok {
		oldArg, _ := gremlin.ArgOf(old)
		s.Share.Give(Cost(oldArg) + int64(len(name)))
	} else if s.values == nil {
		s.values = map[string]any{}
	}
	switch arg.Kind() {
	case gremlin.ArgValue:
		s.values[name] = arg.Value()
	case gremlin.ArgProgram:
		s.values[name], s.hasPrograms = arg.Program(), true
	default:
		s.values[name] = arg
	}
	s.hasElements = s.hasElements || holdsElement(arg.Value())
	return nil
}

// checkSize applies the limits of a text to a program that is made of kept traversals. Without that,
// t = t.union(t, t) would double one in a few bytes, and t = map(t) would deepen it without end.
func (s *Scope) checkSize(db *wend.DB, p gremlin.Program) error {
	if !s.hasPrograms {
		return nil
	}
	const bytesPerPart = 8
	room := db.Limits().QueryLength / bytesPerPart
	var fits func(p gremlin.Program, depth int) bool
	fits = func(p gremlin.Program, depth int) bool {
		for _, step := range p.Steps {
			room -= 1 + len(step.Args)
			if room < 0 || depth < 0 || slices.ContainsFunc(step.Args, func(arg gremlin.Arg) bool { return !fits(arg.Program(), depth-1) }) {
				return false
			}
		}
		return true
	}
	if !fits(p, db.Limits().Nesting) {
		return fmt.Errorf("%w: with the traversals in its variables, the statement is too long or too deep", limit.ErrExceeded)
	}
	return nil
}

func holdsElement(v graph.Value) bool {
	for item := range v.Items() {
		if holdsElement(item) {
			return true
		}
	}
	for key, value := range v.Pairs() {
		if holdsElement(key) || holdsElement(value) {
			return true
		}
	}
	return v.Kind().IsElement()
}

// Cost estimates the bytes that an argument takes, as if no part of it were shared. It stops counting at a GiB.
func Cost(arg gremlin.Arg) int64 {
	const partCost, enough = 160, 1 << 30
	bytes := partCost + arg.Value().Footprint().Bytes
	if arg.Kind() == gremlin.ArgPredicate {
		bytes += graph.List(arg.Predicate().Operands()...).Footprint().Bytes
	}
	for _, step := range arg.Program().Steps {
		bytes += partCost
		for i := 0; i < len(step.Args) && bytes < enough; i++ {
			bytes += Cost(step.Args[i])
		}
	}
	return bytes
}
