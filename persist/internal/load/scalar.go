package load

import (
	"strconv"

	"github.com/wendgraph/wend/graph"
)

// IntOfKind returns n as a signed integer of a kind, and whether it fits.
func IntOfKind(kind graph.Kind, n int64) (graph.Value, bool) {
	v := graph.Int64(n)
	switch kind {
	case graph.KindInt8:
		v = graph.Int8(int8(n))
	case graph.KindInt16:
		v = graph.Int16(int16(n))
	case graph.KindInt32:
		v = graph.Int32(int32(n))
	}
	return v, v.Int() == n
}

// FloatOfKind reads a float of a kind, rounding once. Overflow is an error.
func FloatOfKind(kind graph.Kind, s string) (graph.Value, error) {
	if kind == graph.KindFloat32 {
		f, err := strconv.ParseFloat(s, 32)
		return graph.Float32(float32(f)), err
	}
	f, err := strconv.ParseFloat(s, 64)
	return graph.Float64(f), err
}
