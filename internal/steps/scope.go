package steps

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// scoped is what a name means to a gremlin: a key of the map that it stands on, or else a side effect,
// or else its last mark.
func (s *call) scoped(name string) pipe.Expr { return s.popped(name, program.PopLast) }

// popped is scoped, with a choice among the objects that have the mark.
func (s *call) popped(name string, pop program.Token) pipe.Expr {
	key, effect, pick := graph.String(name), s.readEffect(name), pops[pop]
	return pipe.NewExpr(name, func(run *pipe.Run) pipe.Eval {
		maps, state := pipe.State[mapIndex](run, nil), effect.stateIn(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			if v, ok := maps.lookup(g.Value, key); ok {
				return v, true
			}
			if effect != nil {
				return state.value(run, effect), true
			}
			return pick(g, name)
		}
	})
}

// required is scoped for a step to which an unknown name is an error.
func (s *call) required(name string) pipe.Expr {
	e := s.scoped(name)
	return pipe.NewExpr(name, func(run *pipe.Run) pipe.Eval {
		eval := e.Start(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			v, ok := eval(g)
			if !ok {
				run.Fail(fmt.Errorf("neither the map, sideEffects, nor path has a %s-key", name))
			}
			return v, ok
		}
	})
}

// computedScoped is popped for a name that an expression gives. As the key of a map, it may be of any kind.
func (s *call) computedScoped(name pipe.Expr, pop program.Token) pipe.Expr {
	effects, pick := s.effects, pops[pop]
	for known := range effects {
		s.readEffect(known)
	}
	return pipe.NewExpr(name.String(), func(run *pipe.Run) pipe.Eval {
		eval, maps := name.Start(run), pipe.State[mapIndex](run, nil)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			key, ok := eval(g)
			if !ok {
				return key, false
			}
			if v, ok := maps.lookup(g.Value, key); ok || key.Kind() != graph.KindString {
				return v, ok
			}
			if effect := effects[key.Text()]; effect != nil {
				return effect.stateIn(run).value(run, effect), true
			}
			return pick(g, key.Text())
		}
	})
}

var pops = map[program.Token]func(g pipe.Gremlin, mark string) (graph.Value, bool){
	program.PopLast: pipe.Gremlin.Marked,
	program.PopFirst: func(g pipe.Gremlin, mark string) (oldest graph.Value, found bool) {
		for object := range g.Marks(mark) {
			oldest, found = object, true
		}
		return oldest, found
	},
	program.PopAll: allMarked,
	program.PopMixed: func(g pipe.Gremlin, mark string) (graph.Value, bool) {
		all, found := allMarked(g, mark)
		if all.Len() == 1 {
			return all.At(0), true
		}
		return all, found
	},
}

func allMarked(g pipe.Gremlin, mark string) (graph.Value, bool) {
	objects := slices.Collect(g.Marks(mark))
	slices.Reverse(objects)
	return graph.List(objects...), len(objects) > 0
}

// worthHashing is the size from which a collection that is searched again and again gets an index.
const worthHashing = 16

// A mapIndex finds keys in maps, and hashes a large one that it meets twice in a row.
type mapIndex struct {
	last graph.Value
	keys table.Set[graph.Value]
}

func (x *mapIndex) lookup(object, key graph.Value) (graph.Value, bool) {
	switch {
	case !kinds.IsMap(object):
		return graph.Value{}, false
	case object.Len() < worthHashing:
		return object.Lookup(key)
	case !object.PairAt(0).Value.Equal(x.last.PairAt(0).Value) || !object.Equal(x.last):
		x.last = object
		x.keys.Reset()
		return object.Lookup(key)
	case x.keys.Len() == 0:
		for key := range x.last.Pairs() {
			x.keys.Add(key)
		}
	}
	at := x.keys.Find(key)
	return x.last.PairAt(at).Value, at >= 0
}
