package codec

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

func TestTheWidthOfAnIntegerMeansNothing(t *testing.T) {
	for _, message := range []string{"\x07", "\xcc\x07", "\xd1\x00\x07", "\xcf\x00\x00\x00\x00\x00\x00\x00\x07"} {
		d := NewDecoder([]byte(message))
		assert.True(t, graph.Int64(7).Equal(d.Value()), "%x", message)
		assert.NoError(t, d.Finish())
	}
}

func TestMalformedValues(t *testing.T) {
	for name, message := range map[string]string{
		"nothing":                  "",
		"an int above int64":       "\xcf\x80\x00\x00\x00\x00\x00\x00\x00",
		"an int8 of 128":           "\x92\x02\xcc\x80",
		"a negative uint64":        "\x92\x06\xff",
		"nil for a number":         "\x92\x04\xc0",
		"a string past the end":    "\xdb\xff\xff\xff\xffabc",
		"a msgpack map":            "\x80",
		"an array without a tag":   "\x90\x00",
		"a list without item kind": "\x91\x0f\x00",
		"a vector of another kind": "\x93\x0f\x0b\x01",
		"a set that repeats":       "\x93\x10\x01\x01",
		"a key without a value":    "\x92\x11\x01",
		"a node":                   "\x92\x12\x01",
		"a short UUID":             "\x92\x0e\xc4\x01\x00",
		"a second of nanoseconds":  "\x94\x0d\x00\xce\x3b\x9a\xca\x00\x00",
		"more after the value":     "\x01\x01",
	} {
		d := NewDecoder([]byte(message))
		d.Value()
		assert.Error(t, d.Finish(), name)
	}
}

func TestPackedNumbersOfEveryWidth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for bits := range 65 {
		for _, base := range []uint64{0, math.MaxInt64 - 5, math.MaxUint64 - 5} {
			words, step := make([]uint64, 1+random.IntN(20)), random.Uint64N(2)
			for i := range words {
				words[i] = base + step*uint64(i) + random.Uint64()>>(64-bits)
			}
			e := NewEncoder()
			e.packed(words)
			d := NewDecoder(e.Bytes())
			require.Equal(t, words, d.packed(len(words)))
			require.NoError(t, d.Finish())
		}
	}
}
