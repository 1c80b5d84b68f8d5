package api_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// mayUse lists, for each library package with its subpackages, the others that it may depend on, even indirectly.
var mayUse = map[string][]string{
	"graph":   {},
	"persist": {"graph"},
	"funcs":   {"graph"},
	"pipe":    {"graph", "funcs"},
	"gremlin": {"graph", "funcs", "pipe", "persist"}, // persist for the io step
	"":        {"graph", "funcs", "pipe", "persist", "gremlin"},
	"agdb":    {"graph", "funcs", "pipe", "persist", "gremlin", ""},
	"eql":     {"graph", "funcs", "pipe", "persist", "gremlin", ""},
}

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
