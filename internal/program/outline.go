package program

import (
	"encoding/binary"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/sharing/param"
)

// An Outline is a program without its values: its steps, its tokens, and the [param.Class] of every other value
// and predicate. So these two have one outline, with three arguments each:
//
//	g.V().has('name', 'marko').out('knows')
//	g.V().has('lang', 'java').out('created')
type Outline struct {
	Key       []byte // equal for programs of equal outlines
	Arguments []param.Argument
}

// Append adds a program to the outline. It reports false for one that cannot share a plan, because it has a Go
// function, a mistake or an unbound variable, or because the key grows past a length.
func (o *Outline) Append(p Program, longest int) bool {
	o.appendNumber(len(p.Steps))
	for i := range p.Steps {
		step := &p.Steps[i]
		o.appendText(step.Name)
		o.appendNumber(len(step.Args))
		for j := range step.Args {
			if !o.appendArg(&step.Args[j], longest) {
				return false
			}
		}
	}
	return len(o.Key) <= longest
}

func (o *Outline) appendNumber(n int) { o.Key = binary.AppendUvarint(o.Key, uint64(n)) }

func (o *Outline) appendText(text string) {
	o.appendNumber(len(text))
	o.Key = append(o.Key, text...)
}

// What an argument is, beyond the kinds of argument, in the key of an outline.
const (
	parameterTag = iota + byte(ArgFunc) + 1
	templateTag
)

func (o *Outline) appendArg(a *Arg, longest int) bool {
	switch {
	case len(o.Key) > longest || a.kind == ArgFunc || a.kind == ArgVariable:
		return false
	case a.isParameter():
		argument := a.argument()
		class := argument.Class()
		o.Key = append(o.Key, parameterTag, byte(class.Kind), byte(class.Op), byte(class.Form))
		o.Key = binary.LittleEndian.AppendUint32(o.Key, uint32(class.Items))
		o.Arguments = append(o.Arguments, argument)
		return true
	case a.more().template != nil: // as desc, which is a token until a parameter hides it
		o.Key = append(o.Key, templateTag)
		o.appendText(a.String())
		return true
	}
	o.Key = append(o.Key, byte(a.kind))
	switch a.kind {
	case ArgValue:
		o.Key = append(o.Key, byte(a.value.Kind()))
		o.appendText(a.value.Text())
		return true
	case ArgProgram:
		return o.Append(a.more().program, longest)
	case ArgStrategy:
		return o.appendStrategy(a.more().strategy, longest)
	}
	return false
}

func (o *Outline) appendStrategy(s *Strategy, longest int) bool {
	o.appendText(s.Name)
	o.appendNumber(len(s.Settings))
	for i := range s.Settings {
		o.appendText(s.Settings[i].Name)
		if !o.appendArg(&s.Settings[i].Arg, longest) {
			return false
		}
	}
	return true
}

// isParameter reports whether an argument is left out of the outline.
func (a *Arg) isParameter() bool {
	switch {
	case a.more().template != nil:
		return false
	case a.kind == ArgPredicate:
		return a.predicate.Err() == nil && !a.predicate.CallsGo()
	}
	return a.kind == ArgValue && !a.value.IsNull() && a.value.Kind() != graph.KindToken
}

func (a *Arg) argument() param.Argument {
	return param.Argument{Value: a.value, Predicate: a.predicate, IsPredicate: a.kind == ArgPredicate}
}

// Parameterize returns a copy of a program with a parameter for each argument of its outline, and those in order.
func Parameterize(p Program) (Program, []*param.Parameter) {
	var parameters []*param.Parameter
	p = mapLeaves(p, func(a Arg) Arg {
		if !a.isParameter() {
			return a
		}
		parameter := param.New(len(parameters), a.argument())
		parameters = append(parameters, parameter)
		return Arg{kind: a.kind, rest: &argRest{parameter: parameter}}
	})
	return p, parameters
}

// mapLeaves returns a copy of a program in which every argument but a child or a strategy is replaced, in order.
func mapLeaves(p Program, replace func(Arg) Arg) Program {
	var mapArg func(a Arg) Arg
	mapArg = func(a Arg) Arg {
		switch a.kind {
		case ArgProgram:
			return ProgramArg(mapLeaves(a.more().program, replace))
		case ArgStrategy:
			settings := slice.Map(a.more().strategy.Settings, func(s Setting) Setting { return Setting{s.Name, mapArg(s.Arg)} })
			return StrategyArg(Strategy{a.more().strategy.Name, settings})
		}
		return replace(a)
	}
	return Program{slice.Map(p.Steps, func(step Step) Step {
		step.Args = slice.Map(step.Args, mapArg)
		return step
	})}
}
