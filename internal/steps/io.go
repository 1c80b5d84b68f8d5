package steps

import (
	"path/filepath"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/pipe"
)

var ioSteps = family{
	"io": {arity: plan.Exactly(1), modulators: []string{"with", "read", "write"}, traits: plan.HasEffect, compile: compileIO},
}

var formatsByExtension = map[string]format.Format{
	".xml": format.GraphML, ".graphml": format.GraphML, ".json": format.GraphSON, ".graphson": format.GraphSON, ".dot": format.DOT,
	".gexf": format.GEXF,
}

func compileIO(s *call) {
	path, reads, writes := s.Text(s.Args[0]), s.Modulators("read"), s.Modulators("write")
	switch actions := append(reads, writes...); {
	case !s.language.AllowIO:
		s.Fail("is off, because it touches files: allow it with the AllowIO option")
	case !s.Top || !s.AtStart:
		s.Fail("can only start a traversal")
	case len(actions) != 1:
		s.Fail("needs one read() or write() after it")
	case !s.CheckArgs(actions[0], plan.Exactly(0)):
	case len(reads) > 0:
		if s.HasStrategy("ReadOnlyStrategy") {
			s.Fail("%w: read() changes the graph, and thus is not read only", graph.ErrReadOnly)
		}
		options := exchange.Options{Format: s.fileFormat(program.IOReader, path)}
		s.RunOptions.Writes = true
		s.transfer(func(run *pipe.Run) error {
			_, err := exchange.Import(run.Context(), run.Graph(), []string{path}, options)
			return err
		})
	default:
		f := s.fileFormat(program.IOWriter, path)
		if f == "" {
			f = formatsByExtension[extension(path)]
		}
		if f == "" {
			s.Fail("cannot tell the format of %s: end its name in .xml or .json, or give with(IO.writer, format)", path)
		}
		s.transfer(func(run *pipe.Run) error {
			return exchange.Export(run.Context(), run.Graph(), f, path, exchange.Options{})
		})
	}
}

func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// fileFormat returns the format that an option names, if it is given.
func (s *call) fileFormat(key, path string) (f format.Format) {
	values, given := s.option(key)
	if given && len(values) != 1 {
		s.Fail("the option %s takes one format", key)
	} else if given {
		f = format.Format(s.Text(values[0]))
	}
	if f == "gryo" || !given && extension(path) == ".kryo" {
		s.Fail("Gryo needs a JVM: use GraphML or GraphSON")
	}
	return f
}

// transfer emits a pipe that calls a function once, and has no results.
func (s *call) transfer(f func(*pipe.Run) error) {
	s.mapGremlin(func(run *pipe.Run) pipe.Eval {
		return func(pipe.Gremlin) (graph.Value, bool) {
			run.Fail(f(run))
			return graph.Value{}, false
		}
	})
}
