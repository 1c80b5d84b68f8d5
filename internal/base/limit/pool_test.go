package limit_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/base/limit"
)

func TestSharesBoundEachOther(t *testing.T) {
	pool := limit.NewPool(100)
	first, second := pool.NewShare(), pool.NewShare()
	require.NoError(t, first.Take(70))
	require.ErrorIs(t, second.Take(40), limit.ErrPoolEmpty)

	err := first.Take(40)
	require.ErrorIs(t, err, limit.ErrExceeded)
	require.NotErrorIs(t, err, limit.ErrPoolEmpty, "waiting would not help a request that is larger than the pool")

	first.Give(10)
	require.NoError(t, second.Take(40))
	first.Release()
	first.Give(60)
	assert.Equal(t, int64(40), pool.Used())
}

func TestContextWithoutShareHasNoBound(t *testing.T) {
	assert.NoError(t, limit.ShareOf(t.Context()).Take(1<<60))
	share := limit.NewPool(1).NewShare()
	assert.Same(t, share, limit.ShareOf(limit.WithShare(t.Context(), share)))
}
