package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

var patternSteps = family{
	"~pattern":      {compile: compilePattern},
	"~wholePattern": {compile: compilePattern},
	"~join":         {compile: compileJoin},
}

// compilePattern fills in the parts of a pattern that are made of ordinary steps.
func compilePattern(s *call) {
	lowered := s.Args[0].Func().(*plan.Lowered)
	for _, part := range lowered.Parts {
		switch {
		case part.Test != nil:
			part.Test.Tests = fast.Engine.CheapestFirst(s.pipelineOf(part.Ops, plan.Placement{}).tests)
		case part.Scan != nil:
			part.Scan.IDs = s.assemble(part.Ops, plan.Placement{})[0]
		default:
			part.Comparison.ByA = s.expr(program.ValueArg(part.Bys[0]))
			part.Comparison.ByB = s.expr(program.ValueArg(part.Bys[1]))
		}
	}
	s.emit(lowered.Pipe(s.assemble(s.RewritePlain(lowered.Plain), plan.Placement{})))
}

func compileJoin(s *call) {
	join := s.Args[0].Func().(plan.Join)
	marked, by := s.scoped(join.Mark), s.by(join.By)
	// Only the filter after the join may fail, since it may never get as far as reading the mark.
	object := pipe.NewExpr(join.Mark, func(run *pipe.Run) pipe.Eval {
		find, canRead := marked.Start(run), readableBy(join.By)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			v, ok := find(g)
			return v, ok && canRead(v)
		}
	})
	s.emit(fast.Join(join.Kind, join.Key, throughExpr(object, by)))
}

// readableBy returns a test for the objects on which a by() with a key, a token or no argument is sure not to fail.
func readableBy(by program.Step) func(graph.Value) bool {
	if len(by.Args) == 0 {
		return func(graph.Value) bool { return true }
	}
	arg := by.Args[0]
	key, isKey := raw.NewKey(arg.Value()), program.IsText(arg)
	return func(v graph.Value) bool {
		switch kind := v.Kind(); {
		case kind != graph.KindNode && kind != graph.KindEdge:
			return isKey && (kind == graph.KindMap || kind == graph.KindProp)
		case isKey:
			_, count := raw.Of(v.Element().Graph()).Column(kind, &key).Get(v.Element().Handle())
			return count <= 1
		}
		return program.IsToken(arg, program.ID) || program.IsToken(arg, program.Label)
	}
}
