package pipe

import "slices"

// pushDownFilters returns pipes that give the same results, with less work on gremlins that a filter drops.
// A scan takes over the first test after it, if it can make that on the column itself. A move leaves it to
// the filter to extend the paths, of those gremlins only that pass.
func pushDownFilters(pipes []Pipe) []Pipe {
	pipes = slices.Clone(pipes)
	for i := 1; i < len(pipes); i++ {
		f, isFilter := pipes[i].(filter)
		if !isFilter || len(f.tests) == 0 {
			continue
		}
		switch before := pipes[i-1].(type) {
		case move:
			before.defersPaths = true
			pipes[i-1] = before
		case *Scan:
			if f.tests[0].onRange != nil {
				pipes[i-1], pipes[i] = testingScan{before, f.tests[0]}, filter{f.tests[1:]}
			}
		}
	}
	return pipes
}
