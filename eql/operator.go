package eql

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/syntax/eqlsyntax"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// An operator makes a term of its compiled arguments.
type operator = func(e *eqlsyntax.Expr, arguments []*term) *term

var operators = map[eqlsyntax.Op]operator{
	eqlsyntax.OpList:      list,
	eqlsyntax.OpParseDate: parseDate,

	"and": and,
	"or":  func(e *eqlsyntax.Expr, parts []*term) *term { return connective(e.Op, parts, true) },
	"not": not,

	"=":  equal,
	"!=": comparison(func(b *operand, a graph.Value) bool { return !b.equals(a) }),
	"<":  ordered(-1, -1),
	"<=": ordered(-1, 0),
	">":  ordered(1, 1),
	">=": ordered(0, 1),

	"in":    in,
	"notin": func(e *eqlsyntax.Expr, sides []*term) *term { return membership(e, sides, false) },

	"contains":    onText(strings.Contains),
	"containsnot": onText(func(s, part string) bool { return !strings.Contains(s, part) }),
	"beginswith":  onText(strings.HasPrefix),
	"endswith":    onText(strings.HasSuffix),
	"like":        like,

	"+":  arithmetic(func(a, b float64) (float64, error) { return a + b, nil }),
	"-":  arithmetic(func(a, b float64) (float64, error) { return a - b, nil }),
	"*":  arithmetic(func(a, b float64) (float64, error) { return a * b, nil }),
	"/":  arithmetic(func(a, b float64) (float64, error) { return a / b, nil }),
	"//": arithmetic(onIntegers(func(a, b float64) float64 { return (a - math.Mod(a, b)) / b })),
	"%":  arithmetic(onIntegers(math.Mod)),
}

// connective evaluates parts until one has the decisive truth.
func connective(op eqlsyntax.Op, parts []*term, decisive bool) *term {
	return logical(op, parts, func(run *pipe.Run) eval {
		values := startAll(run, parts)
		return func(g pipe.Gremlin) graph.Value {
			for _, value := range values {
				if truth(value(g)) == decisive || run.Stopped() {
					return graph.Bool(decisive)
				}
			}
			return graph.Bool(!decisive)
		}
	})
}

func and(e *eqlsyntax.Expr, parts []*term) *term {
	t := connective(e.Op, parts, false)
	t.conjuncts = parts
	for _, part := range parts {
		// Skipping nodes for a later part would hide this one's error, and only where there is an index.
		t.required = append(t.required, part.required...)
		if part.fallible {
			break
		}
	}
	return t
}

func not(e *eqlsyntax.Expr, parts []*term) *term {
	return logical(e.Op, parts, func(run *pipe.Run) eval {
		value := parts[0].start(run)
		return func(g pipe.Gremlin) graph.Value { return graph.Bool(!truth(value(g))) }
	})
}

// A relation compares the left side of an operator, a, with its right side, b.
type relation = func(b *operand, a graph.Value) bool

// comparison makes the operator of a relation that depends only on which side is the greater. Its left side may
// therefore be a bound in place of the exact value: see [term.roughlyBelow].
func comparison(holds relation) operator { return relating(holds, true) }

func relating(holds relation, byOrder bool) operator {
	return func(e *eqlsyntax.Expr, sides []*term) *term {
		if b := sides[1].operand(); b != nil {
			test := sieve{subject: sides[0], passes: func(a graph.Value) bool { return holds(b, a) }}
			if byOrder {
				test.number = b.number
			}
			return logical(e.Op, sides, func(run *pipe.Run) eval {
				left := sides[0].roughlyBelow(run, test.number)
				return func(g pipe.Gremlin) graph.Value { return graph.Bool(holds(b, left(g))) }
			}).sifting(test)
		}
		return logical(e.Op, sides, func(run *pipe.Run) eval {
			left, right, b := sides[0].start(run), sides[1].start(run), new(operand)
			return func(g pipe.Gremlin) graph.Value {
				a := left(g)
				*b = operandOf(right(g))
				return graph.Bool(holds(b, a))
			}
		})
	}
}

func ordered(low, high int) operator {
	return comparison(func(b *operand, a graph.Value) bool {
		order, ok := b.compare(a)
		return ok && low <= order && order <= high
	})
}

func onText(holds func(s, part string) bool) operator {
	return relating(func(b *operand, a graph.Value) bool {
		return !a.IsNull() && !b.value.IsNull() && holds(text(a), text(b.value))
	}, false)
}

func equal(e *eqlsyntax.Expr, sides []*term) *term {
	t := comparison((*operand).equals)(e, sides)
	if late := sides[1].late; late != nil && sides[0].attribute != "" && late.number.IsNull() {
		t.required = []need{{sides[0].attribute, late.texts[:]}}
	}
	for i, side := range sides {
		if other := sides[1-i].constant; other != nil {
			t.required = append(t.required, oneOf(side, graph.List(*other))...)
		}
	}
	return t
}

// oneOf returns what an index must find for a term to equal an item of a list. No index can serve a
// number, which equals texts without end: "7", "007", "7.0".
func oneOf(t *term, list graph.Value) []need {
	if t.attribute == "" {
		return nil
	}
	n := need{attribute: t.attribute}
	for item := range list.Items() {
		if item.IsNull() || !number(item).IsNull() {
			return nil
		}
		n.texts = append(n.texts, text(item))
	}
	return []need{n}
}

func in(e *eqlsyntax.Expr, sides []*term) *term {
	t := membership(e, sides, true)
	if fixed := sides[1].constant; fixed != nil && kinds.IsCollection(*fixed) {
		t.required = oneOf(sides[0], *fixed)
	}
	return t
}

func membership(e *eqlsyntax.Expr, sides []*term, wanted bool) *term {
	if fixed := sides[1].constant; fixed != nil && kinds.IsCollection(*fixed) {
		set := newValueSet(*fixed)
		return logical(e.Op, sides, func(run *pipe.Run) eval {
			left := sides[0].start(run)
			return func(g pipe.Gremlin) graph.Value { return graph.Bool(set.has(left(g)) == wanted) }
		}).sifting(sieve{subject: sides[0], passes: func(v graph.Value) bool { return set.has(v) == wanted }})
	}
	return fallible(e, sides, func(v, list graph.Value) (graph.Value, error) {
		if !kinds.IsCollection(list) {
			return graph.Value{}, fmt.Errorf("%s needs a list on its right, not %s", e.Op, found(sides[1], list))
		}
		sought := operandOf(v)
		for i := range list.Len() {
			if sought.equals(list.At(i)) {
				return graph.Bool(wanted), nil
			}
		}
		return graph.Bool(!wanted), nil
	})
}

// fallible applies a function whose error ends the run. A plan serves one run at a time, so the function may keep state.
func fallible(e *eqlsyntax.Expr, sides []*term, apply func(a, b graph.Value) (graph.Value, error)) *term {
	t := compound(e.Op, sides, func(run *pipe.Run) eval {
		left, right := sides[0].start(run), sides[1].start(run)
		return func(g pipe.Gremlin) graph.Value {
			v, err := apply(left(g), right(g))
			if err != nil {
				run.Fail(&eqlsyntax.Error{At: e.At, Err: err})
			}
			return v
		}
	})
	t.fallible = true
	return t
}

// found describes the value of a term for an error.
func found(t *term, v graph.Value) string {
	if t.constant != nil {
		return describe(v)
	}
	return fmt.Sprintf("%s, the value of %.60s", describe(v), t.name)
}

func like(e *eqlsyntax.Expr, sides []*term) *term {
	var last *regexp.Regexp
	compile := func(pattern graph.Value) (err error) {
		if source := text(pattern); last == nil || last.String() != source {
			last, err = regexp.Compile(source)
		}
		return err
	}
	t := fallible(e, sides, func(v, pattern graph.Value) (graph.Value, error) {
		if err := compile(pattern); err != nil {
			return graph.Value{}, fmt.Errorf("like: %w", err)
		}
		return graph.Bool(!v.IsNull() && !pattern.IsNull() && last.MatchString(text(v))), nil
	})
	if fixed := sides[1].constant; fixed != nil && compile(*fixed) == nil {
		t.fallible, t.boolean = sides[0].fallible, true
	}
	return t
}

func arithmetic(apply func(a, b float64) (float64, error)) operator {
	return func(e *eqlsyntax.Expr, sides []*term) *term {
		if len(sides) == 1 { // a sign
			sides = []*term{constant(graph.Int64(0)), sides[0]}
		}
		compute := func(a, b graph.Value) (graph.Value, error) {
			var numbers [2]float64
			for i, v := range [...]graph.Value{a, b} {
				n := number(v)
				numbers[i] = n.Float()
				if n.IsNull() {
					return n, fmt.Errorf("%s needs numbers, not %s", e.Op, found(sides[i], v))
				}
			}
			result, err := apply(numbers[0], numbers[1])
			return graph.Float64(result), err
		}
		return folded(e, sides, compute)
	}
}

// folded is [fallible], except that two constants give a constant.
func folded(e *eqlsyntax.Expr, sides []*term, apply func(a, b graph.Value) (graph.Value, error)) *term {
	if a, b := sides[0].constant, sides[1].constant; a != nil && b != nil {
		if v, err := apply(*a, *b); err == nil {
			return constant(v)
		}
	}
	return fallible(e, sides, apply)
}

func onIntegers(apply func(a, b float64) float64) func(a, b float64) (float64, error) {
	return func(a, b float64) (float64, error) {
		if math.Trunc(b) == 0 {
			return 0, errors.New("integer division by zero")
		}
		return apply(math.Trunc(a), math.Trunc(b)), nil
	}
}

func parseDate(e *eqlsyntax.Expr, arguments []*term) *term {
	if len(arguments) == 1 {
		arguments = append(arguments, constant(graph.String(time.RFC3339)))
	}
	return folded(e, arguments, func(date, layout graph.Value) (graph.Value, error) {
		if date.Kind() == graph.KindTime {
			return graph.Int64(date.Time().Unix()), nil
		}
		// Plain time.Parse would read the name of a zone by the machine's own.
		t, err := time.ParseInLocation(text(layout), text(date), time.UTC)
		if err != nil || date.IsNull() {
			return graph.Value{}, fmt.Errorf("@parseDate needs a date in the layout %s, not %s", describe(layout), found(arguments[0], date))
		}
		return graph.Int64(t.Unix()), nil
	})
}
