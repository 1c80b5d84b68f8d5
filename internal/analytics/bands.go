package analytics

import (
	"math/bits"
)

// bands holds arcs by the band of consecutive nodes that they lead into, and within a band in the order of their starts.
//
// To add up what arrives at each node, lists of neighbours would read or write all over an array that in a large
// graph is far larger than the cache. A band's sums fit the cache, and its starts are read from front to back.
// With bands of two nodes, the arcs 0→3, 1→0, 2→1 and 2→3 are kept as [1→0 2→1] [0→3 2→3].
type bands struct {
	shift   int       // a band has 1 << shift nodes, which is some whole blocks
	bounds  []int     // by band: where its arcs start, and at the end their number
	starts  []int32   // by arc
	ends    []uint16  // by arc: the node within the band
	weights []float64 // by arc; nil if each weighs 1
}

// newBands is a counting sort, in which each stretch of starts has a place of its own in each band.
func newBands(job *Job, out *Arcs) (*bands, error) {
	const manyBands, stretches = 32, 64
	n := out.Len()
	b := &bands{shift: bits.Len(uint(min(max(n/manyBands, NodeBlock), 1<<16) - 1))}
	count, stretch := blocks(n, b.size()), max(blocks(n, stretches), NodeBlock)
	places := make([][]int, blocks(n, stretch)) // by stretch and band: first how many arcs it has, and then where they go
	err := job.share(n, stretch, job.cores, func(_, from, to int) {
		counts := make([]int, count)
		for node := from; node < to; node++ {
			for _, next := range out.Of(int32(node)) {
				counts[next>>(b.shift&31)]++
			}
		}
		places[from/stretch] = counts
	})
	if err != nil {
		return nil, err
	}
	total := 0
	for band := range count {
		b.bounds = append(b.bounds, total)
		for _, place := range places {
			place[band], total = total, total+place[band]
		}
	}
	b.bounds = append(b.bounds, total)
	if err := job.Hold(6*int64(total) + 8*int64(len(out.Weights))); err != nil {
		return nil, err
	}
	b.starts, b.ends = make([]int32, total), make([]uint16, total)
	if out.Weights != nil {
		b.weights = make([]float64, total)
	}
	return b, job.share(n, stretch, job.cores, func(_, from, to int) { b.place(out, from, to, places[from/stretch]) })
}

func (b *bands) size() int { return 1 << b.shift }

func (b *bands) place(out *Arcs, from, to int, places []int) {
	starts, ends, shift, within := b.starts, b.ends, b.shift&31, int32(b.size()-1)
	for node := int32(from); node < int32(to); node++ {
		weights := out.WeightsOf(node)
		for i, next := range out.Of(node) {
			at := places[next>>shift]
			places[next>>shift]++
			starts[at], ends[at] = node, uint16(next&within)
			if weights != nil {
				b.weights[at] = weights[i]
			}
		}
	}
}

// addUp sets the sums of a band's nodes: over the arcs into each, the value of the arc's start times its weight.
func (b *bands) addUp(band int, values, sums []float64) {
	from, to := b.bounds[band], b.bounds[band+1]
	starts, ends := b.starts[from:to], b.ends[from:to]
	clear(sums)
	if b.weights == nil {
		for i, start := range starts {
			sums[ends[i]] += values[start]
		}
		return
	}
	for i, weight := range b.weights[from:to] {
		sums[ends[i]] += values[starts[i]] * weight
	}
}
