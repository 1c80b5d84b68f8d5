// Package script gives Gremlin statements the little of Groovy that pasted scripts lean on: variables, lone values
// and g.tx(). It turns each statement into one traversal, which the server or the command line then runs.
//
// What an assignment stores depends on how its right side ends:
//
//	v = g.V(1).next()              the row; toList(), toSet() and next(n) give a collection of them
//	v = g.addV()                   a traversal that writes runs at once: its one row, or else a list of them
//	t = g.V().out()                one that only reads is kept, so that t.count() or where(t) can use it
//	g = g.withStrategies(...)      likewise a source, which can take the place of g
//	x = [1, 2], p = gt(3)          any argument of a step
//
// Steps after a variable that holds a value start from that value, as in v.values('name').
package script

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/syntax/gremlinsyntax"
)

// A Statement is ready to run. Once it has, [Scope.Finish] must be told.
type Statement struct {
	// Target is the variable that the statement assigns, or empty.
	Target string
	// Verb is what the statement does to the transaction, such as "commit". If it is not empty, there is no traversal.
	Verb string
	// Traversal gives the rows. Those of an assignment are the value that it assigns.
	Traversal wend.Traversal
	Program   gremlin.Program
	// HasElements says that Program may hold elements of an older version, and so needs [Resolve].
	HasElements bool
	// AssignsRows says that Target gets its value from the rows. Any other assignment need not be run.
	AssignsRows bool

	value gremlin.Arg // for Target, unless AssignsRows
	// advanced is the kept traversal that next() has been called on, with the steps that give the rest of its rows.
	advanced     string
	advancedRest gremlin.Program
}

// Prepare reads a statement, and gives its variables their present values.
func (s *Scope) Prepare(db *wend.DB, text string) (*Statement, error) {
	st := &Statement{HasElements: s.hasElements}
	if _, redefined := s.values["g"].(gremlin.Program); !redefined && strings.HasPrefix(text, "g.") {
		// Most statements are of this form, and the database has their text in its cache.
		var err error
		st.Traversal = db.G().Parse(text, s.values)
		st.Program, err = st.Traversal.Program()
		if err != nil {
			return nil, err
		}
		return st, cmp.Or(s.checkSize(db, st.Program), st.readVerb())
	}

	limits := gremlinsyntax.Limits{MaxLength: db.Limits().QueryLength, MaxNesting: db.Limits().Nesting}
	parsed, err := gremlinsyntax.ParseStatement(text, limits, s.has)
	if err != nil {
		return nil, err
	}
	bound, err := gremlin.Program{Steps: []gremlin.Step{program.StepOf("inject", parsed.Value)}}.Bind(s.values)
	if err != nil {
		return nil, err
	}
	st.Target, st.value = parsed.Target, bound.Steps[0].Args[0]
	if parsed.Receiver.Name != "" {
		if err := s.follow(st, parsed.Receiver); err != nil {
			return nil, err
		}
	}
	if err := s.checkSize(db, gremlin.Program{Steps: []gremlin.Step{program.StepOf("inject", st.value)}}); err != nil {
		return nil, err
	}
	if err := st.complete(db, parsed.Receiver.Name != ""); err != nil {
		return nil, err
	}
	if st.Target == "g" && (st.value.Kind() != gremlin.ArgProgram || st.AssignsRows) {
		return nil, errors.New("g can only be set to a traversal source, such as g.withStrategies(...)")
	}
	return st, nil
}

// follow puts what a receiver stands for before the statement's steps.
func (s *Scope) follow(st *Statement, receiver program.Mention) error {
	steps := st.value.Program().Steps
	start := gremlin.ProgramArg(gremlin.Program{})
	if held, ok := s.values[receiver.Name]; ok {
		arg, err := gremlin.ArgOf(held)
		if err != nil {
			return receiver.Pos.Errorf("%w", err)
		}
		if receiver.Name != "g" || arg.Kind() == gremlin.ArgProgram { // a parameter named g does not hide the source
			start = arg
		}
	}
	switch {
	case len(steps) == 0:
		st.value = start
	case start.Kind() == gremlin.ArgValue:
		st.value = program.ChildOf(stepsOnValue(start, steps)...)
	case start.Kind() == gremlin.ArgProgram:
		st.value = program.ChildOf(slices.Concat(start.Program().Steps, steps)...)
		if len(steps) == 1 && steps[0].Name == "next" && receiver.Name != st.Target {
			st.advanced, st.advancedRest = receiver.Name, skipping(start.Program(), steps[0].Args)
		}
	default:
		return receiver.Pos.Errorf("%s holds a %s, which no step can follow", receiver.Name, start.Kind())
	}
	return nil
}

// stepsOnValue starts a traversal from a value. The methods of TinkerPop's elements and collections that return
// one value are steps here, and so get a next().
func stepsOnValue(v gremlin.Arg, steps []gremlin.Step) []gremlin.Step {
	steps = slices.Concat([]gremlin.Step{program.StepOf("inject", v)}, steps)
	switch last := &steps[len(steps)-1]; {
	case len(steps) > 2:
		return steps
	case last.Name == "value" && len(last.Args) == 1:
		last.Name = "values"
	case last.Name == "size" && len(last.Args) == 0:
		last.Name, last.Args = "count", []gremlin.Arg{gremlin.ValueArg(gremlin.Local.Value())}
	case last.Name != "id" && last.Name != "label" && last.Name != "key" && last.Name != "value":
		return steps
	}
	return append(steps, program.StepOf("next"))
}

// skipping returns what is left of a traversal after next with these arguments.
func skipping(p gremlin.Program, args []gremlin.Arg) gremlin.Program {
	taken, steps := int64(1), p.Steps
	if len(args) > 0 {
		taken = max(args[0].Value().Int(), 0)
	}
	if n := len(steps); n > 0 && steps[n-1].Name == "skip" && len(steps[n-1].Args) == 1 {
		taken, steps = taken+steps[n-1].Args[0].Value().Int(), steps[:n-1]
	}
	return gremlin.Program{Steps: append(slices.Clone(steps), program.StepOf("skip", gremlin.ValueArg(graph.Int64(taken))))}
}

// complete makes the traversal that gives the rows of the statement's value.
func (st *Statement) complete(db *wend.DB, hasReceiver bool) error {
	switch kind := st.value.Value().Kind(); {
	case kind == graph.KindList || kind == graph.KindSet:
		st.Program.Steps = []gremlin.Step{program.StepOf("inject", st.value), program.StepOf("unfold")}
	case st.value.Kind() == gremlin.ArgValue:
		st.Program.Steps = []gremlin.Step{program.StepOf("inject", st.value), program.StepOf("next")}
	case st.value.Kind() == gremlin.ArgProgram && (hasReceiver || st.Target == ""):
		st.Program = st.value.Program()
	case st.Target == "":
		return errors.New("a " + st.value.Kind().String() + " can only be an argument, or the value of a variable")
	}
	steps := st.Program.Steps
	isSourceAlone := !slices.ContainsFunc(steps, func(step gremlin.Step) bool { return !isSourceStep(step) })
	if st.Target != "" && isSourceAlone { // as in tx = g.tx(), which does nothing yet
		st.Program.Steps = []gremlin.Step{program.StepOf("inject")}
	}
	st.Traversal = db.G().Append(st.Program)
	if err := st.readVerb(); err != nil || st.Verb != "" {
		st.value = program.ChildOf(steps[:slices.IndexFunc(steps, isTx)]...) // gtx = tx.begin()
		return err
	}
	if st.Target == "" || isSourceAlone || st.value.Kind() != gremlin.ArgProgram {
		return nil
	}
	plan, err := st.Traversal.Plan()
	if err != nil {
		return err
	}
	st.AssignsRows = plan.Writes() || slices.Contains(terminalSteps, steps[len(steps)-1].Name)
	return nil
}

var terminalSteps = []string{"next", "tryNext", "hasNext", "toList", "toSet", "toBulkSet", "iterate", "explain"}

func isTx(step gremlin.Step) bool { return step.Name == "tx" }

func isSourceStep(step gremlin.Step) bool {
	return isTx(step) || strings.HasPrefix(step.Name, "with")
}

// readVerb recognizes g.tx().commit() and its like.
func (st *Statement) readVerb() error {
	steps := st.Program.Steps
	at := slices.IndexFunc(steps, func(step gremlin.Step) bool { return isTx(step) || !isSourceStep(step) })
	if at < 0 || !isTx(steps[at]) {
		return nil
	}
	if len(steps) != at+2 || !slices.Contains([]string{"commit", "rollback", "begin", "open", "close"}, steps[at+1].Name) {
		return steps[at].Pos.Errorf("tx() takes one of commit(), rollback() and begin() after it")
	}
	st.Verb = steps[at+1].Name
	return nil
}

// Finish does the assignment of a statement that has succeeded. It needs the rows only if the statement AssignsRows.
func (s *Scope) Finish(st *Statement, rows []graph.Value) error {
	if st.advanced != "" {
		if err := s.set(st.advanced, gremlin.ProgramArg(st.advancedRest)); err != nil {
			return err
		}
	}
	if st.Target == "" {
		return nil
	}
	if !st.AssignsRows {
		return s.set(st.Target, st.value)
	}
	last := st.Program.Steps[len(st.Program.Steps)-1]
	isCollection := last.Name == "toList" || last.Name == "toBulkSet" || last.Name == "next" && len(last.Args) > 0
	var v graph.Value
	switch {
	case last.Name == "toSet":
		v = graph.Set(rows...)
	case isCollection || len(rows) > 1:
		v = graph.List(rows...)
	case len(rows) == 1:
		v = rows[0]
	case last.Name != "tryNext":
		v = graph.List()
	}
	return s.set(st.Target, gremlin.ValueArg(v))
}
