package analytics

// Communities numbers communities of high modularity from 0, in the order of their first nodes. Each is connected.
// The arcs are those of an undirected graph: each edge is at both its ends, and so a self-loop is there twice.
//
// It is Leiden's method (Traag, Waltman and van Eck, 2019), which repeats three steps:
//
//  1. Move single nodes to the neighbouring community that raises the modularity most.
//  2. Refine each community into parts, which grow from single nodes and so are connected.
//  3. Contract each part to one node of a smaller graph, which starts in the community that the part was in.
//
// Of two triangles joined by one edge, step 1 makes two communities, and step 3 a graph in which no move gains.
//
// A round ends when no part has more than one node, and the next starts over from the communities that it found.
// Where the paper chooses at random, this takes the nodes in a fixed order and the best move, so there is no seed.
// Steps 2 and 3 run on all cores. Step 1 does not, as each move depends on those before it.
func Communities(job *Job, both *Arcs, resolution float64, rounds int) ([]int32, error) {
	n := both.Len()
	const bytesEach = 100 // of the arrays by node that two levels have at one time
	if err := job.Begin("communities", 0, bytesEach*int64(n)); err != nil {
		return nil, err
	}
	base := level{arcs: both, strengths: make([]float64, n), loops: make([]float64, n)}
	var total float64
	for node, span := range both.Spans {
		for arc := span.Start; arc < span.End; arc++ {
			base.strengths[node] += both.weight(arc)
			if both.Ends[arc] == int32(node) {
				base.loops[node] += both.weight(arc)
			}
		}
		total += base.strengths[node]
	}
	communities := everyNode(n)
	if total == 0 {
		return communities, nil
	}
	base.scale = resolution / total
	for range rounds {
		var err error
		communities, err = base.improve(job, communities)
		if err != nil {
			return nil, err
		}
	}
	return communities, nil
}

// A level is the graph, or one in which each node stands for a group of the graph's.
type level struct {
	arcs      *Arcs
	strengths []float64 // by node: the weight of all its arcs, with those inside the group
	loops     []float64 // by node: the weight of the arcs that lead back to it
	scale     float64   // the weight that chance puts between two groups is this times both their strengths
}

// improve runs one round.
func (l level) improve(job *Job, communities []int32) ([]int32, error) {
	groups := everyNode(l.arcs.Len()) // by node of the graph: its node in the present level
	var held int64
	defer func() { job.Release(held) }()
	for {
		if err := l.moveNodes(job, communities); err != nil {
			return nil, err
		}
		parts, err := l.refine(job, communities)
		if err != nil {
			return nil, err
		}
		count := renumber(parts)
		if count == len(parts) {
			renumber(groups)
			return groups, nil
		}
		l, err = l.contract(job, parts, count)
		if err != nil {
			return nil, err
		}
		job.Release(held)
		held = l.arcs.Bytes()
		for node, group := range groups {
			groups[node] = parts[group]
		}
		inherited := make([]int32, count)
		for node, part := range parts {
			inherited[part] = communities[node]
		}
		communities = inherited
	}
}

// membersOf lists the nodes of each of so many groups, in ascending order.
func membersOf(groups []int32, count int) *Arcs {
	members := &Arcs{Spans: make([]Span, count), Ends: make([]int32, len(groups))}
	for _, group := range groups {
		members.Spans[group].End++
	}
	members.packSpans()
	for node, group := range groups {
		members.append(group, int32(node))
	}
	return members
}

// contract returns the level whose nodes are the parts of this one. Arcs within a part are left out.
func (l level) contract(job *Job, parts []int32, count int) (level, error) {
	members := membersOf(parts, count)
	next := level{strengths: make([]float64, count), loops: make([]float64, count), scale: l.scale}
	for node, part := range parts {
		next.strengths[part] += l.strengths[node]
	}
	var err error
	next.arcs, err = NewArcs(job, count, true, func(from, to int) (room int) {
		for part := int32(from); part < int32(to); part++ {
			arcs := 0
			for _, node := range members.Of(part) {
				arcs += int(l.arcs.Degree(node))
			}
			room += min(arcs, count)
		}
		return room
	})
	if err != nil {
		return level{}, err
	}
	return next, job.shareTallies(count, NodeBlock, count, func(weights *tally, from, to int) {
		next.arcs.fillBlock(from, to, func(part int32, end uint32) uint32 {
			for _, node := range members.Of(part) {
				weights.addArcs(l.arcs, node, parts)
			}
			for _, other := range weights.groups {
				if other != part {
					next.arcs.Ends[end], next.arcs.Weights[end] = other, weights.sums[other]
					end++
				}
			}
			weights.clear()
			return end
		})
	})
}
