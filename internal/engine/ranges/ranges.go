// Package ranges translates the predicates of a query into spans of an ordered index.
//
// The spans hold every value that passes. They may hold others, since an index ranks some values together that
// a predicate tells apart. A [Selection] says whether they do, and so whether the predicate still has to be tested.
package ranges

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A Hint says that only the elements with a value of a key that passes a predicate are needed.
type Hint struct {
	Key       graph.Value
	Predicate param.Predicate
}

// Serves reports whether an ordered index can narrow down a predicate with this op.
func Serves(op funcs.Op) bool {
	switch op {
	case funcs.OpEq, funcs.OpWithin, funcs.OpLt, funcs.OpLte, funcs.OpGt, funcs.OpGte,
		funcs.OpBetween, funcs.OpInside, funcs.OpOutside, funcs.OpStartingWith, funcs.OpAnd, funcs.OpOr:
		return true
	}
	return false
}

// A Selection is some entries of an index.
type Selection struct {
	Index *raw.OrderedIndex
	Spans []raw.Span // in order, apart from each other, and not empty
	Exact bool       // the value of every entry passes

	// An element with several values can pass two hints by different ones, and be in no span.
	missesSeveral bool
}

// Select returns the entries of a key's index that may pass all the hints about that key. input is that of the run.
func Select(index *raw.OrderedIndex, key graph.Value, hints []Hint, input any) Selection {
	selected, used := within(index, index.All(), true), 0
	for _, hint := range hints {
		if hint.Key.Equal(key) {
			selected = selected.and(passing(index, hint.Predicate.In(input).Predicate()))
			used++
		}
	}
	selected.missesSeveral = used > 1
	return selected
}

func within(index *raw.OrderedIndex, span raw.Span, exact bool) Selection {
	if span.Len() == 0 {
		return Selection{Index: index, Exact: true}
	}
	return Selection{Index: index, Spans: []raw.Span{span}, Exact: exact}
}

func passing(index *raw.OrderedIndex, p funcs.Predicate) Selection {
	var parts []Selection
	switch operands := p.Operands(); p.Op() {
	case funcs.OpLt, funcs.OpLte:
		return below(index, operands[0], p.Op() == funcs.OpLte)
	case funcs.OpGt, funcs.OpGte:
		return above(index, operands[0], p.Op() == funcs.OpGte)
	case funcs.OpBetween, funcs.OpInside:
		return above(index, operands[0], p.Op() == funcs.OpBetween).and(below(index, operands[1], false))
	case funcs.OpStartingWith:
		return within(index, index.WithPrefix(operands[0].Text()), true)
	case funcs.OpAnd:
		all := within(index, index.All(), true)
		for _, part := range p.Parts() {
			all = all.and(passing(index, part))
		}
		return all
	case funcs.OpOutside:
		parts = []Selection{below(index, operands[0], false), above(index, operands[1], false)}
	case funcs.OpEq, funcs.OpWithin:
		parts = slice.Map(operands, func(v graph.Value) Selection { return equalTo(index, v) })
	case funcs.OpOr:
		parts = slice.Map(p.Parts(), func(part funcs.Predicate) Selection { return passing(index, part) })
	default:
		return within(index, index.All(), false)
	}
	return union(index, parts)
}

// standsForRank reports whether a value equals all those in the index that have its rank.
func standsForRank(index *raw.OrderedIndex, v graph.Value) bool {
	return index.Alike(raw.RankOf(v)) && v.Kind() != graph.KindDecimal
}

func equalTo(index *raw.OrderedIndex, v graph.Value) Selection {
	return within(index, index.OfRank(raw.RankOf(v)), standsForRank(index, v))
}

func below(index *raw.OrderedIndex, bound graph.Value, orEqual bool) Selection {
	span, level := index.AtMost(raw.RankOf(bound)), index.OfRank(raw.RankOf(bound))
	decided := standsForRank(index, bound) || level.Len() == 0 && !isNaN(bound)
	if decided && !orEqual {
		span.To = level.From
	}
	return within(index, span, decided)
}

func above(index *raw.OrderedIndex, bound graph.Value, orEqual bool) Selection {
	span, level := index.AtLeast(raw.RankOf(bound)), index.OfRank(raw.RankOf(bound))
	decided := standsForRank(index, bound) || level.Len() == 0
	if decided && !orEqual {
		span.From = level.To
	}
	if bound.Kind().IsNumber() {
		span.To = NaNs(index).From // they sort last, but are above nothing
	}
	return within(index, span, decided)
}

func isNaN(v graph.Value) bool { return v.Kind().IsNumber() && math.IsNaN(v.Float()) }

// NaNs returns the entries whose value is NaN, which follow the other numbers.
func NaNs(index *raw.OrderedIndex) raw.Span {
	return index.OfRank(raw.RankOf(graph.Float64(math.NaN())))
}

func (s Selection) and(other Selection) Selection {
	both := Selection{Index: s.Index, Exact: s.Exact && other.Exact}
	for a, b := s.Spans, other.Spans; len(a) > 0 && len(b) > 0; {
		if common := a[0].Intersect(b[0]); common.Len() > 0 {
			both.Spans = append(both.Spans, common)
		}
		if a[0].To < b[0].To {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return both
}

func union(index *raw.OrderedIndex, parts []Selection) Selection {
	merged := Selection{Index: index, Exact: true}
	var spans []raw.Span
	for _, part := range parts {
		spans = append(spans, part.Spans...)
		merged.Exact = merged.Exact && part.Exact
	}
	slices.SortFunc(spans, func(a, b raw.Span) int { return cmp.Compare(a.From, b.From) })
	for _, span := range spans {
		if last := len(merged.Spans) - 1; last >= 0 && span.From <= merged.Spans[last].To {
			merged.Spans[last].To = max(merged.Spans[last].To, span.To)
		} else {
			merged.Spans = append(merged.Spans, span)
		}
	}
	return merged
}

// Len returns the number of handles that [Selection.Append] gives at most.
func (s Selection) Len() (n int) {
	for _, span := range s.Spans {
		n += span.Len()
	}
	if s.missesSeveral {
		n += s.Index.CountSeveral()
	}
	return n
}

// Append appends, in ascending order, elements that include all that pass. bound is above every handle.
func (s Selection) Append(handles []graph.Handle, bound graph.Handle) []graph.Handle {
	start := len(handles)
	for _, span := range s.Spans {
		handles = s.Index.Append(handles, span, false)
	}
	if s.missesSeveral {
		handles = s.Index.AppendSeveral(handles)
	}
	return handles[:start+len(SortDistinct(handles[start:], bound))]
}

// SortDistinct sorts handles below a bound in place, and drops those that come twice.
func SortDistinct(handles []graph.Handle, bound graph.Handle) []graph.Handle {
	const bitmapShare = 512 // from this share of all handles, setting bits beats comparing
	if len(handles)*bitmapShare < int(bound) {
		return slice.SortedSet(handles)
	}
	words := make([]uint64, bound/64+1)
	for _, h := range handles {
		words[h/64] |= 1 << (h % 64)
	}
	handles = handles[:0]
	for i, word := range words {
		for ; word != 0; word &= word - 1 {
			handles = append(handles, graph.Handle(i*64+bits.TrailingZeros64(word)))
		}
	}
	return handles
}
