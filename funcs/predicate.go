package funcs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/syntax/literal"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// A Predicate is a test of a value. It is immutable, and it is data: it prints as Gremlin, and a planner
// can look inside. A mistake in making one is kept in [Predicate.Err], and fails the traversal that uses it.
type Predicate struct{ n *node }

type node struct {
	test     testFunc
	op       Op
	opaque   bool // it is or holds a Go function
	depth    int
	given    []graph.Value // as written, before a collection is unpacked
	operands []graph.Value
	parts    []Predicate
	err      error
}

var zeroNode = node{test: never, err: errors.New("the predicate is a zero value")}

func (p Predicate) node() *node {
	if p.n == nil {
		return &zeroNode
	}
	return p.n
}

// Test reports whether v passes. Nothing passes a predicate that has an error.
func (p Predicate) Test(v graph.Value) bool { return p.node().test(v) }

// Op returns the kind of test.
func (p Predicate) Op() Op { return p.node().op }

// Operands returns a copy of the values that the predicate compares with. And, Or and Not have none.
func (p Predicate) Operands() []graph.Value {
	operands := p.node().operands
	if operands == nil {
		return nil
	}
	return append(make([]graph.Value, 0, 2), operands...) // a fixed size can stay on the caller's stack
}

// Parts returns a copy of the predicates that And, Or or Not combines.
func (p Predicate) Parts() []Predicate { return slices.Clone(p.node().parts) }

// Err returns the first mistake in the predicate or its parts, such as a bad regular expression.
func (p Predicate) Err() error { return p.node().err }

// CallsGo reports whether the predicate is or holds a Go function, whose calls a planner should not add to or spare.
func (p Predicate) CallsGo() bool { return p.node().opaque }

// And returns a predicate that passes what passes both p and other.
func (p Predicate) And(other Predicate) Predicate { return And(p, other) }

// Or returns a predicate that passes what passes p or other.
func (p Predicate) Or(other Predicate) Predicate { return Or(p, other) }

// Negate returns a predicate that passes what p does not. See [Not].
func (p Predicate) Negate() Predicate { return Not(p) }

// Equal reports whether two predicates are written alike. One with a Go function equals only its copies.
func (p Predicate) Equal(other Predicate) bool {
	return p.n == other.n || !p.node().opaque && !other.node().opaque && p.String() == other.String()
}

// MapOperands returns the predicate as if each value given to it or its parts had been replace of that value.
func (p Predicate) MapOperands(replace func(graph.Value) graph.Value) Predicate {
	n := p.node()
	switch {
	case n.parts != nil:
		return combine(n.op, slice.Map(n.parts, func(part Predicate) Predicate { return part.MapOperands(replace) }))
	case len(n.given) > 0:
		return leaf(n.op, slice.Map(n.given, replace))
	}
	return p
}

// TestWith is Test with other operands, as where(eq("a")) needs. It calls resolve once for each operand, from
// left to right, and fails if any call reports false. For Within and Without, an operand that resolves to
// a list or set stands for its items.
func (p Predicate) TestWith(v graph.Value, resolve func(operand graph.Value) (graph.Value, bool)) bool {
	if p.Err() != nil {
		return false
	}
	passes, resolved := p.n.testWith(v, resolve)
	return passes && resolved
}

func (n *node) testWith(v graph.Value, resolve func(graph.Value) (graph.Value, bool)) (passes, resolved bool) {
	if n.op == OpFunc {
		return n.test(v), true
	}
	count := 0
	if n.parts != nil {
		for _, part := range n.parts {
			passes, resolved = part.n.testWith(v, resolve)
			if !resolved {
				return false, false
			} else if passes {
				count++
			}
		}
		return n.op == OpAnd && count == len(n.parts) || n.op == OpOr && count > 0 || n.op == OpNot && count == 0, true
	}
	r := &rules[n.op]
	var operands [2]graph.Value
	for i, operand := range n.operands {
		operand, resolved = resolve(operand)
		if !resolved {
			return false, false
		}
		if r.arity == anyArity {
			passes = passes || r.test(v, operand, operand)
		} else {
			operands[i] = operand
		}
	}
	if r.arity != anyArity {
		passes = r.test(v, operands[0], operands[1])
	}
	return passes != r.negated, true
}

// String returns the predicate as Gremlin text. A Go function is a placeholder that does not parse.
func (p Predicate) String() string { return string(p.appendText(nil)) }

func (p Predicate) appendText(b []byte) []byte {
	n := p.node()
	switch {
	case n.op == OpFunc:
		return append(b, literal.GoFunc...)
	case n.parts == nil && rules[n.op].class == "":
		return append(b, "<invalid>"...)
	case n.op == OpNot:
		return append(n.parts[0].appendText(append(b, "P.not("...)), ')')
	case n.parts != nil:
		b = n.parts[0].appendText(b)
		for _, part := range n.parts[1:] {
			b = append(part.appendText(fmt.Appendf(b, ".%s(", n.op)), ')')
		}
		return b
	}
	b = fmt.Appendf(b, "%s.%s(", rules[n.op].class, n.op)
	for i, v := range n.given {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = literal.Append(b, v)
	}
	return append(b, ')')
}

// New returns the predicate that an Op makes of its operands, for a caller that has the Op as data.
// And, Or, Not and Func do not take values, and cannot be made this way.
func New(op Op, operands ...graph.Value) Predicate {
	if int(op) >= len(rules) || rules[op].test == nil {
		return failed(OpInvalid, fmt.Errorf("the predicate %s cannot be made from values", op))
	}
	return leaf(op, slices.Clone(operands))
}

func failed(op Op, err error) Predicate { return Predicate{&node{op: op, test: never, err: err}} }

func fromGo(op Op, operands ...any) Predicate {
	given := make([]graph.Value, len(operands))
	for i, operand := range operands {
		var err error
		given[i], err = graph.ValueOf(operand)
		if err != nil {
			return failed(op, fmt.Errorf("%s(): %w", op, err))
		}
	}
	return leaf(op, given)
}

func leaf(op Op, given []graph.Value) Predicate {
	n := &node{op: op, given: given, operands: given}
	if rules[op].arity == anyArity && len(given) == 1 && kinds.IsCollection(given[0]) {
		n.operands = slices.AppendSeq(slices.Grow([]graph.Value(nil), given[0].Len()), given[0].Items())
	}
	var err error
	n.test, err = rules[op].bind(n.operands)
	if err != nil {
		n.test, n.err = never, fmt.Errorf("%s(): %w", op, err)
	}
	return Predicate{n}
}

func combine(op Op, parts []Predicate) Predicate {
	switch {
	case len(parts) == 0:
		return Const(op == OpAnd)
	case len(parts) == 1 && op != OpNot:
		return parts[0]
	}
	n := &node{op: op, parts: parts}
	for _, part := range parts {
		n.depth = max(n.depth, part.node().depth+1)
		n.opaque = n.opaque || part.node().opaque
		n.err = cmp.Or(n.err, part.Err())
	}
	switch {
	case n.depth > limit.MaxNesting:
		return failed(OpInvalid, fmt.Errorf("%w: a predicate is nested more than %d deep", limit.ErrExceeded, limit.MaxNesting))
	case n.err != nil:
		n.test = never
	default:
		n.test = n.testParts
	}
	return Predicate{n}
}

// testParts stops at the first part that settles the answer: one that fails for And, and one that passes for Or and Not.
func (n *node) testParts(v graph.Value) bool {
	decisive := n.op != OpAnd
	for _, part := range n.parts {
		if part.n.test(v) == decisive {
			return n.op == OpOr
		}
	}
	return n.op != OpOr
}
