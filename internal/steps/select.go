package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/pipe"
)

var selectSteps = family{
	"select":  {arity: plan.AtLeast(1), modulators: []string{"by"}, traits: plan.MapsOne, compile: compileSelect},
	"project": {arity: plan.AtLeast(1), modulators: []string{"by"}, traits: plan.MapsOne, compile: compileProject},
	"~field":  {arity: plan.Exactly(2), modulators: []string{"by"}, traits: plan.MapsOne, compile: compileField},
}

func compileSelect(s *call) {
	pop, args := program.PopLast, s.Args
	if len(args) > 1 && program.TokenClass(args[0]) == "Pop" {
		pop, args = s.Token(args[0], "Pop"), args[1:]
	}
	switch {
	case len(args) > 1:
		names := s.Texts(args)
		s.emitMap(names, true, startOf(s.selected(names, pop)))
	case program.TokenClass(args[0]) == "Column":
		if len(s.Mods) > 0 {
			s.FailAt(s.Mods[0], "cannot modulate the selection of a column")
		}
		s.emit(pipe.Map(s.expr(args[0])))
	case args[0].Kind() == program.ArgProgram:
		s.selectOne(s.computedScoped(s.expr(args[0]), pop))
	case len(s.Mods) == 0:
		s.emit(pipe.Map(fast.FromMarks(pipe.NewExpr(s.String(), s.popped(s.Text(args[0]), pop).Start))))
	default:
		s.selectOne(s.popped(s.Text(args[0]), pop))
	}
}

func (s *call) selectOne(object pipe.Expr) {
	bys := s.ring()
	s.mapGremlin(func(run *pipe.Run) pipe.Eval { return through(run, object, bys[len(bys)-1]) })
}

// through applies a by() to an object from the scope. It sees that object alone, with no marks, and never null.
func through(run *pipe.Run, object, by pipe.Expr) pipe.Eval {
	find, eval := object.Start(run), by.Start(run)
	return func(g pipe.Gremlin) (graph.Value, bool) {
		v, ok := find(g)
		if !ok || v.IsNull() {
			return v, ok
		}
		return eval(run.Spawn(v))
	}
}

func throughExpr(object, by pipe.Expr) pipe.Expr {
	return pipe.NewExpr(object.String(), func(run *pipe.Run) pipe.Eval { return through(run, object, by) })
}

// selected returns what a select() gives for each of several names.
func (s *call) selected(names []string, pop program.Token) []pipe.Expr {
	bys, values := s.ring(), make([]pipe.Expr, len(names))
	for i, name := range names {
		values[i] = throughExpr(s.popped(name, pop), bys[i%len(bys)])
	}
	return values
}

// projected returns what a project() gives for each of its keys.
func (s *call) projected() []pipe.Expr {
	bys, values := s.ring(), make([]pipe.Expr, len(s.Args))
	for i := range values {
		values[i] = bys[i%len(bys)]
	}
	return values
}

func compileProject(s *call) {
	before := s.tally
	names, values := s.Texts(s.Args), s.projected()
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		s.Fail("keys must be unique")
	}
	record := s.record(names, false, startOf(values))
	if s.isPureSince(before) {
		record = fast.Record(record, slice.Map(names, graph.String), values)
	}
	s.emit(pipe.Map(record))
}

// A valueStarter starts the value of a map's key number i.
type valueStarter = func(run *pipe.Run, i int) pipe.Eval

func startOf(values []pipe.Expr) valueStarter {
	return func(run *pipe.Run, i int) pipe.Eval { return values[i].Start(run) }
}

// emitMap moves each gremlin to a [call.record].
func (s *call) emitMap(names []string, needsAll bool, start valueStarter) {
	s.emit(pipe.Map(s.record(names, needsAll, start)))
}

// record is a map with a value for each name. Where a value is missing, its name is left out, unless the map needs
// all: then there is none.
func (s *call) record(names []string, needsAll bool, start valueStarter) pipe.Expr {
	keys := slice.Map(names, graph.String)
	return pipe.NewExpr(s.String(), func(run *pipe.Run) pipe.Eval {
		evals, pairs := make([]pipe.Eval, len(keys)), make([]graph.Pair, 0, len(keys))
		for i := range evals {
			evals[i] = start(run, i)
		}
		return func(g pipe.Gremlin) (graph.Value, bool) {
			pairs = pairs[:0]
			for i, eval := range evals {
				if len(evals) > worthHashing && run.Stopped() {
					return graph.Value{}, false
				}
				if v, ok := eval(g); ok {
					pairs = append(pairs, graph.Pair{Key: keys[i], Value: v})
				} else if needsAll {
					return graph.Value{}, false
				}
			}
			return graph.Map(pairs...), true
		}
	})
}

// compileField gives what would be read for one key from the map of a project() with this by(), without the map.
func compileField(s *call) {
	name, orNull, value := s.Text(s.Args[0]), s.Boolean(s.Args[1]), s.onlyBy("project")
	switch {
	case orNull:
		value = fast.OrElse(value, pipe.Constant(graph.Value{}))
	case s.HasBaggage || s.effects[name] != nil:
		outside := s.scoped(name)
		value = fast.OrElse(value, pipe.NewExpr(name, func(run *pipe.Run) pipe.Eval {
			eval := outside.Start(run)
			return func(g pipe.Gremlin) (graph.Value, bool) {
				g.Value = graph.Value{} // it may be another map, which the project would have hidden
				return eval(g)
			}
		}))
	}
	s.emit(pipe.Map(value))
}
