package load

import (
	"encoding/base64"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/cast"
)

// FloatOfKind reads a float of a kind, rounding once. Overflow is an error.
func FloatOfKind(kind graph.Kind, s string) (graph.Value, error) {
	if kind == graph.KindFloat32 {
		f, err := strconv.ParseFloat(s, 32)
		return graph.Float32(float32(f)), err
	}
	f, err := strconv.ParseFloat(s, 64)
	return graph.Float64(f), err
}

// maxDigits bounds a big number, as reading one takes more than linear time.
const maxDigits = 100_000

// Scalar reads a value of a kind from the text that [graph.Value.String] gives, or another usual spelling.
func Scalar(kind graph.Kind, s string) (graph.Value, error) {
	v, err := scalar(kind, s)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return v, fmt.Errorf("%s is out of range for the type %s", Quote(s), kind)
	case err != nil:
		return v, fmt.Errorf("%s is not of the type %s", Quote(s), kind)
	}
	return v, nil
}

func scalar(kind graph.Kind, s string) (graph.Value, error) {
	switch {
	case kind.IsNumber() && len(s) > maxDigits:
		return graph.Value{}, strconv.ErrRange
	case kind.IsNumber() && strings.ContainsAny(s, "xX_"): // Go's own spellings
		return graph.Value{}, strconv.ErrSyntax
	case kind.IsFloat():
		return FloatOfKind(kind, s)
	case kind.IsInt():
		n, err := strconv.ParseInt(s, 10, 64)
		v, fits := cast.Int(n, kind)
		if err == nil && !fits {
			err = strconv.ErrRange
		}
		return v, err
	}
	if read := scalarReaders[kind]; read != nil {
		return read(s)
	}
	return graph.Value{}, strconv.ErrSyntax
}

var scalarReaders = map[graph.Kind]func(string) (graph.Value, error){
	graph.KindString: func(s string) (graph.Value, error) { return graph.String(s), nil },
	graph.KindBool: func(s string) (graph.Value, error) {
		b, err := strconv.ParseBool(s)
		return graph.Bool(b), err
	},
	graph.KindUint64: func(s string) (graph.Value, error) {
		n, err := strconv.ParseUint(s, 10, 64)
		return graph.Uint64(n), err
	},
	graph.KindBigInt: func(s string) (graph.Value, error) {
		if n, ok := new(big.Int).SetString(s, 10); ok {
			return graph.BigInt(n), nil
		}
		return graph.Value{}, strconv.ErrSyntax
	},
	graph.KindDecimal: func(s string) (graph.Value, error) {
		d, _, err := apd.NewFromString(s)
		return graph.Decimal(d), err
	},
	graph.KindBytes: func(s string) (graph.Value, error) {
		b, err := base64.StdEncoding.DecodeString(s)
		return graph.Bytes(b), err
	},
	graph.KindUUID: func(s string) (graph.Value, error) {
		id, err := uuid.Parse(s)
		return graph.UUID(id), err
	},
	graph.KindTime: readTime,
}

// readTime also takes Java's spellings, which leave out zero seconds and may end with the name of a zone.
func readTime(s string) (v graph.Value, err error) {
	s, _, _ = strings.Cut(s, "[")
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		var t time.Time
		if t, err = time.Parse(layout, s); err == nil {
			return graph.Time(t), nil
		}
	}
	return v, err
}
