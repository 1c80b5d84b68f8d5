// Package corpus finds the conformance cases and real data that tests read from outside the repository.
package corpus

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the place of a file or folder in the corpus: under WEND_CORPUS, or else under
// ../shared beside the repository. Where it is absent the test is skipped, or fails if CI is "true".
func Path(t testing.TB, parts ...string) string {
	t.Helper()
	root := os.Getenv("WEND_CORPUS")
	if root == "" {
		root = filepath.Join("..", "shared")
	}
	if !filepath.IsAbs(root) {
		root = filepath.Join(repository(t), root)
	}
	path := filepath.Join(append([]string{root}, parts...)...)
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatalf("the corpus is required in CI: %v", err)
		}
		t.Skipf("no corpus; set WEND_CORPUS to run this test: %v", err)
	}
	return path
}

// repository looks for the licence and not for go.mod, which the benchmark module has too.
func repository(t testing.TB) string {
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "LICENSE")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("the test is running outside the repository")
		}
		dir = parent
	}
}
