package fast

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// Join moves each gremlin to the nodes or edges whose prop may equal a value that the gremlin gives, in the graph's
// order. A filter must follow. A gremlin that gives no value goes to every element, for that filter to judge.
//
// It asks the key's index. Without one it scans the column for the first few gremlins, and then, having spent about
// as much as that costs, hashes the column for the rest of the run.
func Join(kind graph.Kind, key graph.Value, value pipe.Expr) pipe.Pipe {
	description := fmt.Sprintf("join(%ss, %s, %s)", kind, key, value)
	return pipe.FlatMap(description, func(run *pipe.Run) pipe.Expand {
		j := &joiner{run: run, kind: kind, key: raw.NewKey(key), table: pipe.State[joinTable](run, new(int))}
		eval := value.Start(run)
		return func(elements []graph.Value, g pipe.Gremlin) []graph.Value {
			g.Value = graph.Value{} // the filter will not stand on a map whose keys could hide the marks
			tables := raw.Of(run.Graph())
			if v, ok := eval(g); ok {
				j.found = j.candidates(j.found[:0], v)
			} else {
				j.found = tables.AppendLive(j.found[:0], kind, 0, tables.Bound(kind))
			}
			for _, h := range j.found {
				elements = append(elements, tables.Element(kind, h).Value())
			}
			return elements
		}
	})
}

type joiner struct {
	run   *pipe.Run
	kind  graph.Kind
	key   raw.Key
	table *joinTable

	found, page []graph.Handle
	positions   []int32
	values      []graph.Value
}

// A joinTable holds the elements by the hashes of their values, as a sorted list.
type joinTable struct {
	writes  uint64 // to the graph, when the counting of scans began
	scans   int
	built   bool
	entries []uint64 // half of a hash, and then a handle
	memory  pipe.Memory
}

func (j *joiner) candidates(found []graph.Handle, v graph.Value) []graph.Handle {
	const scansBeforeHashing = 8
	tables, t := raw.Of(j.run.Graph()), j.table
	column := tables.Column(j.kind, &j.key)
	if found, indexed := column.Candidates(found, v); indexed {
		return slices.DeleteFunc(found, func(h graph.Handle) bool { return !tables.Live(j.kind, h) })
	}
	if t.writes != tables.Writes() {
		t.memory.Release()
		*t = joinTable{writes: tables.Writes()}
	}
	hash := v.Hash() << 32
	t.scans++
	if t.scans <= scansBeforeHashing {
		return j.scan(found, column, func(other graph.Value) bool { return other.Hash()<<32 == hash })
	}
	if !t.built {
		j.build(column)
	}
	at, _ := slices.BinarySearch(t.entries, hash)
	for ; at < len(t.entries) && t.entries[at]>>32<<32 == hash; at++ {
		found = append(found, graph.Handle(t.entries[at]))
	}
	return found
}

// scan appends the elements that have a value which passes.
func (j *joiner) scan(found []graph.Handle, column raw.Column, passes func(graph.Value) bool) []graph.Handle {
	const pageSize = 1024
	tables := raw.Of(j.run.Graph())
	for from := graph.Handle(0); from < tables.Bound(j.kind) && !j.run.Stopped(); from += pageSize {
		j.page = tables.AppendLive(j.page[:0], j.kind, from, from+pageSize)
		j.positions = column.Select(j.positions[:0], j.page, passes)
		for _, i := range j.positions {
			found = append(found, j.page[i])
		}
	}
	return found
}

func (j *joiner) build(column raw.Column) {
	const entrySize = 16 // with the room that a slice grows by
	t := j.table
	for _, h := range j.scan(nil, column, func(graph.Value) bool { return true }) {
		j.values = column.AppendAll(j.values[:0], h)
		if !t.memory.Hold(j.run, int64(entrySize*len(j.values))) || j.run.Stopped() {
			return
		}
		for _, v := range j.values {
			t.entries = append(t.entries, v.Hash()<<32|uint64(h))
		}
	}
	slices.Sort(t.entries)
	t.entries, t.built = slices.Compact(t.entries), true
}
