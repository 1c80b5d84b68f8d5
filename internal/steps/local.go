package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var localSteps = family{
	"unfold": {compile: compileUnfold},
	"index":  {modulators: []string{"with"}, traits: plan.MapsOne, compile: compileIndex},

	"limit(local)":  {arity: plan.Exactly(1), traits: plan.MapsOne, compile: compileRangeLocal},
	"skip(local)":   {arity: plan.Exactly(1), traits: plan.MapsOne, compile: compileRangeLocal},
	"range(local)":  {arity: plan.Exactly(2), traits: plan.MapsOne, compile: compileRangeLocal},
	"tail(local)":   {arity: plan.Between(0, 1), traits: plan.MapsOne, compile: compileTailLocal},
	"dedup(local)":  {arity: plan.AtLeast(0), traits: plan.MapsOne, compile: compileDedupLocal},
	"order(local)":  {modulators: []string{"by"}, traits: plan.MapsOne, compile: compileOrderLocal},
	"~topLocal":     {traits: plan.MapsOne, compile: compileOrderLocal},
	"sample(local)": {arity: plan.Exactly(1), traits: plan.MapsOne | plan.HasEffect, compile: compileSampleLocal},
}

func compileUnfold(s *call) {
	s.emit(pipe.FlatMap("unfold", func(*pipe.Run) pipe.Expand {
		return func(items []graph.Value, g pipe.Gremlin) []graph.Value { return kinds.AppendUnfolded(items, g.Value) }
	}))
}

// refolded undoes kinds.AppendUnfolded: entries from a map make a map, and other items a list.
func refolded(from graph.Value, items []graph.Value) graph.Value {
	if kinds.IsMap(from) {
		return graph.Map(slice.Map(items, func(entry graph.Value) graph.Pair { return entry.PairAt(0) })...)
	}
	return graph.List(items...)
}

func compileIndex(s *call) {
	asMap := false
	if values, found := s.option(program.WithIndexer); found {
		if len(values) != 1 || s.Integer(values[0]) != int64(program.WithList) && s.Integer(values[0]) != int64(program.WithMap) {
			s.Fail("the indexer is WithOptions.list or WithOptions.map")
			return
		}
		asMap = s.Integer(values[0]) == int64(program.WithMap)
	}
	s.mapValue(func(_ *pipe.Run, v graph.Value) (graph.Value, error) {
		var pairs []graph.Pair
		for i, item := range kinds.AppendUnfolded(nil, v) {
			pairs = append(pairs, graph.Pair{Key: graph.Int32(int32(i)), Value: item})
		}
		if asMap {
			return graph.Map(pairs...), nil
		}
		return graph.List(slice.Map(pairs, func(p graph.Pair) graph.Value { return graph.List(p.Value, p.Key) })...), nil
	})
}

// itemsBetween returns the items of a sequence or the entries of a map from low up to high, and any other value whole.
func itemsBetween(v graph.Value, low, high int64) graph.Value {
	if !kinds.IsSequence(v) && !kinds.IsMap(v) {
		return v
	}
	if length := int64(v.Len()); high < 0 || high > length {
		high = length
	}
	var items []graph.Value
	for i := int(min(low, high)); i < int(high); i++ {
		if kinds.IsMap(v) {
			pair := v.PairAt(i)
			items = append(items, graph.Entry(pair.Key, pair.Value))
		} else {
			items = append(items, v.At(i))
		}
	}
	if v.Kind() == graph.KindSet {
		return graph.Set(items...)
	}
	return refolded(v, items)
}

func compileRangeLocal(s *call) {
	low, high := s.Bounds()
	s.mapValue(func(_ *pipe.Run, v graph.Value) (graph.Value, error) { return itemsBetween(v, low, high), nil })
}

func compileTailLocal(s *call) {
	n := s.tailLength()
	s.mapValue(func(_ *pipe.Run, v graph.Value) (graph.Value, error) {
		return itemsBetween(v, max(int64(v.Len())-n, 0), -1), nil
	})
}

// compileDedupLocal accepts marks, which make no difference in this scope.
func compileDedupLocal(s *call) {
	s.Marks(s.Args)
	s.mapValue(func(_ *pipe.Run, v graph.Value) (graph.Value, error) {
		return graph.Set(kinds.AppendUnfolded(nil, v)...), nil
	})
}

// compileOrderLocal sorts the items of each collection by a pipe, as gremlins without a history.
func compileOrderLocal(s *call) {
	keys := s.sortKeys()
	sort := pipe.Sort(keys...)
	if s.Is("~topLocal") {
		sort = pipe.Top(int(s.Args[0].Value().Int()), keys...)
	}
	s.mapGremlin(func(run *pipe.Run) pipe.Eval {
		child, unsorted := run.NewChild([]pipe.Pipe{sort}), run.NewBatch()
		var items []graph.Value
		return func(g pipe.Gremlin) (graph.Value, bool) {
			if !kinds.IsCollection(g.Value) && !kinds.IsMap(g.Value) {
				return g.Value, true
			}
			unsorted.Reset()
			items = kinds.AppendUnfolded(items[:0], g.Value)
			for _, item := range items {
				unsorted.Add(run.Spawn(item))
			}
			child.BeginBatch(unsorted)
			defer child.Begin()
			items = items[:0]
			for sorted := child.Next(pipe.All); sorted != nil; sorted = child.Next(pipe.All) {
				for i := range sorted.Len() {
					items = append(items, sorted.Value(i))
				}
			}
			return refolded(g.Value, items), true
		}
	})
}

func compileSampleLocal(s *call) {
	n, dice := s.tailLength(), s.dice()
	s.mapGremlin(func(run *pipe.Run) pipe.Eval {
		random := dice(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			v := g.Value
			if !kinds.IsCollection(v) && !kinds.IsMap(v) || int64(v.Len()) <= n {
				return v, true
			}
			items := kinds.AppendUnfolded(nil, v)
			for i := range int(n) {
				j := i + random.IntN(len(items)-i)
				items[i], items[j] = items[j], items[i]
			}
			return refolded(v, items[:n]), true
		}
	})
}
