package agdb

import (
	"io"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A Release is a release of agdb, whose answers a [DB] gives. The empty Release is 0.10.
type Release string

// The releases.
const (
	Release010 Release = "0.10"
	// Release013 counts removals upwards, has a count or the sum of counts as the Result of a query for counts, and
	// gives a node its newest edges as From and To. Beyond and NotBeyond change no match, and Beyond never stops at the start.
	Release013 Release = "0.13"
)

// WithRelease returns a DB on the same database that answers as a release does.
func (db *DB) WithRelease(release Release) *DB { return &DB{db: db.db, release: release} }

// WriteResults is [Statement.WriteResults] in the JSON of the DB's release. In 0.13, from and to are never null.
func (db *DB) WriteResults(out io.Writer, s Statement, results []Result) error {
	return s.write(&writer{out: out, release: db.release}, results)
}

func (r Release) check() error {
	if r != "" && r != Release010 && r != Release013 {
		return invalid("the release %.20q is not known: use %s or %s", r, Release010, Release013)
	}
	return nil
}

// toRelease013 turns the result that a query has just given into the one of agdb 0.13.
func toRelease013(result Result, q Query, g *graph.Graph) Result {
	switch q.(type) {
	case SelectNodeCountQuery, *SelectNodeCountQuery:
		return Result{Result: int64(g.NodeCount())}
	case SelectEdgeCountQuery, *SelectEdgeCountQuery, SelectKeyCountQuery, *SelectKeyCountQuery:
		result.Result = 0
		for _, e := range result.Elements {
			result.Result += int64(e.Values[0].Value.Graph().Uint())
		}
	}
	result.Result = max(result.Result, -result.Result)
	for i := range result.Elements {
		e := &result.Elements[i]
		if node, exists := e.ID.In(g); exists && e.ID > 0 {
			e.From, e.To = newestEdge(g, node.Handle(), graph.Out), newestEdge(g, node.Handle(), graph.In)
		}
	}
	return result
}

// newestEdge returns the last edge that a node got in a direction, or 0.
func newestEdge(g *graph.Graph, node graph.Handle, dir graph.Direction) ID {
	tables := raw.Of(g)
	cursor := tables.Adjacency(dir).ReverseCursor(node)
	lastPart := cursor.Next()
	if len(lastPart) == 0 {
		return 0
	}
	return -ID(slotOf(tables, graph.KindEdge, lastPart[len(lastPart)-1].Edge()))
}
