package flat

// AgeOf returns the age of the person with a name.
func (g *Graph) AgeOf(name string) int64 { return g.Nodes.Int["age"][g.byKey[name]] }

// KnownOver30 counts the knows edges from the person with an ID to people over 30.
func (g *Graph) KnownOver30(id int64) (count int64) {
	knows, age := g.Edges.code("knows"), g.Nodes.Int["age"]
	targets, labels := g.labelled(g.byID[id])
	for i, n := range targets {
		if labels[i] == knows && age[n] > 30 {
			count++
		}
	}
	return count
}
