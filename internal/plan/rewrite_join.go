package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
)

// A Join is the argument of a step that lists the elements whose prop may equal something that a gremlin has marked.
type Join struct {
	Kind graph.Kind
	Key  graph.Value
	Mark string
	By   program.Step // makes the value from the marked object; it has no name if that is the value
}

// joinOnValues spares a V() or E() its scan for each gremlin, if a filter after it compares a prop with a mark.
// The filter stays, and has the last word.
func (c *Planner) joinOnValues(ops []Op) []Op {
	for i, o := range ops {
		if !o.Is("V", "E") || len(o.Args) > 0 || !c.HasBaggage && !TraitsOf(ops[max(i-lookAhead, 0):i]).Any(AddsBaggage) || c.Productive {
			continue
		}
		var own []string // the marks of the new element
		for _, next := range ops[i+1:] {
			if next.Is("as") {
				own = append(own, c.Read(next).Texts(next.Args)...)
				continue
			}
			join, ok := c.joinOf(next, own)
			if ok && !slices.Contains(own, join.Mark) && !c.IsEffect(join.Mark) {
				join.Kind = ElementKind(o)
				ops[i] = c.Derive(o, "~join", program.FuncArg(join))
			}
			if ok || !next.Traits.Any(TestsObject) && !next.Is("where") || next.Traits.Any(HasEffect|Writes) || callsGo(next) {
				break
			}
		}
	}
	return ops
}

// joinOf reads a filter that asks a prop of the element to equal a mark, or a prop of one.
func (c *Planner) joinOf(o Op, own []string) (join Join, ok bool) {
	if !o.Is("where", "filter") {
		return join, false
	}
	if o.Args[0].Kind() == program.ArgProgram {
		return c.joinInChild(c.Read(o).ChildOps(o.Args[0]), o.Is("where"))
	}
	other, ok := equalTo(o)
	if !ok || len(o.Mods) == 0 {
		return join, false
	}
	byOwn, byOther := o.Mods[0], o.Mods[1%len(o.Mods)]
	if len(o.Args) == 2 && !slices.Contains(own, o.Args[0].Value().Text()) {
		ok = slices.Contains(own, other)
		other, byOwn, byOther = o.Args[0].Value().Text(), byOther, byOwn
	}
	isKey := func(by program.Step) bool { return len(by.Args) == 1 && program.IsText(by.Args[0]) }
	isToken := len(byOther.Args) == 1 && program.TokenClass(byOther.Args[0]) == "T"
	if !ok || other == "" || !isKey(byOwn) || len(byOther.Args) > 0 && !isKey(byOther) && !isToken {
		return join, false
	}
	return Join{Key: byOwn.Args[0].Value(), Mark: other, By: byOther}, true
}

// joinInChild reads values(key).where(eq(mark)) and, in a where(), values(key).as(mark).
func (c *Planner) joinInChild(ops []Op, inWhere bool) (join Join, ok bool) {
	if len(ops) != 2 || !ops[0].Is("values") || len(ops[0].Args) != 1 || !program.IsText(ops[0].Args[0]) {
		return join, false
	}
	join.Key = ops[0].Args[0].Value()
	last := ops[1]
	if last.Is("as") && inWhere && len(last.Args) == 1 {
		join.Mark = last.Args[0].Value().Text()
		return join, join.Mark != ""
	}
	if last.Is("filter") && last.Args[0].Kind() == program.ArgProgram { // what has(key, where(...)) stands for
		if inner := c.Read(last).ChildOps(last.Args[0]); len(inner) == 1 {
			last = inner[0]
		}
	}
	join.Mark, ok = equalTo(last)
	return join, ok && len(last.Args) == 1 && len(last.Mods) == 0
}

// equalTo returns the name in a where() whose predicate is eq(name).
func equalTo(o Op) (name string, ok bool) {
	if !o.Is("where") {
		return "", false
	}
	p := o.Args[len(o.Args)-1].Predicate()
	if p.Op() != funcs.OpEq {
		return "", false
	}
	name = p.Operands()[0].Text()
	return name, name != ""
}
