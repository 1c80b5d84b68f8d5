package walk

import "github.com/wendgraph/wend/graph"

// LinkCount returns the number of links, of every type, that the way must read at a node. It reads none.
func (w *Way) LinkCount(node graph.Handle) (count int) {
	for _, dir := range w.dirs {
		count += w.tables().Adjacency(dir).Degree(node)
	}
	return count
}

// Degree returns the number of places that the way leads to from a node.
func (w *Way) Degree(node graph.Handle) int64 {
	if len(w.Types) == 0 && w.endsAreLinks() {
		return int64(w.LinkCount(node))
	}
	w.degreeBuffer = w.Degrees(w.degreeBuffer, []graph.Handle{node})
	return w.degreeBuffer[0]
}

// endsAreLinks reports whether each link of the right type counts as a place. The links of a wide edge
// do not, for a hop that stops on the edge.
func (w *Way) endsAreLinks() bool { return !w.ToEdges || !w.HasWideEdges() }

// Degrees returns the Degree of each node. It overwrites the buffer.
func (w *Way) Degrees(buffer []int64, nodes []graph.Handle) []int64 {
	const fewTypes = 4 // with more, one look at the links beats one for each type
	degrees := buffer[:0]
	if !w.endsAreLinks() || len(w.types) > fewTypes {
		for _, node := range nodes {
			w.endsBuffer = w.AppendAllEnds(w.endsBuffer[:0], node)
			degrees = append(degrees, int64(len(w.endsBuffer)))
		}
		return degrees
	}
	for _, dir := range w.dirs {
		adjacency := w.tables().Adjacency(dir)
		if len(w.Types) == 0 {
			degrees = addUp(adjacency.AppendDegrees(degrees, nodes), len(nodes))
		}
		for _, id := range w.types {
			degrees = addUp(adjacency.AppendTypeDegrees(degrees, nodes, id), len(nodes))
		}
	}
	return append(degrees, make([]int64, len(nodes)-len(degrees))...) // zeros, if the graph has none of the types
}

// addUp adds a second row of n numbers, if there is one, to the first.
func addUp(rows []int64, n int) []int64 {
	for i, number := range rows[n:] {
		rows[i] += number
	}
	return rows[:n]
}
