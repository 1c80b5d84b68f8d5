package nodelink

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/jsontree"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A link names its nodes by ID or, in older files of D3 and NetworkX, by their position in the list of nodes:
//
//	{"nodes": [{"id": 7}, {"id": 1}], "links": [{"source": 1, "target": 0}]}
//
// The 1 could be either, and only the 0 shows that this edge leads from the node 1 to the node 7. So links are held
// from the first one that is in doubt until the end of the file. They are by position if all ends are positions and
// some end is no ID.

// links is what a reader knows for finding the nodes of links.
type links struct {
	byPosition []graph.Value          // the IDs in the list of nodes
	reordered  bool                   // some ID there is not its position
	byName     map[string]graph.Value // the nodes that have a name and no ID
	held       []load.Record
	edgeCount  int
}

// addNode adds a node. One in a list of nodes that has no ID gets its position.
func (r *reader) addNode(record *load.Record, n jsontree.Node, listed bool) error {
	if listed {
		position := graph.Int64(int64(len(r.byPosition)))
		if record.ID.IsNull() {
			record.ID = position
			if name := n.Get("name"); name.Kind == jsontree.String {
				r.byName[name.Text] = position
			}
		}
		r.byPosition = append(r.byPosition, record.ID)
		r.reordered = r.reordered || !record.ID.Equal(position)
	}
	return r.Node(record)
}

func (r *reader) addEdge(record *load.Record) error {
	r.edgeCount++
	if !r.hasLists {
		return r.connect(record)
	}
	// Files that go by position are too old to give their links IDs.
	mayBePositions := r.reordered && record.ID.IsNull() && r.hasOnlyPositions(*record)
	if len(r.held) == 0 && r.hasNodes(*record) && !mayBePositions {
		return r.Edge(record)
	}
	r.held = append(r.held, *record)
	return r.Tick()
}

func (r *reader) hasNodes(record load.Record) bool {
	return r.HasNode(record.Ends[0].ID) && r.HasNode(record.Ends[1].ID)
}

func (r *reader) hasOnlyPositions(record load.Record) bool {
	return !slices.ContainsFunc(record.Ends, func(end load.End) bool {
		return !end.ID.Kind().IsInt() || end.ID.Int() < 0 || end.ID.Int() >= int64(len(r.byPosition))
	})
}

func (r *reader) addHeldEdges() error {
	listed := map[int64]bool{}
	for _, id := range r.byPosition {
		if id.Kind().IsInt() && len(r.held) > 0 {
			listed[id.Int()] = true
		}
	}
	allPositions, allIDs := len(r.held) == r.edgeCount, true
	for _, record := range r.held {
		allPositions = allPositions && r.hasOnlyPositions(record)
		allIDs = allIDs && listed[record.Ends[0].ID.Int()] && listed[record.Ends[1].ID.Int()]
	}
	byPosition := allPositions && !allIDs
	if byPosition {
		r.Note(r.source, "the links name their nodes by position in the list of nodes, and not by ID")
	}
	for _, record := range r.held {
		for i := 0; i < len(record.Ends) && byPosition; i++ {
			record.Ends[i].ID = r.byPosition[record.Ends[i].ID.Int()]
		}
		if err := r.connect(&record); err != nil {
			return err
		}
	}
	return nil
}

// connect adds an edge. In a file without a list of nodes it creates those that are missing.
func (r *reader) connect(record *load.Record) error {
	for i, end := range record.Ends {
		if r.HasNode(end.ID) {
			continue
		}
		// JavaScript does not tell 1 from "1", so a file may have both for one node.
		respelled := graph.String(end.ID.String())
		if end.ID.Kind() == graph.KindString {
			respelled = load.ID(end.ID.Text())
		}
		if id, named := r.byName[end.ID.String()]; named {
			record.Ends[i].ID = id
		} else if r.HasNode(respelled) {
			record.Ends[i].ID = respelled
		}
	}
	record.CreateEnds = len(r.byPosition) == 0
	return r.Edge(record)
}
