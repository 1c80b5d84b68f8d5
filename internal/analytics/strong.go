package analytics

import "math"

// StrongComponents numbers the strongly connected components from 0, in the order of their first nodes.
//
// Most graphs have one giant component, and a depth-first search through it would wait for memory at every node.
// So the component of the best-connected node is found first, as the nodes that two breadth-first searches reach,
// one along the arcs and one against them. Tarjan's algorithm then takes the rest.
//
// With a→b, b→a and b→c, the search along the arcs from b reaches all three, and the one against them a and b.
// So those two are a component, and c is left.
func StrongComponents(job *Job, out, in *Arcs) ([]int32, error) {
	n := out.Len()
	if err := job.Begin("strongComponents", 0, 32*int64(n)); err != nil || n == 0 {
		return nil, err
	}
	pivot := bestConnected(out, in)
	ahead, err := breadthFirst(job, out, pivot, func(int, []int32) {})
	if err != nil {
		return nil, err
	}
	behind, err := breadthFirst(job, in, pivot, func(int, []int32) {})
	if err != nil {
		return nil, err
	}
	t := tarjan{out: out, low: make([]int32, n), components: make([]int32, n)}
	for node := range int32(n) {
		if ahead.has(node) && behind.has(node) {
			t.assign(node, pivot)
		}
	}
	for node := range int32(n) {
		if t.low[node] != unvisited {
			continue
		}
		if err := t.search(job, node); err != nil {
			return nil, err
		}
	}
	renumber(t.components)
	return t.components, nil
}

func bestConnected(out, in *Arcs) (best int32) {
	var most int64
	for node := range int32(out.Len()) {
		if pairs := int64(out.Degree(node)) * int64(in.Degree(node)); pairs > most {
			best, most = node, pairs
		}
	}
	return best
}

// tarjan is a depth-first search that numbers the nodes as it enters them. A node from which no lower number
// can be reached, among the nodes without a component, is the first of one. The open nodes after it are the others.
type tarjan struct {
	out        *Arcs
	low        []int32 // by node: the lowest number that it is known to reach, or unvisited or assigned
	components []int32 // by node: the first node of its component
	entered    int32
	open       []int32 // the visited nodes that have no component yet
	path       []tarjanFrame
}

const (
	unvisited = 0
	assigned  = math.MaxInt32 // above all numbers, so that an arc to such a node changes nothing
)

type tarjanFrame struct {
	node   int32
	number int32
	arc    uint32 // the next to look at
}

func (t *tarjan) search(job *Job, start int32) error {
	t.enter(start)
	for len(t.path) > 0 {
		if err := job.Tick(); err != nil {
			return err
		}
		frame := &t.path[len(t.path)-1]
		if next := t.nextUnvisited(frame); next != none {
			t.enter(next)
			continue
		}
		if t.low[frame.node] == frame.number {
			t.closeComponent(frame.node)
		}
		t.path = t.path[:len(t.path)-1]
	}
	return nil
}

func (t *tarjan) enter(node int32) {
	t.entered++
	t.low[node] = t.entered
	t.open = append(t.open, node)
	t.path = append(t.path, tarjanFrame{node: node, number: t.entered, arc: t.out.Spans[node].Start})
}

// nextUnvisited stays on the arc that it returns, so that it takes in that node's low number when the search is back.
func (t *tarjan) nextUnvisited(frame *tarjanFrame) int32 {
	for end := t.out.Spans[frame.node].End; frame.arc < end; frame.arc++ {
		next := t.out.Ends[frame.arc]
		if t.low[next] == unvisited {
			return next
		}
		t.low[frame.node] = min(t.low[frame.node], t.low[next])
	}
	return none
}

func (t *tarjan) closeComponent(first int32) {
	for t.low[first] != assigned {
		t.assign(t.open[len(t.open)-1], first)
		t.open = t.open[:len(t.open)-1]
	}
}

func (t *tarjan) assign(node, component int32) {
	t.low[node] = assigned
	t.components[node] = component
}
