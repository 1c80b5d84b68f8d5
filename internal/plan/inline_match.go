package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
)

// inlineMatch adds the steps that a match stands for, and reports whether there are such. after are the steps that follow it.
func (in *inliner) inlineMatch(o Op, after []Op) bool {
	m := in.Read(o).Match()
	if in.Err != nil || o.Traits.Any(HasEffect|Writes) || len(m.Names) == 0 || slices.ContainsFunc(m.Names, in.IsEffect) {
		return false
	}
	w := &clauseWriter{inliner: in.fork(), names: m.Names, independent: slice.Every(m.Clauses, standsAlone)}
	if !w.isSure() {
		return false
	}
	w.anyOrder = w.independent && (&lowering{Planner: in.Planner}).demandOf(after, Placement{Top: in.isTop}, false).order == pattern.AnyOrder
	if len(in.ops) == 0 { // a where() would take a first as() for its start
		w.addStep("identity")
	}
	if m.First != "" && !slices.ContainsFunc(m.Starts, w.isSet) {
		w.addStep("as", textArg(m.First))
	}
	if !w.clauses(m.Clauses) || !slice.Every(m.Names, w.isSet) {
		return false
	}
	if slices.ContainsFunc(in.ops, isRepeat) || slices.ContainsFunc(w.ops, isRepeat) { // a later limit() does not reach through a match
		w.addStep("filter", program.ChildOf(program.StepOf("identity")))
	}
	w.leaveMap()
	switch names := slice.Map(m.Names, textArg); {
	case in.isBlind(after):
	case len(names) > 1:
		w.addStep("select", names...)
	default:
		w.add(in.Ops([]program.Step{program.StepOf("project", names...), program.StepOf("by", program.ChildOf(program.StepOf("select", names...)))})...)
	}
	in.ops, in.marks, in.onElement, in.at = append(in.ops, w.ops...), w.marks, w.onElement, w.at
	return true
}

func isRepeat(o Op) bool { return o.Is("repeat") }

// A clauseWriter writes out the clauses of one match.
type clauseWriter struct {
	*inliner
	names       []string // of the marks that they need or bind
	independent bool     // each means the same whichever run before it
	anyOrder    bool     // they are independent, and the order of the rows does not show
}

func (w *clauseWriter) isSet(name string) bool { return w.marks[name] >= set }

// isSure reports whether it is known which of the match's marks are set.
func (w *clauseWriter) isSure() bool {
	return !slices.ContainsFunc(w.names, func(name string) bool { return w.marks[name] == perhapsSet })
}

func (w *clauseWriter) addStep(name string, args ...program.Arg) { w.add(w.opsOf(name, args...)...) }

// clauses writes them in the order in which they would run. Where that does not show, counts that no other clause uses come last,
// since they would end a pattern.
func (w *clauseWriter) clauses(clauses []Clause) bool {
	clauses, written := slices.Clone(clauses), make([]bool, len(clauses))
	late := slice.Map(clauses, func(c Clause) bool { return w.anyOrder && w.onlyAddsCount(c, clauses) })
	for range clauses {
		w.testEarly(clauses, written)
		next := NextClause(clauses, func(i int) bool { return written[i] || late[i] }, w.isSet)
		if next < 0 {
			next = NextClause(clauses, func(i int) bool { return written[i] }, w.isSet)
		}
		if next < 0 || !w.clause(clauses[next]) || !w.isSure() {
			return false
		}
		written[next] = true
	}
	return true
}

// onlyAddsCount reports whether a clause sets a new mark on a count, and so keeps every row, and no other clause has that mark.
func (w *clauseWriter) onlyAddsCount(c Clause, all []Clause) bool {
	if len(c.Ops) == 0 || !c.Ops[len(c.Ops)-1].Is("count") || c.End == "" || w.isSet(c.End) {
		return false
	}
	users := 0
	for _, other := range all {
		users += slice.OneIf(slices.Contains(other.Needs, c.End)) + slice.OneIf(slices.Contains(other.Binds, c.End))
	}
	return users == 1
}

// testEarly takes the tests of the element at hand out of the clauses that begin with them, since an index may serve those.
func (w *clauseWriter) testEarly(clauses []Clause, written []bool) {
	if !w.independent || !w.onElement || w.at == "" {
		return
	}
	for i, c := range clauses {
		if !written[i] && c.Start == w.at && !TraitsOf(c.Ops).Any(Remembers) {
			tests := testsAtStart(c.Ops)
			w.add(tests...)
			clauses[i].Ops = c.Ops[len(tests):]
		}
	}
}

func (w *clauseWriter) clause(c Clause) bool {
	if c.IsOr {
		return w.alternatives(c.Alternatives)
	}
	if c.Start != "" && c.Start != w.at {
		w.leaveMap()
		w.addStep("select", textArg(c.Start))
		w.onElement, w.at = w.marks[c.Start] == setOnElement, c.Start
	}
	if len(c.Ops) > 0 && c.Ops[0].ModsBefore > 0 { // a repeat before it would take its emit() or times()
		w.addStep("identity")
	}
	w.add(w.body(c)...)
	switch {
	case c.End == "":
	case w.marks[c.End] == perhapsSet:
		return false
	case !w.isSet(c.End):
		w.addStep("as", textArg(c.End))
	case w.onElement:
		w.addStep("where", program.PredicateArg(funcs.Eq(c.End)))
	default: // a match tells 1 from 1.0
		w.addStep("~same", textArg(c.End))
	}
	return true
}

// body returns the steps between the two marks of a clause. Those that remember are to see one gremlin at a time.
func (w *clauseWriter) body(c Clause) []Op {
	switch {
	case c.Negation != nil:
		return w.opsOf("where", program.ChildOf(StepsOf(c.Negation)...))
	case !TraitsOf(c.Ops).Any(Remembers):
		return c.Ops
	case w.independent && c.End == "" && endsByTestingCount(c.Ops):
		return w.opsOf("filter", program.ChildOf(StepsOf(c.Ops)...))
	}
	return w.opsOf("flatMap", program.ChildOf(StepsOf(c.Ops)...))
}

// alternatives writes an or() as a union. A mark that only some of its arms set is then perhaps set.
func (w *clauseWriter) alternatives(alternatives [][]Clause) bool {
	var arms []program.Arg
	var ends []*inliner
	for _, clauses := range alternatives {
		arm := *w
		arm.inliner = w.fork()
		if !arm.clauses(clauses) {
			return false
		}
		arms, ends = append(arms, program.ChildOf(StepsOf(arm.ops)...)), append(ends, arm.inliner)
	}
	for _, union := range w.opsOf("union", arms...) {
		w.keep(union)
	}
	w.onElement = slice.Every(ends, func(end *inliner) bool { return end.onElement })
	for _, name := range w.names {
		states := slice.Map(ends, func(end *inliner) markState { return end.marks[name] })
		if len(states) > 0 && slices.Min(states) >= set {
			w.marks[name] = slices.Min(states)
		}
	}
	return true
}

// leaveMap moves off an object that may be a map, whose keys would hide the marks from a select().
func (w *clauseWriter) leaveMap() {
	if !w.onElement {
		w.addStep("constant", program.ValueArg(graph.Bool(true)))
	}
}
