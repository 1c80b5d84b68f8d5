package formula_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/values/formula"
)

var values = map[string]float64{
	"1 + 2 * 3": 7, "(1 + 2) * [3]": 9, "8 - 2 - 1": 5, "8 / 2 / 2": 2, "-7 % 4": -3, "2 ^ 3 ^ 2": 512, "-2 ^ 2": -4,
	"2 ^ -1": 0.5, "1 - -+1": 2, ".5e1 + 1.": 6, "b / a + b": 3, "sqrt(b + 2) + 5": 7, "2 * sqrt 4 + 5": 6,
	"floor(log10(1000))": 3, "log2(8)": 3, "signum(-_) + signum(0)": -1, "abs(-2) ^ 2": 4, "cosine + 1": 3,
}

func TestEval(t *testing.T) {
	for text, want := range values {
		f, err := formula.Parse(text, 10)
		require.NoError(t, err, text)
		got, err := f.Eval([]float64{2, 2})
		require.NoError(t, err, text)
		assert.InDelta(t, want, got, 0, text)
	}
}

func TestVariablesAreInOrderOfAppearance(t *testing.T) {
	f, err := formula.Parse("b + sin(_) * b - a1", 10)
	require.NoError(t, err)
	assert.Equal(t, []string{"b", "_", "a1"}, f.Variables)
}

func TestMistakes(t *testing.T) {
	for text, message := range map[string]string{
		"": "found the end", "1 +": "character 4", "(1": `expected ")"`, "2 a": "expected an operator", "é ? 1": "character 3",
		"sine(1)": "not a known function", "1e999": "out of range", "1\x00": "expected an operator",
	} {
		_, err := formula.Parse(text, 10)
		assert.ErrorContains(t, err, message, text)
	}
}

func TestOnlyNestingIsLimited(t *testing.T) {
	for _, opening := range []string{"(", "-", "2^", "sin "} {
		_, err := formula.Parse(strings.Repeat(opening, 100_000)+"1", 100)
		assert.ErrorIs(t, err, limit.ErrExceeded, opening)
	}
	f, err := formula.Parse(strings.Repeat("1+", 10_000)+"1", 100)
	require.NoError(t, err)
	sum, err := f.Eval(nil)
	require.NoError(t, err)
	assert.InDelta(t, 10_001, sum, 0)
}

func FuzzParse(f *testing.F) {
	for text := range values {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := formula.Parse(text, 50)
		if err != nil {
			return
		}
		_, err = parsed.Eval(make([]float64, len(parsed.Variables)))
		if err != nil {
			require.ErrorIs(t, err, formula.ErrDivideByZero)
		}
		bracketed, err := formula.Parse("("+text+")", 51)
		require.NoError(t, err)
		assert.Equal(t, parsed.Variables, bracketed.Variables)
	})
}
