package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/limit"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/pipe"
)

var matchSteps = family{
	"match": {arity: plan.AtLeast(1), traits: plan.AddsBaggage, compile: compileMatch},
}

// A clause is one pattern of a match, compiled.
type clause struct {
	text  string
	needs []string // the marks that must be set before it can run
	binds []string // the marks that it sets, or compares with if they are set
	pipes []pipe.Pipe
}

func compileMatch(s *call) {
	s.HasBaggage = true
	clauses := s.clauses(s.Args)
	if s.Err != nil {
		return
	}
	var starts, names []string
	for _, c := range clauses {
		starts, names = append(starts, c.needs...), append(append(names, c.needs...), c.binds...)
	}
	starts, names = addNew(nil, starts...), addNew(nil, names...)
	if len(starts) > 0 {
		s.emit(markStart(firstLabel(clauses, starts), starts))
	}
	s.emit(solve(clauses))
	s.emitMap(names, false, func(_ *pipe.Run, i int) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) { return g.Marked(names[i]) }
	})
}

// addNew appends the names that are not empty and not there yet.
func addNew(names []string, more ...string) []string {
	known := make(map[string]bool, len(names)+1)
	known[""] = true
	for _, name := range names {
		known[name] = true
	}
	for _, name := range more {
		if !known[name] {
			names, known[name] = append(names, name), true
		}
	}
	return names
}

func (s *call) clauses(args []program.Arg) (clauses []clause) {
	for _, arg := range args {
		if max(len(args), len(clauses)+1) > limit.Patterns {
			s.tooManyPatterns()
		}
		ops := s.ChildOps(arg)
		switch alone := len(ops) == 1; {
		case s.Err != nil:
			return nil
		case alone && ops[0].Is("and"):
			clauses = append(clauses, s.clauses(ops[0].Args)...)
		case alone && ops[0].Is("or"):
			clauses = append(clauses, s.alternatives(arg, ops[0].Args))
		case alone && ops[0].Is("not"):
			clauses = append(clauses, clause{text: program.Brief(arg, plan.LongestDescription), needs: s.namesNeeded(ops), pipes: []pipe.Pipe{pipe.Filter(s.whereTest(ops))}})
		case len(ops) > 0 && ops[0].Is("where"):
			clauses = append(clauses, s.clause(arg, s.pattern(ops), s.namesNeeded(ops[:1])))
		default:
			p := s.pattern(ops)
			if p.start == "" {
				s.Fail("all match()-traversals must have a start label, such as as('a'), and %.80s has none", arg)
			}
			clauses = append(clauses, s.clause(arg, p, addNew([]string{p.start}, s.namesCompared(p.ops)...)))
		}
	}
	return clauses
}

func (s *call) tooManyPatterns() {
	s.Fail("%w: it has more than %d patterns", limit.ErrExceeded, limit.Patterns)
}

// namesNeeded returns the marks that the traversal of a where() refers to.
func (s *call) namesNeeded(ops []plan.Op) (names []string) {
	if len(ops) == 0 {
		return nil
	}
	switch first := ops[0]; {
	case first.Is("where") && first.Args[len(first.Args)-1].Kind() == program.ArgPredicate:
		names = s.namesCompared(ops[:1])
	case first.Is("where") || connectives[first.Name] != nil:
		for _, arg := range first.Args {
			if arg.Kind() == program.ArgProgram {
				names = addNew(names, s.namesNeeded(s.ChildOps(arg))...)
			}
		}
	}
	p := s.pattern(ops)
	return s.withoutEffects(addNew(addNew(names, p.start, p.end), s.namesCompared(p.ops)...))
}

// namesCompared returns the marks that the where() steps of a pattern compare with, but for those that it sets itself.
func (s *call) namesCompared(ops []plan.Op) (names []string) {
	for _, o := range slices.Backward(ops) {
		if o.Is("as", "project") {
			names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(s.Texts(o.Args), name) })
		} else if o.Is("where") {
			for _, arg := range o.Args {
				names = addNew(addNew(names, arg.Value().Text()), namesIn(arg.Predicate())...)
			}
		}
	}
	return s.withoutEffects(names)
}

func (s *call) withoutEffects(names []string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return s.effects[name] != nil })
}

func (s *call) clause(written program.Arg, p pattern, needs []string) clause {
	c := clause{text: program.Brief(written, plan.LongestDescription), needs: needs, binds: addNew(nil, p.end)}
	if p.start != "" {
		c.pipes = append(c.pipes, pipe.Map(pipe.NewExpr(p.start, func(*pipe.Run) pipe.Eval {
			return func(g pipe.Gremlin) (graph.Value, bool) { return g.Marked(p.start) }
		})))
	}
	body := s.compile(p.ops, plan.Placement{})
	if plan.TraitsOf(p.ops).Any(plan.Remembers) { // a count would forget the marks
		body = []pipe.Pipe{pipe.Coalesce(body)}
	}
	c.pipes = append(c.pipes, body...)
	if p.end == "" {
		return c
	}
	c.pipes = append(c.pipes, pipe.Each("bind("+p.end+")", func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			if bound, ok := g.Marked(p.end); ok {
				return g, bound.Equal(g.Value)
			}
			return run.Mark(g, p.end), true
		}
	}))
	return c
}

// alternatives is the clause for an or(), which has the results of each of its patterns.
func (s *call) alternatives(written program.Arg, args []program.Arg) clause {
	if len(args) > limit.Patterns {
		s.tooManyPatterns()
	}
	whole, branch := clause{text: program.Brief(written, plan.LongestDescription)}, &pipe.Branch{Name: "or"}
	for _, arg := range args {
		clauses := s.clauses([]program.Arg{arg})
		var bound []string
		for _, c := range clauses {
			for _, name := range c.needs {
				if !slices.Contains(bound, name) {
					whole.needs = addNew(whole.needs, name)
				}
			}
			bound = addNew(bound, c.binds...)
		}
		whole.binds, branch.Arms = addNew(whole.binds, bound...), append(branch.Arms, []pipe.Pipe{solve(clauses)})
	}
	whole.pipes = []pipe.Pipe{branch}
	return whole
}

// firstLabel chooses the mark for the input: the first from which every other can be reached.
func firstLabel(clauses []clause, starts []string) string {
	waiting := map[string][]clause{}
	for _, c := range clauses {
		if len(c.needs) == 0 {
			waiting[""] = append(waiting[""], c)
		}
		for _, name := range c.needs {
			waiting[name] = append(waiting[name], c)
		}
	}
	for _, start := range starts[:min(len(starts), limit.Patterns)] {
		bound := map[string]bool{start: true}
		isBound := func(name string) bool { return bound[name] }
		for queue := []string{"", start}; len(queue) > 0; queue = queue[1:] {
			for _, c := range waiting[queue[0]] {
				for i := 0; i < len(c.binds) && slice.Every(c.needs, isBound); i++ {
					if name := c.binds[i]; !bound[name] {
						bound[name], queue = true, append(queue, name)
					}
				}
			}
		}
		if slice.Every(starts, isBound) {
			return start
		}
	}
	return starts[0]
}

// markStart marks the input, unless it has a mark that a pattern starts from.
func markStart(name string, starts []string) pipe.Pipe {
	return pipe.Each("start("+name+")", func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			for _, start := range starts {
				if _, ok := g.Marked(start); ok {
					return g, true
				}
			}
			return run.Mark(g, name), true
		}
	})
}
