package feature_test

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/internal/test/feature"
)

func suite(t *testing.T) []feature.Scenario {
	t.Helper()
	scenarios, err := feature.Load(os.DirFS(corpus.Path(t, "conformance", "gremlin", "features")))
	require.NoError(t, err)
	return scenarios
}

func newRunner(t *testing.T, options ...wend.Option) *feature.Runner {
	t.Helper()
	return feature.NewRunner(corpus.Path(t, "conformance", "gremlin", "graphs"), options...)
}

func TestExclusions(t *testing.T) {
	counts := map[string]int{}
	for _, s := range suite(t) {
		counts[s.Exclusion()]++
	}
	assert.Equal(t, map[string]int{
		"": 2013, feature.Services: 20, feature.Placeholder: 11, feature.JavaRandom: 5,
		feature.NullValues: 5, feature.JavaClasses: 4, feature.Gryo: 2, feature.Retraction: 1,
	}, counts)
}

// knownFailures returns the reason for each ID.
func knownFailures(t *testing.T, scenarios []feature.Scenario) map[string]string {
	t.Helper()
	content, err := os.ReadFile("testdata/known-failures.txt")
	require.NoError(t, err)
	inScope := map[string]bool{}
	for _, s := range scenarios {
		inScope[s.ID()] = s.Exclusion() == ""
	}
	known := map[string]string{}
	for line := range strings.Lines(string(content)) {
		if id, reason, _ := strings.Cut(strings.TrimSpace(line), " "); id != "" && !strings.HasPrefix(id, "#") {
			require.True(t, inScope[id], "the known failure %s is no scenario in scope", id)
			require.NotEmpty(t, reason, "the known failure %s has no reason", id)
			known[id] = reason
		}
	}
	return known
}

// TestSuite has a subtest for each mode, folder, feature and scenario: -run Suite/default/map/Select.
func TestSuite(t *testing.T) {
	single := wend.WithLimits(wend.Limits{BatchSize: 1})
	modes := []struct {
		name    string
		options []wend.Option
	}{
		{"default", nil},
		{"plain", []wend.Option{wend.NoRewrites()}},
		{"single", []wend.Option{single}},
	}
	if testing.Short() {
		modes = modes[:1]
	}
	scenarios := suite(t)
	known := knownFailures(t, scenarios)
	for _, mode := range modes {
		t.Run(mode.name, func(t *testing.T) { runSuite(t, newRunner(t, mode.options...), scenarios, known) })
	}
}

func runSuite(t *testing.T, runner *feature.Runner, scenarios []feature.Scenario, known map[string]string) {
	var ran, passed, skipped int
	for _, s := range scenarios {
		t.Run(s.ID(), func(t *testing.T) {
			if reason := s.Exclusion(); reason != "" {
				skipped++
				t.Skip("out of scope: " + reason)
			}
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			ran++
			switch err := runner.Run(ctx, s); {
			case err != nil && known[s.ID()] == "":
				t.Error(err)
			case err == nil && known[s.ID()] != "":
				t.Error("it passes: take it out of testdata/known-failures.txt")
			case err == nil:
				passed++
			}
		})
	}
	t.Logf("%d of %d scenarios pass, and %d are out of scope", passed, ran, skipped)
}
