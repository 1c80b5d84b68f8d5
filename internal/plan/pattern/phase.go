package pattern

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/walk"
)

// A level that merges its rows needs all of them before it gives any, so the workers on a total cannot each take a
// share of the scan to the end. They go through such a tree in phases, one for each level that merges or dedups.
// In g.V().out().out().values('age').sum(), both moves do:
//
//	phase 1    the scan, in pieces      →  each node that one move reaches, with the number of walks to it
//	phase 2    that list, in pieces     →  the same for two moves
//	then       that list, in shares     →  the total
//
// In a phase each worker takes one piece after another into its own merger. The last to finish joins the mergers, in
// the order of the pieces, which is the order in which one core would have met the rows. The others wait for that.

// A phase is the workers' common work on one level.
type phase struct {
	mutex   sync.Mutex
	dealt   int // of walk.Whole
	working int // the workers that have had a piece, and have not handed in
	pieces  []piece
	mergers []*merger
	failed  bool

	done   chan struct{}
	merged mergedRows // once done is closed
}

// A piece is the keys that were new to a worker in one part of a phase's input.
type piece struct {
	start    int // of the part
	merger   *merger
	from, to int // in its keys
}

// mergedRows are rows with one variable.
type mergedRows struct {
	keys    []graph.Handle
	weights []int64
}

func (r mergedRows) share(s *walk.Share) mergedRows {
	from, to := s.Of(len(r.keys))
	return mergedRows{r.keys[from:to], r.weights[from:to]}
}

var errOtherWorker = errors.New("another worker has failed")

// canShare reports whether workers can divide the machine's listing. A level that dedups rows with more than its key could not be joined.
func (m *machine) canShare() bool {
	dedups := slices.ContainsFunc(m.tree.listed, func(l *level) bool { return l.dedups })
	return !dedups || m.Bare && len(m.Trail) == 0
}

// openShare readies the listers for the machine's share: of the scan or, after any phases, of their rows.
func (m *machine) openShare(start *rows) {
	own := *m.share
	var source *lister // whose merged rows are the input; nil for the scan
	var input mergedRows
	open := func(part walk.Share) {
		*m.share = part
		if source == nil {
			m.listers[0].start(start)
		} else {
			source.feed(input.share(&part))
		}
	}
	for _, l := range m.listers {
		if !l.merges && !l.dedups {
			continue
		}
		p := fast.OfTeam(m.run, l.level, func() *phase { return &phase{done: make(chan struct{})} })
		p.workOn(l, own, open)
		<-p.done
		if p.failed {
			m.run.Fail(errOtherWorker)
			break
		}
		source, input = l, p.merged
	}
	open(own)
}

// workOn takes pieces of the phase through the listers, up to the phase's own, until none is left.
func (p *phase) workOn(l *lister, part walk.Share, open func(walk.Share)) {
	const pieceSize = walk.Whole / 256
	var pieces []piece
	for {
		part.From = p.deal(pieceSize, len(pieces) == 0)
		if part.From == walk.Whole {
			break
		}
		part.To = part.From + pieceSize
		open(part)
		known, room := len(l.merger.keys), l.m.run.Room(fullBatch)
		for out := l.nextUnmerged(room, true); out != nil; out = l.nextUnmerged(room, true) {
			if l.dedups { // the lister has dropped those that it has seen
				l.merger.keys = append(l.merger.keys, out.columns[l.key]...)
			} else {
				l.merger.add(l.m, l.key, out)
			}
		}
		pieces = append(pieces, piece{start: part.From, merger: &l.merger, from: known, to: len(l.merger.keys)})
	}
	if len(pieces) > 0 {
		p.handIn(l, pieces)
	}
}

// deal returns the start of the next piece, or walk.Whole if there is none.
func (p *phase) deal(size int, isFirst bool) int {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	start := p.dealt
	if start < walk.Whole {
		p.dealt += size
		p.working += slice.OneIf(isFirst)
	}
	return start
}

func (p *phase) handIn(l *lister, pieces []piece) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.pieces, p.mergers = append(p.pieces, pieces...), append(p.mergers, &l.merger)
	p.failed = p.failed || l.m.run.Stopped()
	p.working--
	if p.working > 0 {
		return
	}
	slices.SortFunc(p.pieces, func(a, b piece) int { return cmp.Compare(a.start, b.start) })
	switch {
	case p.failed:
	case l.dedups:
		p.joinDistinct(l)
	default:
		p.join(l)
	}
	for _, g := range p.mergers {
		g.keys = g.keys[:0]
	}
	close(p.done)
}

// joinDistinct keeps each key where it first arrived.
func (p *phase) joinDistinct(l *lister) {
	l.joined = l.joined[:0]
	for _, piece := range p.pieces {
		l.joined = append(l.joined, piece.merger.keys[piece.from:piece.to]...)
	}
	l.m.hold(16 * len(l.joined))
	l.seen.Reset()
	n := l.seen.KeepNew(l.joined)
	l.weights = slice.Filled(l.weights, n, 1)
	p.merged = mergedRows{l.joined[:n], l.weights}
}

// join adds up the weights in the fullest merger's array, and then takes each key out of there where it first arrived.
// That leaves every array cleared.
func (p *phase) join(l *lister) {
	slices.SortFunc(p.mergers, func(a, b *merger) int { return cmp.Compare(len(b.keys), len(a.keys)) })
	all := p.mergers[0]
	count := len(all.keys)
	for _, other := range p.mergers[1:] {
		for _, h := range other.keys {
			count += slice.OneIf(all.weights[h] == 0)
			all.weights[h], other.weights[h] = total(all.weights[h], other.weights[h]), 0
		}
	}
	l.m.hold(12 * count)
	l.joined, l.weights = slice.Sized(l.joined, count+1), slice.Sized(l.weights, count+1)
	keys, weights, n := l.joined, l.weights, 0
	for _, piece := range p.pieces {
		for _, h := range piece.merger.keys[piece.from:piece.to] {
			keys[n], weights[n], all.weights[h] = h, all.weights[h], 0
			n += slice.OneIf(weights[n] != 0)
		}
	}
	p.merged = mergedRows{keys[:n], weights[:n]}
}
