package load

import (
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"math/big"
	"path"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/cast"
)

// FloatOfKind reads a float of a kind. Overflow is an error. A number that would lose digits in 32 bits
// stays 64 bits wide, because many tools call every real number a float.
func FloatOfKind(kind graph.Kind, s string) (graph.Value, error) {
	wide, err := strconv.ParseFloat(s, 64)
	if kind != graph.KindFloat32 || err != nil {
		return graph.Float64(wide), err
	}
	narrow, err := strconv.ParseFloat(s, 32)
	if err != nil || narrow == wide || math.IsNaN(wide) {
		return graph.Float32(float32(narrow)), err
	}
	// 0.1 has no exact form in either width. It survives in that it prints as 0.1 again.
	printed, _ := strconv.ParseFloat(strconv.FormatFloat(narrow, 'g', -1, 32), 64)
	if printed == wide {
		return graph.Float32(float32(narrow)), nil
	}
	return graph.Float64(wide), nil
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
		b, err := strconv.ParseBool(strings.ToLower(s))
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

// readTime also takes Java's spellings, which leave out zero seconds and may end with the name of a zone,
// as in 2021-06-01T08:00[Europe/Berlin]. An offset takes precedence over that name.
func readTime(s string) (graph.Value, error) {
	s, zoneName, named := strings.Cut(s, "[")
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00"} {
		if t, err := time.Parse(layout, s); err == nil {
			return graph.Time(t), nil
		}
	}
	zone := time.UTC
	if named {
		var err error
		zone, err = Zone(strings.TrimSuffix(zoneName, "]"))
		if err != nil {
			return graph.Value{}, err
		}
	}
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.ParseInLocation(layout, s, zone); err == nil {
			return graph.Time(t), nil
		}
	}
	return graph.Value{}, strconv.ErrSyntax
}

// zones holds the named zones that have been loaded, since loading one reads a file.
var zones sync.Map

// Zone returns the time zone of an offset such as +02:00, or of a name such as Europe/Berlin.
func Zone(name string) (*time.Location, error) {
	if zone, ok := zones.Load(name); ok {
		return zone.(*time.Location), nil
	}
	for _, layout := range []string{"Z07:00", "Z0700", "Z07"} {
		if t, err := time.Parse(layout, name); err == nil {
			_, offset := t.Zone()
			return time.FixedZone("", offset), nil
		}
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" || path.Clean(name) != name {
		return nil, fmt.Errorf("the time zone %s is unknown", Quote(name))
	}
	zones.Store(name, zone)
	return zone, nil
}
