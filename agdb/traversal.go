package agdb

import (
	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// Traverse continues a traversal, usually the empty db.G() or tx.G(), with the results of the search.
// The search runs when the traversal does, on its version, and only as far as it needs.
func (q SearchQuery) Traverse(from wend.Traversal) wend.Traversal {
	ids := QueryIDs{Search: &q}
	plan := shapeOf(stream, ids).plan(ids)
	return from.Pipe(nest("search("+describeSearch(ids)+")", func(run *pipe.Run) (pipe.Cursor, error) {
		if err := q.check(run.Limits().Nesting); err != nil {
			return pipe.Cursor{}, err
		}
		return plan.OpenWith(run.Context(), run.Graph(), run.Limits(), &job{task: task{graph: run.Graph(), source: ids}}), nil
	}))
}

// planOf returns the plan of a traversal that gives a query its ids.
func planOf(t *wend.Traversal, db *wend.DB) (*pipe.Plan, error) {
	plan, err := t.Plan()
	if program, mistake := t.Program(); err != nil && mistake == nil {
		plan, err = db.G().Append(program).Plan() // it may have begun at Anon
	}
	if err == nil && plan.Writes() {
		return nil, invalid("the traversal that gives the ids must not write")
	}
	return plan, err
}

func openTraversal(run *pipe.Run) (pipe.Cursor, error) {
	j := jobOf(run)
	plan, err := planOf(j.source.Traversal, j.db)
	if err != nil {
		return pipe.Cursor{}, err
	}
	return plan.Open(run.Context(), run.Graph(), run.Limits()), nil
}

// nest returns a pipe that moves each gremlin to the nodes and edges that another plan gives.
func nest(description string, open func(*pipe.Run) (pipe.Cursor, error)) pipe.Pipe {
	return pipe.New(description, func(run *pipe.Run) pipe.Stage { return &nestStage{run: run, open: open, out: run.NewBatch()} })
}

type nestStage struct {
	pipe.Input
	run    *pipe.Run
	open   func(*pipe.Run) (pipe.Cursor, error)
	out    *pipe.Batch
	from   pipe.Gremlin
	cursor pipe.Cursor
}

func (s *nestStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() < room && !s.run.Stopped(); {
		s.cursor.Expect(room - s.out.Len())
		if s.cursor.Next() {
			s.add(s.cursor.Value())
			continue
		}
		s.run.Fail(withoutPipe(s.cursor.Err()))
		from, ok := s.TakeOne()
		if !ok {
			break
		}
		var err error
		s.from = from
		s.cursor, err = s.open(s.run)
		s.run.Fail(err)
	}
	return s.Answer(s.out, pipe.Pull)
}

func (s *nestStage) add(v graph.Value) {
	if v.Kind() != graph.KindNode && v.Kind() != graph.KindEdge {
		s.run.Fail(invalid("the traversal that gives the ids must end on nodes or edges, not on the %s %.60s", v.Kind(), v))
	} else if e, ok := s.run.Graph().Resolve(v.Element()); ok {
		s.out.AddHandles(s.from, e.Kind(), e.Handle())
	} else {
		s.run.Fail(notFound("the traversal that gives the ids ends on %s, which is not in this graph", v))
	}
}

func (s *nestStage) Reset() {
	s.cursor.Close()
	s.Input, s.from, s.cursor = pipe.Input{}, pipe.Gremlin{}, pipe.Cursor{}
}
