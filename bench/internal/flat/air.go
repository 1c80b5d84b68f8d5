package flat

// A1 returns the codes of the airports one route from one.
func (g *Graph) A1(from string) []string {
	route, code := g.Edges.code("route"), g.Nodes.Text["code"]
	targets, labels := g.labelled(g.byKey[from])
	codes := make([]string, 0, len(targets))
	for i, n := range targets {
		if labels[i] == route {
			codes = append(codes, code[n])
		}
	}
	return codes
}

// A2 counts the airports at the end of three routes from AUS.
func (g *Graph) A2() int64 { return int64(len(g.hops(g.byKey["AUS"], g.Edges.code("route"), 3))) }

// hops returns the distinct nodes at the end of a number of edges.
func (g *Graph) hops(from Node, label uint8, count int) []Node {
	frontier, seen := []Node{from}, make([]bool, g.Nodes.Len())
	for range count {
		var next []Node
		for _, n := range frontier {
			targets, labels := g.labelled(n)
			for i, target := range targets {
				if labels[i] == label && !seen[target] {
					seen[target] = true
					next = append(next, target)
				}
			}
		}
		for _, n := range next {
			seen[n] = false
		}
		frontier = next
	}
	return frontier
}

// A3 counts the airports of each country.
func (g *Graph) A3() map[string]int64 {
	airport, counts := g.Nodes.code("airport"), map[string]int64{}
	for n, country := range g.Nodes.Text["country"] {
		if g.Nodes.Label[n] == airport {
			counts[country]++
		}
	}
	return counts
}

// A4 returns the codes of the ten airports with the most routes.
func (g *Graph) A4() []string {
	type ranked struct {
		routes int
		code   string
	}
	airport, route, best := g.Nodes.code("airport"), g.Edges.code("route"), top[ranked]{most: 10}
	before := func(a, b ranked) bool { return a.routes > b.routes || a.routes == b.routes && a.code < b.code }
	for n, code := range g.Nodes.Text["code"] {
		if g.Nodes.Label[n] == airport {
			best.offer(ranked{g.degree(Node(n), route), code}, before)
		}
	}
	codes := make([]string, len(best.items))
	for i, item := range best.items {
		codes[i] = item.code
	}
	return codes
}

func (g *Graph) degree(n Node, label uint8) (count int) {
	_, labels := g.labelled(n)
	for _, l := range labels {
		if l == label {
			count++
		}
	}
	return count
}

// A5 counts the airports on a shortest way from AUS to WLG, or returns 0 if there is none.
func (g *Graph) A5() int64 {
	route, goal := g.Edges.code("route"), g.byKey["WLG"]
	length, queue := make([]int32, g.Nodes.Len()), []Node{g.byKey["AUS"]}
	length[queue[0]] = 1
	for head := 0; head < len(queue); head++ {
		targets, labels := g.labelled(queue[head])
		for i, n := range targets {
			if labels[i] != route || length[n] != 0 {
				continue
			}
			length[n] = length[queue[head]] + 1
			if n == goal {
				return int64(length[n])
			}
			queue = append(queue, n)
		}
	}
	return 0
}

// A6 counts the pairs of routes from AUS whose end has a route back.
func (g *Graph) A6() (count int64) {
	route, home := g.Edges.code("route"), g.byKey["AUS"]
	firsts, firstLabels := g.labelled(home)
	for i, first := range firsts {
		if firstLabels[i] != route {
			continue
		}
		seconds, labels := g.labelled(first)
		for j, second := range seconds {
			if labels[j] == route && g.joined(second, route, home) {
				count++
			}
		}
	}
	return count
}

func (g *Graph) joined(from Node, label uint8, to Node) bool {
	targets, labels := g.labelled(from)
	for i, n := range targets {
		if n == to && labels[i] == label {
			return true
		}
	}
	return false
}

// A7 counts the routes longer than 4000 miles.
func (g *Graph) A7() (count int64) {
	route, labels := g.Edges.code("route"), g.Edges.Label
	for e, dist := range g.Edges.Int["dist"] {
		if dist > 4000 && labels[e] == route {
			count++
		}
	}
	return count
}

// E1 returns the codes of the airports in the US.
func (g *Graph) E1() (codes []string) {
	airport, code := g.Nodes.code("airport"), g.Nodes.Text["code"]
	for n, country := range g.Nodes.Text["country"] {
		if g.Nodes.Label[n] == airport && country == "US" {
			codes = append(codes, code[n])
		}
	}
	return codes
}

// E2 returns the code at the end of each pair of routes from AUS to the UK.
func (g *Graph) E2() (codes []string) {
	route, code, country := g.Edges.code("route"), g.Nodes.Text["code"], g.Nodes.Text["country"]
	stops, stopLabels := g.labelled(g.byKey["AUS"])
	for i, stop := range stops {
		ends, labels := g.labelled(stop)
		for j, end := range ends {
			if stopLabels[i] == route && labels[j] == route && country[end] == "UK" {
				codes = append(codes, code[end])
			}
		}
	}
	return codes
}

// E3 returns the codes of the airports with more than 200 routes.
func (g *Graph) E3() (codes []string) {
	airport, route := g.Nodes.code("airport"), g.Edges.code("route")
	for n, code := range g.Nodes.Text["code"] {
		if g.Nodes.Label[n] == airport && g.degree(Node(n), route) > 200 {
			codes = append(codes, code)
		}
	}
	return codes
}
