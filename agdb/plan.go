package agdb

import (
	"encoding/binary"
	"math"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/query"
	"github.com/wendgraph/wend/internal/sharing/cache"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// An action is what the last pipe of a plan does.
type action uint8

const (
	search action = iota
	selectAliases
	selectAllAliases
	selectEdgeCount
	selectIndexes
	selectKeys
	selectKeyCount
	selectNodeCount
	selectValues
	insertAliases // the first that writes
	insertEdges
	insertIndex
	insertNodes
	insertValues
	remove
	removeAliases
	removeIndex
	removeValues // the last that writes
	collect      // leaves the elements for another job
	stream       // there is no last pipe
)

// actionNames are the names of the queries in JSON.
var actionNames = []string{
	"Search", "SelectAliases", "SelectAllAliases", "SelectEdgeCount", "SelectIndexes", "SelectKeys", "SelectKeyCount",
	"SelectNodeCount", "SelectValues", "InsertAlias", "InsertEdges", "InsertIndex", "InsertNodes", "InsertValues",
	"Remove", "RemoveAliases", "RemoveIndex", "RemoveValues", "Collect",
}

// A method is how a plan finds its elements.
type method uint8

const (
	noSource method = iota
	byList
	byTraversal
	byIndex
	bySlot
	byPath
	breadthForward
	breadthReverse
	depthForward
	depthReverse
)

// A shape is all of a query that its plan depends on. "From 1 where age = 30, limit 5" and "from 7, limit 5" have
// one shape, and so one plan: its pipes read the origin and the conditions from the [job] of each run.
type shape struct {
	last          action
	method        method
	offset, limit uint64
	order         string
}

func shapeOf(last action, source QueryIDs) shape {
	s, q := shape{last: last}, source.Search
	switch {
	case q != nil:
		s.method = q.method()
		if s.method != byIndex {
			s.offset, s.limit = min(q.Offset, math.MaxInt64/2), min(q.Limit, math.MaxInt64/2)
			s.order = orderText(q.OrderBy)
		}
	case source.Traversal != nil:
		s.method = byTraversal
	case len(source.List) > 0:
		s.method = byList
	}
	return s
}

func orderText(order []KeyOrder) string {
	if len(order) == 0 {
		return ""
	}
	w := new(writer)
	for i := range order {
		keyOrderJSON.write(w, &order[i])
		w.add(order[i].Key.held.String()) // JSON does not tell all floats apart, nor all strings
	}
	return string(w.text)
}

func (q *SearchQuery) method() method {
	reverse := method(slice.OneIf(!q.Destination.unset()))
	switch {
	case q.Algorithm == AlgorithmIndex:
		return byIndex
	case q.Algorithm == AlgorithmElements:
		return bySlot
	case !q.Origin.unset() && !q.Destination.unset():
		return byPath
	case q.Algorithm == AlgorithmDepthFirst:
		return depthForward + reverse
	}
	return breadthForward + reverse
}

// planFor returns the plan of a query's shape. The database's cache keeps it, and with it the buffers of its last runs.
func planFor(db *wend.DB, last action, source QueryIDs) *pipe.Plan {
	s, plans := shapeOf(last, source), (*query.Compiler)(db.Compiler()).Cache()
	key := append(make([]byte, 0, 64), byte(s.last), byte(s.method))
	key = append(binary.AppendUvarint(binary.AppendUvarint(key, s.offset), s.limit), s.order...)
	plan, cached := plans.GetBytes(cache.AgdbPlan, key).(*pipe.Plan)
	if !cached {
		plan = s.plan(source)
		plans.Put(cache.AgdbPlan, string(key), plan)
	}
	return plan
}

func (s shape) plan(source QueryIDs) *pipe.Plan {
	return pipe.NewPlan(s.pipes(source, notes{}), pipe.Options{Writes: s.last >= insertAliases && s.last <= removeValues})
}

// notes are the particulars of one query, which Explain adds to the names of its pipes.
type notes struct{ start, conditions, last string }

func (s shape) pipes(source QueryIDs, n notes) []pipe.Pipe {
	pipes := s.finders(n)
	if find := lookups[s.method]; s.last != stream && (find != nil || s.method == noSource) {
		name := s.lastName(n)
		if find != nil {
			name = "lookup(" + pipes[0].String() + ", " + name + ")"
		}
		return []pipe.Pipe{pipe.New(name, func(run *pipe.Run) pipe.Stage { return &lookup{run: run, find: find} })}
	}
	if s.order != "" {
		pipes = append(pipes, s.sorter(source.Search.OrderBy))
	}
	if s.limit > 0 {
		pipes = append(pipes, pipe.Range(int64(s.offset), int64(s.offset+s.limit)))
	} else if s.offset > 0 {
		pipes = append(pipes, pipe.Range(int64(s.offset), -1))
	}
	if s.last == stream {
		return pipes
	}
	return append(pipes, pipe.Gather(s.lastName(n), func(run *pipe.Run) pipe.Gatherer { return &collector{run: run} }))
}

func (s shape) lastName(n notes) string {
	name := actionNames[s.last]
	if s.last == search {
		name = "Result"
	}
	return string(name[0]-'A'+'a') + name[1:] + "(" + n.last + ")"
}

var lookups = map[method]finder{byList: (*job).appendListed, byIndex: (*job).appendIndexed}

func (s shape) finders(n notes) []pipe.Pipe {
	reverse := s.method == breadthReverse || s.method == depthReverse
	how := pipe.Search{Hop: pipe.Hop{Out: !reverse, In: reverse, ToEdges: true}, NewestFirst: true, Guide: startGuide, Description: n.conditions}
	switch s.method {
	case noSource:
		return nil
	case byList:
		return []pipe.Pipe{source("ids("+n.start+")", (*job).appendListed)}
	case byTraversal:
		return []pipe.Pipe{nest("traversal("+n.start+")", openTraversal)}
	case byIndex:
		return []pipe.Pipe{source("index("+n.start+")", (*job).appendIndexed)}
	case bySlot:
		return []pipe.Pipe{pipe.BySlot(n.conditions, startGuide)}
	case byPath:
		return []pipe.Pipe{source("start("+n.start+")", (*job).appendPathOrigin), pipe.CheapestPath(how), unfoldPath}
	case depthForward, depthReverse:
		return []pipe.Pipe{source("start("+n.start+")", (*job).appendStart), pipe.DepthFirst(how)}
	}
	return []pipe.Pipe{source("start("+n.start+")", (*job).appendStart), pipe.BreadthFirst(how)}
}

func (s shape) sorter(order []KeyOrder) pipe.Pipe {
	keys := slice.Map(order, func(o KeyOrder) pipe.SortKey {
		return pipe.SortKey{By: valueOrNull(o.Key), Descending: o.Descending, Compare: nullLast(o.Descending)}
	})
	const mostKept = 1 << 24
	if wanted := s.offset + s.limit; s.limit > 0 && wanted <= mostKept {
		return pipe.Top(int(wanted), keys...)
	}
	return pipe.Sort(keys...)
}

func valueOrNull(key Value) pipe.Expr {
	return pipe.NewExpr(key.String(), func(run *pipe.Run) pipe.Eval {
		named := raw.NewKey(key.Graph())
		return func(g pipe.Gremlin) (graph.Value, bool) {
			e := g.Value.Element()
			column := raw.Of(run.Graph()).Column(e.Kind(), &named)
			return convert(stored(&column, e.Handle())), true
		}
	})
}

// nullLast returns the order of values under which absent ones come last once the sort has applied its direction.
func nullLast(descending bool) func(a, b graph.Value) int {
	sign := 1 - 2*slice.OneIf(descending)
	return func(a, b graph.Value) int {
		if a.IsNull() || b.IsNull() {
			return sign * (slice.OneIf(a.IsNull()) - slice.OneIf(b.IsNull()))
		}
		return compare(a, b)
	}
}
