package algo_test

import (
	"math"
	"slices"
)

// These are the algorithms as their definitions state them, with no thought of speed.

func matrix[T any](n int, value T) [][]T {
	rows := make([][]T, n)
	for i := range rows {
		rows[i] = slices.Repeat([]T{value}, n)
	}
	return rows
}

// plainCosts is Floyd and Warshall's algorithm.
func plainCosts(n int, arcs []edge) [][]float64 {
	costs := matrix(n, math.Inf(1))
	for _, arc := range arcs {
		costs[arc.from][arc.to] = min(costs[arc.from][arc.to], arc.weight)
	}
	for via := range n {
		costs[via][via] = 0
		for a := range n {
			for b := range n {
				costs[a][b] = min(costs[a][b], costs[a][via]+costs[via][b])
			}
		}
	}
	return costs
}

func plainStrongComponents(n int, arcs []edge) []int {
	costs, firsts := plainCosts(n, arcs), make([]int, n)
	for node := range firsts {
		for math.IsInf(costs[node][firsts[node]]+costs[firsts[node]][node], 1) {
			firsts[node]++
		}
	}
	return numbered(firsts)
}

func plainPageRank(n int, arcs []edge, jumps []float64, damping float64, iterations int) []float64 {
	exits, ranks := make([]float64, n), jumps
	for _, arc := range arcs {
		exits[arc.from] += arc.weight
	}
	for range iterations {
		next, followed := make([]float64, n), 0.0
		for _, arc := range arcs {
			share := damping * ranks[arc.from] * arc.weight / exits[arc.from]
			next[arc.to] += share
			followed += share
		}
		for node := range next {
			next[node] += (1 - followed) * jumps[node]
		}
		ranks = next
	}
	return ranks
}

func plainBetweenness(n int, arcs []edge) []float64 {
	costs, paths := plainCosts(n, arcs), matrix(n, -1.0)
	var count func(from, to int) float64
	count = func(from, to int) float64 {
		if from == to {
			return 1
		}
		if paths[from][to] < 0 {
			paths[from][to] = 0
			for _, last := range arcs {
				if last.to == to && !math.IsInf(costs[from][to], 1) && costs[from][last.from]+last.weight == costs[from][to] {
					paths[from][to] += count(from, last.from)
				}
			}
		}
		return paths[from][to]
	}
	scores := make([]float64, n)
	for from := range n {
		for to := range n {
			for via := range n {
				if via != from && via != to && count(from, to) > 0 && costs[from][via]+costs[via][to] == costs[from][to] {
					scores[via] += count(from, via) * count(via, to) / count(from, to)
				}
			}
		}
	}
	return scores
}

// plainNeighbourhoods returns for each node its distinct neighbours, and how many ordered pairs of them an arc joins.
func plainNeighbourhoods(n int, arcs []edge) (neighbours [][]int, joined []int) {
	leads := matrix(n, false)
	for _, arc := range arcs {
		leads[arc.from][arc.to] = arc.from != arc.to
	}
	neighbours, joined = make([][]int, n), make([]int, n)
	for node := range n {
		for other := range n {
			if leads[node][other] || leads[other][node] {
				neighbours[node] = append(neighbours[node], other)
			}
		}
		for _, a := range neighbours[node] {
			for _, b := range neighbours[node] {
				if leads[a][b] {
					joined[node]++
				}
			}
		}
	}
	return neighbours, joined
}

func plainClustering(n int, arcs []edge) []float64 {
	neighbours, joined := plainNeighbourhoods(n, arcs)
	shares := make([]float64, n)
	for node, list := range neighbours {
		shares[node] = float64(joined[node]) / float64(max(len(list)*(len(list)-1), 1))
	}
	return shares
}

func plainCoreNumbers(neighbours [][]int) []int {
	cores := make([]int, len(neighbours))
	for k := 1; k < len(cores); k++ {
		gone := make([]bool, len(cores))
		for range cores {
			for node, list := range neighbours {
				left := slices.DeleteFunc(slices.Clone(list), func(other int) bool { return gone[other] })
				gone[node] = gone[node] || len(left) < k
			}
		}
		if !slices.Contains(gone, false) {
			break
		}
		for node := range cores {
			if !gone[node] {
				cores[node] = k
			}
		}
	}
	return cores
}

func plainLabelPropagation(n int, both []edge, iterations int) []int {
	labels := make([]int, n)
	for node := range labels {
		labels[node] = node
	}
	for range iterations {
		votes := matrix(n, 0.0)
		for _, arc := range both {
			votes[arc.to][labels[arc.from]] += arc.weight
		}
		for node, row := range votes {
			if most := slices.Max(row); most > 0 {
				labels[node] = slices.Index(row, most)
			}
		}
	}
	return labels
}

func plainModularity(both []edge, communities []int) float64 {
	var inside, total float64
	strengths := make([]float64, len(communities))
	for _, arc := range both {
		total += arc.weight
		strengths[communities[arc.from]] += arc.weight
		if communities[arc.from] == communities[arc.to] {
			inside += arc.weight
		}
	}
	modularity := inside / total
	for _, strength := range strengths {
		modularity -= strength * strength / (total * total)
	}
	return modularity
}
