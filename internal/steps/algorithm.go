package steps

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics/catalog"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var algorithmSteps = family{
	"call": {arity: plan.Between(0, 3), modulators: []string{"with"}, traits: plan.Remembers, compile: compileCall},
}

// listName is the name under which call describes the algorithms.
const listName = "--list"

// AddAlgorithm adds a user's algorithm for call.
func (l *Language) AddAlgorithm(algorithm algo.Algorithm) error {
	if _, taken := l.algorithms[algorithm.Name]; taken {
		return fmt.Errorf("there is an algorithm named %s already", algorithm.Name)
	}
	l.algorithms = withEntry(l.algorithms, algorithm.Name, catalog.Custom(algorithm))
	return nil
}

func compileCall(s *call) {
	name := listName
	if len(s.Args) > 0 {
		name = s.Text(s.Args[0])
	}
	algorithms := s.language.algorithms
	if name == listName {
		s.compileListing(algorithms)
		return
	}
	entry, known := algorithms[name]
	if !known {
		s.Fail("%w", unknownAlgorithm(name, algorithms))
		return
	}
	step := &algorithmPipe{
		description: s.String(), entry: entry, options: s.callOptions(name, slices.Sorted(maps.Keys(entry.Options))),
		wholeGraph: s.AtStart, visibleEdges: s.visible("E"),
	}
	if s.AtStart {
		step.visibleNodes = s.visible("V")
	}
	s.emit(step)
}

func unknownAlgorithm(name string, algorithms map[string]catalog.Entry) error {
	return fmt.Errorf("unknown algorithm %.60q; %s", name, plan.Suggest(name, slices.Sorted(maps.Keys(algorithms))))
}

// compileListing gives a map for each algorithm or, with verbose set to false, its name alone.
func (s *call) compileListing(algorithms map[string]catalog.Entry) {
	if !s.AtStart {
		s.Fail("%s can only start a traversal", listName)
	}
	options := s.callOptions(listName, []string{"service", "verbose"})
	s.emit(pipe.FlatMap(s.String(), func(run *pipe.Run) pipe.Expand {
		readOptions := options.start(run)
		return func(rows []graph.Value, g pipe.Gremlin) []graph.Value {
			given := readOptions(g)
			names := slices.Sorted(maps.Keys(algorithms))
			if service, ok := given["service"]; ok {
				names = []string{service.String()}
			}
			for _, name := range names {
				switch entry, known := algorithms[name]; {
				case !known:
					run.Fail(unknownAlgorithm(name, algorithms))
				case given["verbose"].Equal(graph.Bool(false)):
					rows = append(rows, graph.String(name))
				default:
					rows = append(rows, describeAlgorithm(entry))
				}
			}
			return rows
		}
	}))
}

func describeAlgorithm(entry catalog.Entry) graph.Value {
	pair := func(key string, value graph.Value) graph.Pair {
		return graph.Pair{Key: graph.String(key), Value: value}
	}
	var options []graph.Pair
	for _, name := range slices.Sorted(maps.Keys(entry.Options)) {
		options = append(options, pair(name, graph.String(entry.Options[name])))
	}
	return graph.Map(pair("name", graph.String(entry.Name)), pair("description", graph.String(entry.Description)), pair("options", graph.Map(options...)))
}

// callOptions are the options of one call, as maps of which the later overrides the earlier.
type callOptions struct {
	algorithm string
	known     []string
	parts     []optionPart
}

// An optionPart is a map of options or, if it has a name, the value of one.
type optionPart struct {
	name  string
	named bool
	value pipe.Expr
}

// callOptions reads the arguments after the name, and then each with(). It checks the names that it can see.
func (s *call) callOptions(algorithm string, known []string) callOptions {
	options := callOptions{algorithm: algorithm, known: known}
	for _, arg := range s.Args[min(1, len(s.Args)):] {
		if arg.Kind() != program.ArgProgram {
			s.Check(options.merge(map[string]graph.Value{}, s.Value(arg)))
		}
		options.parts = append(options.parts, optionPart{value: s.valueOrChild(arg)})
	}
	for _, mod := range s.Mods {
		name, arg := s.withOption(mod)
		if err := options.check(name); err != nil {
			s.FailAt(mod, "%w", err)
		}
		options.parts = append(options.parts, optionPart{name: name, named: true, value: s.valueOrChild(arg)})
	}
	return options
}

// withOption reads with(name, value), or with(name), which stands for true.
func (s *call) withOption(mod program.Step) (name string, value program.Arg) {
	value = program.ValueArg(graph.Bool(true))
	if !s.CheckArgs(mod, plan.Between(1, 2)) {
		return "", value
	}
	if len(mod.Args) == 2 {
		value = mod.Args[1]
	}
	return s.about(plan.Op{Step: mod}).Text(mod.Args[0]), value
}

func (s *call) valueOrChild(arg program.Arg) pipe.Expr {
	if arg.Kind() == program.ArgProgram {
		return s.expr(arg)
	}
	return pipe.Constant(s.Value(arg))
}

func (o callOptions) check(name string) error {
	if slices.Contains(o.known, name) {
		return nil
	}
	return fmt.Errorf("%s has no option %.60q; %s", o.algorithm, name, plan.Suggest(name, o.known))
}

func (o callOptions) merge(into map[string]graph.Value, options graph.Value) error {
	if options.Kind() != graph.KindMap {
		return kinds.Needs("a map of options", options)
	}
	for key, value := range options.Pairs() {
		if err := o.check(key.String()); err != nil {
			return err
		}
		into[key.String()] = value
	}
	return nil
}

// start returns the function that works the options out, with any child traversals starting from a gremlin.
func (o callOptions) start(run *pipe.Run) func(pipe.Gremlin) map[string]graph.Value {
	evals := slice.Map(o.parts, func(part optionPart) pipe.Eval { return part.value.Start(run) })
	return func(g pipe.Gremlin) map[string]graph.Value {
		options := map[string]graph.Value{}
		for i, part := range o.parts {
			switch value, ok := evals[i](g); {
			case !ok && part.named:
				run.Fail(fmt.Errorf("the traversal for the option %s has no result", part.name))
			case !ok:
				run.Fail(errors.New("the traversal for the options has no result"))
			case part.named:
				options[part.name] = value
			default:
				run.Fail(o.merge(options, value))
			}
		}
		return options
	}
}
