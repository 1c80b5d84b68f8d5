package funcs

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// An Op says what kind of test a [Predicate] is.
type Op uint8

// There is an Op for each function that makes a predicate. [Func] and [On] are both OpFunc.
const (
	OpInvalid Op = iota // the zero Predicate
	OpEq
	OpNeq
	OpLt
	OpLte
	OpGt
	OpGte
	OpBetween
	OpInside
	OpOutside
	OpWithin
	OpWithout
	OpContaining
	OpNotContaining
	OpStartingWith
	OpNotStartingWith
	OpEndingWith
	OpNotEndingWith
	OpRegex
	OpNotRegex
	OpTypeOf
	OpConst
	OpHasData
	OpHasProp
	OpAnd
	OpOr
	OpNot
	OpFunc
)

// String returns the name that the predicate has in Gremlin text.
func (op Op) String() string {
	if int(op) >= len(rules) {
		op = OpInvalid
	}
	return rules[op].name
}

type testFunc = func(graph.Value) bool

// A rule defines an Op that takes values as operands.
type rule struct {
	class, name string
	arity       int // or anyArity
	// test takes up to two operands. A rule of any arity is tried with each in turn.
	test func(v, a, b graph.Value) bool
	// prepare checks the operands, and may return a faster form of test.
	prepare func(operands []graph.Value) (testFunc, error)
	negated bool
}

const anyArity = -1

var rules = [...]rule{
	OpInvalid:         {name: "invalid"},
	OpEq:              {"P", "eq", 1, equal, nil, false},
	OpNeq:             {"P", "neq", 1, equal, nil, true},
	OpLt:              {"P", "lt", 1, func(v, a, _ graph.Value) bool { return less(v, a) }, comparing(below), false},
	OpLte:             {"P", "lte", 1, func(v, a, _ graph.Value) bool { return atMost(v, a) }, comparing(below | level), false},
	OpGt:              {"P", "gt", 1, func(v, a, _ graph.Value) bool { return less(a, v) }, comparing(above), false},
	OpGte:             {"P", "gte", 1, func(v, a, _ graph.Value) bool { return atMost(a, v) }, comparing(above | level), false},
	OpBetween:         {"P", "between", 2, func(v, a, b graph.Value) bool { return atMost(a, v) && less(v, b) }, bounded(above | level), false},
	OpInside:          {"P", "inside", 2, func(v, a, b graph.Value) bool { return less(a, v) && less(v, b) }, bounded(above), false},
	OpOutside:         {"P", "outside", 2, func(v, a, b graph.Value) bool { return less(v, a) || less(b, v) }, nil, false},
	OpWithin:          {"P", "within", anyArity, member, prepareWithin, false},
	OpWithout:         {"P", "without", anyArity, member, prepareWithin, true},
	OpContaining:      {"TextP", "containing", 1, onText(strings.Contains), prepareText(strings.Contains), false},
	OpNotContaining:   {"TextP", "notContaining", 1, onText(strings.Contains), prepareText(strings.Contains), true},
	OpStartingWith:    {"TextP", "startingWith", 1, onText(strings.HasPrefix), prepareText(strings.HasPrefix), false},
	OpNotStartingWith: {"TextP", "notStartingWith", 1, onText(strings.HasPrefix), prepareText(strings.HasPrefix), true},
	OpEndingWith:      {"TextP", "endingWith", 1, onText(strings.HasSuffix), prepareText(strings.HasSuffix), false},
	OpNotEndingWith:   {"TextP", "notEndingWith", 1, onText(strings.HasSuffix), prepareText(strings.HasSuffix), true},
	OpRegex:           {"TextP", "regex", 1, onText(matches), prepareRegex, false},
	OpNotRegex:        {"TextP", "notRegex", 1, onText(matches), prepareRegex, true},
	OpTypeOf:          {"P", "typeOf", 1, hasType, prepareTypeOf, false},
	OpConst:           {"P", "const", 1, func(_, a, _ graph.Value) bool { return a.Bool() }, needBool, false},
	OpHasData:         {"P", "hasData", 1, hasData, nil, false},
	OpHasProp:         {"P", "hasProp", 1, hasProp, nil, false},
	OpAnd:             {name: "and"},
	OpOr:              {name: "or"},
	OpNot:             {name: "not"},
	OpFunc:            {name: "func"},
}

// bind returns the rule's test for fixed operands.
func (r *rule) bind(operands []graph.Value) (_ testFunc, err error) {
	var test testFunc
	if r.arity != anyArity && len(operands) != r.arity {
		return nil, fmt.Errorf("it takes %s, and has %d", [...]string{1: "one value", 2: "two values"}[r.arity], len(operands))
	}
	if r.prepare != nil {
		test, err = r.prepare(operands)
		if err != nil {
			return nil, err
		}
	}
	switch {
	case test == nil:
		a, b := operands[0], operands[len(operands)-1]
		return func(v graph.Value) bool { return r.test(v, a, b) != r.negated }, nil
	case r.negated:
		return func(v graph.Value) bool { return !test(v) }, nil
	}
	return test, nil
}

func equal(v, a, _ graph.Value) bool { return Equal(v, a) }

func less(a, b graph.Value) bool {
	c, ok := Compare(a, b)
	return ok && c < 0
}

func atMost(a, b graph.Value) bool {
	c, ok := Compare(a, b)
	return ok && c <= 0
}

func member(v, of, _ graph.Value) bool {
	if !kinds.IsCollection(of) {
		return Equal(v, of)
	}
	for i := range of.Len() {
		if Equal(v, of.At(i)) {
			return true
		}
	}
	return false
}

func prepareWithin(operands []graph.Value) (testFunc, error) {
	const few = 8
	if len(operands) <= few {
		return func(v graph.Value) bool { return contains(operands, v) }, nil
	}
	byHash := make(map[uint64][]graph.Value, len(operands))
	for _, operand := range operands {
		hash := operand.Hash()
		byHash[hash] = append(byHash[hash], operand)
	}
	return func(v graph.Value) bool { return contains(byHash[v.Hash()], v) }, nil
}

func contains(values []graph.Value, v graph.Value) bool {
	return slices.ContainsFunc(values, func(item graph.Value) bool { return Equal(v, item) })
}

func onText(test func(s, operand string) bool) func(v, a, b graph.Value) bool {
	return func(v, a, _ graph.Value) bool {
		return v.Kind() == graph.KindString && a.Kind() == graph.KindString && test(v.Text(), a.Text())
	}
}

func prepareText(test func(s, operand string) bool) func([]graph.Value) (testFunc, error) {
	return func(operands []graph.Value) (testFunc, error) {
		_, err := needString(operands)
		operand := operands[0].Text()
		return func(v graph.Value) bool { return v.Kind() == graph.KindString && test(v.Text(), operand) }, err
	}
}

func needString(operands []graph.Value) (testFunc, error) {
	if kind := operands[0].Kind(); kind != graph.KindString {
		return nil, fmt.Errorf("it takes a string, not %s", kind)
	}
	return nil, nil
}

func needBool(operands []graph.Value) (testFunc, error) {
	if operands[0].Kind() != graph.KindBool {
		return nil, errors.New("it takes true or false")
	}
	return nil, nil
}

func prepareRegex(operands []graph.Value) (testFunc, error) {
	if _, err := needString(operands); err != nil {
		return nil, err
	}
	re, err := compileRegex(operands[0].Text())
	if err != nil {
		return nil, err
	}
	return func(v graph.Value) bool { return v.Kind() == graph.KindString && re.MatchString(v.Text()) }, nil
}

func matches(s, pattern string) bool {
	re, err := compileRegex(pattern)
	return err == nil && re.MatchString(s)
}

// regexToken matches an escape, a POSIX class in Go's spelling, or a bracket.
var regexToken = regexp.MustCompile(`\\Q.*?(?:\\E|$)|\\(?:u[[:xdigit:]]{4}|[pP]\{[A-Za-z]+\}|.)|\[:\^?[a-z]+:\]|\[\^?\]?|\]`)

// posixClasses are those of Java's that package regexp has no class of the same name for.
var posixClasses = strings.Fields("Lower Upper Alpha Alnum Graph Print Blank XDigit Space")

// compileRegex also accepts Java's \uXXXX and its classes such as \p{Alpha}, which queries written for TinkerPop use.
func compileRegex(pattern string) (*regexp.Regexp, error) {
	inBrackets := false
	return regexp.Compile(regexToken.ReplaceAllStringFunc(pattern, func(token string) string {
		switch {
		case token == "]":
			inBrackets = false
		case token[0] == '[' && !strings.HasSuffix(token, ":]"):
			inBrackets = !inBrackets || !strings.HasSuffix(token, "]") // a ] straight after the opening one is itself
		case strings.HasPrefix(token, `\u`) && len(token) == len(`\uXXXX`):
			return `\x{` + token[2:] + `}`
		case len(token) > len(`\p{}`) && strings.EqualFold(token[:3], `\p{`):
			return posixClass(token, inBrackets)
		}
		return token
	}))
}

// posixClass returns Go's spelling of \p{Name} or \P{Name}, and leaves a class of Unicode as it is.
func posixClass(token string, inBrackets bool) string {
	name := token[len(`\p{`) : len(token)-1]
	if !slices.Contains(posixClasses, name) {
		return token
	}
	if token[1] == 'P' {
		name = "^" + name
	}
	class := "[:" + strings.ToLower(name) + ":]"
	if inBrackets {
		return class
	}
	return "[" + class + "]"
}
