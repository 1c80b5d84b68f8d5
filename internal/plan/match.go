package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
)

// A Stretch is the traversal of a where() or of a clause of match(): steps that lead from the object with one
// mark to the object with another, as in as('a').out().as('b'). Either mark may be empty.
type Stretch struct {
	Start, End string
	Ops        []Op
}

// Marks reads the names of marks.
func (s *Reader) Marks(args []program.Arg) []string {
	names := s.Texts(args)
	if slices.Contains(names, "") {
		s.Fail("a label cannot be empty")
	}
	return names
}

// Stretch takes the marks off both ends of some steps.
func (s *Reader) Stretch(ops []Op) (x Stretch) {
	name := func(marks []Op) string {
		if len(marks) > 1 || len(marks[0].Args) > 1 {
			s.FailAt(marks[len(marks)-1].Step, "each end of a %s() traversal can have only one label", s.Name)
		}
		return s.Read(marks[0]).Marks(marks[0].Args)[0]
	}
	if len(ops) > 0 && ops[0].Is("as") {
		x.Start, ops = name(ops[:1]), ops[1:]
	}
	end := len(ops)
	for end > 0 && ops[end-1].Is("as") {
		end--
	}
	x.Ops = ops[:end]
	if end < len(ops) {
		x.End = name(ops[end:])
	}
	return x
}

// IsConnective reports whether the op is and(), or() or not().
func (o Op) IsConnective() bool { return o.Is("and", "or", "not") }

// NamesIn returns the names that a predicate of where() refers to.
func NamesIn(p funcs.Predicate) (names []string) {
	for _, part := range p.Parts() {
		names = append(names, NamesIn(part)...)
	}
	if slices.Contains([]funcs.Op{funcs.OpTypeOf, funcs.OpConst, funcs.OpHasData, funcs.OpHasProp}, p.Op()) {
		return nil
	}
	return append(names, slice.Map(p.Operands(), graph.Value.Text)...)
}

// A Match is the arguments of a match step.
type Match struct {
	Clauses []Clause
	Starts  []string // the marks that clauses need
	First   string   // the one that the input gets, unless it has any of them
	Names   []string // the keys of a result
}

// A Clause is one pattern of a match: a stretch, a not() or an or().
type Clause struct {
	Text  string
	Needs []string // the marks that must be set before it can run
	Binds []string // the marks that it sets, or compares with if they are set

	Stretch
	Negation     []Op // a lone not()
	Alternatives [][]Clause
	IsOr         bool
}

// Match reads a match step.
func (s *Reader) Match() (m Match) {
	m.Clauses = s.clauses(s.Args)
	for _, c := range m.Clauses {
		m.Starts = append(m.Starts, c.Needs...)
		m.Names = append(append(m.Names, c.Needs...), c.Binds...)
	}
	m.Starts, m.Names = addNew(nil, m.Starts...), addNew(nil, m.Names...)
	if len(m.Starts) > 0 {
		m.First = firstLabel(m.Clauses, m.Starts)
	}
	return m
}

// NextClause returns which clause runs next: the first that can only filter, or else the first that can run at all.
// It is -1 if none can. This decides the order of a match's rows.
func NextClause(clauses []Clause, isTaken func(int) bool, isSet func(mark string) bool) int {
	next := -1
	for i := range clauses {
		if isTaken(i) || !slice.Every(clauses[i].Needs, isSet) {
			continue
		}
		if slice.Every(clauses[i].Binds, isSet) {
			return i
		}
		if next < 0 {
			next = i
		}
	}
	return next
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

func (s *Reader) clauses(args []program.Arg) (clauses []Clause) {
	for _, arg := range args {
		if max(len(args), len(clauses)+1) > limit.Patterns {
			s.tooManyPatterns()
		}
		ops := s.ChildOps(arg)
		c := Clause{Text: program.Brief(arg, LongestDescription)}
		switch alone := len(ops) == 1; {
		case s.Err != nil:
			return nil
		case alone && ops[0].Is("and"):
			clauses = append(clauses, s.clauses(ops[0].Args)...)
			continue
		case alone && ops[0].Is("or"):
			s.readAlternatives(&c, ops[0].Args)
		case alone && ops[0].Is("not"):
			c.Negation, c.Needs = ops, s.namesNeeded(ops)
		case len(ops) > 0 && ops[0].Is("where"):
			c.Stretch = s.Stretch(ops)
			c.Needs, c.Binds = s.namesNeeded(ops[:1]), addNew(nil, c.End)
		default:
			c.Stretch = s.Stretch(ops)
			if c.Start == "" {
				s.Fail("all match()-traversals must have a start label, such as as('a'), and %.80s has none", arg)
			}
			c.Needs, c.Binds = addNew([]string{c.Start}, s.namesCompared(c.Ops)...), addNew(nil, c.End)
		}
		clauses = append(clauses, c)
	}
	return clauses
}

func (s *Reader) tooManyPatterns() {
	s.Fail("%w: it has more than %d patterns", limit.ErrExceeded, limit.Patterns)
}

// readAlternatives reads an or(), which has the results of each of its patterns.
func (s *Reader) readAlternatives(whole *Clause, args []program.Arg) {
	if len(args) > limit.Patterns {
		s.tooManyPatterns()
	}
	whole.IsOr = true
	for _, arg := range args {
		clauses := s.clauses([]program.Arg{arg})
		var bound []string
		for _, c := range clauses {
			for _, name := range c.Needs {
				if !slices.Contains(bound, name) {
					whole.Needs = addNew(whole.Needs, name)
				}
			}
			bound = addNew(bound, c.Binds...)
		}
		whole.Binds = addNew(whole.Binds, bound...)
		whole.Alternatives = append(whole.Alternatives, clauses)
	}
}

// namesNeeded returns the marks that the traversal of a where() refers to.
func (s *Reader) namesNeeded(ops []Op) (names []string) {
	if len(ops) == 0 {
		return nil
	}
	switch first := ops[0]; {
	case first.Is("where") && first.Args[len(first.Args)-1].Kind() == program.ArgPredicate:
		names = s.namesCompared(ops[:1])
	case first.Is("where") || first.IsConnective():
		for _, arg := range first.Args {
			if arg.Kind() == program.ArgProgram {
				names = addNew(names, s.namesNeeded(s.ChildOps(arg))...)
			}
		}
	}
	x := s.Stretch(ops)
	return slices.DeleteFunc(addNew(addNew(names, x.Start, x.End), s.namesCompared(x.Ops)...), s.IsEffect)
}

// namesCompared returns the marks that the where() steps of a pattern compare with, but for those that it sets itself.
func (s *Reader) namesCompared(ops []Op) (names []string) {
	for _, o := range slices.Backward(ops) {
		if o.Is("as", "project") {
			names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(s.Texts(o.Args), name) })
		} else if o.Is("where") {
			for _, arg := range o.Args {
				names = addNew(addNew(names, arg.Value().Text()), NamesIn(arg.Predicate())...)
			}
		}
	}
	return slices.DeleteFunc(names, s.IsEffect)
}

// firstLabel chooses the mark for the input: the first from which every other can be reached.
func firstLabel(clauses []Clause, starts []string) string {
	waiting := map[string][]*Clause{}
	for i := range clauses {
		c := &clauses[i]
		if len(c.Needs) == 0 {
			waiting[""] = append(waiting[""], c)
		}
		for _, name := range c.Needs {
			waiting[name] = append(waiting[name], c)
		}
	}
	for _, start := range starts[:min(len(starts), limit.Patterns)] {
		bound := map[string]bool{start: true}
		isBound := func(name string) bool { return bound[name] }
		for queue := []string{"", start}; len(queue) > 0; queue = queue[1:] {
			for _, c := range waiting[queue[0]] {
				for i := 0; i < len(c.Binds) && slice.Every(c.Needs, isBound); i++ {
					if name := c.Binds[i]; !bound[name] {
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

// standsAlone reports whether a clause touches no marks but those that it needs and binds, and does not start where the one before it ended.
func standsAlone(c Clause) bool {
	if c.IsOr {
		return slice.Every(slices.Concat(c.Alternatives...), standsAlone)
	}
	if c.Negation != nil {
		steps := c.Negation[0].Args[0].Program().Steps
		return len(steps) > 0 && steps[0].Name == "as" && !namesOtherMarks(c.Negation, c.Needs)
	}
	comparesMarks := len(c.Ops) == 1 && c.Ops[0].Is("where") && len(c.Ops[0].Args) == 2 && c.End == ""
	touchesOthers := TraitsOf(c.Ops).Any(AddsBaggage) || slices.ContainsFunc(c.Ops, callsGo) || namesOtherMarks(c.Ops, c.Needs)
	return (c.Start != "" || comparesMarks) && !touchesOthers
}

// namesOtherMarks reports whether steps may read a mark that is not among some. A clause does not wait for the mark
// of a select(), a math() or a format(), so what those find depends on which clauses have run.
func namesOtherMarks(ops []Op, marks []string) (found bool) {
	isOther := func(name string) bool { return name != "" && !slices.Contains(marks, name) }
	for _, o := range ops {
		walk(o, func(step program.Step) {
			found = found || step.Name == "math" || step.Name == "format"
			if !slices.Contains(namingSteps, step.Name) {
				return
			}
			for _, arg := range step.Args {
				isComputed := step.Name == "select" && arg.Kind() == program.ArgProgram
				found = found || isComputed || isOther(arg.Value().Text()) || slices.ContainsFunc(NamesIn(arg.Predicate()), isOther)
			}
		})
	}
	return found
}
