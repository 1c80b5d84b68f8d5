package steps

import (
	"cmp"
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var writeSteps = family{
	"addV":     {arity: plan.Between(0, 1), modulators: []string{"property", "with"}, traits: plan.Writes | plan.MapsOne, compile: compileAddV},
	"addE":     {arity: plan.Exactly(1), modulators: []string{"property", "with", "from", "to"}, traits: plan.Writes | plan.MapsOne, compile: compileAddE},
	"property": {arity: plan.AtLeast(1), modulators: []string{"property", "with"}, traits: plan.Writes | plan.MapsOne, compile: compileProperty},
	"drop":     {traits: plan.Writes, compile: compileDrop},
}

// An operand is an argument that is a value, or a traversal whose first result is.
type operand struct {
	value graph.Value
	expr  *pipe.Expr
	late  bool // value is the placeholder of a parameter
}

// An operandEval fails the run if its traversal has no result.
type operandEval func(pipe.Gremlin) graph.Value

func (s *call) operand(arg program.Arg) operand {
	if arg.Kind() == program.ArgProgram || arg.Kind() == program.ArgFunc {
		return operand{expr: new(s.expr(arg))}
	}
	return operand{value: s.Value(arg)}
}

func (o operand) start(run *pipe.Run) operandEval {
	if o.expr == nil {
		return func(pipe.Gremlin) graph.Value { return o.in(run.Input()) }
	}
	eval := o.expr.Start(run)
	return func(g pipe.Gremlin) graph.Value {
		v, ok := eval(g)
		if !ok {
			run.Fail(fmt.Errorf("the provided traverser does not map to a value: %s has no result for %.60s", o.expr, g.Value))
		}
		return v
	}
}

// resolve returns an element, which may come from another version, as the run's graph has it.
func resolve(run *pipe.Run, v graph.Value) (graph.Element, bool) {
	e := v.Element()
	if e.Graph() != run.Graph() {
		return run.Graph().Resolve(e)
	}
	return e, e.Exists()
}

// addNode adds a node. A null ID or label is the default.
func addNode(run *pipe.Run, id, label graph.Value) (graph.Element, error) {
	spec := graph.NodeSpec{ID: id}
	if !label.IsNull() && label.Text() != graph.DefaultNodeLabel {
		if err := kinds.CheckLabel(label); err != nil {
			return graph.Element{}, err
		}
		spec.Labels = []string{label.Text()}
	}
	cost, _ := beginWrite(run, elementBytes)
	defer cost.end()
	node, err := run.Graph().AddNode(spec)
	return node.Element, err
}

func addEdge(run *pipe.Run, id, label graph.Value, from, to graph.Node) (graph.Element, error) {
	if err := kinds.CheckLabel(label); err != nil {
		return graph.Element{}, err
	}
	cost, _ := beginWrite(run, elementBytes)
	defer cost.end()
	edge, err := run.Graph().AddEdge(graph.EdgeSpec{ID: id, Type: label.Text(), Nodes: []graph.Node{from, to}})
	return edge.Element, err
}

// A creation is what addV or addE, with the property steps after it, says of a new element.
type creation struct {
	id, label operand
	initial   []assignment // their traversals start from the step's input
	later     []assignment // theirs start from the new element
}

// creation sorts the property steps after an addV or addE. Most are part of adding the element, so in
// V().addV().property('n', values('n')) the traversal reads the old node. One with a cardinality or with
// meta-properties is applied afterwards, as a step of its own would be.
func (s *call) creation() (c creation) {
	given := map[program.Token]bool{program.Label: len(s.Args) > 0 && !s.Args[0].Equal(program.ValueArg(graph.String(graph.DefaultNodeLabel)))}
	if len(s.Args) > 0 {
		c.label = s.operand(s.Args[0])
		if c.label.expr == nil {
			s.Check(kinds.CheckLabel(c.label.value))
		}
	}
	var keys givenKeys
	for _, a := range s.assignments(s.Modulators("property"), true) {
		switch token := program.Token(a.key.value.Text()); {
		case a.key.value.Kind() == graph.KindToken && given[token]:
			s.Fail("the element's %s has already been set", token)
		case a.key.value.Equal(program.ID.Value()):
			c.id, given[program.ID] = a.value, true
		case a.key.value.Equal(program.Label.Value()):
			c.label, given[program.Label] = a.value, true
		case s.Is("addE"):
			c.initial = append(c.initial, a)
		case len(a.meta) == 0 && (a.cardinality == "" || a.key.expr != nil):
			a.mayRepeat = keys.add(a.key)
			c.initial = append(c.initial, a)
		default:
			c.later = append(c.later, a)
		}
	}
	return c
}

// An elementAdder adds a node or an edge, without props, for a gremlin.
type elementAdder func(g pipe.Gremlin, id, label graph.Value) (graph.Element, error)

// create emits the pipe of an addV or addE.
func (s *call) create(start func(*pipe.Run) elementAdder) {
	c := s.creation()
	s.emit(pipe.Each(s.String(), func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		id, label, add := c.id.start(run), c.label.start(run), start(run)
		initial, later := startAssigners(run, c.initial), startAssigners(run, c.later)
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			// Every traversal runs before the element exists, so none of them can find it.
			for i := range initial {
				initial[i].evaluate(g)
			}
			e, err := add(g, id(g), label(g))
			for i := 0; i < len(initial) && err == nil; i++ {
				err = initial[i].applyTo(e)
			}
			if err == nil {
				g = run.Move(g, e.Value())
				err = assignAll(later, g, e)
			}
			run.Fail(err)
			return g, err == nil
		}
	}))
}

func compileAddV(s *call) {
	s.create(func(run *pipe.Run) elementAdder {
		return func(_ pipe.Gremlin, id, label graph.Value) (graph.Element, error) {
			return addNode(run, id, label)
		}
	})
}

func compileAddE(s *call) {
	from, to := s.edgeEnd("from"), s.edgeEnd("to")
	s.create(func(run *pipe.Run) elementAdder {
		source, target := from(run), to(run)
		return func(g pipe.Gremlin, id, label graph.Value) (graph.Element, error) {
			from, fromErr := source(g)
			to, toErr := target(g)
			if err := cmp.Or(fromErr, toErr); err != nil {
				return graph.Element{}, err
			}
			return addEdge(run, id, label, from, to)
		}
	})
}

// edgeEnd reads from() or to(): a mark, a node, an ID or a traversal, and by default the gremlin's object.
func (s *call) edgeEnd(name string) func(*pipe.Run) func(pipe.Gremlin) (graph.Node, error) {
	var end pipe.Expr
	for _, mod := range s.Modulators(name) {
		switch {
		case !s.CheckArgs(mod, plan.Exactly(1)):
		case program.IsText(mod.Args[0]):
			end = s.scoped(mod.Args[0].Value().Text())
		case mod.Args[0].Kind() == program.ArgValue:
			end = s.constant(mod.Args[0])
		default:
			end = s.expr(mod.Args[0])
		}
	}
	const rule = "%s() must resolve to a Vertex or the ID of a Vertex present in the graph"
	return func(run *pipe.Run) func(pipe.Gremlin) (graph.Node, error) {
		eval := end.Start(run)
		return func(g pipe.Gremlin) (graph.Node, error) {
			v, ok := eval(g)
			if !ok {
				return graph.Node{}, fmt.Errorf(rule+", but %s does not map to a value", name, end)
			}
			node, ok := findNode(run, v)
			if !ok {
				return node, fmt.Errorf(rule+", not to %.60s", name, v)
			}
			return node, nil
		}
	}
}

// findNode returns the node of the run's graph that a node or an ID stands for.
func findNode(run *pipe.Run, v graph.Value) (graph.Node, bool) {
	if v.Kind() == graph.KindNode {
		e, ok := resolve(run, v)
		return graph.Node{Element: e}, ok
	}
	e, ok := pipe.Find(run.Graph(), graph.KindNode, v)
	return graph.Node{Element: e}, ok
}

func compileProperty(s *call) {
	assignments := s.assignments(append([]program.Step{s.Step}, s.Modulators("property")...), false)
	s.emit(pipe.Each(s.String(), func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		assigners := startAssigners(run, assignments)
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			switch e, ok := resolve(run, g.Value); {
			case !g.Value.Kind().IsElement():
				run.Fail(kinds.Needs("an element", g.Value))
			case !ok:
				run.Fail(fmt.Errorf("%s was removed: %w", g.Value, graph.ErrNotFound))
			default:
				g.Value = e.Value()
				run.Fail(assignAll(assigners, g, e))
			}
			return g, true
		}
	}))
}

// wasReplaced reports whether v is a prop of a node whose place another prop has taken since.
func wasReplaced(v graph.Value) bool {
	return v.Prop().Owner().Kind() == graph.KindNode && !v.Data().Equal(v.Element().Data())
}

func compileDrop(s *call) {
	s.emit(pipe.Each("drop", func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			if !g.Value.Kind().IsElement() {
				run.Fail(kinds.Needs("an element or a property", g.Value))
			} else if e, ok := resolve(run, g.Value); ok && !wasReplaced(g.Value) {
				run.Fail(e.Delete())
			}
			return g, false
		}
	}))
}
