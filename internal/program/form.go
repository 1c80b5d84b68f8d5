package program

import (
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/sharing/param"
)

// A Form is a program with variables, which is filled in again and again. Each argument with a variable is a blank:
// g.V(id).has('age', gt(n)) has the two blanks id and gt(n). Filling it converts only the values, so
// a caller that has a plan for them need not copy the program.
type Form struct {
	Program
	blanks []*template // the arguments that have variables, in order
}

// NewForm returns the form of a program.
func NewForm(p Program) *Form {
	f := &Form{Program: p}
	if p.HasVariables() {
		mapLeaves(p, func(a Arg) Arg {
			if t := a.more().template; t != nil {
				f.blanks = append(f.blanks, t)
			}
			return a
		})
	}
	return f
}

// Blanks returns the number of arguments that have variables.
func (f *Form) Blanks() int { return len(f.blanks) }

// Fill sets the argument for each blank, as [Program.Bind] would make it.
func (f *Form) Fill(filled []Arg, params map[string]any) error {
	return f.fill(filled, &binder{params: params, lookups: new(lookups)})
}

// FillInOrder is Fill with a value for each of some names.
func (f *Form) FillInOrder(filled []Arg, names []string, values []any) error {
	return f.fill(filled, &binder{names: names, values: values, lookups: new(lookups)})
}

func (f *Form) fill(filled []Arg, b *binder) (err error) {
	for i := 0; i < len(filled) && err == nil; i++ {
		err = b.fill(&filled[i], f.blanks[i])
	}
	return err
}

// With returns the program with these arguments in its blanks.
func (f *Form) With(filled []Arg) Program {
	return mapLeaves(f.Program, func(a Arg) Arg {
		if a.more().template != nil {
			a, filled = filled[0], filled[1:]
		}
		return a
	})
}

// Places returns, for each of some filled blanks, its number among the arguments of the program's [Outline], or -1
// if it is not one of them. It reports false if a blank holds more than a value or a predicate.
func (f *Form) Places(filled []Arg) (places []int, ok bool) {
	next := 0
	mapLeaves(f.Program, func(a Arg) Arg {
		isBlank := a.more().template != nil
		if isBlank {
			a = filled[len(places)]
		}
		place := -1
		if a.isParameter() {
			place = next
			next++
		}
		if isBlank {
			places = append(places, place)
		}
		return a
	})
	return places, slice.Every(filled, func(a Arg) bool { return a.rest == nil })
}

// ArgumentOf returns what a parameter would be made of, if an argument can be one.
func ArgumentOf(a *Arg) (param.Argument, bool) { return a.argument(), a.isParameter() }
