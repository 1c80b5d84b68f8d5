package program

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/syntax/literal"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// A template is a value or predicate as it was written, with a placeholder for each name in it.
type template struct {
	written Arg
	names   []Mention
}

// A Mention is a name in the text: a variable, a token's short form, or a key of freshValues.
type Mention struct {
	Name string
	Pos  Position
}

// freshValues are the literals that differ in each run.
var freshValues = map[string]func() graph.Value{
	"datetime()": func() graph.Value { return graph.Time(time.Now().UTC()) },
	"UUID()":     func() graph.Value { return graph.UUID(uuid.New()) },
}

// TemplateArg returns the argument for a value or predicate that was written with names in it. If they all have a
// meaning as tokens, it works unbound.
func TemplateArg(written Arg, names []Mention) Arg {
	t, arg := &template{written, names}, Arg{kind: ArgVariable}
	if slice.Every(names, func(m Mention) bool { return ShortTokens[m.Name] != "" }) {
		_ = (&binder{lookups: new(lookups)}).fill(&arg, t) // every name is found
	}
	arg.rest, arg.unbound = &argRest{template: t}, true
	return arg
}

// FindVariables turns an argument that Go code has made into a variable, if it holds a [literal.Variable].
func FindVariables(arg *Arg) {
	if arg.more().template != nil {
		return
	}
	names := appendVariables(nil, arg.value)
	if arg.kind == ArgPredicate {
		names = appendOperandVariables(names, arg.predicate)
	}
	if len(names) > 0 {
		*arg = Arg{kind: ArgVariable, rest: &argRest{template: &template{*arg, names}}, unbound: true}
	}
}

func appendOperandVariables(names []Mention, p funcs.Predicate) []Mention {
	for _, part := range p.Parts() {
		names = appendOperandVariables(names, part)
	}
	for _, operand := range p.Operands() {
		names = appendVariables(names, operand)
	}
	return names
}

func appendVariables(names []Mention, v graph.Value) []Mention {
	switch v.Kind() {
	case graph.KindToken:
		if name, ok := literal.VariableName(v); ok {
			return append(names, Mention{Name: name})
		}
	case graph.KindList, graph.KindSet:
		for i := range v.Len() {
			names = appendVariables(names, v.At(i))
		}
	case graph.KindMap, graph.KindEntry:
		for i := range v.Len() {
			names = appendVariables(appendVariables(names, v.PairAt(i).Key), v.PairAt(i).Value)
		}
	}
	return names
}

// CheckVariables reports a variable that is not among some names, and a name that is repeated or is no variable.
func CheckVariables(p Program, names []string) (err error) {
	unused := slices.Clone(names)
	mapLeaves(p, func(a Arg) Arg {
		if a.more().template == nil {
			return a
		}
		for _, m := range a.more().template.names {
			// In text a token's short form needs no value, and nor does a literal such as UUID().
			optional := m.Pos != Position{} && (ShortTokens[m.Name] != "" || freshValues[m.Name] != nil)
			if err == nil && !optional && !slices.Contains(names, m.Name) {
				err = m.Pos.Errorf("the variable %s is not among the names of the parameters, [%s]", m.Name, strings.Join(names, ", "))
			}
			unused = slices.DeleteFunc(unused, func(name string) bool { return name == m.Name })
		}
		return a
	})
	for i, name := range names {
		switch {
		case err != nil:
		case slices.Contains(names[:i], name):
			err = fmt.Errorf("the parameter %s is named twice", name)
		case slices.Contains(unused, name):
			err = fmt.Errorf("the query has no variable named %s", name)
		}
	}
	return err
}

// A binder gives variables their values, from a map or else from two lists.
type binder struct {
	params map[string]any
	names  []string
	values []any

	*lookups // apart, or Go would move params to the heap with what is read from here
}

// lookups has the name that was looked up last, and its argument. Those that were costly to convert stay known after that.
type lookups struct {
	name      string
	found     Arg
	converted map[string]Arg
}

// HasVariables reports whether [Program.Bind] has anything to do. It does not need to walk child traversals.
func (p Program) HasVariables() bool {
	return slices.ContainsFunc(p.Steps, Step.hasVariables)
}

func (s Step) hasVariables() bool {
	return slices.ContainsFunc(s.Args, func(a Arg) bool { return a.unbound })
}

// Bind returns the program with each variable replaced by its parameter, converted by [ArgOf]. A parameter is
// never read as text. A variable with no parameter is a [*SyntaxError], and a spare parameter is ignored.
//
// A parameter named like a token's short form, such as id or max, hides that form; T.id still means the token.
// Bind also gives datetime() the present time and UUID() a random value, so that a parsed program can be reused.
func (p Program) Bind(params map[string]any) (Program, error) {
	b := binder{params: params, lookups: new(lookups)}
	return b.program(p)
}

func (b *binder) program(p Program) (_ Program, err error) {
	if !p.HasVariables() {
		return p, nil
	}
	steps := slices.Clone(p.Steps)
	for i, step := range steps {
		if !step.hasVariables() {
			continue
		}
		steps[i].Args = make([]Arg, len(step.Args))
		for j, arg := range step.Args {
			steps[i].Args[j], err = b.arg(arg)
			if err != nil {
				return Program{}, err
			}
		}
	}
	return Program{steps}, nil
}

func (b *binder) arg(a Arg) (_ Arg, err error) {
	switch {
	case !a.unbound:
		return a, nil
	case a.more().template != nil:
		err = b.fill(&a, a.more().template)
		return a, err
	case a.kind == ArgProgram:
		child, err := b.program(a.more().program)
		return ProgramArg(child), err
	}
	strategy := a.Strategy()
	for i, setting := range strategy.Settings {
		strategy.Settings[i].Arg, err = b.arg(setting.Arg)
		if err != nil {
			return Arg{}, err
		}
	}
	return StrategyArg(strategy), nil
}

// lookUp leaves what a name stands for in b.found.
func (b *binder) lookUp(name string) error {
	if strings.HasSuffix(name, "()") && freshValues[name] != nil {
		b.name, b.found = "", ValueArg(freshValues[name]())
		return nil
	}
	if name == b.name && name != "" {
		return nil
	}
	if b.name != "" && b.found.value.Kind() > graph.KindString {
		if b.converted == nil {
			b.converted = map[string]Arg{}
		}
		b.converted[b.name] = b.found
	}
	b.name = name
	if arg, ok := b.converted[name]; ok {
		b.found = arg
		return nil
	}
	return b.convert(name)
}

func (b *binder) convert(name string) error {
	x, given := b.params[name]
	if i := slices.Index(b.names, name); i >= 0 {
		x, given = b.values[i], true
	}
	switch {
	case given:
		if err := SetArg(&b.found, x); err != nil {
			return fmt.Errorf("parameter %s: %w", name, err)
		}
	case ShortTokens[name] != "":
		b.found = ValueArg(ShortTokens[name].Value())
	default:
		return fmt.Errorf("the variable %s has no value: pass it as a parameter, or put a string in quotes", name)
	}
	return nil
}

// fill sets an argument to a template with its values. After an error the binder is of no more use.
func (b *binder) fill(into *Arg, t *template) error {
	_, alone := literal.VariableName(t.written.value)
	for i := range t.names {
		m := &t.names[i]
		switch err := b.lookUp(m.Name); {
		case err != nil:
			return m.Pos.Errorf("%w", err)
		case alone:
			*into = b.found
			return nil
		case b.found.kind != ArgValue:
			return m.Pos.Errorf("parameter %s must be a value here, not a %s", m.Name, b.found.kind)
		}
	}
	if t.written.kind == ArgPredicate {
		*into = PredicateArg(t.written.predicate.MapOperands(b.value))
	} else {
		*into = ValueArg(b.value(t.written.value))
	}
	return nil
}

// value replaces the placeholders in v, all of which fill has checked.
func (b *binder) value(v graph.Value) graph.Value {
	if name, ok := literal.VariableName(v); ok {
		_ = b.lookUp(name)
		return b.found.value
	}
	return kinds.MapParts(v, b.value, b.value)
}
