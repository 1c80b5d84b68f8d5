package pipe

import (
	"slices"
	"strconv"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
)

// Scan moves each gremlin to every node or every edge, in the graph's order.
//
// Its hints let it skip elements by an index or a label, where the graph has one. It may still give
// elements that they rule out, so a [Filter] must follow. Do not change a Scan once it is in a plan.
type Scan struct {
	Kind   graph.Kind // KindNode or KindEdge
	Labels []string   // a hint: only nodes with one of these labels are needed
	Props  []PropHint
	IDs    []graph.Value // a hint: only the elements that [Find] finds for these are needed

	ordered orderedHints
}

// A PropHint says that only elements with one of these values for a key are needed. Numbers match by value.
type PropHint struct {
	Key    graph.Value
	Values []graph.Value
}

func (s *Scan) String() string { return call("scan", s.Kind.String()+"s") }

// Explain says how the scan would run on a graph. [Plan.Explain] uses this method of any pipe that has it.
func (s *Scan) Explain(g *graph.Graph) string { return s.explainWith(g, nil) }

// explainWith is Explain given the input of a run, which has the values of parameters.
func (s *Scan) explainWith(g *graph.Graph, input any) string {
	if len(s.IDs) > 0 {
		return ByID(s.Kind, s.IDs...).String()
	}
	if text, ok := s.explainOrdered(g, input); ok {
		return text
	}
	if hint := s.bestIndex(raw.Of(g), input, s.appendKeys(nil)); hint >= 0 {
		return call("index", s.Kind.String()+"s", s.Props[hint].Key.String())
	}
	if _, few := s.fewLabelled(g, nil); few {
		return call("labelled", s.Labels...)
	}
	return s.String()
}

// bestIndex returns the hint whose index has the fewest candidates, or -1 if none has an index.
func (s *Scan) bestIndex(tables *raw.Tables, input any, keys []raw.Key) int {
	best, indexed := -1, 0
	for i := len(keys) - 1; i >= 0; i-- {
		if tables.Column(s.Kind, &keys[i]).Indexed() {
			best = i
			indexed++
		}
	}
	// Counting takes as long as listing, so it stops at a bound that grows until one of the indexes is below it.
	for bound := 16; indexed > 1; bound *= 8 {
		for i, hint := range s.Props {
			if column := tables.Column(s.Kind, &keys[i]); column.Indexed() && hint.count(column, input, bound) < bound {
				return i
			}
		}
	}
	return best
}

// count returns about how many candidates an index has for the hint, or at least some number if there are more.
func (h PropHint) count(column raw.Column, input any, atMost int) (count int) {
	for _, v := range param.AppendItems(make([]graph.Value, 0, fewHinted), input, h.Values) {
		if count < atMost {
			n, _ := column.Estimate(v, atMost-count)
			count += n
		}
	}
	return count
}

// countCandidates returns about how many elements lookUp would list, or at least some number if that is more or all.
func (s *Scan) countCandidates(run *Run, atMost int) int {
	if r, ok := s.rangeToList(run.Graph(), run.input); ok {
		return r.Len()
	}
	return s.countUnordered(run.Graph(), run.input, atMost)
}

// countUnordered is countCandidates without ordered indexes.
func (s *Scan) countUnordered(g *graph.Graph, input any, atMost int) int {
	if len(s.IDs) > 0 {
		return len(param.AppendItems(make([]graph.Value, 0, fewHinted), input, s.IDs))
	}
	tables, keys := raw.Of(g), s.appendKeys(make([]raw.Key, 0, fewHinted))
	if i := s.bestIndex(tables, input, keys); i >= 0 {
		return s.Props[i].count(tables.Column(s.Kind, &keys[i]), input, atMost)
	}
	labels, few := s.fewLabelled(g, make([]graph.Handle, 0, fewHinted))
	if !few {
		return atMost
	}
	count := 0
	for _, label := range labels {
		count += tables.LabelSize(label)
	}
	return count
}

// fewLabelled returns the hinted labels, and whether their nodes are few enough to be worth listing.
func (s *Scan) fewLabelled(g *graph.Graph, labels []graph.Handle) ([]graph.Handle, bool) {
	const share = 16
	if s.Kind != graph.KindNode || len(s.Labels) == 0 || slices.Contains(s.Labels, graph.DefaultNodeLabel) {
		return nil, false
	}
	members := 0
	for _, name := range s.Labels {
		if label, ok := g.Label(graph.String(name)); ok {
			labels, members = append(labels, label.Handle()), members+label.Len()
		}
	}
	return labels, members*share < g.NodeCount()
}

// Start implements [Pipe].
func (s *Scan) Start(run *Run) Stage { return s.start(run) }

func (s *Scan) start(run *Run) *sourceStage {
	stage := &sourceStage{run: run, kind: s.Kind, out: run.NewBatch(), lookUp: s.startLookup(run), share: run.scope.TakeShare()}
	if s.ordered.goal.Want != 0 {
		stage.seeker = &goalSeeker{Scan: s, run: run}
	}
	return stage
}

// A testingScan is a scan that gives only the elements that pass a test.
type testingScan struct {
	*Scan
	test Test
}

func (s testingScan) Start(run *Run) Stage {
	stage := s.start(run)
	stage.test, stage.scan = new(s.test.startTester(run)), s.test.onRange(run)
	return stage
}

// startScanner returns a function that lists the elements in a range of handles that pass.
func (t Test) startScanner(run *Run) scanner {
	if t.onRange != nil {
		return t.onRange(run)
	}
	tester := t.startTester(run)
	return func(handles []graph.Handle, kind graph.Kind, from, to graph.Handle) []graph.Handle {
		before := len(handles)
		handles = run.tables().AppendLive(handles, kind, from, to)
		added := handles[before:]
		return handles[:before+len(keep(added, tester.passingHandles(kind, added)))]
	}
}

// A lookup appends some elements, in order, and reports false if it cannot do better than all of them.
type lookup = func(found []graph.Handle) (_ []graph.Handle, listed bool)

func (s *Scan) startLookup(run *Run) lookup {
	keys := s.appendKeys(nil)
	return func(found []graph.Handle) ([]graph.Handle, bool) { return s.lookUp(run, keys, found) }
}

func (s *Scan) appendKeys(keys []raw.Key) []raw.Key {
	for _, hint := range s.Props {
		keys = append(keys, raw.NewKey(hint.Key))
	}
	return keys
}

// fewHinted is how many hinted values or keys need no allocation.
const fewHinted = 4

// lookUp lists candidates by ID, or else by the best range or index, or else by label. A hint's values may be placeholders.
func (s *Scan) lookUp(run *Run, keys []raw.Key, found []graph.Handle) ([]graph.Handle, bool) {
	if len(s.IDs) > 0 {
		before := len(found)
		found = appendFound(found, run, s.Kind, s.IDs)
		return inOrder(found, len(found)-before), true
	}
	tables := run.tables()
	if len(tables.Declarations()) > 0 {
		if r, ok := s.rangeToList(run.Graph(), run.input); ok {
			return r.Append(found, tables.Bound(s.Kind)), true
		}
	}
	if i := s.bestIndex(tables, run.input, keys); i >= 0 {
		column, values := tables.Column(s.Kind, &keys[i]), param.AppendItems(make([]graph.Value, 0, fewHinted), run.input, s.Props[i].Values)
		for _, v := range values {
			found, _ = column.Candidates(found, v)
		}
		found = slices.DeleteFunc(found, func(h graph.Handle) bool { return !tables.Live(s.Kind, h) })
		return inOrder(found, len(values)), true
	}
	labels, few := s.fewLabelled(run.Graph(), make([]graph.Handle, 0, fewHinted))
	for i := 0; few && i < len(labels); i++ {
		found = tables.Members(found, labels[i])
	}
	return inOrder(found, len(labels)), few
}

// inOrder merges a number of sorted runs of handles.
func inOrder(handles []graph.Handle, runs int) []graph.Handle {
	if runs < 2 {
		return handles
	}
	slices.Sort(handles)
	return slices.Compact(handles)
}

// ByID moves each gremlin to the nodes or edges with these IDs, in their order, skipping those that do not exist.
// See [Find] for what serves as an ID.
func ByID(kind graph.Kind, ids ...graph.Value) Pipe {
	ids = slices.Clone(ids)
	return New(call(kind.String()+"s", descriptions(ids)...), func(run *Run) Stage {
		return &sourceStage{run: run, kind: kind, out: run.NewBatch(), lookUp: func(found []graph.Handle) ([]graph.Handle, bool) {
			return appendFound(found, run, kind, ids), true
		}}
	})
}

func appendFound(found []graph.Handle, run *Run, kind graph.Kind, ids []graph.Value) []graph.Handle {
	for _, id := range param.AppendItems(make([]graph.Value, 0, fewHinted), run.input, ids) {
		if e, ok := Find(run.Graph(), kind, id); ok {
			found = append(found, e.Handle())
		}
	}
	return found
}

// Find returns the node or edge that a value stands for: its ID, the element itself from any version, a
// whole float, or, if no ID is that very string, the text of an integer or a UUID.
func Find(g *graph.Graph, kind graph.Kind, id graph.Value) (graph.Element, bool) {
	switch {
	case id.Kind() == kind:
		id = id.Element().ID()
	case id.Kind().IsFloat() || id.Kind() == graph.KindDecimal:
		if whole := int64(id.Float()); float64(whole) == id.Float() {
			id = graph.Int64(whole)
		}
	}
	e, ok := withID(g, kind, id)
	if ok || id.Kind() != graph.KindString {
		return e, ok
	}
	if n, err := strconv.ParseInt(id.Text(), 10, 64); err == nil && strconv.FormatInt(n, 10) == id.Text() {
		return withID(g, kind, graph.Int64(n))
	}
	if parsed, err := uuid.Parse(id.Text()); err == nil {
		return withID(g, kind, graph.UUID(parsed))
	}
	return graph.Element{}, false
}

func withID(g *graph.Graph, kind graph.Kind, id graph.Value) (graph.Element, bool) {
	if kind == graph.KindNode {
		node, ok := g.Node(id)
		return node.Element, ok
	}
	edge, ok := g.Edge(id)
	return edge.Element, ok
}

// sourceStage moves each gremlin to a list of elements or, if there is no list, to all of them.
type sourceStage struct {
	Input
	run    *Run
	kind   graph.Kind
	out    *Batch
	lookUp lookup
	seeker *goalSeeker // or nil
	bulk   int64       // of each element that is listed

	share       *walk.Share // or nil for all
	ofAllShares []graph.Handle
	lookedUpIn  uint64 // the serial of the run

	// The two forms of a testingScan's test, or nil.
	test *tester
	scan scanner

	from    Gremlin
	found   []graph.Handle
	listed  bool
	at, end int // in found, or else among all handles
}

func (s *sourceStage) Next(want int) (*Batch, Demand) {
	if s.at == s.end && !s.pending() {
		return s.Answer(nil, Pull)
	}
	out := s.out
	out.Reset()
	out.kind = s.kind
	for room := s.run.Room(want); out.Len() < room && !s.run.Stopped(); {
		if s.at == s.end && !s.begin() {
			break
		}
		before, start := out.Len(), s.at
		s.at = min(start+room-before, s.end)
		wholePages := !s.listed && before == 0 && room >= 2*table.PageSize
		if wholePages && s.at < s.end {
			s.at &^= table.PageSize - 1 // the loops over columns are quickest on whole pages
		}
		switch {
		case s.listed:
			out.handles = append(out.handles, s.found[start:s.at]...)
		case s.scan != nil:
			out.handles = s.scan(out.handles, s.kind, graph.Handle(start), graph.Handle(s.at))
		default:
			out.handles = s.run.tables().AppendLive(out.handles, s.kind, graph.Handle(start), graph.Handle(s.at))
		}
		out.carryMoved(out.Len()-before, &s.from)
		if wholePages && out.Len() > 0 {
			break
		}
	}
	return s.Answer(out, Pull)
}

func (s *sourceStage) begin() bool {
	if !s.takeInto(&s.from) {
		return false
	}
	s.listCandidates()
	if s.bulk > 1 {
		s.from.Bulk = s.run.MultiplyBulks(s.from.Bulk, s.bulk)
	}
	if !s.listed {
		s.at, s.end = s.share.Of(int(s.run.tables().Bound(s.kind)))
		s.at = min(max(s.at, 1), s.end) // no element has the handle 0
		return true
	}
	if s.test != nil {
		s.found = keep(s.found, s.test.passingHandles(s.kind, s.found))
	}
	s.at, s.end = 0, len(s.found)
	return true
}

// listCandidates looks up the elements to give. A worker does so once for all its shares.
func (s *sourceStage) listCandidates() {
	if s.share == nil {
		s.found, s.listed = s.list(s.found[:0])
		return
	}
	if s.lookedUpIn != s.run.scope.Serial {
		s.lookedUpIn = s.run.scope.Serial
		s.ofAllShares, s.listed = s.list(s.ofAllShares[:0])
	}
	from, to := s.share.Of(len(s.ofAllShares))
	s.found = append(s.found[:0], s.ofAllShares[from:to]...)
}

func (s *sourceStage) list(found []graph.Handle) (_ []graph.Handle, listed bool) {
	if s.seeker != nil {
		found, s.bulk, listed = s.seeker.seek(found)
	}
	if listed {
		return found, true
	}
	return s.lookUp(found)
}

func (s *sourceStage) Reset() { s.Input, s.at, s.end = Input{}, 0, 0 }
