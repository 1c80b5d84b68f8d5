package gremlinsyntax

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/program"
)

var errNumberRange = errors.New("out of range")

// integer = (digits | "0x" hex digits | "0" octal digits) ["b" | "s" | "i" | "l" | "n" | "u"]
// float   = [digits] ["." digits] ["e" ["+" | "-"] digits] ["f" | "d" | "m"]
//
// Letters may be in either case, and underscores may stand between digits.
var (
	integerForm = regexp.MustCompile(`^(0x[0-9a-f](?:[0-9a-f_]*[0-9a-f])?|0(?:[0-7_]*[0-7])?|[1-9](?:[0-9_]*[0-9])?)([bsilnu]?)$`)
	floatForm   = regexp.MustCompile(strings.ReplaceAll(`^((?:D|(?:D)?\.D)(?:e[+-]?D)?)([fdm]?)$`, "D", `[0-9](?:[0-9_]*[0-9])?`))
)

func parseNumber(sign, text string) (v graph.Value, err error) {
	if text == "Infinity" {
		f, err := strconv.ParseFloat(sign+text, 64)
		return graph.Float64(f), err
	}
	if len(text) > limit.NumberLength {
		return v, fmt.Errorf("%w: a number is longer than %d characters", limit.ErrExceeded, limit.NumberLength)
	}
	if text[0] != '0' && !strings.Contains(text, "_") {
		if n, err := strconv.ParseInt(sign+text, 10, 32); err == nil {
			return graph.Int32(int32(n)), nil
		}
	}
	lower := strings.ToLower(text)
	if m := integerForm.FindStringSubmatch(lower); m != nil {
		v, err = parseInteger(sign+strings.ReplaceAll(m[1], "_", ""), m[2])
	} else if m := floatForm.FindStringSubmatch(lower); m != nil && strings.ContainsAny(lower, ".efdm") {
		v, err = parseFloat(sign+strings.ReplaceAll(m[1], "_", ""), m[2])
	} else {
		return v, fmt.Errorf("%s is not a number", program.Shorten(text, 40))
	}
	if err != nil {
		return v, fmt.Errorf("%s%s is out of range for its type", sign, program.Shorten(text, 40))
	}
	return v, nil
}

// parseInteger gives an integer with no suffix the narrowest of 32 bits, 64 bits and any size.
func parseInteger(digits, suffix string) (graph.Value, error) {
	exact, _ := new(big.Int).SetString(digits, 0) // its form is checked
	n := exact.Int64()
	fits := func(most int64) bool { return exact.IsInt64() && -most-1 <= n && n <= most }
	switch {
	case suffix == "b" && fits(math.MaxInt8):
		return graph.Int8(int8(n)), nil
	case suffix == "s" && fits(math.MaxInt16):
		return graph.Int16(int16(n)), nil
	case (suffix == "i" || suffix == "") && fits(math.MaxInt32):
		return graph.Int32(int32(n)), nil
	case (suffix == "l" || suffix == "") && fits(math.MaxInt64):
		return graph.Int64(n), nil
	case suffix == "u" && exact.IsUint64():
		return graph.Uint64(exact.Uint64()), nil
	case suffix == "n" || suffix == "":
		return graph.BigInt(exact), nil
	}
	return graph.Value{}, errNumberRange
}

// parseFloat gives a float with no suffix 64 bits.
func parseFloat(digits, suffix string) (graph.Value, error) {
	switch suffix {
	case "m":
		d, _, err := apd.NewFromString(digits)
		return graph.Decimal(d), err
	case "f":
		f, err := strconv.ParseFloat(digits, 32)
		return graph.Float32(float32(f)), err
	}
	f, err := strconv.ParseFloat(digits, 64)
	return graph.Float64(f), err
}
