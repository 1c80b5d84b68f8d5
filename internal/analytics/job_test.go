package analytics

import (
	"runtime"
	"testing"
)

func TestAJobKeepsToItsCoresAndItsBudget(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, c := range []struct {
		cores  int
		budget int64
		want   int
	}{{9, 1000, 4}, {2, 1000, 2}, {9, 350, 3}} {
		workers, err := NewJob(WithCores(t.Context(), c.cores), c.budget, 0).holdForWorkers(100)
		if err != nil || workers != c.want {
			t.Errorf("%+v: got %d workers, and the error %v", c, workers, err)
		}
	}
}
