package query

import (
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/sharing/cache"
	"github.com/wendgraph/wend/internal/steps"
)

// Queries of one shape share a plan. The shape is a program's [program.Outline] and the values of those
// arguments that were pinned when a plan was made for it: see package param. Which those are is known only after
// compiling, so there are two look-ups. For g.V().has('name', 'marko').out('knows'):
//
//	V().has(string, string).out(string)  →  a family, in which arguments 0 and 2 are pinned
//	that family, 'name', 'knows'         →  a plan, which reads argument 1 from its run
//
// Whenever a shared plan cannot be had, for any reason, the program is compiled as it stands. So every error
// that compiling can give comes from there, with the query's own values and places.

// A family is what is known of the programs of one outline. It does not change.
type family struct {
	id       uint64
	pinned   []int // the arguments that any of its plans has pinned, in order
	unshared bool  // its programs compile only as they stand
}

var lastFamily atomic.Uint64

// A search is the buffers for finding one query's plan.
type search struct {
	program.Outline
	planKey []byte
}

var idleSearches = sync.Pool{New: func() any { return new(search) }}

// Plan returns the plan of a program whose variables are bound, for an edition of the compiler's language.
func (c *Compiler) Plan(edition *Edition, p program.Program) (*Planned, error) {
	expanded, err := edition.Expand(p)
	if err != nil {
		return nil, err
	}
	s := idleSearches.Get().(*search)
	defer s.release()
	s.Key = binary.AppendUvarint(s.Key[:0], edition.Revision)
	if !s.Append(expanded.Program, cache.LongestKey) {
		return plannedAlone(edition, expanded)
	}
	plans := c.Cache()
	known, _ := plans.GetBytes(cache.GremlinOutline, s.Key).(*family)
	if known == nil {
		return s.compile(plans, edition, expanded, nil)
	}
	if known.unshared || !s.setPlanKey(known) {
		return plannedAlone(edition, expanded)
	}
	if shared, ok := plans.GetBytes(cache.GremlinPlan, s.planKey).(*steps.Shared); ok {
		return s.bind(shared, edition, expanded)
	}
	return s.compile(plans, edition, expanded, known)
}

func (s *search) release() {
	clear(s.Arguments)
	s.Arguments = s.Arguments[:0]
	idleSearches.Put(s)
}

// setPlanKey reports false if a pinned argument cannot be part of a key.
func (s *search) setPlanKey(f *family) (ok bool) {
	s.planKey = binary.AppendUvarint(s.planKey[:0], f.id)
	for _, i := range f.pinned {
		s.planKey, ok = s.Arguments[i].AppendKey(s.planKey, cache.LongestKey)
		if !ok {
			return false
		}
	}
	return true
}

func (s *search) bind(shared *steps.Shared, edition *Edition, expanded steps.Expanded) (*Planned, error) {
	planned := newPlanned(edition, shared)
	planned.values.SetAll(s.Arguments)
	if !shared.Accepts(&planned.values) {
		return plannedAlone(edition, expanded)
	}
	return planned, nil
}

// compile makes the plan for a shape that is not in the cache. known is the family of its outline, or nil.
func (s *search) compile(plans *cache.Cache, edition *Edition, expanded steps.Expanded, known *family) (*Planned, error) {
	shared, ok := expanded.CompileShared()
	if !ok {
		alone, err := plannedAlone(edition, expanded)
		if err == nil {
			plans.Put(cache.GremlinOutline, string(s.Key), &family{unshared: true})
		}
		return alone, err
	}
	var pinned []int
	for i, p := range shared.Signature.All {
		if !p.IsLate() || known != nil && known.pins(i) {
			pinned = append(pinned, i)
		}
	}
	if known == nil || len(pinned) > len(known.pinned) {
		known = &family{id: lastFamily.Add(1), pinned: pinned}
		plans.Put(cache.GremlinOutline, string(s.Key), known)
	}
	if s.setPlanKey(known) {
		plans.Put(cache.GremlinPlan, string(s.planKey), shared)
	}
	return s.bind(shared, edition, expanded)
}

func (f *family) pins(argument int) bool {
	_, found := slices.BinarySearch(f.pinned, argument)
	return found
}
