package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// onlyKey is onlyBy for a step that groups by the values, or tells them apart.
func (s *call) onlyKey(title string) fast.Key {
	before := s.tally
	whole := s.onlyBy(title)
	if mods := s.Modulators("by"); len(mods) == 1 {
		return s.withParts(whole, mods[0], before)
	}
	return fast.Key{Whole: whole}
}

// withParts returns the key of a by() that has been compiled since a tally, with its parts if it makes a list or a map.
func (s *call) withParts(whole pipe.Expr, by program.Step, before stepTally) fast.Key {
	key := fast.Key{Whole: whole}
	if len(by.Args) != 1 || !s.mayHaveParts(before) {
		return key
	}
	ops := s.Ops(by.Args[0].Program().Steps)
	if len(ops) == 0 {
		return key
	}
	last := s.about(ops[len(ops)-1])
	texts := len(last.Args) > 0 && slice.Every(last.Args, program.IsText)
	switch steps := ops[:len(ops)-1]; {
	case last.Is("fold") && len(steps) > 0 && !plan.TraitsOf(steps).Any(plan.Remembers):
		key.Parts = []fast.KeyPart{{Items: s.spread(steps, s.compile(steps, plan.Placement{}))}}
	case len(steps) > 0 || !texts:
	case last.Is("project"):
		key.Parts = partsOf(last.projected())
	case last.Is("select") && len(last.Args) > 1 && areDistinct(last.Texts(last.Args)):
		key.Parts, key.NeedsAll = partsOf(last.selected(last.Texts(last.Args), program.PopLast)), true
	case last.Is("valueMap") && len(last.Mods) == 0 && len(s.VisibleProps) == 0:
		key.Parts = partsOf(slice.Map(last.Args, last.valueMapEntry))
	}
	return key
}

func (s *call) mayHaveParts(before stepTally) bool {
	return s.Err == nil && s.pureSince(before) && !s.RunOptions.Writes && !s.Productive
}

func partsOf(exprs []pipe.Expr) []fast.KeyPart {
	return slice.Map(exprs, func(e pipe.Expr) fast.KeyPart { return fast.KeyPart{Expr: e} })
}

// spread returns the pipes of steps that have no effect, in the form for taking all their results for a batch.
func (s *call) spread(ops []plan.Op, pipes []pipe.Pipe) fast.Spread {
	switch {
	case !treatsEachAlone(ops):
		pipes = []pipe.Pipe{pipe.Local(pipes)}
	case plan.TraitsOf(ops).Any(plan.Remembers) || hasChild(ops, "repeat"):
		pipes = []pipe.Pipe{fast.Local(pipes)}
	}
	return fast.Spread{Pipes: pipes}
}

// valueMapEntry stands for what a valueMap has for one key. That is mostly a list of one value, and it is then that value.
func (s *call) valueMapEntry(arg program.Arg) pipe.Expr {
	key, alone := s.Value(arg), s.Op
	alone.Args = []program.Arg{arg}
	valueMap := s.firstOf([]plan.Op{alone})
	entry := pipe.NewExpr(valueMap.String(), func(run *pipe.Run) pipe.Eval {
		eval := valueMap.Start(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			all, _ := eval(g)
			v, found := all.Lookup(key)
			if v.Kind() == graph.KindList && v.Len() == 1 && v.At(0).Kind() != graph.KindEntry {
				return v.At(0), found
			}
			return graph.Entry(key, v), found
		}
	})
	return fast.WithBatchEval(entry, func(run *pipe.Run) fast.BatchEval {
		column, oneByOne := raw.NewKey(key), fast.Engine.StartBatchEval(run, entry)
		var values []graph.Value
		return func(in *pipe.Batch) ([]graph.Value, []int32) {
			if nodes, kind := in.Handles(); kind == graph.KindNode {
				values = raw.Of(run.Graph()).Column(kind, &column).AppendEach(values[:0], nodes)
				if len(values) == len(nodes) && !slices.ContainsFunc(values, isEntry) {
					return values, nil
				}
			}
			return oneByOne(in)
		}
	})
}

func isEntry(v graph.Value) bool { return v.Kind() == graph.KindEntry }
