package exchange_test

import (
	"flag"
	"os"
	"testing"
)

// TestMain seeds the property tests. The command line can give another seed.
func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
	os.Exit(m.Run())
}
