// Package formula reads and computes the arithmetic expressions of Gremlin's math step.
//
// Parse turns an expression into instructions for a stack: _ * 2 + a becomes _, 2, *, a, +. Eval runs those,
// without recursion or allocation, once for each gremlin.
package formula

import (
	"errors"
	"math"
	"slices"
)

// ErrDivideByZero is the error of a division, or a remainder, by zero.
var ErrDivideByZero = errors.New("division by zero")

// A Formula is a parsed expression. It is immutable.
type Formula struct {
	// Variables are the names in it, each once, in order of first appearance.
	Variables []string
	code      []instruction // in postfix order
}

// An instruction applies its function to the top of the stack or, if it has none, pushes a number.
type instruction struct {
	unary    func(x float64) float64
	binary   func(x, y float64) float64
	divides  bool
	variable int // from 1, or 0 for the constant
	constant float64
}

// Eval computes the formula from a value for each of its variables.
func (f *Formula) Eval(variables []float64) (float64, error) {
	stack := make([]float64, 0, 16)
	for i := range f.code {
		switch in, top := &f.code[i], len(stack)-1; {
		case in.unary != nil:
			stack[top] = in.unary(stack[top])
		case in.divides && stack[top] == 0:
			return 0, ErrDivideByZero
		case in.binary != nil:
			stack = append(stack[:top-1], in.binary(stack[top-1], stack[top]))
		case in.variable > 0:
			stack = append(stack, variables[in.variable-1])
		default:
			stack = append(stack, in.constant)
		}
	}
	return stack[0], nil
}

// A Stack is the room that [Formula.EvalColumns] works in. The zero Stack is ready.
type Stack struct{ columns [deepestColumns][]float64 }

const deepestColumns = 16

// IsShallow reports whether the formula fits a [Stack].
func (f *Formula) IsShallow() bool {
	depth := 0
	for _, in := range f.code {
		if in.binary != nil {
			depth--
		} else if in.unary == nil {
			depth++
		}
		if depth > deepestColumns {
			return false
		}
	}
	return true
}

// EvalColumns is Eval for n rows at once, with a column for each variable. The results are good until the stack is used again.
func (f *Formula) EvalColumns(stack *Stack, variables [][]float64, n int) ([]float64, error) {
	top := -1
	for _, in := range f.code {
		switch {
		case in.unary != nil:
			xs := stack.columns[top]
			for row, x := range xs {
				xs[row] = in.unary(x)
			}
		case in.divides && slices.Contains(stack.columns[top], 0):
			return nil, ErrDivideByZero
		case in.binary != nil:
			top--
			xs := stack.columns[top]
			for row, y := range stack.columns[top+1] {
				xs[row] = in.binary(xs[row], y)
			}
		case in.variable > 0:
			top++
			stack.columns[top] = append(stack.columns[top][:0], variables[in.variable-1]...)
		default:
			top++
			xs := slices.Grow(stack.columns[top][:0], n)[:n]
			for row := range xs {
				xs[row] = in.constant
			}
			stack.columns[top] = xs
		}
	}
	return stack.columns[0], nil
}

var operators = map[byte]instruction{
	'+': {binary: func(x, y float64) float64 { return x + y }},
	'-': {binary: func(x, y float64) float64 { return x - y }},
	'*': {binary: func(x, y float64) float64 { return x * y }},
	'/': {binary: func(x, y float64) float64 { return x / y }, divides: true},
	'%': {binary: math.Mod, divides: true},
	'^': {binary: math.Pow},
}

var functions = map[string]func(float64) float64{
	"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "signum": signum,
	"sqrt": math.Sqrt, "cbrt": math.Cbrt, "exp": math.Exp, "log": math.Log, "log10": log10, "log2": math.Log2,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
}

func negate(x float64) float64 { return -x }

func signum(x float64) float64 {
	if math.Abs(x) > 0 {
		return math.Copysign(1, x)
	}
	return 0
}

// log10 is exact for a power of ten, as math.Log10 is not, so that its floor counts digits.
func log10(x float64) float64 {
	y := math.Log10(x)
	if whole := math.Round(y); math.Abs(whole) < 300 && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}
