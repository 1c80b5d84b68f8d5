package cache_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/sharing/cache"
)

func TestSectionsAreApartAndPutReplaces(t *testing.T) {
	var c cache.Cache
	c.Put(cache.GremlinText, "k", 1)
	c.Put(cache.EQLText, "k", 2)
	c.Put(cache.GremlinText, "k", 3)
	assert.Equal(t, 3, c.Get(cache.GremlinText, "k"))
	assert.Equal(t, 2, c.GetBytes(cache.EQLText, []byte("k")))
	assert.Nil(t, c.Get(cache.AgdbPlan, "k"))
}

func TestTheCacheIsBounded(t *testing.T) {
	kept := func(n, length int) (count int) {
		var c cache.Cache
		padding := strings.Repeat(" ", length)
		for i := range n {
			c.Put(cache.GremlinText, padding+strconv.Itoa(i), i)
		}
		for i := range n {
			if v := c.Get(cache.GremlinText, padding+strconv.Itoa(i)); v != nil {
				require.Equal(t, i, v)
				count++
			}
		}
		return count
	}
	assert.Greater(t, kept(1000, 0), 990)
	assert.Equal(t, 4096, kept(30_000, 0))
	assert.Equal(t, 512, kept(5000, 2000))
	assert.Zero(t, kept(3, cache.LongestKey))
}
