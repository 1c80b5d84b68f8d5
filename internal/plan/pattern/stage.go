package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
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
	fallback *pipe.Child
	isPlain  bool // the input at hand goes through the fallback
	hasBegun bool // since Reset

	markReaders []markReader // for each given variable; nil for the gremlin's own object
	trailKeys   []raw.Key    // for each entry of the trail
	values      []graph.Value
}

// A moment is a run, and how far it has written. What a machine has learnt of the graph holds for one moment.
type moment struct{ run, writes uint64 }

type markReader = func(*pipe.Batch) (objects *pipe.Batch, objectOf []int32)

func newStage(x *matcher, run *pipe.Run) *stage {
	s := &stage{matcher: x, run: run, share: fast.Engine.Scope(run).TakeShare(), out: run.NewBatch()}
	s.inRows, s.some = newRows(x.Pattern, varsOf(x.Given)), newRows(x.Pattern, x.outputs())
	s.markReaders = make([]markReader, len(x.Given))
	for i, given := range x.Given {
		if given.Mark != "" {
			s.markReaders[i] = fast.Engine.StartMarkReader(run, given.Mark)
		}
	}
	for _, entry := range x.Trail {
		s.trailKeys = append(s.trailKeys, raw.NewKey(entry.Key))
	}
	return s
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
		t := s.chooseTree()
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

// chooseTree gives all the workers of a team the same, since the shares of two trees would not add up.
func (s *stage) chooseTree() *tree {
	if fast.Engine.Scope(s.run).Share == nil { // this spares a point query the closure
		return s.treeFor(s.run, &s.counts)
	}
	return fast.OfTeam(s.run, s.matcher, func() *tree { return s.treeFor(s.run, &s.counts) })
}

func (s *stage) accept(in *pipe.Batch) {
	s.in = in
	s.isPlain = !s.holdsIn(s.run.Graph()) || !s.read(in)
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
	if s.share != nil && !m.canShare() {
		s.share.Refused = true
		return
	}
	m.given.apply(s.inRows)
	switch {
	case len(m.listers) == 0:
		s.pending = s.inRows
		if s.share == nil {
			s.review(m)
		}
	case s.share == nil:
		m.listers[0].start(s.inRows)
	default:
		m.openShare(s.inRows)
	}
}

// read makes a row of each gremlin. It reports false if one does not fit the pattern.
func (s *stage) read(in *pipe.Batch) bool {
	r := s.inRows
	r.owners = slice.CountUp(r.owners, in.Len())
	r.weights = append(r.weights[:0], *fast.Engine.Bulks(in)...)
	for i, given := range s.Given {
		column, ok := s.readColumn(r.columns[given.Var][:0], in, i)
		if !ok {
			return false
		}
		r.columns[given.Var] = column
	}
	return true
}

func (s *stage) readColumn(column []graph.Handle, in *pipe.Batch, given int) (_ []graph.Handle, ok bool) {
	objects, objectOf := in, []int32(nil)
	if read := s.markReaders[given]; read != nil {
		objects, objectOf = read(in)
		if objects == nil {
			return nil, false
		}
	}
	handles, kind := objects.Handles()
	if kind != s.Vars[s.Given[given].Var].Kind {
		return nil, false
	}
	if objectOf == nil {
		return append(column, handles...), true
	}
	if tables := raw.Of(s.run.Graph()); s.run.Graph().Writable() && slices.ContainsFunc(handles, func(h graph.Handle) bool { return !tables.Live(kind, h) }) {
		return nil, false
	}
	return slice.Gather(column, handles, objectOf), true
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

// gremlinsOf returns the gremlin of each row, but for its bulk.
func (s *stage) gremlinsOf(r *rows) *pipe.Batch {
	from := s.in
	if s.Bare {
		from = nil
	}
	s.out.Reset()
	fast.Engine.Descend(s.out, from, r.owners, s.Vars[s.Result].Kind, r.columns[s.Result])
	for i, entry := range s.Trail {
		kind, column := s.Vars[entry.Var].Kind, r.columns[entry.Var]
		if entry.Key.IsNull() {
			fast.Engine.AddMark(s.out, entry.Mark, kind, column, nil)
			continue
		}
		s.values = raw.Of(s.run.Graph()).Column(kind, &s.trailKeys[i]).AppendEach(s.values[:0], column)
		fast.Engine.AddMark(s.out, entry.Mark, graph.KindNull, nil, s.values)
	}
	return s.out
}
