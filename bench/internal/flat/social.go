package flat

// S1 counts edges to people over 30, and stops at ten.
func (g *Graph) S1() (count int64) {
	age := g.Nodes.Int["age"]
	for _, n := range g.target {
		if age[n] > 30 {
			if count++; count == 10 {
				break
			}
		}
	}
	return count
}

// S2 counts the people over 30 whom the acquaintances of person 1000 know.
func (g *Graph) S2() (count int64) {
	age := g.Nodes.Int["age"]
	for _, n := range g.hops(g.byID[1000], g.Edges.code("knows"), 2) {
		if age[n] > 30 {
			count++
		}
	}
	return count
}

// S3 counts the knows edges to people aged 30, by walking every edge.
func (g *Graph) S3() (count int64) {
	knows, age := g.Edges.code("knows"), g.Nodes.Int["age"]
	for from := range Node(g.Nodes.Len()) {
		targets, labels := g.labelled(from)
		for i, n := range targets {
			if age[n] == 30 && labels[i] == knows {
				count++
			}
		}
	}
	return count
}

// S4 counts the people at the end of one or more edges from person 1.
func (g *Graph) S4() int64 { return int64(len(g.reached(g.out(g.byID[1])))) }

// reached returns some nodes and all that they lead to, each once.
func (g *Graph) reached(starts []Node) []Node {
	seen, queue := make([]bool, g.Nodes.Len()), make([]Node, 0, g.Nodes.Len())
	for head, next := 0, starts; ; head++ {
		for _, n := range next {
			if !seen[n] {
				seen[n] = true
				queue = append(queue, n)
			}
		}
		if head == len(queue) {
			return queue
		}
		next = g.out(queue[head])
	}
}

// S5 counts the people of each city, and returns the number of cities.
func (g *Graph) S5() int64 {
	counts := map[string]int64{}
	for _, city := range g.Nodes.Text["city"] {
		counts[city]++
	}
	return int64(len(counts))
}

// S6 returns the names of the ten oldest people.
func (g *Graph) S6() []string {
	best, before := top[Node]{most: 10}, g.olderFirst()
	for n := range Node(g.Nodes.Len()) {
		best.offer(n, before)
	}
	return pick(g.Nodes.Text["name"], best.items)
}

func (g *Graph) olderFirst() func(a, b Node) bool {
	age, name := g.Nodes.Int["age"], g.Nodes.Text["name"]
	return func(a, b Node) bool { return age[a] > age[b] || age[a] == age[b] && name[a] < name[b] }
}

// S8 counts the ways of two edges: it walks the first, and adds up the degrees at its end.
func (g *Graph) S8() (count int64) {
	for from := range Node(g.Nodes.Len()) {
		for _, n := range g.out(from) {
			count += int64(g.start[n+1] - g.start[n])
		}
	}
	return count
}
