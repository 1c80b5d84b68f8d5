package steps

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// mergeV and mergeE find the elements that a map describes, and add one if there is none. For
//
//	mergeV([name: 'Ada']).option(onCreate, [new: true]).option(onMatch, [new: false])
//
// each gremlin reads the map into a description, and asks the finder for its matches. Those are updated from
// onMatch. Without any, onCreate is added to the description, and an element is made from that.
var mergeSteps = family{
	"mergeV": {arity: plan.Between(0, 1), modulators: []string{"option", "with"}, traits: plan.Writes, compile: compileMerge},
	"mergeE": {arity: plan.Between(0, 1), modulators: []string{"option", "with"}, traits: plan.Writes, compile: compileMerge},
}

// A mergeOption is a map, or a traversal that gives one, with the cardinality of the values that have none.
type mergeOption struct {
	operand
	cardinality program.Token
}

// A mergeSpec is what mergeV or mergeE was given.
type mergeSpec struct {
	kind      graph.Kind
	search    operand
	options   map[program.Token]mergeOption
	partition partition
}

func compileMerge(s *call) {
	spec := &mergeSpec{kind: graph.KindNode, search: operand{expr: new(pipe.Expr)}, options: map[program.Token]mergeOption{}, partition: s.partition()}
	if s.Is("mergeE") {
		spec.kind = graph.KindEdge
	}
	if len(s.Args) > 0 {
		spec.search = s.lateOperand(s.Args[0])
	}
	for _, mod := range s.Modulators("option") {
		if s.CheckArgs(mod, plan.Between(2, 3)) {
			s.about(plan.Op{Step: mod}).mergeOption(spec)
		}
	}
	// The maps that are known now are checked now, whether or not a run would use them.
	s.checkValues(func(input any) error {
		search, onCreate := spec.search.in(input), spec.options[program.OnCreate].in(input)
		return cmp.Or(checkDescription(spec.kind, search), checkDescription(spec.kind, onCreate),
			checkOverrides(search, onCreate), checkUpdate(spec.options[program.OnMatch].in(input)))
	})
	s.emit(pipe.FlatMap(s.String(), func(run *pipe.Run) pipe.Expand { return spec.start(run).expand }))
}

func (s *call) mergeOption(spec *mergeSpec) {
	token, option := s.Token(s.Args[0], "Merge"), mergeOption{operand: s.lateOperand(s.Args[1])}
	if len(s.Args) == 3 {
		option.cardinality = s.Token(s.Args[2], "Cardinality")
	}
	if spec.kind == graph.KindNode && token != program.OnCreate && token != program.OnMatch {
		s.Fail("%s is an option of mergeE(), not of mergeV()", token)
	}
	spec.options[token] = option
}

// checkDescription checks a map that an element is found by or made from. Null is the empty map.
func checkDescription(kind graph.Kind, description graph.Value) error {
	for key, value := range description.Pairs() {
		var err error
		switch token := program.Token(key.Text()); {
		case key.Kind() != graph.KindToken:
			err = kinds.CheckKey(key)
		case token == program.Label:
			err = kinds.CheckLabel(value)
		case token != program.ID && (kind != graph.KindEdge || token != program.Out && token != program.In):
			err = fmt.Errorf("%s cannot be a key here: a key is a string, T.id, T.label, or for an edge Direction.OUT or Direction.IN", token)
		case value.IsNull():
			err = fmt.Errorf("the value of %s can not be null", token)
		}
		if err != nil {
			return err
		}
	}
	return kinds.CheckMap(description)
}

func checkUpdate(update graph.Value) error {
	for key := range update.Pairs() {
		if err := kinds.CheckKey(key); err != nil {
			return fmt.Errorf("option(onMatch): %w", err)
		}
	}
	return kinds.CheckMap(update)
}

func checkOverrides(search, onCreate graph.Value) error {
	for key, value := range onCreate.Pairs() {
		if sought, ok := search.Lookup(key); ok && !sameValue(sought, value) {
			return fmt.Errorf("option(onCreate) cannot override values from merge() argument: (%s, %.60s)", key, value)
		}
	}
	return nil
}

// A mergeStage is the state of a mergeSpec in one run.
type mergeStage struct {
	*mergeSpec
	run    *pipe.Run
	sought operandEval
	evals  map[program.Token]operandEval
	finder finder
}

func (p *mergeSpec) start(run *pipe.Run) *mergeStage {
	m := &mergeStage{mergeSpec: p, run: run, sought: p.search.start(run), evals: map[program.Token]operandEval{}, finder: finder{run: run}}
	for token, option := range p.options {
		m.evals[token] = option.start(run)
	}
	return m
}

func (m *mergeStage) option(token program.Token, g pipe.Gremlin) graph.Value {
	if eval := m.evals[token]; eval != nil {
		return eval(g)
	}
	return graph.Value{}
}

func (m *mergeStage) expand(results []graph.Value, g pipe.Gremlin) []graph.Value {
	search := m.partition.addTo(m.sought(g))
	want, err := m.read(m.kind, search, g, description{})
	m.run.Fail(err)
	if m.run.Stopped() {
		return results
	}
	start := len(results)
	results = m.appendMatches(results, want)
	if len(results) == start {
		e, err := m.create(search, want, g)
		m.run.Fail(err)
		return append(results, e.Value())
	}
	for i := start; i < len(results) && m.evals[program.OnMatch] != nil && !m.run.Stopped(); i++ {
		m.run.Fail(m.update(results[i], g))
	}
	return results
}

func (m *mergeStage) appendMatches(matches []graph.Value, want description) []graph.Value {
	start := len(matches)
	matches = m.finder.appendMatches(matches, want)
	return matches[:start+len(slices.DeleteFunc(matches[start:], m.partition.hides))]
}

// read adds what a map says to a description. It keeps the ends that the description has.
func (m *mergeStage) read(kind graph.Kind, from graph.Value, g pipe.Gremlin, p description) (_ description, err error) {
	p.kind, p.props = kind, slices.Grow(p.props, from.Len())
	err = checkDescription(kind, from)
	if err != nil {
		return p, err
	}
	for key, value := range from.Pairs() {
		switch token := program.Token(key.Text()); {
		case key.Kind() != graph.KindToken:
			p.props = append(p.props, graph.Pair{Key: key, Value: value})
		case token == program.ID:
			p.id = idOf(value)
		case token == program.Label:
			p.label = value
		case token == program.Out && p.ends[graph.Out].IsNull():
			p.ends[graph.Out], err = m.end(value, g)
		case token == program.In && p.ends[graph.In].IsNull():
			p.ends[graph.In], err = m.end(value, g)
		}
		if err != nil {
			return p, err
		}
	}
	return p, nil
}

// end returns the node or the ID that stands for an end of an edge. Merge.outV and Merge.inV refer to their options.
func (m *mergeStage) end(v graph.Value, g pipe.Gremlin) (graph.Value, error) {
	if !v.Equal(program.MergeOutV.Value()) && !v.Equal(program.MergeInV.Value()) {
		return v, nil
	}
	token := program.Token(v.Text())
	v = m.option(token, g)
	if v.IsNull() {
		return v, fmt.Errorf("option(%s) must be specified if it is used for an end of the edge", token)
	}
	if !kinds.IsMap(v) {
		return v, nil
	}
	want, err := m.read(graph.KindNode, m.partition.addTo(v), g, description{})
	if err != nil {
		return v, err
	}
	if found := m.appendMatches(nil, want); len(found) > 0 {
		return found[0], nil
	}
	return v, unresolved(v)
}

func unresolved(end graph.Value) error {
	return fmt.Errorf("vertex id could not be resolved from mergeE: %.80s", end)
}

func (m *mergeStage) update(match graph.Value, g pipe.Gremlin) error {
	g.Value = match
	update := m.option(program.OnMatch, g)
	if _, moves := update.Lookup(m.partition.Key); moves {
		update = m.partition.addTo(update)
	}
	if err := checkUpdate(update); err != nil {
		return err
	}
	for key, value := range update.Pairs() {
		if err := m.set(match.Element(), program.OnMatch, key, value); err != nil {
			return err
		}
	}
	return nil
}

func (m *mergeStage) set(e graph.Element, option program.Token, key, value graph.Value) error {
	own, value := ownCardinality(value)
	return setProperty(m.run, e, cmp.Or(own, m.options[option].cardinality), key, value, m.partition.meta(e, key, nil)...)
}

// create adds the element that a search did not find, with what onCreate adds to it.
func (m *mergeStage) create(search graph.Value, want description, g pipe.Gremlin) (e graph.Element, err error) {
	onCreate := m.option(program.OnCreate, g)
	want.props = slices.DeleteFunc(want.props, func(prop graph.Pair) bool {
		_, again := onCreate.Lookup(prop.Key)
		return again
	})
	want, err = m.read(m.kind, onCreate, g, want)
	if err == nil {
		err = checkOverrides(search, onCreate)
	}
	if err == nil {
		e, err = m.add(want)
	}
	for i := 0; i < len(want.props) && err == nil; i++ {
		err = m.set(e, program.OnCreate, want.props[i].Key, want.props[i].Value)
	}
	return e, err
}

func (m *mergeStage) add(p description) (graph.Element, error) {
	if p.kind == graph.KindNode {
		return addNode(m.run, p.id, p.label)
	}
	var nodes [2]graph.Node
	for dir, name := range [...]string{graph.Out: "Out", graph.In: "In"} {
		if p.ends[dir].IsNull() {
			return graph.Element{}, fmt.Errorf("%s Vertex not specified, so the edge cannot be created", name)
		}
		var found bool
		nodes[dir], found = findNode(m.run, p.ends[dir])
		if !found {
			return graph.Element{}, unresolved(p.ends[dir])
		}
	}
	if p.label.IsNull() {
		p.label = graph.String(graph.DefaultEdgeLabel)
	}
	return addEdge(m.run, p.id, p.label, nodes[graph.Out], nodes[graph.In])
}
