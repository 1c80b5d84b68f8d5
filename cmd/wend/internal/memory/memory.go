// Package memory fits the garbage collector to the limits that the process runs under.
package memory

import (
	"os"
	"runtime/debug"
)

// Fit sets a soft limit below any hard one, unless GOMEMLIMIT is set. Left alone, the heap grows to
// twice what is live, and the process can be killed before a query reaches its memory budget.
func Fit() {
	if room, limited := available(); limited && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(room / 3 * 2)
	}
}
