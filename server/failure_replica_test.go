package server

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wendgraph/wend/internal/hooks/backend"
	"github.com/wendgraph/wend/internal/wire"
)

func TestOnlyAWriteThatWasNotCommittedIsToBeTriedAgain(t *testing.T) {
	assert.Equal(t, wire.StatusRetry, failureOf(backend.ErrUnavailable, true).status)
	assert.Equal(t, wire.StatusRetry, failureOf(backend.ErrConflict, true).status)
	assert.Equal(t, wire.StatusServerError, failureOf(fmt.Errorf("%w: %w", backend.ErrUnknownOutcome, errShuttingDown), true).status)
}
