package pattern

import (
	"math"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// Estimates start from what the graph knows exactly: the sizes of labels, of edge types and of index entries. From
// there a few rows are taken through the pattern for real. Averages could not tell that the people of a graph have
// friends and its posts have none, or that a walk is likelier to arrive at a hub than a scan is. A sample shows both.
// The same graph always gives the same sample.

// A sample is some of the rows at a place in a tree.
type sample struct {
	rows  float64 // estimated, of which drawn are some
	drawn *rows   // nil once none is left
}

// A sampler estimates. A nil sampler does nothing.
type sampler struct {
	*machine
	probers map[*Arc]*prober
	fanOuts map[string]float64 // the largest that was seen for each way, for when a sample has died out
}

const (
	sampleSize     = 256 // rows that a test is tried on
	followedSample = 64  // of those, the ones whose links are read
)

func newSampler(p *Pattern, run *pipe.Run) *sampler {
	return &sampler{machine: &machine{Pattern: p, run: run}, probers: map[*Arc]*prober{}, fanOuts: map[string]float64{}}
}

// start returns the sample of one input gremlin. Where that binds variables, their elements are not known yet.
func (s *sampler) start() sample {
	switch {
	case s == nil:
		return sample{}
	case len(s.Given) > 0:
		return sample{rows: 1}
	}
	one := newRows(s.Pattern, 0)
	one.owners = []int32{0}
	return sample{rows: 1, drawn: one}
}

func (s *sampler) prober(l *Arc) *prober {
	if s.probers[l] == nil {
		started := len(s.starters)
		s.probers[l] = s.newProber(l)
		for _, begin := range s.starters[started:] {
			begin()
		}
	}
	return s.probers[l]
}

// bind estimates a level's rows. It returns a sample of them, and the rows that making them handles.
func (s *sampler) bind(at scope, l *level, rest []Term) (out sample, cost float64) {
	switch {
	case s == nil:
		return out, 0
	case l.closes:
		l.rows = at.sample.rows
		return at.sample, at.sample.rows // the arc has been a guide, and the estimate does not count those
	case l.arc == nil:
		return s.scan(at, l, arcsFrom(l.to, rest))
	}
	out = s.follow(at, l.arc)
	if at.cached {
		out.rows = min(out.rows, s.linkCount(l.arc.Way))
	}
	cost = at.sample.rows + out.rows
	for _, t := range l.tests {
		out = s.after(out, t)
	}
	l.rows = out.rows
	return out, cost
}

// spread returns the i-th of a series of positions below n that cover them evenly, in no regular pattern.
func spread(i, n int) int {
	_, fraction := math.Modf(float64(i+1) * math.Phi)
	return int(fraction * float64(n))
}

// somePositions returns all positions below n or, if those are more than some number, that many.
func somePositions(n, most int) []int32 {
	positions := slice.CountUp(nil, min(n, most))
	for i := 0; n > most && i < most; i++ {
		positions[i] = int32(spread(i, n))
	}
	return positions
}

// scan draws only elements that have the arcs which the pattern needs of them. A sample of all would soon die out
// in a graph of many kinds of node.
func (s *sampler) scan(at scope, l *level, needed []*Arc) (out sample, cost float64) {
	d := s.newDomain(s.Vars[l.to].Kind, l)
	candidates, listed := d.list(nil)
	size, tables := len(candidates), raw.Of(s.run.Graph())
	cost = float64(size)
	if !listed {
		size = int(d.bound())
		cost = float64(size) / scannedPerRow
		if len(l.tests) == 0 {
			cost = float64(size)
		}
	}
	var passed []graph.Handle
	tried := 0
	for most := sampleSize; len(passed) < followedSample/4 && tried < size && most <= 64*sampleSize; most *= 8 {
		positions := somePositions(size, most)
		tried, passed = len(positions), passed[:0]
		for _, at := range positions {
			if listed {
				passed = append(passed, candidates[at])
			} else if tables.Live(d.kind, graph.Handle(at)) {
				passed = append(passed, graph.Handle(at))
			}
		}
		passed = d.keepPassing(passed)
		l.rows = at.sample.rows * float64(size) * share(len(passed), tried)
		for _, arc := range needed {
			passed = slice.Gather(passed, passed, slice.AppendPositive(nil, s.prober(arc).forward.degrees(nil, passed)))
		}
		s.work += tried
	}
	each := float64(size) * share(len(passed), tried)
	out.rows = at.sample.rows * each
	if at.sample.drawn != nil && len(passed) > 0 {
		parents := make([]int32, len(passed))
		for i := range parents {
			parents[i] = int32(i % at.sample.drawn.len())
		}
		out.drawn = s.extended(at, parents, l.to, passed)
	}
	return out, at.sample.rows*cost + out.rows
}

// share estimates how many pass. That none of a sample did does not mean that none does.
func share(passed, tried int) float64 { return max(float64(passed), 0.5) / float64(max(tried, 1)) }

func (s *sampler) extended(at scope, parents []int32, to Var, ends []graph.Handle) *rows {
	r := newRows(s.Pattern, at.bound)
	r.pick(at.sample.drawn, parents)
	r.vars, r.columns[to] = append(r.vars, to), ends
	return r
}

// follow draws from the ends of an arc so that each is as likely as any other.
func (s *sampler) follow(at scope, l *Arc) sample {
	in, name := at.sample, l.Way.String()
	if in.drawn == nil {
		return sample{rows: in.rows * max(s.fanOuts[name], s.linkCount(l.Way)/float64(s.run.Graph().NodeCount()+1), 1)}
	}
	reader, from := s.prober(l).forward, in.drawn.columns[l.From]
	all := reader.degrees(nil, from)
	var links int64
	for _, degree := range all {
		links += degree
	}
	fanOut := share(int(links), len(from))
	s.fanOuts[name] = max(s.fanOuts[name], fanOut)
	out := sample{rows: in.rows * fanOut}

	// Lay all the ends in a row, and take them at even steps, but from no more than a few lists.
	var parents []int32
	var ends []graph.Handle
	step := max(float64(links)/followedSample, 1)
	passedOver, next := 0.0, step/2
	for row, degree := range all {
		passedOver += float64(degree)
		if next >= passedOver {
			continue
		}
		list := reader.ends(from[row])
		s.work += nodeCost + reader.size(from[row])/4
		for ; next < passedOver; next += step {
			for range min(int(step), sampleSize/followedSample) {
				parents = append(parents, int32(row))
				ends = append(ends, list[s.positionIn(list, len(ends), passedOver-next, step)])
			}
		}
	}
	s.work += len(from) + len(ends)
	if len(ends) > 0 {
		out.drawn = s.extended(at, parents, l.To, ends)
	}
	return out
}

// positionIn picks from a list: with steps of one, which take every end, the one that is so far from its last.
func (*sampler) positionIn(list []graph.Handle, serial int, fromLast, step float64) int {
	if step == 1 {
		return len(list) - 1 - int(fromLast)
	}
	return spread(serial, len(list))
}

// linkCount returns about how many ends a way has from all elements together.
func (s *sampler) linkCount(w Way) float64 {
	g := s.run.Graph()
	count := g.EdgeCount()
	if len(w.Types) > 0 {
		count = typeCount(g, w.Types)
	}
	return float64(count * (slice.OneIf(w.Out) + slice.OneIf(w.In)))
}

func typeCount(g *graph.Graph, types []string) (count int) {
	tables := raw.Of(g)
	for _, name := range types {
		if id, ok := tables.TypeID(name); ok {
			count += tables.TypeSize(id)
		}
		if name == graph.DefaultEdgeLabel {
			count += tables.TypeSize(0)
		}
	}
	return count
}

// after returns the sample of the rows for which a term holds, all of whose variables are bound.
func (s *sampler) after(in sample, t Term) sample {
	_, isChild := t.(*Child)
	arc, isArc := t.(*Arc)
	switch {
	case s == nil || isChild:
		return in
	case in.drawn == nil:
		in.rows /= 2
		return in
	case isArc:
		return s.where(in, s.prober(arc).counts(nil, in.drawn.columns[arc.From], in.drawn.columns[arc.To]))
	}
	return s.only(in, s.newFilter(t)(in.drawn))
}

// withEnds returns the sample of the rows from which an arc leads anywhere.
func (s *sampler) withEnds(in sample, l *Arc) sample {
	if s == nil || in.drawn == nil {
		return in
	}
	return s.where(in, s.prober(l).forward.degrees(nil, in.drawn.columns[l.From]))
}

func (s *sampler) where(in sample, counts []int64) sample {
	return s.only(in, slice.AppendPositive(nil, counts))
}

func arcsFrom(v Var, terms []Term) (arcs []*Arc) {
	for _, t := range terms {
		if l, ok := t.(*Arc); ok && l.uses().Has(v) {
			arcs = append(arcs, l.from(v))
		}
	}
	return arcs
}

func (s *sampler) only(in sample, positions []int32) sample {
	s.work += in.drawn.len()
	out := sample{rows: in.rows * share(len(positions), in.drawn.len())}
	if len(positions) > 0 {
		out.drawn = newRows(s.Pattern, SetOf(in.drawn.vars...))
		out.drawn.pick(in.drawn, positions)
	}
	return out
}

// merged returns the sample once rows with the same element have become one.
func (s *sampler) merged(in sample, kind graph.Kind) sample {
	if s == nil {
		return in
	}
	elements := float64(raw.Of(s.run.Graph()).Bound(kind))
	return in.atMost(elements * (1 - math.Exp(-in.rows/elements))) // as if they fell at random
}

func (s sample) atMost(rows float64) sample {
	s.rows = min(s.rows, rows)
	return s
}

// afterChild estimates the rows that a child leaves, given how many of them its arms leave.
func (s sample) afterChild(use Use, matched float64) sample {
	switch use {
	case Exists, Each:
		return s.atMost(matched)
	case NotExists:
		s.rows = max(s.rows-matched, s.rows/4)
	case CountPasses:
		s.rows /= 2
	}
	return s
}

// withCopy returns the sample in which one more variable has the elements of another.
func (s sample) withCopy(to, from Var) sample {
	if s.drawn != nil {
		drawn := *s.drawn
		drawn.vars, drawn.columns = append(slices.Clip(drawn.vars), to), slices.Clone(drawn.columns)
		drawn.columns[to] = drawn.columns[from]
		s.drawn = &drawn
	}
	return s
}
