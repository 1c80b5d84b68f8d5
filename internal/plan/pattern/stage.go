package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A stage turns gremlins into rows, takes those through a machine, and turns its rows into gremlins again.
type stage struct {
	pipe.Input
	*matcher
	run     *pipe.Run
	share   *walk.Share // of its first scan, or nil for all
	machine *machine
	counts  []int
	begunIn moment

	in       *pipe.Batch
	inRows   *rows
	pending  *rows // results that have not all been handed out
	given    int   // how many of them have
	some     *rows // a view of the ones being handed out
	out      *pipe.Batch
	marked   []pipe.Gremlin // the gremlin of the last row, after each entry of the trail
	fallback *pipe.Child
	isPlain  bool // the input at hand goes through the fallback
	hasBegun bool // since Reset
}

// A moment is a run, and how far it has written. What a machine has learnt of the graph holds for one moment.
type moment struct{ run, writes uint64 }

func newStage(x *matcher, run *pipe.Run) *stage {
	return &stage{matcher: x, run: run, share: fast.Engine.Scope(run).TakeShare(),
		inRows: newRows(x.Pattern, varsOf(x.Given)), some: newRows(x.Pattern, x.outputs()),
		out: run.NewBatch(), marked: make([]pipe.Gremlin, len(x.Trail))}
}

func (s *stage) Next(want int) (*pipe.Batch, pipe.Demand) {
	if in := s.Take(); in != nil {
		s.accept(in)
	}
	out := s.results(want)
	if s.run.Stopped() {
		s.begunIn = moment{} // it may have half a result in a memo
	}
	if out == nil && s.Order != InSequence && !s.Distinct {
		return s.Answer(nil, pipe.All)
	}
	return s.Answer(out, pipe.Pull)
}

func (s *stage) Reset() {
	s.Input.Reset()
	s.pending, s.given, s.isPlain, s.hasBegun = nil, 0, false, false
	if s.fallback != nil {
		s.fallback.Begin()
	}
}

func (s *stage) begin() {
	now := moment{fast.Engine.Scope(s.run).Serial, raw.Of(s.run.Graph()).Writes()}
	if now != s.begunIn {
		s.begunIn = now
		t := ofTeam(s.run, s.matcher, func() *tree { return s.treeFor(s.run, &s.counts) }) // the shares of two trees would not add up
		if s.machine == nil || t != s.machine.tree && !s.hasBegun {
			s.machine = newMachine(s.Pattern, t, s.run, s.share)
			s.machine.describes = fast.Engine.IsProfiled(s.run)
		}
		s.machine.begin()
	}
	if !s.hasBegun {
		s.hasBegun = true
		for _, l := range s.machine.listers {
			l.reset()
		}
	}
}

func (s *stage) accept(in *pipe.Batch) {
	s.in = in
	s.isPlain = s.PlainEdges && raw.Of(s.run.Graph()).HasWideEdges() || !s.read(in)
	if s.isPlain && s.share != nil {
		s.isPlain, s.share.Refused = false, true
		return
	}
	if s.isPlain {
		if s.fallback == nil {
			s.fallback = s.run.NewChild(s.plain)
		}
		s.fallback.BeginBatch(in)
		return
	}
	s.begin()
	m := s.machine
	if s.share != nil && m.tree.losesByShares() {
		s.share.Refused = true
		return
	}
	m.given.apply(s.inRows)
	if len(m.listers) == 0 {
		s.pending = s.inRows
		if s.share == nil {
			s.review(m)
		}
		return
	}
	m.listers[0].open(s.inRows)
	m.listers[0].isOpen = true
}

// read makes a row of each gremlin. It reports false if one does not fit the pattern.
func (s *stage) read(in *pipe.Batch) bool {
	r := s.inRows
	r.owners = countUp(r.owners, in.Len())
	r.weights = append(r.weights[:0], *fast.Engine.Bulks(in)...)
	for _, given := range s.Given {
		column, ok := s.readColumn(r.columns[given.Var][:0], in, given)
		if !ok {
			return false
		}
		r.columns[given.Var] = column
	}
	for i := 0; len(s.Unset) > 0 && i < in.Len(); i = fast.Engine.SiblingsEnd(in, i) {
		g := in.At(i)
		isSet := func(mark string) bool {
			_, ok := g.Marked(mark)
			return ok
		}
		if slices.ContainsFunc(s.Unset, isSet) {
			return false
		}
	}
	return true
}

func (s *stage) readColumn(column []graph.Handle, in *pipe.Batch, given Binding) (_ []graph.Handle, ok bool) {
	kind := s.Vars[given.Var].Kind
	if handles, kindOfAll := in.Handles(); given.Mark == "" && kindOfAll == kind {
		return append(column, handles...), true
	}
	for len(column) < in.Len() {
		i := len(column)
		object, end := in.Value(i), i+1
		if given.Mark != "" {
			object, _ = in.At(i).Marked(given.Mark)
			end = fast.Engine.SiblingsEnd(in, i)
		}
		if object.Kind() != kind {
			return nil, false
		}
		h, exists := fast.Engine.HandleOf(s.run, object)
		if !exists || !raw.Of(s.run.Graph()).Live(kind, h) {
			return nil, false
		}
		column = padded(column, end, h)
	}
	return column, true
}

func (s *stage) results(want int) *pipe.Batch {
	if s.isPlain {
		if out := s.fallback.Next(want); out != nil {
			return out
		}
		s.isPlain = false
	}
	r := s.nextRows(want)
	if r == nil {
		return nil
	}
	out := s.in
	if s.Counted {
		out.Keep(r.owners)
	} else {
		out = s.gremlinsOf(r)
	}
	bulks := fast.Engine.Bulks(out)
	*bulks = (*bulks)[:0]
	if !s.Distinct {
		*bulks = append(*bulks, r.weights...)
	}
	if slices.Contains(*bulks, tooMany) {
		s.run.MultiplyBulks(tooMany, 2) // to fail as the plain pipes would
	}
	return out
}

// nextRows returns no more rows than are wanted, though it finds at least a few at a time.
func (s *stage) nextRows(want int) *rows {
	const few = 16
	if s.pending == nil && s.hasBegun && len(s.machine.listers) > 0 {
		s.pending = s.machine.listers[len(s.machine.listers)-1].nextRows(s.run.Room(max(want, few)), s.Ended())
	}
	all, start := s.pending, s.given
	if all == nil {
		return nil
	}
	s.given = start + min(max(want, 1), all.len()-start)
	end := s.given
	if s.Counted || end == all.len() {
		s.pending, s.given, end = nil, 0, all.len()
	}
	switch {
	case start == end:
		return nil
	case end-start == all.len():
		return all
	}
	s.some.view(all, start, end)
	return s.some
}

// gremlinsOf returns the gremlin of each row, but for its bulk. Rows in a stretch that differ only in their results
// share one trail, and the next stretch shares as much of it as it can.
func (s *stage) gremlinsOf(r *rows) *pipe.Batch {
	out, results, kind := s.out, r.columns[s.Result], s.Vars[s.Result].Kind
	out.Reset()
	if s.Bare && len(s.Trail) == 0 {
		out.AddHandles(pipe.Gremlin{Bulk: 1}, kind, results...)
		return out
	}
	keepsPaths := fast.Engine.Options(s.run).Paths
	for start, end := 0, 0; start < len(results); start = end {
		g := s.withTrail(r, start)
		for end = start + 1; end < len(results) && s.sharedEntries(r, end) == len(s.Trail); {
			end++
		}
		if !keepsPaths {
			out.AddHandles(g, kind, results[start:end]...)
			continue
		}
		for range end - start { // the trail has the move to the result already
			g.Value = s.element(s.Result, results[start])
			out.Add(g)
		}
	}
	return out
}

// sharedEntries returns how many entries of the trail a row has in common with the one before, or -1 if not even its input.
func (s *stage) sharedEntries(r *rows, i int) int {
	if i == 0 || r.owners[i] != r.owners[i-1] {
		return -1
	}
	for n, entry := range s.Trail {
		if column := r.columns[entry.Var]; column[i] != column[i-1] {
			return n
		}
	}
	return len(s.Trail)
}

func (s *stage) withTrail(r *rows, i int) pipe.Gremlin {
	var g pipe.Gremlin
	shared := max(s.sharedEntries(r, i), 0)
	switch {
	case shared > 0:
		g = s.marked[shared-1]
	case !s.Bare:
		g = s.in.At(int(r.owners[i]))
	}
	g.Bulk = 1
	for n := shared; n < len(s.Trail); n++ {
		entry := s.Trail[n]
		g.Value = s.element(entry.Var, r.columns[entry.Var][i])
		if entry.Mark == "" {
			g = s.run.Move(g, g.Value)
		} else {
			g = s.run.Mark(g, entry.Mark)
		}
		s.marked[n] = g
	}
	return g
}

func (s *stage) element(v Var, h graph.Handle) graph.Value {
	return raw.Of(s.run.Graph()).Element(s.Vars[v].Kind, h).Value()
}
