package funcs

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
)

// ErrArithmetic is wrapped by the errors for an overflow, a division by zero and an operand that is no number.
var ErrArithmetic = errors.New("arithmetic error")

var errDivideByZero = fmt.Errorf("%w: division by zero", ErrArithmetic)

// maxBigBits stops repeated multiplication before it takes all memory.
const maxBigBits = 1 << 20

// Add returns a + b by Gremlin's rules, which [Sub], [Mul] and [Div] share.
//
// The result is as wide as the wider operand, and a float or decimal if either is: an int32 and a float32
// give a float32, an int64 and a float32 a float64, a big integer and a float a decimal. A result that does
// not fit is widened, up to 64 bits. Past that a float is infinite and an integer is an error.
// If either operand is null, the result is a.
//
// Gremlin has no unsigned integers. Here a uint64 with any fixed-size integer gives a uint64, or an int64
// if the result is negative.
func Add(a, b graph.Value) (graph.Value, error) { return addition.apply(a, b) }

// Sub returns a - b. See [Add] for the type of the result.
func Sub(a, b graph.Value) (graph.Value, error) { return subtraction.apply(a, b) }

// Mul returns a * b. See [Add] for the type of the result.
func Mul(a, b graph.Value) (graph.Value, error) { return multiplication.apply(a, b) }

// Div returns a / b. See [Add] for the type of the result. Integers divide toward zero, and only a float
// can be divided by zero. A decimal quotient that does not end is rounded half up, to at least ten places.
func Div(a, b graph.Value) (graph.Value, error) {
	if b.Kind().IsNumber() && a.Kind().IsNumber() && !commonKind(a.Kind(), b.Kind()).IsFloat() && Equal(b, graph.Int8(0)) {
		return graph.Value{}, errDivideByZero
	}
	return division.apply(a, b)
}

// An operation is one operator in each representation of numbers.
type operation struct {
	symbol   string
	ints     func(x, y int64) (result int64, fits bool)
	floats   func(x, y float64) float64
	bigInts  func(result, x, y *big.Int) *big.Int
	decimals func(c *apd.Context, result, x, y *apd.Decimal) (apd.Condition, error)
}

var (
	addition = operation{"+",
		func(x, y int64) (int64, bool) { r := x + y; return r, (x^r)&(y^r) >= 0 },
		func(x, y float64) float64 { return x + y },
		(*big.Int).Add, (*apd.Context).Add}
	subtraction = operation{"-",
		func(x, y int64) (int64, bool) { r := x - y; return r, (x^y)&(x^r) >= 0 },
		func(x, y float64) float64 { return x - y },
		(*big.Int).Sub, (*apd.Context).Sub}
	multiplication = operation{"*",
		func(x, y int64) (int64, bool) {
			r := x * y
			return r, x == 0 || r/x == y && (x != -1 || y != math.MinInt64)
		},
		func(x, y float64) float64 { return x * y },
		(*big.Int).Mul, (*apd.Context).Mul}
	division = operation{"/",
		func(x, y int64) (int64, bool) { return x / y, x != math.MinInt64 || y != -1 },
		func(x, y float64) float64 { return x / y },
		(*big.Int).Quo, divideDecimals}
)

func (op *operation) apply(a, b graph.Value) (graph.Value, error) {
	ka, kb := a.Kind(), b.Kind()
	switch {
	case ka.IsInt() && kb.IsInt():
		n, fits := op.ints(a.Int(), b.Int())
		if !fits {
			return graph.Value{}, op.overflow(a, b)
		}
		return narrowest(max(ka, kb), n), nil
	case ka == graph.KindFloat64 && kb == graph.KindFloat64:
		return graph.Float64(op.floats(a.Float(), b.Float())), nil
	case a.IsNull() || b.IsNull():
		return a, nil
	case !ka.IsNumber() || !kb.IsNumber():
		return graph.Value{}, fmt.Errorf("%w: %s %s %s needs two numbers", ErrArithmetic, ka, op.symbol, kb)
	}
	switch kind := commonKind(ka, kb); {
	case kind == graph.KindUint64, kind == graph.KindBigInt:
		return op.applyBig(kind, a, b)
	case kind == graph.KindDecimal && isFinite(a) && isFinite(b):
		var result apd.Decimal
		if _, err := op.decimals(&apd.BaseContext, &result, printedDecimal(a), printedDecimal(b)); err != nil {
			return graph.Value{}, fmt.Errorf("%w: %w", ErrArithmetic, err)
		}
		result.Negative = result.Negative && !result.IsZero()
		return graph.Decimal(&result), nil
	case kind == graph.KindFloat32:
		f := float32(op.floats(float64(float32(a.Float())), float64(float32(b.Float()))))
		if !math.IsInf(float64(f), 0) {
			return graph.Float32(f), nil
		}
	}
	return graph.Float64(op.floats(a.Float(), b.Float())), nil
}

func (op *operation) applyBig(kind graph.Kind, a, b graph.Value) (graph.Value, error) {
	n := op.bigInts(new(big.Int), a.BigInt(), b.BigInt())
	switch {
	case n.BitLen() > maxBigBits:
		return graph.Value{}, fmt.Errorf("%w: an integer of more than %d bits", limit.ErrExceeded, maxBigBits)
	case kind == graph.KindBigInt:
		return graph.BigInt(n), nil
	case n.IsUint64():
		return graph.Uint64(n.Uint64()), nil
	case n.IsInt64():
		return graph.Int64(n.Int64()), nil
	}
	return graph.Value{}, op.overflow(a, b)
}

func (op *operation) overflow(a, b graph.Value) error {
	return fmt.Errorf("%w: long overflow: %s %s %s does not fit in 64 bits", ErrArithmetic, a, op.symbol, b)
}

// narrowest returns n as the narrowest integer that holds it and is at least as wide as kind.
func narrowest(kind graph.Kind, n int64) graph.Value {
	switch {
	case kind == graph.KindInt64 || n != int64(int32(n)):
		return graph.Int64(n)
	case kind == graph.KindInt32 || n != int64(int16(n)):
		return graph.Int32(int32(n))
	case kind == graph.KindInt16 || n != int64(int8(n)):
		return graph.Int16(int16(n))
	}
	return graph.Int8(int8(n))
}

// commonKind returns the kind that two kinds of number are promoted to.
func commonKind(a, b graph.Kind) graph.Kind {
	low, high := min(a, b), max(a, b)
	switch {
	case high.IsFloat() && low == graph.KindBigInt:
		return graph.KindDecimal
	case high == graph.KindFloat32 && (low == graph.KindInt64 || low == graph.KindUint64):
		return graph.KindFloat64
	}
	return high
}

func isFinite(v graph.Value) bool {
	if v.Kind() == graph.KindDecimal {
		return v.Decimal().Form == apd.Finite
	}
	return !v.Kind().IsFloat() || !math.IsInf(v.Float(), 0) && !math.IsNaN(v.Float())
}

// printedDecimal converts a number for arithmetic. A float becomes the decimal that it prints as, without the
// noise of its binary digits.
func printedDecimal(v graph.Value) *apd.Decimal {
	if !v.Kind().IsFloat() {
		return toDecimal(v)
	}
	d, _, _ := apd.NewFromString(v.String()) // every float's text is a decimal
	return d
}

// toDecimal converts a number for comparing. A float with a fraction becomes the decimal that it prints as, so that
// 0.1 equals the decimal 0.1.
func toDecimal(v graph.Value) *apd.Decimal {
	n := v.BigInt()
	switch f := v.Float(); {
	case v.Kind() == graph.KindDecimal:
		return v.Decimal()
	case n != nil:
	case math.Abs(f) >= exactFloats && !math.IsInf(f, 0):
		n, _ = big.NewFloat(f).Int(nil)
	default:
		d, _, _ := apd.NewFromString(graph.Float64(f).String()) // every float's text is a decimal
		return d
	}
	return apd.NewWithBigInt(new(apd.BigInt).SetMathBigInt(n), 0)
}

func divideDecimals(c *apd.Context, result, x, y *apd.Decimal) (apd.Condition, error) {
	const extraDigits = 10
	// A quotient that ends has fewer than four more digits than x for each digit of y.
	condition, err := c.WithPrecision(uint32(x.NumDigits()+4*y.NumDigits())).Quo(result, x, y)
	if err != nil {
		return condition, err
	}
	var exponent int32
	if condition.Inexact() {
		precision := max(x.NumDigits(), y.NumDigits()) + extraDigits
		condition, err = c.WithPrecision(uint32(precision)).Quo(result, x, y)
		if err != nil {
			return condition, err
		}
		exponent = max(result.Exponent, min(x.Exponent, y.Exponent, -extraDigits))
	} else {
		result.Reduce(result)
		exponent = min(result.Exponent, x.Exponent-y.Exponent)
	}
	digits := result.NumDigits() + int64(max(0, result.Exponent-exponent)) + 1
	return c.WithPrecision(uint32(digits)).Quantize(result, result, exponent)
}
