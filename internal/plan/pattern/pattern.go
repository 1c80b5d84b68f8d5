// Package pattern finds the matches of a pattern: a small graph of variables, arcs between them, and tests.
//
// Moves, marks, select, where, filter, not, and, or, match and a second V() all come down to this one form. Both of
//
//	g.V().as('a').out('knows').has('age', 30).where(out('knows').as('a')).count()
//	g.V().match(as('a').out('knows').as('b'), as('b').has('age', 30), as('b').out('knows').as('a')).count()
//
// have two variables, two arcs and a test, so they run alike. A pattern becomes a tree (tree.go) whose levels each
// bind one variable, in an order that is chosen from samples of the graph (choose.go). The tree runs over columns
// of handles (level.go). What only has to be counted is never listed (factor.go), and a rare end of the pattern
// rules out candidates for its other variables before they are visited (narrow.go).
package pattern

import (
	"iter"
	"math/bits"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A Var is the index of a [Variable] in its pattern.
type Var uint8

// MostVars is how many variables a pattern can have.
const MostVars = 64

// A VarSet is a set of variables.
type VarSet uint64

// SetOf returns the set of some variables.
func SetOf(vars ...Var) (set VarSet) {
	for _, v := range vars {
		set |= 1 << v
	}
	return set
}

// Has reports whether a variable is in the set.
func (s VarSet) Has(v Var) bool { return s>>v&1 != 0 }

func (s VarSet) size() int { return bits.OnesCount64(uint64(s)) }

func (s VarSet) first() Var { return Var(bits.TrailingZeros64(uint64(s))) }

func (s VarSet) all() iter.Seq[Var] {
	return func(yield func(Var) bool) {
		for ; s != 0 && yield(s.first()); s &= s - 1 {
			continue
		}
	}
}

// A Variable stands for a node or for an edge.
type Variable struct {
	Name string
	Kind graph.Kind
}

// A Pattern is a stretch of a traversal. A match gives each variable an element, and counts as often as the
// traversal would arrive at it: parallel edges, for one, make an arc hold several times.
type Pattern struct {
	Vars []Variable
	// Terms are in the order of the traversal, which is the order of the matches.
	Terms []Term

	// Given are the variables that each input gremlin binds.
	Given []Binding
	// PlainEdges says that the terms hold only if they meet no wide edge.
	PlainEdges bool
	// Values are those that it reads. The terms hold only if no element of their kind has two props of their key,
	// or a map, whose keys would hide the marks.
	Values []Binding
	// Bare says that input gremlins differ only in their objects.
	Bare bool

	// Result is where the gremlin of a match stands, and Trail what it remembers. Counted says that only their number is wanted.
	Result  Var
	Trail   []Binding
	Counted bool

	Order Order
	// Distinct says that only the first match for each result is wanted.
	Distinct bool
	// MergesAll says that the first few rows must merge like the rest, as they do on several cores. A sum of floats would show the difference.
	MergesAll bool
}

// A Binding ties a variable to a mark or, if Mark is empty, to the place where a gremlin stands.
type Binding struct {
	Var  Var
	Mark string
	Key  graph.Value // if it is not null, the place is the element's value for this key
}

// IsValue reports whether the place is a value, and not the element itself.
func (b Binding) IsValue() bool { return !b.Key.IsNull() }

// MayNotHold reports whether some input or some graph may need the plain pipes.
func (p *Pattern) MayNotHold() bool {
	return len(p.Given)+len(p.Values) > 0 || p.PlainEdges
}

// holdsIn reports whether the terms say of a graph what the steps do.
func (p *Pattern) holdsIn(g *graph.Graph) bool {
	tables := raw.Of(g)
	for _, value := range p.Values {
		key := raw.NewKey(value.Key)
		if !tables.Column(p.Vars[value.Var].Kind, &key).IsPlain() {
			return false
		}
	}
	return !p.PlainEdges || !p.meetsWideEdges(g)
}

// An Order says how much of the order of the matches shows.
type Order uint8

const (
	// InSequence gives each match in its turn.
	InSequence Order = iota
	// ByFirstArrival may give equal results as one, where the first of them would stand.
	ByFirstArrival
	// AnyOrder may also start wherever that is cheapest.
	AnyOrder
)

// A Term is a [Scan], an [Arc], a [Test], a [Comparison] or a [Child].
type Term interface{ uses() VarSet }

// A Scan lets a variable be any element or, if it has IDs, each of those in turn. Only the first term of a pattern without input may have IDs.
type Scan struct {
	Var Var
	IDs pipe.Pipe // moves a gremlin to the elements
}

// An Arc holds once for each time that a way leads from one variable to another.
type Arc struct {
	From, To Var
	Way      Way
}

// A Way leads from a node as its hop does. With FromEdge it leads from an edge to its sources if Out is set,
// and to its targets if In is. That is the reverse of a hop to edges, and so has the same fields.
type Way struct {
	pipe.Hop
	FromEdge bool
	// EdgeTest, if set, is what an edge must pass to be crossed. None of them is wide then.
	EdgeTest *Test
}

func (w Way) reversed() Way {
	if w.FromEdge || w.ToEdges {
		w.FromEdge, w.ToEdges = w.ToEdges, w.FromEdge
	} else {
		w.Out, w.In = w.In, w.Out
	}
	return w
}

func (w Way) String() string {
	switch {
	case w.EdgeTest != nil:
		return w.Hop.String() + " over edges with " + describeTests(w.EdgeTest)
	case !w.FromEdge:
		return w.Hop.String()
	case !w.In:
		return "outV()"
	case !w.Out:
		return "inV()"
	}
	return "bothV()"
}

// A Test holds if a variable's element passes some tests, which must neither fail nor have an effect.
type Test struct {
	Var   Var
	Tests []pipe.Test
	// Covers are ways to list all that can pass. Each is a union of scans with hints.
	Covers [][]*pipe.Scan
}

// A Comparison relates two variables. Without a Relation it asks that they are the same element, or with Differ that they are not.
type Comparison struct {
	A, B   Var
	Differ bool

	// Relation compares what ByA and ByB, which cannot fail, make of the two.
	Relation *Relation
	ByA, ByB pipe.Expr
}

// A Child is patterns of their own inside a pattern. It holds as often as Weight says, given the number of their matches.
type Child struct {
	Name    string
	Arms    [][]Term
	Private VarSet // the variables that only the arms know
	Use     Use
	Passes  param.Predicate // for a CountPasses
}

// A Use is what a child makes of the number of its matches.
type Use uint8

// The uses of a child, after the steps that have them.
const (
	Exists      Use = iota // where: once if there are any
	NotExists              // not: once if there are none
	Each                   // union: once for each
	EachOrOnce             // optional: once for each, or once if there are none
	CountPasses            // where(count().is(p)): once if their number passes
)

func (s *Scan) uses() VarSet       { return SetOf(s.Var) }
func (l *Arc) uses() VarSet        { return SetOf(l.From, l.To) }
func (t *Test) uses() VarSet       { return SetOf(t.Var) }
func (c *Comparison) uses() VarSet { return SetOf(c.A, c.B) }

func (c *Child) uses() (used VarSet) {
	for _, arm := range c.Arms {
		used |= usedBy(arm)
	}
	return used &^ c.Private
}

// onlyTerm returns the term that is all there is to a child, or nil.
func (c *Child) onlyTerm() Term {
	if len(c.Arms) == 1 && len(c.Arms[0]) == 1 {
		return c.Arms[0][0]
	}
	return nil
}

func usedBy(terms []Term) (used VarSet) {
	for _, t := range terms {
		used |= t.uses()
	}
	return used
}

// from returns the arc as seen from one of its ends.
func (l *Arc) from(v Var) *Arc {
	if l.From == v {
		return l
	}
	return &Arc{From: l.To, To: l.From, Way: l.Way.reversed()}
}

func varsOf(bindings []Binding) (set VarSet) {
	for _, b := range bindings {
		set |= SetOf(b.Var)
	}
	return set
}

// outputs returns the variables that show in the results.
func (p *Pattern) outputs() VarSet {
	if p.Counted {
		return 0
	}
	return SetOf(p.Result) | varsOf(p.Trail)
}

// Arcs returns the number of the pattern's own arcs, without those of its children.
func (p *Pattern) Arcs() (count int) {
	for _, t := range p.Terms {
		_, isArc := t.(*Arc)
		count += slice.OneIf(isArc)
	}
	return count
}
