package analytics

import "sync/atomic"

// A triangleCounter is one core's part in counting. Each corner of a triangle gains what the opposite side counts for.
//
// The lists that it searches are short and far apart, so a loop over each would wait for memory and then mispredict
// its end. It therefore copies many lists into one, by strides of a fixed size, and searches that in one loop.
type triangleCounter struct {
	upward *Arcs    // with a stride to spare after the last list
	sides  []uint8  // by upward arc
	counts []int64  // by node, and shared by all cores
	marks  []uint8  // by node: the side that joins it to the present node, or 0
	found  []uint32 // by node: its gain from the present node's triangles

	thirds []int32 // the lists of some of the present node's neighbours, end to end
	bounds []int   // for each of those neighbours, where its list ends
}

const (
	stride   = 16   // nodes that are copied at a time
	gathered = 2048 // nodes that are worth a search
)

func (c *triangleCounter) countFrom(node int32) {
	ends := c.upward.Of(node)
	if len(ends) < 2 {
		return
	}
	for i, next := range ends {
		c.marks[next] = c.sides[int(c.upward.Spans[node].Start)+i]
	}
	var own int64
	for rest := ends; len(rest) > 0; {
		seconds := rest[:c.gather(rest)]
		rest = rest[len(seconds):]
		own += c.search(seconds)
	}
	for _, next := range ends {
		c.marks[next] = 0
	}
	if own == 0 {
		return
	}
	atomic.AddInt64(&c.counts[node], own)
	for _, next := range ends {
		if c.found[next] > 0 {
			atomic.AddInt64(&c.counts[next], int64(c.found[next]))
			c.found[next] = 0
		}
	}
}

// gather copies the lists of the first of some nodes, and returns how many it took.
func (c *triangleCounter) gather(seconds []int32) int {
	spans, ends, thirds := c.upward.Spans, c.upward.Ends, c.thirds
	length := 0
	for i, second := range seconds {
		span := spans[second]
		if span.End-span.Start > stride {
			copy(thirds[length:], ends[span.Start:span.End])
		} else {
			copied := [stride]int32(ends[span.Start:]) // by way of a variable, it takes no call of memmove
			*(*[stride]int32)(thirds[length:]) = copied
		}
		length += int(span.End - span.Start)
		c.bounds[i] = length
		if length >= gathered {
			return i + 1
		}
	}
	return len(seconds)
}

// search counts the triangles of the present node and the seconds that were gathered, and returns the present node's gain.
func (c *triangleCounter) search(seconds []int32) (gain int64) {
	thirds, owner := c.thirds[:c.bounds[len(seconds)-1]], 0
	for at := nextMarked(thirds, 0, c.marks); at < len(thirds); at = nextMarked(thirds, at+1, c.marks) {
		for c.bounds[owner] <= at {
			owner++
		}
		second, third := seconds[owner], thirds[at]
		gain += int64(c.sides[int(c.upward.Spans[second].End)-(c.bounds[owner]-at)])
		c.found[second] += uint32(c.marks[third])
		c.found[third] += uint32(c.marks[second])
	}
	return gain
}

func nextMarked(nodes []int32, at int, marks []uint8) int {
	for at < len(nodes) && marks[nodes[at]] == 0 {
		at++
	}
	return at
}
