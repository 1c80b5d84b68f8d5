package gremlin_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/gremlin"
)

func TestTheManualListsEveryStep(t *testing.T) {
	content, err := os.ReadFile("../docs/gremlin.md")
	require.NoError(t, err)
	for _, step := range gremlin.StepNames() {
		assert.True(t, strings.Contains(string(content), "`"+step+"`") || strings.Contains(string(content), "`"+step+"("), step)
	}
}
