package query

import (
	"math/rand/v2"
	"sync/atomic"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/param"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/steps"
	"github.com/wendgraph/wend/pipe"
)

// A Form is a parsed text or a prepared query. It remembers the plan of a recent filling. Most fillings fit that
// plan too, and then need neither a bound program nor a look-up in the cache.
type Form struct {
	*program.Form
	latest atomic.Pointer[filling]
}

// A filling is a shared plan, with what the blanks of a form must hold to use it.
type filling struct {
	edition *Edition
	shared  *steps.Shared
	values  *param.Values // has the form's own literals
	blanks  []blank
}

// A blank takes any argument of a late parameter's class, or else only the value that it had.
type blank struct {
	late  *param.Parameter
	value graph.Value
}

// NewForm returns the form of a program.
func NewForm(p program.Program) *Form { return &Form{Form: program.NewForm(p)} }

// PlanForm is [Compiler.Plan] for a form with these arguments in its blanks.
func (c *Compiler) PlanForm(edition *Edition, f *Form, filled []program.Arg) (*pipe.Plan, error) {
	latest := f.latest.Load()
	isCurrent := latest != nil && latest.edition == edition
	if isCurrent {
		if values, ok := latest.valuesFor(filled); ok {
			return fast.Engine.Bind(latest.shared.Plan, values), nil
		}
	}
	found, err := c.find(edition, f.With(filled))
	const oneIn = 16 // a form that takes turns between plans should not pay for remembering each
	if found.shared != nil && !edition.CallsUser() && (!isCurrent || rand.N(oneIn) == 0) {
		f.remember(&filling{edition: edition, shared: found.shared, values: found.values}, filled)
	}
	return found.plan, err
}

func (f *Form) remember(latest *filling, filled []program.Arg) {
	places, ok := f.Places(filled)
	if !ok {
		return
	}
	latest.values = latest.values.Clone()
	for i, place := range places {
		value := filled[i].Value()
		switch kind := value.Kind(); {
		case place >= 0 && latest.shared.Signature.All[place].IsLate():
			late := latest.shared.Signature.All[place]
			latest.blanks = append(latest.blanks, blank{late: late})
			latest.values.Forget(late)
		case kind.IsInt() || kind == graph.KindString || kind == graph.KindToken || kind == graph.KindBool:
			latest.blanks = append(latest.blanks, blank{value: value})
		default: // two of this kind may be equal and yet differ
			return
		}
	}
	f.latest.Store(latest)
}

func (f *filling) valuesFor(filled []program.Arg) (*param.Values, bool) {
	values := f.values.Clone()
	for i := range f.blanks {
		b := &f.blanks[i]
		if b.late == nil {
			if !filled[i].Value().Equal(b.value) {
				return nil, false
			}
			continue
		}
		if argument, ok := program.ArgumentOf(&filled[i]); !ok || !values.Set(b.late, argument) {
			return nil, false
		}
	}
	return values, f.shared.Accepts(values)
}
