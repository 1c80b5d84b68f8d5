package pipe

// This file is how a scan uses ordered indexes. Each way is chosen when the scan runs, from the sizes in its graph.
//
// For a range, the scan lists the elements in it. For a goal such as order().by('age').limit(3), it walks the index
// from one end and tests what it meets, until three have passed. It gives those, and any that tie with the last, in
// the graph's order like any other scan. The filter and the sort after it do their work as ever, on fewer rows, and so
// come to the same result. For a count it gives one element, whose bulk is the count.

import (
	"slices"
	"strconv"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/ranges"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// orderedHints are the hints of a [Scan] that only the planner gives.
type orderedHints struct {
	ranges []ranges.Hint
	goal   ranges.Goal
	// tests are those that an element must pass to count towards the goal. Each has the key of the hint
	// that says the same, or else null.
	tests    []Test
	testKeys []graph.Value
}

func (internals) AddRange(s *Scan, hint ranges.Hint) {
	s.ordered.ranges = append(s.ordered.ranges, hint)
}

func (internals) Ranges(s *Scan) []ranges.Hint { return s.ordered.ranges }

func (internals) WithGoal(s *Scan, goal ranges.Goal, tests []Test, testKeys []graph.Value) *Scan {
	aimed := *s
	aimed.ordered = orderedHints{s.ordered.ranges, goal, tests, testKeys}
	return &aimed
}

// A keyRange is the entries that a scan needs of a key's index.
type keyRange struct {
	ranges.Selection
	key graph.Value
}

func (s *Scan) orderedIndex(tables *raw.Tables, key graph.Value) *raw.OrderedIndex {
	named := raw.NewKey(key)
	return tables.Column(s.Kind, &named).Ordered()
}

// narrowestRange returns the smallest of the hinted ranges that have an index, if it has fewer elements than
// the other hints would list.
func (s *Scan) narrowestRange(g *graph.Graph, input any) (best keyRange, found bool) {
	const few = 16 // elements, which another hint lists sooner than a range is measured
	if len(raw.Of(g).Declarations()) == 0 {
		return best, false
	}
	for i, hint := range s.ordered.ranges {
		index := s.orderedIndex(raw.Of(g), hint.Key)
		sameKey := func(other ranges.Hint) bool { return other.Key.Equal(hint.Key) }
		if index == nil || slices.ContainsFunc(s.ordered.ranges[:i], sameKey) {
			continue
		}
		if !found && len(s.Props)+len(s.IDs) > 0 && s.countUnordered(g, input, few) < few {
			return best, false
		}
		if selected := ranges.Select(index, hint.Key, s.ordered.ranges, input); !found || selected.Len() < best.Len() {
			best, found = keyRange{selected, hint.Key}, true
		}
	}
	return best, found && s.countUnordered(g, input, best.Len()) >= best.Len()
}

// worthReading returns the number of entries from which reading an index costs more than scanning all elements.
func (s *Scan) worthReading(g *graph.Graph) int {
	const share, few = 8, 32
	return int(raw.Of(g).Bound(s.Kind))/share + few
}

// rangeToList returns the range that is the scan's best way to find its elements, if one is.
func (s *Scan) rangeToList(g *graph.Graph, input any) (keyRange, bool) {
	best, found := s.narrowestRange(g, input)
	return best, found && best.Len() <= s.worthReading(g)
}

// rangeForGoal returns the range in which the scan's goal can be sought, if there is one.
func (s *Scan) rangeForGoal(g *graph.Graph, input any) (keyRange, bool) {
	goal := s.ordered.goal
	if goal.Want == 0 || len(s.IDs) > 0 {
		return keyRange{}, false
	}
	if goal.Want == ranges.Count {
		best, found := s.narrowestRange(g, input)
		oneEach := found && best.Index.CountSeveral() == 0 && (goal.Key.IsNull() || goal.Key.Equal(best.key))
		return best, oneEach && (best.Len() <= s.worthReading(g) || len(s.testsBeyond(best)) == 0)
	}
	index := s.orderedIndex(raw.Of(g), goal.Key)
	if index == nil {
		return keyRange{}, false
	}
	if _, uniform := index.OnlyKind(); goal.Want == ranges.Extreme && (!uniform || ranges.NaNs(index).Len() > 0) {
		return keyRange{}, false
	}
	return keyRange{ranges.Select(index, goal.Key, s.ordered.ranges, input), goal.Key}, true
}

// testsBeyond returns the positions of the tests that an element with one value in a range can still fail.
func (s *Scan) testsBeyond(r keyRange) (positions []int) {
	for i, key := range s.ordered.testKeys {
		if !r.Exact || !key.Equal(r.key) {
			positions = append(positions, i)
		}
	}
	return positions
}

// explainOrdered says how the scan would use an ordered index, if it would.
func (s *Scan) explainOrdered(g *graph.Graph, input any) (string, bool) {
	elements, goal := s.Kind.String()+"s", s.ordered.goal
	if r, ok := s.rangeForGoal(g, input); ok {
		want := "lowest " + strconv.Itoa(goal.N)
		if goal.Want == ranges.Count {
			want = "count"
		} else if goal.Highest {
			want = "highest " + strconv.Itoa(goal.N)
		}
		return call("ordered", elements, r.key.String(), want), true
	}
	r, ok := s.rangeToList(g, input)
	return call("ordered", elements, r.key.String()), ok
}

// A goalSeeker reads an index for the goal of a scan, in one run after another.
type goalSeeker struct {
	*Scan
	run     *Run
	testers []tester // for each test, once they are needed
	batch   []graph.Handle

	// These are for one search.
	index  *raw.OrderedIndex
	tests  []int // the positions of those that are left to make
	read   int   // entries
	budget int   // for those
}

// seek appends, in the graph's order, the elements that the goal needs, and perhaps a few more. bulk is 1, except
// for a count, where one element stands for all. It reports false if the index is no help.
func (s *goalSeeker) seek(found []graph.Handle) (_ []graph.Handle, bulk int64, ok bool) {
	g := s.run.Graph()
	r, ok := s.rangeForGoal(g, s.run.input)
	if !ok {
		return found, 1, false
	}
	if s.testers == nil {
		s.testers = startTesters(s.run, s.ordered.tests)
	}
	s.index, s.tests, s.read, s.budget = r.Index, s.testsBeyond(r), 0, s.worthReading(g)
	defer func() { s.index = nil }() // an idle run keeps no version alive
	if s.ordered.goal.Want == ranges.Count {
		found, bulk = s.count(found, r)
		return found, bulk, true
	}
	isOther := func(hint ranges.Hint) bool { return !hint.Key.Equal(r.key) }
	if slices.ContainsFunc(s.ordered.ranges, isOther) {
		if other, narrow := s.narrowestRange(g, s.run.input); narrow && !other.key.Equal(r.key) {
			s.budget = min(s.budget, other.Len())
		}
	}
	found, ok = s.top(found, r.Spans)
	return found, 1, ok
}

// largestRead is how many entries are tested together at most.
const largestRead = 1024

// passing returns the elements of a span that pass the tests, in the order of reading. They are good until the next call.
func (s *goalSeeker) passing(span raw.Span, backwards bool) []graph.Handle {
	s.batch = s.index.Append(s.batch[:0], span, backwards)
	if s.index.CountSeveral() > 0 {
		s.batch = slices.DeleteFunc(s.batch, s.index.HasSeveral)
	}
	for _, i := range s.tests {
		s.batch = keep(s.batch, s.testers[i].passingHandles(s.Kind, s.batch))
	}
	return s.batch
}

// count appends one element that passes, if any does, and returns how many do.
func (s *goalSeeker) count(found []graph.Handle, r keyRange) (_ []graph.Handle, count int64) {
	if len(s.tests) == 0 && len(r.Spans) > 0 {
		_, first := s.index.At(r.Spans[0].From)
		return append(found, first), int64(r.Len())
	}
	for _, span := range r.Spans {
		for from := span.From; from < span.To && !s.run.Stopped(); from += largestRead {
			passed := s.passing(raw.Span{From: from, To: min(from+largestRead, span.To)}, false)
			if count == 0 && len(passed) > 0 {
				found = append(found, passed[0])
			}
			count += int64(len(passed))
		}
	}
	return found, max(count, 1)
}

// top appends the elements of some spans that can be among the goal's N. An element with several values has no one
// place in the order, so all of those are included, and the steps after the scan make of them what they would have.
func (s *goalSeeker) top(found []graph.Handle, spans []raw.Span) (_ []graph.Handle, ok bool) {
	goal := s.ordered.goal
	if !s.afford(s.index.CountSeveral()) {
		return found, false
	}
	found, ok = s.collect(found, spans, goal.N, goal.Highest)
	if ok && len(found) >= goal.N {
		found, ok = s.collectTies(found[:goal.N])
	}
	if !ok {
		return found[:0], false
	}
	return ranges.SortDistinct(s.index.AppendSeveral(found), s.run.tables().Bound(s.Kind)), true
}

// collectTies appends the elements that have the rank of the last one found, and may win over it.
func (s *goalSeeker) collectTies(found []graph.Handle) (_ []graph.Handle, ok bool) {
	goal, key := s.ordered.goal, raw.NewKey(s.ordered.goal.Key)
	last, _ := s.run.tables().Column(s.Kind, &key).Get(found[len(found)-1])
	rank, wanted := raw.RankOf(last), goal.N
	switch {
	case goal.AllTies || !s.index.Alike(rank):
		wanted = All
	case goal.LastTies == goal.Highest: // they were read in the order in which they win
		return found, true
	}
	return s.collect(found, []raw.Span{s.index.OfRank(rank)}, wanted, goal.LastTies)
}

// collect reads spans from one end, in parts that double, until it has appended at least n elements that pass.
// It reports false if it gave up.
func (s *goalSeeker) collect(found []graph.Handle, spans []raw.Span, n int, backwards bool) (_ []graph.Handle, ok bool) {
	start, size := len(found), min(n, largestRead)
	for i := range spans {
		rest := spans[i]
		if backwards {
			rest = spans[len(spans)-1-i]
		}
		for ; rest.Len() > 0 && len(found)-start < n; size = min(2*size, largestRead) {
			part := rest
			if backwards {
				part.From = max(rest.To-size, rest.From)
				rest.To = part.From
			} else {
				part.To = min(rest.From+size, rest.To)
				rest.From = part.To
			}
			if !s.afford(part.Len()) {
				return found, false
			}
			found = append(found, s.passing(part, backwards)...)
		}
	}
	return found, true
}

// afford reports whether reading some more entries still costs less than another way to the elements. Counting what
// the other hints would list takes time too, so that is done only each time the reading has doubled.
func (s *goalSeeker) afford(entries int) bool {
	doubled := s.read^(s.read+entries) > s.read
	s.read += entries
	if s.read > s.budget || s.run.Stopped() {
		return false
	}
	return !doubled || s.countUnordered(s.run.Graph(), s.run.input, s.read) >= s.read
}
