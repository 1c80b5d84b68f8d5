package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
)

// A value needs no variable of its own. Where no element has two props of a key, values('age') only asks that the
// element has that prop, and the value can be read from the element whenever it is wanted. So
//
//	as('a').values('age').as('x').select('a').out().values('age').where(gt('x'))
//
// has two variables, two tests, and a comparison of the two elements by age. On a graph for which that does not hold, the
// plain pipes run in the pattern's place.

// values lowers a move to the value of one key.
func (l *lowering) values(o Op) bool {
	if len(o.Args) != 1 || !program.IsText(o.Args[0]) || l.RunOptions.Paths || l.VisibleProps != nil {
		return false
	}
	v, ok := l.current()
	l.moveTo(l.valueOf(v, o, o.Args[0]))
	return ok
}

// valueOf asks that an element has a key, and returns the place of its value.
func (l *lowering) valueOf(v pattern.Var, o Op, key program.Arg) pattern.Binding {
	l.addTest(v, l.Derive(o, "has", key))
	value := pattern.Binding{Var: v, Key: key.Value()}
	l.valuesRead = append(l.valuesRead, value)
	return value
}

// selectSeveral lowers select('a', 'b'), perhaps by keys, whose map only gives names to places.
func (l *lowering) selectSeveral(s *Reader) bool {
	if l.RunOptions.Paths || l.Productive || !slice.Every(s.Args, program.IsText) {
		return false
	}
	var entries []pattern.Binding
	for i, name := range s.Texts(s.Args) {
		place, ok := l.marked(name)
		if !ok || slices.ContainsFunc(entries, func(b pattern.Binding) bool { return b.Mark == name }) {
			return false
		}
		var by []program.Arg
		if len(s.Mods) > 0 {
			by = s.Mods[i%len(s.Mods)].Args
		}
		switch {
		case len(by) == 0:
		case len(by) == 1 && program.IsText(by[0]) && !place.IsValue():
			place = l.valueOf(place.Var, s.Op, by[0])
		default:
			return false
		}
		place.Mark = name
		entries = append(entries, place)
	}
	l.at, l.standing, l.entries = entries[0].Var, onOther, entries
	return true
}

// testValue lowers is() of a value, as a test of the element that has it.
func (l *lowering) testValue(o Op) bool {
	if !o.Is("is") || o.Args[0].Kind() == program.ArgProgram {
		return false
	}
	l.addTest(l.resolve(l.at), l.Derive(o, "has", program.ValueArg(l.key), o.Args[0]))
	return true
}

var comparingOps = []funcs.Op{funcs.OpEq, funcs.OpNeq, funcs.OpLt, funcs.OpLte, funcs.OpGt, funcs.OpGte}

// comparisons lowers a predicate of where() that is one comparison, or several that must all hold.
func (l *lowering) comparisons(s *Reader, p funcs.Predicate) bool {
	switch {
	case len(s.Mods) > 0: // the ring would go round
	case p.Op() == funcs.OpAnd:
		return slice.Every(p.Parts(), func(part funcs.Predicate) bool { return l.comparisons(s, part) })
	case p.Op() == funcs.OpWithout && len(p.Operands()) > 0:
		return slice.Every(p.Operands(), func(name graph.Value) bool {
			place, _ := l.marked(name.Text())
			return !place.IsValue() && l.comparison(s, funcs.New(funcs.OpNeq, name)) // a value may be a list
		})
	}
	return l.comparison(s, p)
}

// comparison lowers where(eq('a')), where('a', lt('b')).by('age') and their like.
func (l *lowering) comparison(s *Reader, p funcs.Predicate) bool {
	names := NamesIn(p)
	if !slices.Contains(comparingOps, p.Op()) || len(names) != 1 || len(s.Args) == 2 && !program.IsText(s.Args[0]) {
		return false
	}
	b, found := l.marked(names[0])
	a, known := l.place()
	if len(s.Args) == 2 {
		a, known = l.marked(s.Text(s.Args[0]))
	}
	switch {
	case !found || !known:
		return false
	case a.IsValue() || b.IsValue() || len(s.Mods) > 0 && !l.comparesIDs(a, b, s.Mods, p):
		return l.compareValues(a, b, s.Mods, pattern.RelationOf(p))
	case p.Op() == funcs.OpEq:
		return l.equate(a, b)
	}
	l.add(&pattern.Comparison{A: a.Var, B: b.Var, Differ: true})
	return p.Op() == funcs.OpNeq && l.alike(a.Var, b.Var)
}

// comparesIDs reports whether a comparison only asks if two elements of one kind are the same, by way of their IDs.
func (l *lowering) comparesIDs(a, b pattern.Binding, bys []program.Step, p funcs.Predicate) bool {
	isByID := func(by program.Step) bool { return len(by.Args) == 1 && program.IsToken(by.Args[0], program.ID) }
	kind := l.kinds[a.Var]
	return (p.Op() == funcs.OpEq || p.Op() == funcs.OpNeq) && slice.Every(bys, isByID) && kind != graph.KindNull && kind == l.kinds[b.Var]
}

// compareValues relates what a ring of by() makes of two places.
func (l *lowering) compareValues(a, b pattern.Binding, bys []program.Step, relation *pattern.Relation) bool {
	if len(bys) == 0 {
		bys = []program.Step{{}}
	}
	byA, readsA := l.partOf(a, bys[0])
	byB, readsB := l.partOf(b, bys[1%len(bys)])
	c := &pattern.Comparison{A: a.Var, B: b.Var, Relation: relation}
	l.add(c)
	l.parts = append(l.parts, PatternPart{Comparison: c, Bys: [2]graph.Value{byA, byB}})
	return readsA && readsB && len(bys) <= 2 && !l.Productive
}

// partOf returns the key or the token by which an element gives what a by() makes of a place.
func (l *lowering) partOf(place pattern.Binding, by program.Step) (part graph.Value, ok bool) {
	if place.IsValue() || len(by.Args) != 1 {
		return place.Key, place.IsValue() && len(by.Args) == 0
	}
	arg := by.Args[0]
	if program.IsText(arg) {
		l.valuesRead = append(l.valuesRead, pattern.Binding{Var: place.Var, Key: arg.Value()})
		return arg.Value(), true
	}
	isToken := program.TokenClass(arg) == "T" && (program.IsToken(arg, program.ID) || program.IsToken(arg, program.Label))
	if !isToken {
		return part, false
	}
	return arg.Value(), true
}
