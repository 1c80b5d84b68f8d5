package fast

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/pipe"
)

// The pipes here give the results of child pipelines, their arms, which a [batchChild] must be able to run.

// Local is [pipe.Local].
func Local(pipes []pipe.Pipe) pipe.Pipe {
	return &branching{Pipe: pipe.Local(pipes), arms: [][]pipe.Pipe{pipes}, route: untilAnswered}
}

// Optional is [pipe.Optional].
func Optional(pipes []pipe.Pipe) pipe.Pipe {
	return &branching{Pipe: pipe.Optional(pipes), arms: [][]pipe.Pipe{pipes, nil}, route: untilAnswered}
}

// Coalesce is [pipe.Coalesce] for one arm or more.
func Coalesce(arms ...[]pipe.Pipe) pipe.Pipe {
	return &branching{Pipe: pipe.Coalesce(arms...), arms: arms, route: untilAnswered, forgetsHistory: true}
}

// Union is a branch that has no Route, and does not run together.
func Union(b *pipe.Branch) pipe.Pipe {
	return &branching{Pipe: b, arms: b.Arms, route: func(*pipe.Run) router {
		return func(_ int, _ *pipe.Batch, takes, _ []bool) bool {
			slice.Filled(takes, len(takes), true)
			return true
		}
	}}
}

// Choose is a branch that does not run together, and whose Route picks the first of two arms by a test.
func Choose(b *pipe.Branch, test pipe.Test) pipe.Pipe {
	return &branching{Pipe: b, arms: b.Arms, route: func(run *pipe.Run) router {
		passing := Engine.StartSelector(run, test)
		var passed []int32
		return func(arm int, in *pipe.Batch, takes, _ []bool) bool {
			if arm == 0 {
				passed = passing(in)
			}
			slice.Filled(takes, len(takes), arm != 0)
			for _, row := range passed {
				takes[row] = arm == 0
			}
			return true
		}
	}}
}

// Switch is a branch that does not run together, and whose Route has no effect and mostly picks one arm.
func Switch(b *pipe.Branch) pipe.Pipe {
	return &branching{Pipe: b, arms: b.Arms, route: func(run *pipe.Run) router {
		route := b.Route(run)
		var picks []int // by row
		return func(arm int, in *pipe.Batch, takes, _ []bool) bool {
			if arm == 0 {
				picks = picks[:0]
				for row := 0; row < in.Len() && !run.Stopped(); row++ {
					picks = append(picks, route(picks[row:], in.At(row))...)
					if len(picks) != row+1 {
						return false
					}
				}
			}
			for row, pick := range picks {
				takes[row] = pick == arm
			}
			return len(picks) == in.Len()
		}
	}}
}

// A router says for each row whether it takes an arm. It is asked for the arms in order, and is told
// which rows have results from those before. It reports false if it cannot tell.
type router func(arm int, in *pipe.Batch, takes, answered []bool) (ok bool)

func untilAnswered(*pipe.Run) router {
	return func(_ int, _ *pipe.Batch, takes, answered []bool) bool {
		for row := range takes {
			takes[row] = !answered[row]
		}
		return true
	}
}

type branching struct {
	pipe.Pipe      // that does the same for one gremlin at a time
	arms           [][]pipe.Pipe
	route          func(*pipe.Run) router
	forgetsHistory bool // the moves and marks inside the arms
}

func (b *branching) Start(run *pipe.Run) pipe.Stage {
	s := &branchStage{branching: b, run: run, plain: b.Pipe.Start(run), results: run.NewBatch(), out: run.NewBatch()}
	for _, pipes := range b.arms {
		s.children = append(s.children, batchChild{run: run, pipes: pipes})
	}
	return s
}

// A branchStage runs each arm over all the rows that take it. It then sorts the results by origin, which gives
// the order that one gremlin at a time would.
type branchStage struct {
	pipe.Input
	*branching
	run      *pipe.Run
	children []batchChild
	router   router // started at the first trial

	plain       pipe.Stage
	plainIsBusy bool

	in, results, out *pipe.Batch
	order, unsent    []int32 // rows of results

	takes, answered []bool
	rows, parents   []int32
	bulks           []int64
	values          []graph.Value
}

func (s *branchStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	if in := s.Take(); in != nil && !s.try(in) {
		s.plain.Push(in)
		s.plainIsBusy = true
	}
	if s.plainIsBusy {
		if out, _ := s.plain.Next(want); out != nil {
			return out, pipe.More
		}
		s.plainIsBusy = false
	}
	s.out.Reset()
	if n := min(s.run.Room(want), len(s.unsent)); n > 0 {
		s.send(s.unsent[:n])
		s.unsent = s.unsent[n:]
	}
	return s.Answer(s.out, pipe.Pull)
}

func (s *branchStage) try(in *pipe.Batch) bool {
	for arm := range s.children {
		if !s.children[arm].worthTrying(in) {
			return false
		}
	}
	if s.router == nil {
		s.router = s.route(s.run)
	}
	s.in, s.takes, s.answered = in, slice.Filled(s.takes, in.Len(), false), slice.Filled(s.answered, in.Len(), false)
	s.results.Reset()
	for arm := range s.children {
		if !s.router(arm, in, s.takes, s.answered) {
			return false
		}
		s.rows = appendTrue(s.rows[:0], s.takes)
		if len(s.rows) > 0 && !s.children[arm].try(in, s.rows, s.take) {
			return false
		}
	}
	s.order, s.rows = SortByNumber(s.order, s.rows, *Engine.Origins(s.results), in.Len()+1)
	s.unsent = s.order
	return true
}

func (s *branchStage) take(results *pipe.Batch, origins []int32) {
	s.results.Append(results, 0, results.Len())
	for _, origin := range origins {
		s.answered[origin-1] = true
	}
}

// SortByNumber returns the positions of some numbers below a bound, sorted by number and then by position,
// and for each number where its positions end. It overwrites the two buffers.
func SortByNumber(positions, ends, numbers []int32, bound int) (_, _ []int32) {
	ends = slice.Filled(ends, bound, 0)
	for _, number := range numbers {
		ends[number]++
	}
	var start int32
	for number, count := range ends {
		ends[number] = start
		start += count
	}
	positions = slices.Grow(positions[:0], len(numbers))[:len(numbers)]
	for position, number := range numbers {
		positions[ends[number]] = int32(position)
		ends[number]++
	}
	return positions, ends
}

// send puts some results in s.out, with the bulk and the origin that each inherits from its row of the input.
func (s *branchStage) send(rows []int32) {
	origins := *Engine.Origins(s.results)
	s.parents, s.bulks, s.values = s.parents[:0], s.bulks[:0], s.values[:0]
	hasBulks := len(*Engine.Bulks(s.in))+len(*Engine.Bulks(s.results)) > 0
	for _, row := range rows {
		parent := origins[row] - 1
		s.parents = append(s.parents, parent)
		if hasBulks {
			s.bulks = append(s.bulks, s.run.MultiplyBulks(s.in.Bulk(int(parent)), s.results.Bulk(int(row))))
		}
	}
	if s.forgetsHistory {
		for _, row := range rows {
			s.values = append(s.values, s.results.Value(int(row)))
		}
		Engine.AppendAt(s.out, s.in, s.parents)
		Engine.MoveTo(s.out, s.values)
	} else {
		Engine.AppendAt(s.out, s.results, rows)
		outer, own := *Engine.Origins(s.in), Engine.Origins(s.out)
		*own = (*own)[:0]
		for i := 0; i < len(rows) && len(outer) > 0; i++ {
			*own = append(*own, outer[s.parents[i]])
		}
	}
	bulks := Engine.Bulks(s.out)
	*bulks = append((*bulks)[:0], s.bulks...)
}

func (s *branchStage) Reset() {
	s.Input.Reset()
	s.plain.Reset()
	s.plainIsBusy, s.unsent, s.in = false, nil, nil
}
