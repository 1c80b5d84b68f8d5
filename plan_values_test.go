package wend_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wendgraph/wend"
)

func TestParametersKeepTheirValuesInAnyOrderOfMention(t *testing.T) {
	params := map[string]any{"a": []string{"x"}, "b": []int64{1, 2}, "c": 3}
	mentions := wend.OpenMemory().G().Parse("g.inject([a, a, c, b, a, c, c, b]).unfold()", params)
	assert.Equal(t, []string{"[x]", "[x]", "3", "[1, 2]", "[x]", "3", "3", "[1, 2]"}, rows(t, mentions))
}

func TestThePlanOfATraversalHasItsValuesBeforeAndAfterARun(t *testing.T) {
	db := wend.OpenMemory()
	query := must(db.Prepare("g.inject(0).constant(x)", "x"))
	for _, want := range []string{"a", "b"} {
		traversal := query.With(want)
		assert.Equal(t, []string{want}, rows(t, traversal))
		plan := must(traversal.Plan())
		assert.Same(t, plan, must(traversal.Plan()))
		check(db.View(func(tx *wend.Tx) error {
			cursor := plan.Open(t.Context(), tx.Graph(), db.Limits())
			assert.True(t, cursor.Next())
			assert.Equal(t, want, cursor.Value().Text())
			return cursor.Err()
		}))
	}
}
