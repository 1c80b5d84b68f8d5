package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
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
		s.emitRecord(names, true, func() []pipe.Expr { return s.selected(names, pop) })
	case program.TokenClass(args[0]) == "Column":
		if len(s.Mods) > 0 {
			s.FailAt(s.Mods[0], "cannot modulate the selection of a column")
		}
		s.emit(pipe.Map(s.expr(args[0])))
	case args[0].Kind() == program.ArgProgram:
		object, bys := s.computedScoped(s.expr(args[0]), pop), s.ring()
		s.mapGremlin(throughExpr(object, bys[len(bys)-1]).Start)
	default:
		bys := s.ring()
		s.emit(pipe.Map(s.selectedBy(s.String(), s.Text(args[0]), pop, bys[len(bys)-1])))
	}
}

// selectedBy applies one of the step's by() modulators to the object that a name stands for.
func (s *call) selectedBy(description, name string, pop program.Token, by pipe.Expr) pipe.Expr {
	object := s.popped(name, pop)
	e := pipe.NewExpr(description, object.Start)
	if len(s.Mods) > 0 {
		e = pipe.NewExpr(description, throughExpr(object, by).Start)
	}
	if pop != program.PopLast || !s.ringReadsOnlyObjects() {
		return e
	}
	return s.atMark(e, name, by)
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
		values[i] = s.selectedBy(name, name, pop, bys[i%len(bys)])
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
	names := s.Texts(s.Args)
	if !areDistinct(names) {
		s.Fail("keys must be unique")
	}
	s.emitRecord(names, false, s.projected)
}

func areDistinct(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
}

// emitRecord moves each gremlin to a map with a value for each name. Where a value is missing, its name is left out,
// unless the map needs all: then there is none.
func (s *call) emitRecord(names []string, needsAll bool, compileValues func() []pipe.Expr) {
	before := s.tally
	record := fast.Record{Description: s.String(), Keys: slice.Map(names, graph.String), Values: compileValues(), NeedsAll: needsAll}
	s.emit(pipe.Map(record.Expr(s.isPureSince(before))))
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
