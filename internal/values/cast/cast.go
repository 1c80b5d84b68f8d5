// Package cast converts values from one kind to another by Gremlin's rules.
package cast

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
)

var javaNames = map[graph.Kind]string{
	graph.KindBool: "Boolean", graph.KindInt8: "Byte", graph.KindInt16: "Short", graph.KindInt32: "Integer",
	graph.KindInt64: "Long", graph.KindBigInt: "BigInteger", graph.KindFloat32: "Float", graph.KindFloat64: "Double",
	graph.KindDecimal: "BigDecimal", graph.KindList: "ArrayList", graph.KindNode: "Vertex",
}

// typeName names a kind as the errors of other Gremlin engines do, which applications match.
func typeName(kind graph.Kind) string {
	if name, ok := javaNames[kind]; ok {
		return name
	}
	return kind.String()
}

// Bool converts a bool, a number, which is true unless it is zero or NaN, or the text true or false.
func Bool(v graph.Value) (graph.Value, error) {
	switch text := strings.TrimSpace(v.Text()); {
	case v.Kind() == graph.KindBool:
		return v, nil
	case v.Kind().IsNumber():
		return graph.Bool(math.Abs(v.Float()) > 0), nil
	case strings.EqualFold(text, "true"):
		return graph.Bool(true), nil
	case strings.EqualFold(text, "false"):
		return graph.Bool(false), nil
	}
	return v, fmt.Errorf("can't parse %.60s as Boolean. It needs a number, or the text true or false", v)
}

// Text writes a value as text. A time leaves out the seconds and the groups of three decimals that it does not need.
func Text(v graph.Value) string {
	if v.Kind() != graph.KindTime {
		return v.String()
	}
	t, seconds := v.Time(), ":05.000000000"
	switch nanos := t.Nanosecond(); {
	case nanos == 0 && t.Second() == 0:
		seconds = ""
	case nanos == 0:
		seconds = ":05"
	case nanos%1e6 == 0:
		seconds = ":05.000"
	case nanos%1e3 == 0:
		seconds = ":05.000000"
	}
	zone := "Z07:00"
	if _, offset := t.Zone(); offset%60 != 0 {
		zone += ":00"
	}
	return t.Format("2006-01-02T15:04" + seconds + zone)
}

// Number converts a number, a time, which gives its milliseconds since 1970, or the text of a number.
// The result is of the kind to. If that is KindNull, a number keeps its kind and text gets the narrowest that suits it.
// Null stays null.
func Number(v graph.Value, to graph.Kind) (_ graph.Value, err error) {
	switch kind := v.Kind(); {
	case kind == graph.KindNull:
		return v, nil
	case kind == graph.KindTime:
		v = graph.Int64(v.Time().UnixMilli())
	case kind == graph.KindString:
		v, err = parseNumber(v.Text(), to)
		if err != nil {
			return v, err
		}
	case !kind.IsNumber():
		return v, fmt.Errorf("can't parse type %s as number. It needs a number, a string or a time", typeName(kind))
	}
	if to == graph.KindNull || to == v.Kind() {
		return v, nil
	}
	converted, fits := convert(v, to)
	if !fits {
		return v, fmt.Errorf("can't convert number of type %s to %s due to overflow. It is %.60s", typeName(v.Kind()), typeName(to), v)
	}
	return converted, nil
}

// numberForm captures a sign, and then hexadecimal digits, or an integer and its suffix, or a real number and its suffix.
var numberForm = regexp.MustCompile(`^([+-]?)(?:(?:0x|#)([0-9a-f]+)|([0-9]+)(l?)|((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)([fd]?))$`)

func parseNumber(text string, to graph.Kind) (graph.Value, error) {
	if len(text) > limit.NumberLength {
		return graph.Value{}, fmt.Errorf("%w: a number is longer than %d characters", limit.ErrExceeded, limit.NumberLength)
	}
	if n, err := strconv.ParseInt(text, 10, 32); err == nil {
		return graph.Int32(int32(n)), nil
	}
	if m := numberForm.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text))); m != nil {
		switch sign, hex, whole, long, real, suffix := m[1], m[2], m[3], m[4], m[5], m[6]; {
		case hex != "":
			return parseInteger(sign+hex, 16, false), nil
		case whole != "":
			return parseInteger(sign+whole, 10, long != ""), nil
		default:
			if v, ok := parseReal(sign+real, suffix == "f", to); ok {
				return v, nil
			}
		}
	}
	return graph.Value{}, fmt.Errorf("can't parse string '%.60s' as number. It needs a form such as 12, 0x1F or 1.5e3", text)
}

func parseInteger(digits string, base int, long bool) graph.Value {
	n, _ := new(big.Int).SetString(digits, base) // its form is checked
	switch {
	case !n.IsInt64():
		return graph.BigInt(n)
	case long || n.Int64() != int64(int32(n.Int64())):
		return graph.Int64(n.Int64())
	}
	return graph.Int32(int32(n.Int64()))
}

// parseReal gives a float, unless that is out of range or would lose digits that the wanted kind keeps.
func parseReal(digits string, single bool, to graph.Kind) (graph.Value, bool) {
	if f, err := strconv.ParseFloat(digits, 64); err == nil && (to == graph.KindNull || to.IsFloat()) {
		if single && !math.IsInf(float64(float32(f)), 0) {
			return graph.Float32(float32(f)), true
		}
		return graph.Float64(f), true
	}
	d, _, err := apd.NewFromString(digits)
	return graph.Decimal(d), err == nil
}

// convert gives a number another kind. Making an integer drops the fraction.
func convert(v graph.Value, to graph.Kind) (_ graph.Value, fits bool) {
	f := v.Float()
	infinite := v.Kind().IsFloat() && math.IsInf(f, 0)
	switch to {
	case graph.KindFloat64:
		return graph.Float64(f), infinite || !math.IsInf(f, 0)
	case graph.KindFloat32:
		return graph.Float32(float32(f)), infinite || !math.IsInf(float64(float32(f)), 0)
	case graph.KindDecimal:
		d, _, err := apd.NewFromString(v.String())
		return graph.Decimal(d), err == nil && d.Form == apd.Finite
	}
	if v.Kind().IsInt() && to.IsInt() {
		return Int(v.Int(), to)
	}
	n := truncate(v)
	switch {
	case n == nil:
		return v, false
	case to == graph.KindBigInt:
		return graph.BigInt(n), true
	case to == graph.KindUint64:
		return graph.Uint64(n.Uint64()), n.IsUint64()
	}
	converted, fits := Int(n.Int64(), to)
	return converted, fits && n.IsInt64()
}

// Int returns n as a signed integer of a kind, and whether it fits.
func Int(n int64, to graph.Kind) (_ graph.Value, fits bool) {
	v := graph.Int64(n)
	switch to {
	case graph.KindInt8:
		v = graph.Int8(int8(n))
	case graph.KindInt16:
		v = graph.Int16(int16(n))
	case graph.KindInt32:
		v = graph.Int32(int32(n))
	}
	return v, v.Int() == n
}

// truncate returns a number without its fraction, or nil if it is not finite.
func truncate(v graph.Value) *big.Int {
	switch f := v.Float(); {
	case v.Kind() == graph.KindDecimal:
		var whole, fraction apd.Decimal
		v.Decimal().Modf(&whole, &fraction)
		n, _ := new(big.Int).SetString(whole.Text('f'), 10)
		return n
	case !v.Kind().IsFloat():
		return v.BigInt()
	case math.IsNaN(f):
		return nil
	default:
		n, _ := big.NewFloat(f).Int(nil)
		return n
	}
}

// Time converts a time, ISO 8601 text, or an integer of milliseconds since 1970.
func Time(v graph.Value) (graph.Value, error) {
	switch n := v.BigInt(); {
	case v.Kind() == graph.KindTime:
		return v, nil
	case n != nil && n.IsInt64():
		return graph.Time(time.UnixMilli(n.Int64()).UTC()), nil
	case v.Kind() == graph.KindString:
		if t, err := ParseTime(v.Text()); err == nil {
			return t, nil
		}
	}
	return v, fmt.Errorf("can't parse %.60s as a date: it needs ISO 8601 text, or whole milliseconds since 1970", v)
}

var timeLayouts = func() []string {
	var layouts []string
	for _, clock := range []string{"T15:04:05", "T15:04"} {
		for _, zone := range []string{"Z07:00", "", "Z0700", "Z07", "Z07:00:00", "Z070000"} {
			layouts = append(layouts, time.DateOnly+clock+zone)
		}
	}
	return append(layouts, time.DateOnly, "2006-01")
}()

// ParseTime reads an ISO 8601 date or time, which is in UTC unless it says otherwise.
func ParseTime(s string) (graph.Value, error) {
	for _, layout := range timeLayouts {
		const maxOffset = 18 * 60 * 60
		t, err := time.Parse(layout, s)
		if _, offset := t.Zone(); err == nil && -maxOffset <= offset && offset <= maxOffset {
			return graph.Time(t), nil
		}
	}
	return graph.Value{}, errors.New("must be an ISO 8601 date or time, such as 2024-03-22 or 2024-03-22T10:30:00Z")
}
