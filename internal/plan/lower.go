package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// Lowering reads steps one by one, as a gremlin would meet them, and writes down the terms of a pattern:
//
//	V()              Scan(n1)
//	as('a')          the mark a is n1
//	out('knows')     Arc(n1, n2)
//	has('age', 30)   Test(n2)
//	out('knows')     Arc(n2, n3)
//	where(eq('a'))   n3 is n1, so the last arc closes a cycle
//
// It stops before the first step that a pattern cannot express. Steps that can fail or call a Go function are among
// those, since a pattern tests other elements than the plain pipes would, in another order.

// A lowering is a pattern in the making. It is copied to try a step, so its slices are only ever appended to.
type lowering struct {
	*Planner
	// A step that would change the order of rows can be lowered if later steps cannot tell. order is the freedom that
	// they are assumed to leave, and reliedOn the most of it that a lowered step has needed.
	order, reliedOn pattern.Order

	count   int // of variables
	kinds   [pattern.MostVars]graph.Kind
	sameAs  [pattern.MostVars]pattern.Var // the earlier variable that each has turned out to be, or itself
	given   []pattern.Binding
	parts   []PatternPart
	depth   int // how many children enclose the step at hand
	filters int // how many of those only filter
	copies  int // how many arms and bodies have been written out, in attempts that failed too

	valuesRead []pattern.Binding // the values that are read
	plainEdges bool              // the terms hold only in a graph without wide edges
	knowsPath  bool              // the trail is the gremlin's whole path
	row
}

// A row is the state of lowering the steps of one traversal, or of one child.
type row struct {
	terms     []pattern.Term
	trail     []pattern.Binding // the moves and marks so far
	at        pattern.Var
	key       graph.Value // of the value that the gremlin stands on
	standing  standing
	own       pattern.VarSet // the variables that the row's arcs bind
	visible   pattern.VarSet // the variables that are bound by now
	simple    int            // how much of the trail is known to have no element twice
	lacksEdge bool           // the trail leaves out an edge that the gremlin has passed

	entries []pattern.Binding // of the map that the gremlin stands on. They hide the marks.
}

// standing says what the gremlin stands on.
type standing uint8

const (
	onVariable standing = iota
	onInput             // which has no variable until it is needed
	onValue             // of a variable's element
	onOther             // a constant, or the map of a select
	elsewhere           // on something that the next step does not look at
)

// A PatternPart is a part of a term that package steps must compile.
type PatternPart struct {
	Ops        []Op
	Scan       *pattern.Scan       // Ops give its IDs
	Test       *pattern.Test       // Ops are its tests
	Comparison *pattern.Comparison // Bys are the keys or tokens that it reads from its two sides
	Bys        [2]graph.Value
}

const deepestChild = 8

// onlyNumber goes beyond the orders: nothing shows of the rows but their number.
const onlyNumber = pattern.AnyOrder + 1

// relyOn reports whether a step may take some freedom with the order of rows, and notes that it has asked.
func (l *lowering) relyOn(order pattern.Order) bool {
	if l.depth > 0 { // only the number of a child's rows ever shows
		return true
	}
	l.reliedOn = max(l.reliedOn, order)
	return order <= l.order
}

func (l *lowering) add(t pattern.Term) { l.terms = append(l.terms, t) }

func (l *lowering) newVar(kind graph.Kind) (pattern.Var, bool) {
	if l.count == pattern.MostVars {
		return 0, false
	}
	v := pattern.Var(l.count)
	l.count++
	l.kinds[v], l.sameAs[v] = kind, v
	return v, true
}

func (l *lowering) resolve(v pattern.Var) pattern.Var {
	for l.sameAs[v] != v {
		v = l.sameAs[v]
	}
	return v
}

// require reports whether a variable can be of a kind. That of a given one is open until its first use.
func (l *lowering) require(v pattern.Var, kind graph.Kind) bool {
	if l.kinds[v] == graph.KindNull {
		l.kinds[v] = kind
	}
	return l.kinds[v] == kind
}

// steps lowers all of some steps, or reports false.
func (l *lowering) steps(ops []Op, end ending) bool {
	ops = l.simplify(slices.Clone(ops), true)
	for len(ops) > 0 {
		taken := l.next(ops, end)
		if taken == 0 {
			return false
		}
		ops = ops[taken:]
	}
	return true
}

// overflows reports whether a pattern that ended here would have no variable left for its result, which is still its input.
func (l *lowering) overflows() bool {
	return l.standing == onInput && l.count == pattern.MostVars
}

// step lowers one step. After false, the lowering is of no further use.
func (l *lowering) step(o Op) bool {
	s := l.Read(o)
	switch {
	case l.Err != nil || o.Traits.Any(HasEffect|Writes):
		return false
	case o.Is("identity"):
		return true
	case o.Traits.Any(TestsObject) && l.standing == onValue:
		return !callsGo(o) && l.testValue(o)
	case o.Traits.Any(TestsObject):
		return !callsGo(o) && l.test(o)
	case o.isMove():
		return l.arc(pattern.Way{Hop: l.HopOf(o)})
	}
	switch o.Name {
	case "V", "E":
		return l.scan(o)
	case "outV", "inV", "bothV":
		return l.arc(pattern.Way{Hop: pipe.Hop{Out: !o.Is("inV"), In: !o.Is("outV")}, FromEdge: true})
	case "otherV", "~otherEnd":
		return l.otherEnd()
	case "~near":
		return l.mark(NearMark)
	case "values":
		return l.values(o)
	case "as":
		return !slices.ContainsFunc(s.Marks(o.Args), func(name string) bool { return !l.mark(name) })
	case "select":
		if len(o.Args) > 1 {
			return l.selectSeveral(s)
		}
		return IsSelectOfMark(o) && l.selectMark(s.Text(o.Args[0]))
	case "where":
		return l.where(s)
	case "filter", "not", "and", "or":
		return l.connective(o, l.filterArm)
	case "simplePath":
		return l.seesWholePath(o) && l.simplePath()
	case "cyclicPath":
		return l.seesWholePath(o) && l.cyclicPath()
	case "barrier":
		return len(o.Args) == 0 && !l.RunOptions.Paths && l.relyOn(pattern.ByFirstArrival)
	case "constant":
		return l.constant(o.Args[0])
	case "~same":
		return l.sameAsMark(s.Text(o.Args[0]))
	case "repeat", "local", "flatMap":
		return l.inline(s)
	case "union":
		hop, ok := l.asOneHop(s)
		return ok && l.arc(pattern.Way{Hop: hop})
	}
	return false
}

// IsSelectOfMark reports whether a step is a select() of one name, and no more.
func IsSelectOfMark(o Op) bool {
	return o.Is("select") && len(o.Args) == 1 && len(o.Mods) == 0 && program.IsText(o.Args[0])
}

func (l *lowering) selectMark(name string) bool {
	place, ok := l.marked(name)
	l.moveTo(place)
	return ok
}

func (l *lowering) sameAsMark(name string) bool {
	marked, found := l.marked(name)
	here, known := l.place()
	return found && known && l.equate(here, marked)
}

// constant lowers a move to a value that is no map, and so hides no mark. The input need then be no element.
func (l *lowering) constant(value program.Arg) bool {
	l.standing, l.entries = onOther, nil
	return !l.RunOptions.Paths && value.Kind() == program.ArgValue && program.KindOf(value) <= graph.KindString
}

func (l *lowering) test(o Op) bool {
	v, ok := l.current()
	l.addTest(v, o)
	return ok
}

func (l *lowering) addTest(v pattern.Var, o Op) {
	t := &pattern.Test{Var: v}
	l.add(t)
	l.parts = append(l.parts, PatternPart{Ops: []Op{o}, Test: t})
}

func (l *lowering) scan(o Op) bool {
	v, ok := l.newVar(ElementKind(o))
	scan := &pattern.Scan{Var: v}
	if len(o.Args) > 0 {
		ok = ok && v == 0 && l.depth == 0 && l.knowsPath // so that it is bound before any other variable
		l.parts = append(l.parts, PatternPart{Ops: []Op{o}, Scan: scan})
	}
	l.add(scan)
	l.visible |= pattern.SetOf(v)
	l.moveTo(pattern.Binding{Var: v})
	return ok
}

func (l *lowering) arc(way pattern.Way) bool {
	fromKind, toKind := graph.KindNode, graph.KindNode
	if way.FromEdge {
		fromKind = graph.KindEdge
	}
	if way.ToEdges {
		toKind = graph.KindEdge
	}
	from, known := l.current()
	to, fits := l.newVar(toKind)
	l.add(&pattern.Arc{From: from, To: to, Way: way})
	l.own |= pattern.SetOf(to)
	l.visible |= pattern.SetOf(to)
	l.moveTo(pattern.Binding{Var: to})
	return known && fits && l.require(from, fromKind)
}

// alike gives two variables that are compared one kind, or reports false.
func (l *lowering) alike(a, b pattern.Var) bool {
	kind := max(l.kinds[a], l.kinds[b], graph.KindNode)
	return l.require(a, kind) && l.require(b, kind)
}

// equate asks that two places have the same element or value. Where an arc of this row binds the later, that arc
// can lead to the earlier one instead, and so be checked from either side.
func (l *lowering) equate(x, y pattern.Binding) bool {
	if x.IsValue() || y.IsValue() {
		return l.compareValues(x, y, nil, pattern.Identical)
	}
	a, b := l.resolve(x.Var), l.resolve(y.Var)
	isGiven := func(v pattern.Var) bool {
		return slices.ContainsFunc(l.given, func(g pattern.Binding) bool { return g.Var == v })
	}
	earlier, later := min(a, b), max(a, b)
	if isGiven(later) {
		earlier, later = later, earlier
	}
	switch {
	case a == b:
	case l.own.Has(later):
		l.sameAs[later] = earlier
	default:
		l.add(&pattern.Comparison{A: a, B: b})
	}
	return l.alike(a, b)
}

// seesWholePath reports whether the trail is the path that a step tests.
func (l *lowering) seesWholePath(o Op) bool { return len(o.Mods) == 0 && l.knowsPath && l.filters == 0 }

func (l *lowering) cyclicPath() bool {
	c := &pattern.Child{Name: "not", Use: pattern.NotExists}
	ok := l.arm(c, l.simplePath)
	l.add(c)
	return ok
}

// simplePath asks that no two moves of the trail lead to the same element.
func (l *lowering) simplePath() bool {
	isEdge := func(b pattern.Binding) bool { return l.kinds[b.Var] == graph.KindEdge }
	if l.lacksEdge && slices.ContainsFunc(l.trail, isEdge) { // it may be the one that was left out
		return false
	}
	for i := l.simple; i < len(l.trail); i++ {
		for _, earlier := range l.trail[:i] {
			if later := l.trail[i]; later.Mark == "" && earlier.Mark == "" && l.kinds[later.Var] == l.kinds[earlier.Var] {
				l.add(&pattern.Comparison{A: earlier.Var, B: later.Var, Differ: true})
			}
		}
	}
	l.simple = len(l.trail)
	const longest = 16 // the comparisons grow with its square
	return len(l.trail) <= longest
}
