package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var elementSteps = family{
	"id":          tokenStep(program.ID),
	"label":       tokenStep(program.Label),
	"key":         tokenStep(program.Key),
	"value":       tokenStep(program.Value),
	"element":     {traits: plan.MapsOne, compile: func(s *call) { s.mapValue(ownerOf) }},
	"properties":  {arity: plan.AtLeast(0), compile: compileProperties},
	"valueMap":    {arity: plan.AtLeast(0), modulators: []string{"by", "with"}, traits: plan.MapsOne, compile: compileValueMap},
	"propertyMap": {arity: plan.AtLeast(0), modulators: []string{"by", "with"}, traits: plan.MapsOne, compile: compileValueMap},
	"elementMap":  {arity: plan.AtLeast(0), traits: plan.MapsOne, compile: compileElementMap},
	"~lastValue":  {arity: plan.Exactly(1), traits: plan.MapsOne, compile: func(s *call) { s.emit(pipe.Map(lastValue(s.Value(s.Args[0])))) }},
}

// tokenStep declares a step such as id(), which moves to the part of an object that a token names.
func tokenStep(part program.Token) *stepDef {
	return &stepDef{traits: plan.MapsOne, compile: func(s *call) { s.emit(pipe.Map(tokenExpr(part))) }}
}

func ownerOf(_ *pipe.Run, v graph.Value) (graph.Value, error) {
	if v.Kind() != graph.KindProp {
		return v, kinds.Needs("a property", v)
	}
	return v.Prop().Owner().Value(), nil
}

// A keySet is the keys that a step names, each once. If it is empty, it stands for every string.
type keySet []graph.Value

func (s *call) keySet(args []program.Arg) keySet {
	return slices.Collect(graph.Set(s.Keys(args)...).Items())
}

// appendProps appends an element's props with these keys, in the order of the keys.
func (keys keySet) appendProps(props []graph.Value, e graph.Element) []graph.Value {
	start := len(props)
	for prop := range e.Props() {
		if key := prop.Key(); key.Kind() == graph.KindString && (len(keys) == 0 || slices.ContainsFunc(keys, key.Equal)) {
			props = append(props, prop.Value())
		}
	}
	if len(keys) > 1 {
		rank := func(prop graph.Value) int { return slices.IndexFunc(keys, prop.Prop().Key().Equal) }
		slices.SortStableFunc(props[start:], func(a, b graph.Value) int { return rank(a) - rank(b) })
	}
	return props
}

// A pairReader appends the key and value of each of an element's props that a step names.
type pairReader func(pairs []graph.Pair, e graph.Element) []graph.Pair

// valueReader pairs each key with the value of the prop.
func (keys keySet) valueReader() pairReader {
	columns := slice.Map(keys, raw.NewKey)
	var values []graph.Value
	return func(pairs []graph.Pair, e graph.Element) []graph.Pair {
		if len(keys) == 0 {
			for key, value := range e.Pairs() {
				if key.Kind() == graph.KindString {
					pairs = append(pairs, graph.Pair{Key: key, Value: value})
				}
			}
		}
		for i, key := range keys {
			values = values[:0]
			if e.Kind() != graph.KindProp {
				values = raw.Of(e.Graph()).Column(e.Kind(), &columns[i]).AppendAll(values, e.Handle())
			} else if value, ok := e.Lookup(key); ok {
				values = append(values, value)
			}
			for _, value := range values {
				pairs = append(pairs, graph.Pair{Key: key, Value: value})
			}
		}
		return pairs
	}
}

// propReader pairs each key with the prop itself.
func (keys keySet) propReader() pairReader {
	var props []graph.Value
	return func(pairs []graph.Pair, e graph.Element) []graph.Pair {
		props = keys.appendProps(props[:0], e)
		for _, prop := range props {
			pairs = append(pairs, graph.Pair{Key: prop.Prop().Key(), Value: prop})
		}
		return pairs
	}
}

func compileProperties(s *call) {
	keys := s.keySet(s.Args)
	s.emit(pipe.FlatMap(s.String(), func(run *pipe.Run) pipe.Expand {
		return func(props []graph.Value, g pipe.Gremlin) []graph.Value {
			if !g.Value.Kind().IsElement() {
				run.Fail(kinds.Needs("an element", g.Value))
			}
			return keys.appendProps(props, g.Value.Element())
		}
	}))
}

// A mapFiller appends the pairs of the map that stands for an element.
type mapFiller func(pairs []graph.Pair, element graph.Value) []graph.Pair

// mapElement emits a pipe that moves from each element to a map.
func (s *call) mapElement(start func(*pipe.Run) mapFiller) {
	s.mapGremlin(func(run *pipe.Run) pipe.Eval {
		fill := start(run)
		var pairs []graph.Pair
		return func(g pipe.Gremlin) (graph.Value, bool) {
			if !g.Value.Kind().IsElement() {
				run.Fail(kinds.Needs("an element", g.Value))
				return graph.Value{}, false
			}
			pairs = fill(pairs[:0], g.Value)
			return graph.Map(pairs...), true
		}
	})
}

// appendParts appends those of an element's ID, label, key and value that it has and the options ask for.
func appendParts(pairs []graph.Pair, v graph.Value, options int32) []graph.Pair {
	if options&program.WithIDs != 0 {
		pairs = append(pairs, graph.Pair{Key: program.ID.Value(), Value: v.ID()})
	}
	switch {
	case v.Kind() == graph.KindProp:
		if options&program.WithKeys != 0 {
			pairs = append(pairs, graph.Pair{Key: program.Key.Value(), Value: v.Prop().Key()})
		}
		if options&program.WithValues != 0 {
			pairs = append(pairs, graph.Pair{Key: program.Value.Value(), Value: v.Data()})
		}
	case options&program.WithLabels != 0:
		label, _ := tokenParts[program.Label].project(v)
		pairs = append(pairs, graph.Pair{Key: program.Label.Value(), Value: label})
	}
	return pairs
}

// option returns the arguments after the key of the last with() that has it.
func (s *call) option(key string) (values []program.Arg, found bool) {
	for _, mod := range s.Modulators("with") {
		if s.CheckArgs(mod, plan.AtLeast(1)) && s.Text(mod.Args[0]) == key {
			values, found = mod.Args[1:], true
		}
	}
	return values, found
}

// tokenOptions reads valueMap(true) and with(WithOptions.tokens, ...), and returns the other arguments.
func (s *call) tokenOptions() (options int32, keys []program.Arg) {
	keys = s.Args
	if s.Is("valueMap") && len(keys) > 0 && keys[0].Value().Kind() == graph.KindBool {
		keys = keys[1:]
		if s.Args[0].Value().Bool() {
			options = program.WithAll
		}
	}
	values, found := s.option(program.WithTokens)
	if found && len(values) == 0 {
		return program.WithAll, keys
	}
	for _, arg := range values {
		if arg.Value().Kind() != graph.KindBool {
			options |= int32(s.Integer(arg))
		} else if arg.Value().Bool() {
			options = program.WithAll
		}
	}
	return options, keys
}

func compileValueMap(s *call) {
	options, args := s.tokenOptions()
	keys, by, modulated := s.keySet(args), s.onlyBy(s.Name), len(s.Modulators("by")) > 0
	reader := s.pairReader(keys, s.Is("propertyMap"))
	if s.Is("propertyMap") {
		options = program.WithNone
	}
	s.mapElement(func(run *pipe.Run) mapFiller {
		read, eval := reader(run), by.Start(run)
		var lists listMaker
		return func(pairs []graph.Pair, element graph.Value) []graph.Pair {
			e := element.Element()
			pairs = appendParts(pairs, element, options)
			parts := len(pairs)
			pairs = read(pairs, e)
			if e.Kind() == graph.KindNode {
				pairs = pairs[:parts+lists.collect(pairs[parts:])]
			}
			if !modulated {
				return pairs
			}
			kept := pairs[:0]
			for _, pair := range pairs {
				if v, ok := eval(run.Spawn(pair.Value)); ok {
					kept = append(kept, graph.Pair{Key: pair.Key, Value: v})
				}
			}
			return kept
		}
	})
}

// A listMaker gathers the values of each key into a list.
type listMaker struct{ values []graph.Value }

// collect works in place: (a 1) (b 2) (a 3) becomes (a [1 3]) (b [2]). It returns how many pairs are left.
func (l *listMaker) collect(pairs []graph.Pair) (n int) {
	const few = 64
	if len(pairs) > few {
		return collectMany(pairs)
	}
	for rest := pairs; len(rest) > 0; n++ {
		key, others := rest[0].Key, rest[1:1]
		l.values = append(l.values[:0], rest[0].Value)
		for _, pair := range rest[1:] {
			if pair.Key.Text() == key.Text() {
				l.values = append(l.values, pair.Value)
			} else {
				others = append(others, pair)
			}
		}
		pairs[n], rest = graph.Pair{Key: key, Value: graph.List(l.values...)}, others
	}
	return n
}

// collectMany is collect in linear time.
func collectMany(pairs []graph.Pair) int {
	var keys table.Set[graph.Value]
	var lists [][]graph.Value
	for _, pair := range pairs {
		n, added := keys.Add(pair.Key)
		if added {
			lists = append(lists, nil)
		}
		lists[n] = append(lists[n], pair.Value)
	}
	for n, key := range keys.Keys() {
		pairs[n] = graph.Pair{Key: key, Value: graph.List(lists[n]...)}
	}
	return keys.Len()
}

func compileElementMap(s *call) {
	reader := s.pairReader(s.keySet(s.Args), false)
	end := func(direction program.Token, node graph.Node) graph.Pair {
		return graph.Pair{Key: direction.Value(), Value: graph.Map(appendParts(make([]graph.Pair, 0, 2), node.Value(), program.WithAll)...)}
	}
	s.mapElement(func(run *pipe.Run) mapFiller {
		read := reader(run)
		return func(pairs []graph.Pair, element graph.Value) []graph.Pair {
			e := element.Element()
			pairs = appendParts(pairs, element, program.WithAll)
			if e.Kind() == graph.KindEdge {
				edge := graph.Edge{Element: e}
				pairs = append(pairs, end(program.In, edge.To()), end(program.Out, edge.From()))
			}
			return read(pairs, e)
		}
	})
}

// lastValue is what the elementMap of a node or an edge has for a key.
func lastValue(key graph.Value) pipe.Expr {
	return fast.Engine.ReadingProp(pipe.NewExpr(key.String(), func(*pipe.Run) pipe.Eval {
		read := keySet{key}.valueReader()
		var pairs []graph.Pair
		return func(g pipe.Gremlin) (graph.Value, bool) {
			pairs = read(pairs[:0], g.Value.Element())
			if len(pairs) == 0 {
				return graph.Value{}, false
			}
			return pairs[len(pairs)-1].Value, true
		}
	}), key)
}

// pairReader reads an element's keys with their values, or with their props, as far as a subgraph shows them.
func (s *call) pairReader(keys keySet, asProps bool) func(*pipe.Run) pairReader {
	switch {
	case s.VisibleProps == nil && asProps:
		return func(*pipe.Run) pairReader { return keys.propReader() }
	case s.VisibleProps == nil:
		return func(*pipe.Run) pairReader { return keys.valueReader() }
	}
	filter := s.VisibleProps
	s.VisibleProps = nil // the filter itself sees them all
	visible := s.exists(s.Ops(filter))
	s.VisibleProps = filter
	return func(run *pipe.Run) pairReader {
		read, check := keys.propReader(), visible.Start(run)
		return func(pairs []graph.Pair, e graph.Element) []graph.Pair {
			kept := len(pairs)
			pairs = read(pairs, e)
			for _, pair := range pairs[kept:] {
				if !check(run.Spawn(pair.Value)) {
					continue
				}
				pairs[kept] = pair
				if !asProps {
					pairs[kept].Value = pair.Value.Data()
				}
				kept++
			}
			return pairs[:kept]
		}
	}
}
