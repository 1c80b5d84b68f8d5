package analytics

import "math"

// Distances returns the least cost from the source to each node, or +Inf where there is no path.
// Without weights the cost is the number of arcs. No weight may be negative.
func Distances(job *Job, out *Arcs, source int32) ([]float64, error) {
	n := out.Len()
	if out.Weights != nil {
		if err := job.Begin("distances", n, dijkstraBytes*int64(n)); err != nil {
			return nil, err
		}
		search := newDijkstra(out)
		return search.costs, search.run(source, math.Inf(1), job.advance)
	}
	if err := job.Begin("distances", n, 13*int64(n)); err != nil {
		return nil, err
	}
	hops := filled(n, math.Inf(1))
	_, err := breadthFirst(job, out, source, func(distance int, level []int32) {
		for _, node := range level {
			hops[node] = float64(distance)
		}
	})
	return hops, err
}

// dijkstra settles nodes in the order of their cost from a source. A run takes time only for what it reaches,
// so one search can serve many sources.
//
// With a→b at 5, a→c at 1 and c→b at 2, a puts b in the heap at 5 and c at 1. c is settled next and lowers b to 3.
type dijkstra struct {
	out     *Arcs
	costs   []float64 // by node; +Inf if it was not reached
	settled []int32   // the nodes that were reached, cheapest first
	places  []int32   // by node: its place in the heap, and then in settled
	heap    []pending // with four children to a parent
}

// dijkstraBytes is what a dijkstra needs for each node.
const dijkstraBytes = 32

type pending struct {
	cost float64
	node int32
}

func newDijkstra(out *Arcs) *dijkstra {
	n := out.Len()
	return &dijkstra{out: out, costs: filled(n, math.Inf(1)), settled: make([]int32, 0, n), places: make([]int32, n)}
}

// run reaches the nodes that cost at most so much. It tells advance of each block of nodes, and ends on its error.
func (d *dijkstra) run(source int32, most float64, advance func(nodes int) error) error {
	for _, node := range d.settled {
		d.costs[node] = math.Inf(1)
	}
	d.settled = d.settled[:0]
	d.lower(source, 0)
	for len(d.heap) > 0 {
		cheapest := d.pop()
		d.places[cheapest.node] = int32(len(d.settled))
		d.settled = append(d.settled, cheapest.node)
		if len(d.settled)%NodeBlock == 0 {
			if err := advance(NodeBlock); err != nil {
				return err
			}
		}
		span := d.out.Spans[cheapest.node]
		for arc := span.Start; arc < span.End; arc++ {
			next, cost := d.out.Ends[arc], cheapest.cost+d.out.weight(arc)
			if cost < d.costs[next] && cost <= most {
				d.lower(next, cost)
			}
		}
	}
	return nil
}

// lower gives a node a lower cost, and moves it up the heap.
func (d *dijkstra) lower(node int32, cost float64) {
	place := int(d.places[node])
	if math.IsInf(d.costs[node], 1) {
		place = len(d.heap)
		d.heap = append(d.heap, pending{})
	}
	d.costs[node] = cost
	for place > 0 && d.heap[(place-1)/4].cost > cost {
		parent := (place - 1) / 4
		d.put(place, d.heap[parent])
		place = parent
	}
	d.put(place, pending{cost, node})
}

func (d *dijkstra) pop() pending {
	cheapest, last := d.heap[0], d.heap[len(d.heap)-1]
	d.heap = d.heap[:len(d.heap)-1]
	if len(d.heap) == 0 {
		return cheapest
	}
	place := 0
	for first := 1; first < len(d.heap); first = 4*place + 1 {
		least := first
		for child := first + 1; child < min(first+4, len(d.heap)); child++ {
			if d.heap[child].cost < d.heap[least].cost {
				least = child
			}
		}
		if d.heap[least].cost >= last.cost {
			break
		}
		d.put(place, d.heap[least])
		place = least
	}
	d.put(place, last)
	return cheapest
}

func (d *dijkstra) put(place int, item pending) {
	d.heap[place] = item
	d.places[item.node] = int32(place)
}
