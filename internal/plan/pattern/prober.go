package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/compact"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A prober counts how often a way leads from one element, the anchor, to others.
//
// For a few questions it searches the shorter of the two elements' lists. When those searches have cost as much as
// reading the anchor's list would, it marks the anchor's ends in an array, and further questions are one look each.
type prober struct {
	forward, backward *reader
	kind              graph.Kind // of the ends

	anchor   graph.Handle
	size     int // of the anchor's list
	spent    int // on searches for this anchor
	spentAll int // on searches for any, to judge whether the array is worth allocating

	marks  []uint8 // by handle: how often the anchor leads there, or manyTimes
	marked []graph.Handle
	ready  bool // the marks are those of the anchor

	loopless walk.Set // the anchors that are known not to lead to themselves, which a simple path asks again and again
}

const manyTimes = 255

func (p *prober) begin() {
	p.anchor = 0
	p.loopless.Reset()
}

// aim sets the anchor, of which some questions are about to be asked.
func (p *prober) aim(anchor graph.Handle, questions int) {
	const searchCost, arrayShare = 8, 64
	if anchor != p.anchor {
		p.anchor, p.size, p.spent, p.ready = anchor, p.forward.size(anchor), 0, false
	}
	if p.ready {
		return
	}
	p.spent += searchCost * questions
	p.spentAll += searchCost * questions
	if p.spent <= p.size+searchCost {
		return
	}
	if bound := int(raw.Of(p.forward.run.Graph()).Bound(p.kind)); len(p.marks) < bound {
		if p.spentAll < bound/arrayShare {
			return
		}
		p.marks, p.marked = make([]uint8, bound+bound/8), p.marked[:0]
	}
	marks := p.marks
	for _, h := range p.marked {
		marks[h] = 0
	}
	p.marked = append(p.marked[:0], p.forward.ends(anchor)...)
	for _, h := range p.marked {
		marks[h] += uint8(slice.OneIf(marks[h] < manyTimes))
	}
	p.ready = true
}

// count returns how often the way leads from the anchor to an element.
func (p *prober) count(to graph.Handle) int64 {
	if p.ready && p.marks[to] < manyTimes {
		return int64(p.marks[to])
	}
	return p.search(to)
}

func (p *prober) search(to graph.Handle) (count int64) {
	const short = 8 // a list that costs less to read than the other's length does to look up
	side, from, sought := p.forward, p.anchor, to
	if p.size > short && p.backward.size(to) < p.size {
		side, from, sought = p.backward, to, p.anchor
	}
	ends := side.ends(from)
	for _, end := range ends {
		count += int64(slice.OneIf(end == sought))
	}
	p.spent += len(ends)
	p.spentAll += len(ends)
	return count
}

// counts returns, for each pair of an anchor and an end, how often the way joins them.
func (p *prober) counts(buffer []int64, anchors, ends []graph.Handle) []int64 {
	buffer = slice.Sized(buffer, len(anchors))
	lists := p.forward.lists
	for i, anchor := range anchors {
		to := ends[i]
		if anchor == p.anchor && p.ready {
			buffer[i] = p.count(to)
			continue
		}
		if lists != nil {
			start, end := lists.Span(anchor)
			if n := end - start; n <= compact.Slack { // without a loop, whose end the processor could not foresee
				few := (*[compact.Slack]graph.Handle)(lists.Ends[start:])
				hits := slice.OneIf(few[0] == to) | slice.OneIf(few[1] == to)<<1 | slice.OneIf(few[2] == to)<<2 | slice.OneIf(few[3] == to)<<3
				buffer[i] = int64(bitsIn[hits&(1<<(n&7)-1)&15])
				continue
			}
		}
		if anchor == to && p.loopless.Has(anchor) {
			buffer[i] = 0
			continue
		}
		p.aim(anchor, 1)
		buffer[i] = p.count(to)
		if anchor == to && buffer[i] == 0 {
			p.loopless.Add(anchor)
		}
	}
	return buffer
}

var bitsIn = [16]uint8{0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4}

// keepReached moves the candidates that the way leads to from an anchor to the front, and returns their number.
func (p *prober) keepReached(anchor graph.Handle, candidates []graph.Handle) (kept int) {
	p.aim(anchor, len(candidates))
	if !p.ready {
		return len(slices.DeleteFunc(candidates, func(h graph.Handle) bool { return p.search(h) == 0 }))
	}
	marks := p.marks
	for _, h := range candidates {
		candidates[kept] = h
		kept += slice.OneIf(marks[h] != 0)
	}
	return kept
}
