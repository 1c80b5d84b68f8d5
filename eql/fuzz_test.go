package eql_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/pipe"
)

// FuzzRun checks that any text gives a table or an error with a place, and the same with indexes and small batches.
func FuzzRun(f *testing.F) {
	for _, seed := range []string{
		`get Person where name = Ada or age // 2 % 3 >= -1 and not nick like r"^a" show key as k format f`,
		`lookup Person "ada", bob from group core primary City traverse :Knows:: where eattr:weight > 0.4 traverse ::: end end`,
		`get Company traverse :::City end show 2:e:end1key, City:name, @count(2, ":::", "@count(:::, 'age in [25, @x]') > 0")`,
		"get Person # all\nshow nick, @objget(1, address, geo.lat) with filtering(unique count nick) ordering(descending address), nulltraversal(true)",
		`get Person where key in [ada, 'b\x6fb'] and @parseDate(born, "2006-01-02") > address.geo.lat`,
	} {
		f.Add(seed)
	}
	plain := studio(f, wend.WithLimits(wend.Limits{Memory: 1 << 20}))
	indexed := studio(f, wend.WithLimits(wend.Limits{Memory: 1 << 20, BatchSize: 2}))
	indexAll(f, indexed)
	f.Fuzz(func(t *testing.T, query string) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		var results [2]eql.Result
		var errs [2]error
		for i, db := range []*wend.DB{plain, indexed} {
			results[i], errs[i] = eql.Run(ctx, db, query, map[string]any{"x": 36})
			if errors.Is(errs[i], pipe.ErrLimit) || ctx.Err() != nil {
				return
			}
		}
		require.Equal(t, errs[0] == nil, errs[1] == nil, "%v", errs)
		if errs[0] != nil {
			var mistake *eql.SyntaxError
			require.ErrorAs(t, errs[0], &mistake)
			require.LessOrEqual(t, mistake.Line, strings.Count(query, "\n")+1)
			return
		}
		require.Equal(t, results[0].Labels, results[1].Labels)
		require.Equal(t, asLines(results[0]), asLines(results[1]))
	})
}
