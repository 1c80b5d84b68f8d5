package funcs

import (
	"errors"
	"slices"

	"github.com/wendgraph/wend/graph"
)

// Eq passes a value that is [Equal] to x. Every operand is converted by [graph.ValueOf].
func Eq(x any) Predicate { return fromGo(OpEq, x) }

// Neq passes a value that is not [Equal] to x.
func Neq(x any) Predicate { return fromGo(OpNeq, x) }

// Lt passes a value less than x. Like the other comparisons, it fails what [Compare] cannot compare.
func Lt(x any) Predicate { return fromGo(OpLt, x) }

// Lte passes a value less than or equal to x.
func Lte(x any) Predicate { return fromGo(OpLte, x) }

// Gt passes a value greater than x.
func Gt(x any) Predicate { return fromGo(OpGt, x) }

// Gte passes a value greater than or equal to x.
func Gte(x any) Predicate { return fromGo(OpGte, x) }

// Between passes a value from low up to, but not including, high.
func Between(low, high any) Predicate { return fromGo(OpBetween, low, high) }

// Inside passes a value greater than low and less than high.
func Inside(low, high any) Predicate { return fromGo(OpInside, low, high) }

// Outside passes a value less than low or greater than high.
func Outside(low, high any) Predicate { return fromGo(OpOutside, low, high) }

// Within passes a value equal to one of the values. A single slice, list or set stands for its items.
func Within(values ...any) Predicate { return fromGo(OpWithin, values...) }

// Without passes what [Within] does not.
func Without(values ...any) Predicate { return fromGo(OpWithout, values...) }

// Containing passes a string that contains text.
func Containing(text any) Predicate { return fromGo(OpContaining, text) }

// NotContaining passes what [Containing] does not.
func NotContaining(text any) Predicate { return fromGo(OpNotContaining, text) }

// StartingWith passes a string that starts with prefix.
func StartingWith(prefix any) Predicate { return fromGo(OpStartingWith, prefix) }

// NotStartingWith passes what [StartingWith] does not.
func NotStartingWith(prefix any) Predicate { return fromGo(OpNotStartingWith, prefix) }

// EndingWith passes a string that ends with suffix.
func EndingWith(suffix any) Predicate { return fromGo(OpEndingWith, suffix) }

// NotEndingWith passes what [EndingWith] does not.
func NotEndingWith(suffix any) Predicate { return fromGo(OpNotEndingWith, suffix) }

// Regex passes a string that has a match of the pattern anywhere in it. The syntax is that of package
// regexp, with Java's \uXXXX. A lookaround or a backreference is an error.
func Regex(pattern any) Predicate { return fromGo(OpRegex, pattern) }

// NotRegex passes what [Regex] does not.
func NotRegex(pattern any) Predicate { return fromGo(OpNotRegex, pattern) }

// TypeOf passes a value of a type, given as a GType token or by a name such as "String" or "Long".
// A uint64 is only a "Number".
func TypeOf(name any) Predicate { return fromGo(OpTypeOf, name) }

// Const passes everything or nothing.
func Const(passes bool) Predicate { return fromGo(OpConst, passes) }

// HasData passes an element whose data is [Equal] to x.
func HasData(x any) Predicate { return fromGo(OpHasData, x) }

// HasProp passes an element that has a prop with this key, or a map that has the key.
func HasProp(key any) Predicate { return fromGo(OpHasProp, key) }

// And passes what passes all the parts, and everything if there are none.
func And(parts ...Predicate) Predicate { return combine(OpAnd, slices.Clone(parts)) }

// Or passes what passes any of the parts, and nothing if there are none.
func Or(parts ...Predicate) Predicate { return combine(OpOr, slices.Clone(parts)) }

// Not passes what p does not. Not(Lt(1)) is not Gte(1): it also passes NaN and strings.
func Not(p Predicate) Predicate { return combine(OpNot, []Predicate{p}) }

// Func makes a predicate of a Go function, which may be called from several goroutines at once.
func Func(test func(graph.Value) bool) Predicate {
	if test == nil {
		return failed(OpFunc, errors.New("the predicate's function is nil"))
	}
	return Predicate{&node{op: OpFunc, test: test, opaque: true}}
}

// A Projection picks a part of a value, and reports false if the value has no such part.
type Projection func(graph.Value) (graph.Value, bool)

// On passes a value that has the projected part, if that part passes p.
func On(project Projection, p Predicate) Predicate {
	switch {
	case project == nil:
		return failed(OpFunc, errors.New("the projection is nil"))
	case p.Err() != nil:
		return p
	}
	return Func(func(v graph.Value) bool {
		part, ok := project(v)
		return ok && p.Test(part)
	})
}
