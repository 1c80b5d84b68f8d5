package analytics

// moveNodes moves nodes between communities, as long as that raises the modularity.
// Every node is looked at once, and again whenever a neighbour has moved to a community other than its own.
func (l level) moveNodes(job *Job, communities []int32) error {
	n := l.arcs.Len()
	m := newMover(l, communities)
	queue, queued := everyNode(n), filled(n, true)
	var later []int32
	for len(queue) > 0 {
		for _, node := range queue {
			if err := job.Tick(); err != nil {
				return err
			}
			queued[node] = false
			if !m.move(node) {
				continue
			}
			for _, next := range l.arcs.Of(node) {
				if !queued[next] && communities[next] != communities[node] {
					queued[next] = true
					later = append(later, next)
				}
			}
		}
		queue, later = later, queue[:0]
	}
	return nil
}

type mover struct {
	level
	communities []int32   // by node
	totals      []float64 // by community: the strength of its nodes
	sizes       []int32   // by community
	empty       []int32   // the communities without a node
	weights     *tally
}

func newMover(l level, communities []int32) *mover {
	n := len(communities)
	m := &mover{level: l, communities: communities, totals: make([]float64, n), sizes: make([]int32, n), weights: newTally(n)}
	for node, community := range communities {
		m.totals[community] += l.strengths[node]
		m.sizes[community]++
	}
	for community, size := range m.sizes {
		if size == 0 {
			m.empty = append(m.empty, int32(community))
		}
	}
	return m
}

// move puts a node where it gains most, which may be alone, and reports whether that is somewhere new.
// Its gain in a community is the weight of its arcs there, less what chance would give it.
func (m *mover) move(node int32) bool {
	own, strength := m.communities[node], m.strengths[node]
	m.weights.addArcs(m.arcs, node, m.communities)
	chance := m.scale * strength
	const rounding = 1e-10 // a smaller gain may be none, and nodes could move for ever
	staying := m.weights.sums[own] - m.loops[node] - chance*(m.totals[own]-strength)
	best, most := own, staying+rounding*strength
	for _, community := range m.weights.groups {
		gain := m.weights.sums[community] - chance*m.totals[community]
		if gain > most && community != own {
			best, most = community, gain
		}
	}
	m.weights.clear()
	if most < 0 && m.sizes[own] > 1 {
		best = m.empty[len(m.empty)-1]
		m.empty = m.empty[:len(m.empty)-1]
	}
	if best == own {
		return false
	}
	m.communities[node] = best
	m.totals[own] -= strength
	m.totals[best] += strength
	m.sizes[own]--
	m.sizes[best]++
	if m.sizes[own] == 0 {
		m.empty = append(m.empty, own)
	}
	return true
}
