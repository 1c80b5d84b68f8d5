package shell

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wendgraph/wend/gremlin"
)

func TestEveryStepHasHelp(t *testing.T) {
	assert.ElementsMatch(t, gremlin.StepNames(), stepNames(stepHelp()), "steps.txt has a line for each step")
}
