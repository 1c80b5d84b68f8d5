package steps_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

func TestTheBudgetCountsTheGrowthOfStorage(t *testing.T) {
	g := graph.New()
	_, err := setups[0].query(t, g, "g.inject(1..5000).unfold().addV().iterate()")
	require.NoError(t, err)
	tight := setup{limits: pipe.Limits{Memory: 512 << 10}}
	_, err = tight.query(t, g.Clone(), "g.V().property('k', 'x').iterate()")
	require.NoError(t, err)
	_, err = tight.query(t, g.Clone(), "g.V().property(id().asString(), 'x').iterate()")
	assert.ErrorIs(t, err, pipe.ErrLimit, "as many values, but each under a new key")
}
