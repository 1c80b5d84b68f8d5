package api_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// mayUse lists, for each library package with its subpackages, the others that it may depend on, even indirectly.
var mayUse = map[string][]string{
	"graph":   {},
	"persist": {"graph"},
	"funcs":   {"graph"},
	"pipe":    {"graph", "funcs"},
	"gremlin": {"graph", "funcs", "pipe", "persist", "algo"}, // persist for the io step, algo for call
	"algo":    {"graph", "funcs", "pipe"},
	"":        engine,
	"agdb":    append(engine, ""),
	"eql":     append(engine, ""),
	"server":  append(engine, "", "agdb", "eql"),
	"remote":  append(engine, ""),
	"replica": append(engine, ""),
}

// engine is all that package wend may link.
var engine = []string{"graph", "funcs", "pipe", "persist", "algo", "gremlin"}

// phases lists the packages that a query passes through, in that order. Each, with its subpackages, depends on
// none that comes after it.
var phases = []string{"internal/program", "internal/syntax/gremlinsyntax", "internal/plan", "internal/steps", "internal/query", "gremlin"}

// phasesApart lists what a phase must not depend on, beyond those after it.
var phasesApart = map[string][]string{
	"internal/program":              {"pipe"},
	"internal/syntax/gremlinsyntax": {"pipe"},
	"internal/plan":                 {"internal/syntax/gremlinsyntax", "persist"},
	"internal/steps":                {"internal/syntax/gremlinsyntax"},
}

var networkOnly = []string{"net/http", "coder/websocket", "nats-io", "prometheus", module + "/internal/wire"}

var commandLineOnly = []string{"spf13/cobra", "peterh/liner", "jedib0t/go-pretty", "schollz/progressbar", "stretchr/testify", module + "/cmd"}

func layerOf(path string) string {
	layer, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(path, module), "/"), "/")
	return layer
}

func TestImportsRunOneWay(t *testing.T) {
	all := packages(t)
	for path, p := range all {
		if !p.isLibrary() {
			continue
		}
		allowed, known := mayUse[layerOf(path)]
		assert.True(t, known, "%s has no place in the order of packages", path)
		for _, dependency := range p.Deps {
			if all[dependency].isLibrary() && layerOf(dependency) != layerOf(path) {
				assert.Contains(t, allowed, layerOf(dependency), "%s depends on %s", path, dependency)
			}
			assert.False(t, slices.ContainsFunc(commandLineOnly, func(name string) bool { return strings.Contains(dependency, name) }),
				"%s depends on %s", path, dependency)
			assert.True(t, all[dependency].Standard || len(all[dependency].CgoFiles) == 0, "%s needs cgo for %s", path, dependency)
		}
	}
}

func TestAQueryFlowsOneWay(t *testing.T) {
	isIn := func(path, folder string) bool { return strings.HasPrefix(path+"/", module+"/"+folder+"/") }
	for path, p := range packages(t) {
		at := slices.IndexFunc(phases, func(phase string) bool { return isIn(path, phase) })
		if at < 0 {
			continue
		}
		for _, forbidden := range slices.Concat(phases[at+1:], phasesApart[phases[at]]) {
			for _, dependency := range p.Deps {
				assert.False(t, isIn(dependency, forbidden), "%s depends on %s", path, dependency)
			}
		}
	}
}

func TestTheEmbeddedDatabaseLinksNoServer(t *testing.T) {
	dependencies := packages(t)[module].Deps
	require.NotEmpty(t, dependencies)
	for _, dependency := range dependencies {
		assert.False(t, slices.ContainsFunc(networkOnly, func(name string) bool { return strings.Contains(dependency, name) }),
			"wend depends on %s", dependency)
	}
}
