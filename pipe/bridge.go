package pipe

import (
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/bridge"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
)

func init() { bridge.Pipe = internals{} }

// internals is what this package shows to the engine's internal ones. fast.Engine describes its methods.
type internals struct{}

func (internals) Scope(r *Run) *walk.Scope                            { return &r.scope }
func (internals) Options(r *Run) Options                              { return r.plan.options }
func (internals) MemoryLeft(r *Run) int64                             { return r.limits.Memory - r.held }
func (internals) Deadline(r *Run) (time.Time, bool)                   { return r.deadline, r.plan.options.Timeout > 0 }
func (internals) HandleOf(r *Run, v graph.Value) (graph.Handle, bool) { return r.handleOf(v) }
func (internals) BetweenLevels(r *Run) bool                           { return r.betweenLevels }
func (internals) RunOnClone(p *Plan)                                  { p.onClone = true }

func (internals) Try(r *Run, allowance int, anyOrder bool, work func()) bool {
	return r.try(allowance, anyOrder, work)
}

func (internals) Nodes(b *Batch) []graph.Handle           { return b.nodes() }
func (internals) Bulks(b *Batch) *[]int64                 { return &b.bulks }
func (internals) Origins(b *Batch) *[]int32               { return &b.origins }
func (internals) AppendAt(b, from *Batch, rows []int32)   { b.appendAt(from, rows) }
func (internals) Swap(b, from *Batch)                     { b.take(from) }
func (internals) Hold(m *Memory, b *Batch) bool           { return m.holdBatch(b) }
func (internals) Values(b *Batch) []graph.Value           { return b.values }
func (internals) MoveTo(b *Batch, values []graph.Value)   { b.moveTo(values) }
func (internals) SiblingsEnd(b *Batch, start int) int     { return b.siblingsEnd(start) }
func (internals) RecordDeferredMoves(b *Batch)            { b.recordDeferredMoves() }
func (internals) StartBatchEval(r *Run, e Expr) batchEval { return e.startBatch(r) }
func (internals) DistinctMove(hop Hop) Pipe               { return move{Hop: hop, distinct: true} }
func (internals) HasBatchEval(e Expr) bool                { return e.onBatch != nil }
func (internals) IsCheap(t Test) bool                     { return t.cost != unknownCost || t.onRange != nil }
func (internals) IsCount(r Reducer) bool                  { return r.counts }

func (internals) MarkInColumns(names ...string) Pipe           { return markInColumns(names...) }
func (internals) AtMark(whole Expr, mark string, of Expr) Expr { return atMark(whole, mark, of) }

func (internals) ChangeSacks(b *Batch, change func(int, graph.Value) graph.Value) {
	b.changeSacks(change)
}

func (internals) Descend(b, from *Batch, rows []int32, kind graph.Kind, handles []graph.Handle) {
	b.descend(from, rows, kind, handles)
}

func (internals) AddMark(b *Batch, name string, kind graph.Kind, handles []graph.Handle, values []graph.Value) {
	b.addMark(name, kind, handles, values)
}

func (internals) StartMarkReader(r *Run, mark string) func(*Batch) (*Batch, []int32) {
	return newMarkReader(r, mark).read
}

func (internals) ReadingProp(e Expr, key graph.Value) Expr { return e.readingProp(key) }

func (internals) Prefetch(set *table.Set[graph.Value], values []graph.Value) { prefetch(set, values) }

func (internals) SorterOf(p Pipe) (start func(*Run) Gatherer, ok bool) {
	sort, ok := p.(sortPipe)
	return func(r *Run) Gatherer { return sort.start(r) }, ok
}

func (internals) OfObject(e Expr) Expr {
	e.ofObject = true
	return e
}

func (internals) ExprOf(p Pipe) (Expr, bool) {
	m, ok := p.(mapping)
	return m.expr, ok
}

func (internals) StartNumbering(r *Run, e Expr, prefetch func([]graph.Value)) (func(*Batch, func(graph.Value) int32) []int32, func()) {
	n := e.startNumbering(r)
	n.usePrefetch(prefetch)
	return n.numberAll, n.Reset
}

func (internals) WithBatchEval(e Expr, start func(*Run) batchEval) Expr {
	e.onBatch = start
	return e
}

func (internals) WithSelector(t Test, start func(*Run) selector) Test {
	t.onBatch = start
	return t
}

func (internals) StartSelector(r *Run, t Test) func(*Batch) []int32 {
	return new(t.startTester(r)).passing
}

func (internals) StartHandleSelector(r *Run, t Test) func(graph.Kind, []graph.Handle) []int32 {
	return new(t.startTester(r)).passingHandles
}

func (internals) StartScanner(r *Run, t Test) scanner { return t.startScanner(r) }

func (internals) StartLookup(r *Run, s *Scan) func([]graph.Handle) ([]graph.Handle, bool) {
	return s.startLookup(r)
}

func (internals) LookUp(r *Run, s *Scan, found []graph.Handle) ([]graph.Handle, bool) {
	return s.lookUp(r, s.appendKeys(make([]raw.Key, 0, fewHinted)), found)
}

func (internals) Bind(p *Plan, values *param.Values) *Plan    { return p.bind(values) }
func (internals) Has(key graph.Value, p param.Predicate) Test { return has(key, p) }
func (internals) Is(e Expr, p param.Predicate) Test           { return isParameter(e, p) }

func (internals) CountCandidates(r *Run, s *Scan, atMost int) int {
	return s.countCandidates(r, atMost)
}
func (internals) Explain(r *Run, p Pipe) string     { return explain(p, r) }
func (internals) CheapestFirst(tests []Test) []Test { return Filter(tests...).(filter).tests }
func (internals) IsProfiled(r *Run) bool            { return r.plan.profiled }
func (internals) Divide(p *Plan, pipes []Pipe)      { p.divided = pipes }
