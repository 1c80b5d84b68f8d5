package steps

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

var pathModulators = []string{"by", "from", "to"}

var pathSteps = family{
	"as":         {arity: plan.AtLeast(1), traits: plan.AddsBaggage | plan.MapsOne, compile: func(s *call) { s.mark(s.Marks(s.Args)...) }},
	"path":       {modulators: pathModulators, traits: plan.ReadsPath | plan.MapsOne, compile: func(s *call) { s.emit(pipe.Map(s.path())) }},
	"simplePath": {modulators: pathModulators, traits: plan.ReadsPath, compile: func(s *call) { s.filter(s.pathTest(true)) }},
	"cyclicPath": {modulators: pathModulators, traits: plan.ReadsPath, compile: func(s *call) { s.filter(s.pathTest(false)) }},
}

// path is a gremlin's path, cut by from() and to() and then changed by the ring of by().
func (s *call) path() pipe.Expr {
	from, to, bys := s.pathEnd("from"), s.pathEnd("to"), s.ring()
	modulated := len(s.Modulators("by")) > 0
	return pipe.NewExpr("path", func(run *pipe.Run) pipe.Eval {
		by := bys.start(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			path, err := subPath(g.Path(), from, to)
			run.Fail(err)
			for i := 0; modulated && i < len(path.Objects); i++ {
				var ok bool
				path.Objects[i], ok = by(i, run.Spawn(path.Objects[i]), path.Objects[i])
				if !ok {
					return graph.Value{}, false
				}
			}
			return path.Value(), true
		}
	})
}

func (s *call) pathEnd(name string) string {
	for _, mod := range slices.Backward(s.Modulators(name)) {
		if s.CheckArgs(mod, plan.Exactly(1)) {
			return s.Marks(mod.Args)[0]
		}
	}
	return ""
}

// subPath returns the part of a path between the last objects with two marks, either of which may be empty.
func subPath(path graph.Path, from, to string) (graph.Path, error) {
	ends := [2]int{0, len(path.Objects) - 1}
	for i, mark := range [...]string{from, to} {
		if mark == "" {
			continue
		}
		at := len(path.Marks) - 1
		for at >= 0 && !slices.Contains(path.Marks[at], mark) {
			at--
		}
		ends[i] = at
		if at < 0 {
			return path, fmt.Errorf("could not locate the label %s in the path", mark)
		}
	}
	if from == "" && to == "" {
		return path, nil
	}
	if ends[0] > ends[1] {
		return path, fmt.Errorf("could not isolate the path, because %s comes after %s", from, to)
	}
	return graph.Path{Objects: path.Objects[ends[0] : ends[1]+1], Marks: path.Marks[ends[0] : ends[1]+1]}, nil
}

func (s *call) pathTest(simple bool) pipe.Test {
	switch {
	case len(s.Mods) > 0:
		return pipe.Is(s.path(), s.Name, func(path graph.Value) bool {
			return (graph.Set(slices.Collect(path.Items())...).Len() == path.Len()) == simple
		})
	case simple:
		return pipe.SimplePath()
	}
	return pipe.Not(pipe.SimplePath())
}

// mark sets marks on the object of each gremlin.
func (s *call) mark(names ...string) {
	if s.MarksInColumns() {
		s.emit(fast.Engine.MarkInColumns(names...))
	} else {
		s.emit(pipe.Mark(names...))
	}
}
