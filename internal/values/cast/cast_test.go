package cast_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/cast"
)

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1", "-0x1F", "#a", "1.5f", "7L", "1e400", ".5e-3", "99999999999999999999", "1e99999", "1,0"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for kind := graph.KindInt8; kind <= graph.KindDecimal; kind++ {
			if n, err := cast.Number(graph.String(text), kind); err == nil {
				assert.Equal(t, kind, n.Kind())
			}
		}
	})
}

func FuzzTime(f *testing.F) {
	for _, seed := range []string{"2024-03-22", "2024-03-22T10:30Z", "2024-03-22T10:30:00.000001-07:00", "1-2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if read, err := cast.Time(graph.String(text)); err == nil {
			again, err := cast.Time(graph.String(cast.Text(read)))
			assert.NoError(t, err)
			assert.True(t, read.Equal(again), "%s is not %s", again, read)
		}
	})
}
