package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// SimplePath passes a gremlin whose path has no object twice. The plan must keep paths.
func SimplePath() Test {
	t := NewTest("simplePath", func(run *Run) Check {
		var paths simplePaths
		return func(g Gremlin) bool { return paths.simple(run, g.trail) }
	})
	t.onHandles = func(*Run) selector { return new(simplePaths).appendSimple }
	return t
}

// simplePaths remembers the last path that it found simple, since siblings come in a row and share all but their end.
type simplePaths struct {
	known  *trail // is simple
	seen   valueSet
	behind []graph.Handle
}

// appendSimple checks the shared part of a path once for a row of siblings. If their last move is deferred,
// it then looks for each one's handle among those behind it.
func (s *simplePaths) appendSimple(positions []int32, in *Batch) []int32 {
	for start, end := 0, 0; start < len(in.handles) && !in.run.Stopped(); start = end {
		end = in.siblingsEnd(start)
		shared := in.baggageAt(start).trail
		if !s.simple(in.run, shared) {
			continue
		}
		s.behind = s.behind[:0]
		if in.deferred {
			s.behind = shared.appendVisited(s.behind, in.run, in.kind)
		}
		for i := start; i < end; i++ {
			if !slices.Contains(s.behind, in.handles[i]) {
				positions = append(positions, int32(i))
			}
		}
	}
	return positions
}

func (s *simplePaths) simple(run *Run, t *trail) bool {
	t = t.lastMove()
	if t == nil {
		return true
	}
	for earlier := t.parent; earlier != nil; earlier = earlier.parent {
		if earlier.mark == "" && earlier.object.Equal(t.object) {
			return false
		}
	}
	if t.parent == s.known {
		return true
	}
	defer s.seen.reset()
	for earlier := t.parent; earlier != nil; earlier = earlier.parent {
		if earlier.mark == "" && !s.seen.add(run, earlier.object) {
			return false
		}
	}
	s.known = t.parent
	return true
}

// lastMove returns the newest move in a trail. It is nil if there is none, as in a plan that keeps no paths.
func (t *trail) lastMove() *trail {
	for t != nil && t.mark != "" {
		t = t.parent
	}
	return t
}

// appendVisited appends the nodes, or the edges, of the run's graph that are on a path.
func (t *trail) appendVisited(handles []graph.Handle, run *Run, kind graph.Kind) []graph.Handle {
	for ; t != nil; t = t.parent {
		if t.mark == "" && t.object.Kind() == kind {
			if h, ok := run.handleOf(t.object); ok {
				handles = append(handles, h)
			}
		}
	}
	return handles
}
